//! Propositional programs, in the shape of aspif.

mod loops;

use std::ops::Not;

use crate::{Number, Span};

/// A propositional atom of a [`Program`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Atom(u32);

impl Atom {
    /// The atom with index 0. It is true in every program, and stands in no head.
    pub const TRUE: Self = Self(0);

    /// The atom with an index below [`Program::atom_count`].
    #[inline]
    pub fn from_index(index: usize) -> Self {
        Self(index as u32)
    }

    /// A dense index.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The literal `a`.
    #[inline]
    pub fn positive(self) -> Literal {
        Literal(self.0 << 1)
    }

    /// The literal `not a`.
    #[inline]
    pub fn negative(self) -> Literal {
        !self.positive()
    }
}

/// An atom or its default negation. `!` flips the sign, so it does not give `not not a`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Literal(u32);

impl Literal {
    /// Holds in every answer set.
    pub const TRUE: Self = Self(0);
    /// Holds in no answer set.
    pub const FALSE: Self = Self(1);

    /// The atom.
    #[inline]
    pub fn atom(self) -> Atom {
        Atom(self.0 >> 1)
    }

    /// Whether this is `not a`.
    #[inline]
    pub fn is_negative(self) -> bool {
        self.0 & 1 == 1
    }
}

impl Not for Literal {
    type Output = Self;
    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// The head of a [`Rule`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Head<'a> {
    /// At least one of the atoms. With none, the rule is a denial.
    Disjunction(&'a [Atom]),
    /// Any of the atoms.
    Choice(&'a [Atom]),
}

impl<'a> Head<'a> {
    /// The atoms.
    #[inline]
    pub fn atoms(self) -> &'a [Atom] {
        let (Self::Disjunction(atoms) | Self::Choice(atoms)) = self;
        atoms
    }
}

/// The body of a [`Rule`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Body<'a> {
    /// All of the literals.
    Conjunction(&'a [Literal]),
    /// The weights of the true literals sum to `bound` or more.
    Weight {
        /// The lower bound.
        bound: i64,
        /// The literals; one may repeat.
        literals: &'a [Literal],
        /// A weight for each literal. None is negative, and their sum fits in an `i64`.
        weights: &'a [i64],
    },
}

impl<'a> Body<'a> {
    /// The literals.
    #[inline]
    pub fn literals(self) -> &'a [Literal] {
        let (Self::Conjunction(literals) | Self::Weight { literals, .. }) = self;
        literals
    }
}

/// A ground rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rule<'a> {
    /// The head.
    pub head: Head<'a>,
    /// The body.
    pub body: Body<'a>,
}

/// A weight that an answer set pays if a literal holds in it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cost {
    /// Greater priorities count first.
    pub priority: i64,
    /// The weight, of either sign.
    pub weight: Number,
    /// When it is paid.
    pub condition: Literal,
}

/// What a `#heuristic` statement changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Modifier {
    /// Atoms of a greater level are decided first.
    Level,
    /// The sign that is tried first.
    Sign,
    /// A factor on the atom's score.
    Factor,
    /// The atom's first score.
    Init,
    /// `Level`, with a positive sign.
    True,
    /// `Level`, with a negative sign.
    False,
}

/// A ground `#heuristic` statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Heuristic {
    /// The atom.
    pub atom: Atom,
    /// What changes.
    pub modifier: Modifier,
    /// The modifier's value.
    pub value: i64,
    /// Among active statements on one atom and modifier, the greatest priority wins.
    pub priority: i64,
    /// When the statement is active.
    pub condition: Literal,
}

/// A ground `#edge` statement. The edges whose conditions hold must form no cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    /// The node that it leaves. Nodes are numbered densely from 0.
    pub from: u32,
    /// The node that it enters.
    pub to: u32,
    /// When it is present.
    pub condition: Literal,
}

/// How much of each column of [`Program`] a rule takes.
#[derive(Clone, Copy, Debug)]
struct Shape {
    /// The number of head atoms times four, plus `CHOICE` and `WEIGHT`.
    head: u32,
    body: u32,
}

const CHOICE: u32 = 1;
const WEIGHT: u32 = 2;

/// A propositional program.
#[derive(Clone, Debug, Default)]
pub struct Program {
    last_atom: u32,
    shapes: Vec<Shape>,
    heads: Vec<Atom>,
    bodies: Vec<Literal>,
    /// For each weight body, its bound and then its weights.
    weights: Vec<i64>,
    /// The first rule of each run of rules that come from one statement.
    origins: Vec<(usize, Span)>,
    /// The objective, to be minimised.
    pub costs: Vec<Cost>,
    /// The `#heuristic` statements.
    pub heuristics: Vec<Heuristic>,
    /// The `#edge` statements.
    pub edges: Vec<Edge>,
}

impl Program {
    /// A fresh atom, which is false unless a rule derives it.
    #[inline]
    pub fn add_atom(&mut self) -> Atom {
        assert!(self.last_atom < u32::MAX >> 1, "fewer than 2^31 atoms");
        self.last_atom += 1;
        Atom(self.last_atom)
    }

    /// The number of atoms, [`Atom::TRUE`] included.
    pub fn atom_count(&self) -> usize {
        self.last_atom as usize + 1
    }

    /// The number of rules.
    pub fn rule_count(&self) -> usize {
        self.shapes.len()
    }

    /// Names the statement that the rules added from now on come from.
    #[inline]
    pub fn set_origin(&mut self, origin: Span) {
        let next = self.shapes.len();
        self.origins.pop_if(|(first, _)| *first == next);
        if self.origins.last().is_none_or(|&(_, last)| last != origin) {
            self.origins.push((next, origin));
        }
    }

    /// The statement that the rule with this index comes from.
    pub fn origin(&self, rule: usize) -> Span {
        let after = self.origins.partition_point(|&(first, _)| first <= rule);
        after.checked_sub(1).map_or(Span::NONE, |run| self.origins[run].1)
    }

    /// Adds a rule.
    #[inline]
    pub fn add_rule(&mut self, head: Head<'_>, body: Body<'_>) {
        let mut flags = if matches!(head, Head::Choice(_)) { CHOICE } else { 0 };
        if let Body::Weight { bound, literals, weights } = body {
            assert_eq!(literals.len(), weights.len(), "one weight for each literal");
            flags |= WEIGHT;
            self.weights.push(bound);
            self.weights.extend_from_slice(weights);
        }
        let (atoms, literals) = (head.atoms(), body.literals());
        // These are too short for a call of `memcpy` to pay.
        atoms.iter().for_each(|&atom| self.heads.push(atom));
        literals.iter().for_each(|&literal| self.bodies.push(literal));
        let head = (atoms.len() as u32) << 2 | flags;
        self.shapes.push(Shape { head, body: literals.len() as u32 });
    }

    /// The rules, in the order in which they were added.
    pub fn rules(&self) -> impl ExactSizeIterator<Item = Rule<'_>> + Clone {
        let (mut heads, mut bodies) = (&self.heads[..], &self.bodies[..]);
        let mut weights = &self.weights[..];
        self.shapes.iter().map(move |shape| {
            let atoms = take(&mut heads, shape.head >> 2);
            let literals = take(&mut bodies, shape.body);
            let head = match shape.head & CHOICE {
                0 => Head::Disjunction(atoms),
                _ => Head::Choice(atoms),
            };
            let body = match shape.head & WEIGHT {
                0 => Body::Conjunction(literals),
                _ => {
                    let bound = take(&mut weights, 1)[0];
                    Body::Weight { bound, literals, weights: take(&mut weights, shape.body) }
                }
            };
            Rule { head, body }
        })
    }

    /// Removes the rules for which `keep` is false. The others keep their order and origins.
    pub fn retain_rules(&mut self, mut keep: impl FnMut(usize, Rule<'_>) -> bool) {
        let kept: Vec<_> = self.rules().enumerate().map(|(at, rule)| keep(at, rule)).collect();
        let [mut shapes, mut heads, mut bodies, mut weights] = [Sieve::default(); 4];
        let mut origins = self.origins.iter_mut().peekable();
        for (index, &is_kept) in kept.iter().enumerate() {
            while let Some((first, _)) = origins.next_if(|(first, _)| *first == index) {
                *first = shapes.write;
            }
            let Shape { head, body } = self.shapes[index];
            shapes.pass(&mut self.shapes, 1, is_kept);
            heads.pass(&mut self.heads, head >> 2, is_kept);
            bodies.pass(&mut self.bodies, body, is_kept);
            if head & WEIGHT != 0 {
                weights.pass(&mut self.weights, body + 1, is_kept);
            }
        }
        origins.for_each(|(first, _)| *first = shapes.write);
        self.shapes.truncate(shapes.write);
        self.heads.truncate(heads.write);
        self.bodies.truncate(bodies.write);
        self.weights.truncate(weights.write);
    }
}

/// How far a column has been read, and how much of that is kept.
#[derive(Clone, Copy, Default)]
struct Sieve {
    read: usize,
    write: usize,
}

impl Sieve {
    #[inline]
    fn pass<T: Copy>(&mut self, column: &mut [T], count: u32, is_kept: bool) {
        let next = self.read + count as usize;
        if is_kept {
            if self.write < self.read {
                column.copy_within(self.read..next, self.write);
            }
            self.write += count as usize;
        }
        self.read = next;
    }
}

#[inline]
fn take<'a, T>(column: &mut &'a [T], count: u32) -> &'a [T] {
    let (front, rest) = column.split_at(count as usize);
    *column = rest;
    front
}
