//! The few forms of rule that every statement is lowered to. All are safe.

use acsolver_ir::linear::Relation;
use acsolver_ir::{Span, Terms};
use acsolver_parser::ast::{AggregateFunction, Sign};

use crate::binding::{self, Inequality};
use crate::expression::{Expression, Slot};
use crate::hooks::Test;
use crate::store::Predicate;

#[derive(Clone)]
pub(crate) struct Rule {
    pub(crate) head: Head,
    pub(crate) body: Vec<Conjunct>,
    /// The number of its variables.
    pub(crate) slots: u32,
    /// The statement that it comes from, as a place in the profile.
    pub(crate) statement: u32,
    /// Whether its instances are the statement's, and not those of an auxiliary rule.
    pub(crate) is_counted: bool,
    /// Its level, if it is delayed: see [`Hooks::delay`](crate::hooks::Hooks::delay).
    pub(crate) delay: Option<u32>,
}

#[derive(Clone)]
pub(crate) enum Head {
    /// With no atom, a denial.
    Disjunction(Vec<Atom>),
    Choice(Vec<Atom>),
    /// A disjunction with conditions. The body is one atom over the global variables.
    Conditional(Vec<ConditionalHead>),
    /// An `#external`, with its value.
    External(Atom, Expression, Span),
    Directive(Directive, Vec<Expression>, Span),
    /// Adds to one of the collections of a component.
    Gather(Gather),
}

/// A statement that derives no atom. Each is listed with the terms that it takes.
#[derive(Clone)]
pub(crate) enum Directive {
    /// The term.
    Show,
    /// The weight, the priority and the rest of the tuple.
    Cost,
    /// The two nodes.
    Edge,
    /// The arguments of the atom.
    Project(Predicate),
    /// The value, the priority, the modifier and the arguments of the atom.
    Heuristic(Predicate),
}

/// What a rule contributes to an aggregate or a conditional head that is built up by rounds.
#[derive(Clone)]
pub(crate) struct Gather {
    pub(crate) collection: usize,
    /// The global variables, which name the instance.
    pub(crate) key: Vec<Expression>,
    pub(crate) tuple: Vec<Expression>,
    pub(crate) part: Part,
    /// An atom that is derived besides.
    pub(crate) derives: Option<Atom>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Part {
    /// The body is a condition of the tuple.
    Condition,
    /// What the tuple's condition implies: the body, or else the atom derived besides.
    Consequent,
}

#[derive(Clone)]
pub(crate) struct Atom {
    pub(crate) predicate: Predicate,
    pub(crate) arguments: Box<[Expression]>,
}

/// `atoms : condition` in a head.
#[derive(Clone)]
pub(crate) struct ConditionalHead {
    /// Its tuple has the local variables that the atoms use.
    pub(crate) element: Element,
    /// The atoms, each with the intervals that multiply it.
    pub(crate) atoms: Vec<(Atom, Vec<Conjunct>)>,
}

#[derive(Clone)]
pub(crate) struct Occurrence {
    pub(crate) sign: Sign,
    pub(crate) atom: Atom,
    /// Whether atoms that match it can still be derived while its rule is instantiated.
    pub(crate) is_open: bool,
}

pub(crate) type Comparison = (Expression, Relation, Expression);

#[derive(Clone)]
pub(crate) enum Conjunct {
    /// If positive, its arguments can be matched with no variable bound.
    Atom(Occurrence),
    Free(Sign, Atom),
    /// A built-in with the verdict that it must give.
    Test(Test, bool, Box<[Expression]>),
    Compare(Comparison),
    /// One of the comparisons holds.
    Any(Vec<Comparison>),
    /// The variable is an integer between the bounds.
    Range(Slot, Box<[Expression; 2]>, Span),
    Aggregate(Box<Aggregate>),
    Semijoin(Box<Semijoin>),
}

/// What an aggregate of the same body implies about its global variables. It adds nothing to the
/// meaning of the body: the planner may use it to bind them, or ignore it.
#[derive(Clone)]
pub(crate) struct Semijoin {
    /// The global variables, which each condition binds.
    pub(crate) globals: Vec<Slot>,
    /// Positive literals over complete relations, and comparisons. One of these may hold.
    pub(crate) conditions: Vec<Vec<Conjunct>>,
}

#[derive(Clone)]
pub(crate) struct Aggregate {
    pub(crate) sign: Sign,
    pub(crate) kind: AggregateKind,
    pub(crate) guards: Vec<(Relation, Expression)>,
    /// The variable of the only guard, an equation, if the aggregate may bind it.
    pub(crate) assigns: Option<Slot>,
    /// The global variables in the elements.
    pub(crate) globals: Vec<Slot>,
    /// Their tuples have one length.
    pub(crate) elements: Vec<Element>,
    pub(crate) span: Span,
}

#[derive(Clone)]
pub(crate) enum AggregateKind {
    Function(AggregateFunction),
    /// A conditional literal, which has one element. For each tuple, which binds the local
    /// variables that they use, the condition implies an instance of one of these consequents.
    Conditional(Vec<Vec<Conjunct>>),
}

#[derive(Clone)]
pub(crate) struct Element {
    pub(crate) tuple: Vec<Expression>,
    pub(crate) condition: Vec<Conjunct>,
}

impl Atom {
    pub(crate) fn over(predicate: Predicate, variables: &[Slot]) -> Self {
        Self {
            predicate,
            arguments: variables.iter().map(|&it| Expression::Variable(it)).collect(),
        }
    }

    pub(crate) fn under(self, sign: Sign) -> Conjunct {
        Conjunct::Atom(Occurrence { sign, atom: self, is_open: false })
    }

    /// The atom as a positive literal over a predicate that is still growing.
    pub(crate) fn recursive(self) -> Conjunct {
        Conjunct::Atom(Occurrence { sign: Sign::Positive, atom: self, is_open: true })
    }
}

impl Head {
    /// Visits the atoms that it derives.
    pub(crate) fn atoms(&self, visit: &mut impl FnMut(&Atom)) {
        match self {
            Self::Disjunction(atoms) | Self::Choice(atoms) => atoms.iter().for_each(visit),
            Self::Conditional(heads) => {
                heads.iter().flat_map(|head| &head.atoms).for_each(|(atom, _)| visit(atom));
            }
            Self::External(atom, ..) => visit(atom),
            Self::Gather(gather) => gather.derives.iter().for_each(visit),
            Self::Directive(..) => {}
        }
    }

    /// Visits the variables, unless the head is conditional.
    pub(crate) fn variables(&self, visit: &mut impl FnMut(Slot)) {
        self.atoms(&mut |atom| variables(&atom.arguments, visit));
        match self {
            Self::External(_, value, _) => value.variables(visit),
            Self::Directive(_, terms, _) => variables(terms, visit),
            Self::Gather(gather) => {
                variables(&gather.key, visit);
                variables(&gather.tuple, visit);
            }
            Self::Disjunction(_) | Self::Choice(_) | Self::Conditional(_) => {}
        }
    }
}

pub(crate) fn variables(expressions: &[Expression], visit: &mut impl FnMut(Slot)) {
    expressions.iter().for_each(|expression| expression.variables(visit));
}

impl Rule {
    /// Visits the atoms that it depends on.
    pub(crate) fn occurrences(&mut self, visit: &mut impl FnMut(&mut Occurrence)) {
        occurrences(&mut self.body, visit);
        if let Head::Conditional(heads) = &mut self.head {
            heads.iter_mut().for_each(|head| occurrences(&mut head.element.condition, visit));
        }
    }
}

fn occurrences(conjuncts: &mut [Conjunct], visit: &mut impl FnMut(&mut Occurrence)) {
    for conjunct in conjuncts {
        match conjunct {
            Conjunct::Atom(occurrence) => visit(occurrence),
            Conjunct::Aggregate(aggregate) => {
                aggregate.elements.iter_mut().for_each(|it| occurrences(&mut it.condition, visit));
                if let AggregateKind::Conditional(consequents) = &mut aggregate.kind {
                    consequents.iter_mut().for_each(|consequent| occurrences(consequent, visit));
                }
            }
            Conjunct::Free(..)
            | Conjunct::Test(..)
            | Conjunct::Compare(_)
            | Conjunct::Any(_)
            | Conjunct::Range(..)
            | Conjunct::Semijoin(_) => {}
        }
    }
}

impl Aggregate {
    pub(crate) fn consequents(&self) -> &[Vec<Conjunct>] {
        match &self.kind {
            AggregateKind::Conditional(consequents) => consequents,
            AggregateKind::Function(_) => &[],
        }
    }

    /// The conjuncts within it.
    pub(crate) fn conjuncts(&self) -> impl Iterator<Item = &Conjunct> {
        self.elements.iter().map(|it| &it.condition).chain(self.consequents()).flatten()
    }

    /// The signs of its occurrences of atoms that can still be derived.
    pub(crate) fn open_signs(&self) -> impl Iterator<Item = Sign> {
        self.conjuncts().filter_map(|conjunct| {
            let Conjunct::Atom(occurrence) = conjunct else { return None };
            occurrence.is_open.then_some(occurrence.sign)
        })
    }

    /// Whether it gains elements while its rule is instantiated.
    pub(crate) fn is_recursive(&self) -> bool {
        self.open_signs().any(|sign| sign == Sign::Positive)
    }
}

impl Conjunct {
    /// Visits the variables, apart from those that are local to an aggregate.
    pub(crate) fn variables(&self, visit: &mut impl FnMut(Slot)) {
        let mut sides = |(left, _, right): &Comparison| {
            left.variables(visit);
            right.variables(visit);
        };
        match self {
            Self::Compare(comparison) => sides(comparison),
            Self::Any(comparisons) => comparisons.iter().for_each(sides),
            Self::Atom(Occurrence { atom, .. }) | Self::Free(_, atom) => {
                variables(&atom.arguments, visit);
            }
            Self::Test(_, _, arguments) => variables(arguments, visit),
            Self::Range(slot, bounds, _) => {
                visit(*slot);
                variables(&bounds[..], visit);
            }
            Self::Semijoin(semijoin) => semijoin.globals.iter().for_each(|&slot| visit(slot)),
            Self::Aggregate(aggregate) => {
                aggregate.globals.iter().for_each(|&slot| visit(slot));
                aggregate.guards.iter().for_each(|(_, guard)| guard.variables(visit));
            }
        }
    }

    /// Whether one of its variables passes a test.
    pub(crate) fn mentions(&self, test: impl Fn(Slot) -> bool) -> bool {
        let mut any = false;
        self.variables(&mut |slot| any |= test(slot));
        any
    }

    pub(crate) fn is_bound(&self, bound: &[bool]) -> bool {
        !self.mentions(|slot| !bound[slot as usize])
    }

    /// A comparison, read from either side.
    pub(crate) fn sides(&self) -> Option<[(&Expression, Relation, &Expression); 2]> {
        let Self::Compare((left, relation, right)) = self else { return None };
        Some([(left, *relation, right), (right, relation.mirrored(), left)])
    }

    /// Whether it can be evaluated now. That binds all of its variables.
    pub(crate) fn is_ready(&self, bound: &[bool], terms: &Terms) -> bool {
        match self {
            Self::Atom(occurrence) if occurrence.sign == Sign::Positive => true,
            Self::Semijoin(_) => true,
            Self::Compare((left, Relation::Equal, right)) => {
                left.is_bound(bound) && right.is_matchable(bound, terms)
                    || right.is_bound(bound) && left.is_matchable(bound, terms)
            }
            Self::Range(_, bounds, _) => bounds.iter().all(|end| end.is_bound(bound)),
            Self::Aggregate(aggregate) if aggregate.assigns.is_some() => {
                aggregate.globals.iter().all(|&slot| bound[slot as usize])
            }
            Self::Atom(_)
            | Self::Free(..)
            | Self::Test(..)
            | Self::Compare(_)
            | Self::Any(_)
            | Self::Aggregate(_) => self.is_bound(bound),
        }
    }

    pub(crate) fn bind(&self, bound: &mut [bool]) {
        self.variables(&mut |slot| bound[slot as usize] = true);
    }

    /// The atom, if this is a positive literal.
    pub(crate) fn positive(&self) -> Option<&Occurrence> {
        let Self::Atom(occurrence) = self else { return None };
        (occurrence.sign == Sign::Positive).then_some(occurrence)
    }
}

/// Marks every variable that the conjuncts can bind, and gives those that cannot be evaluated.
pub(crate) fn close<'c>(
    conjuncts: impl IntoIterator<Item = &'c Conjunct>,
    bound: &mut [bool],
    terms: &Terms,
) -> Vec<&'c Conjunct> {
    let mut waits = |conjunct: &&Conjunct| {
        let is_ready = conjunct.is_ready(bound, terms);
        if is_ready {
            conjunct.bind(bound);
        }
        !is_ready
    };
    let mut waiting: Vec<_> = conjuncts.into_iter().filter(&mut waits).collect();
    loop {
        let before = waiting.len();
        // Turning round makes a chain of equations take few passes in either direction.
        waiting.reverse();
        waiting.retain(&mut waits);
        if waiting.len() == before {
            return waiting;
        }
    }
}

/// The linear inequalities among the conjuncts.
pub(crate) fn inequalities(conjuncts: &[Conjunct], terms: &Terms) -> Vec<Inequality<Slot>> {
    let mut found = Vec::new();
    for conjunct in conjuncts {
        if let Conjunct::Compare((left, relation, right)) = conjunct {
            binding::push_inequalities((left, *relation, right), terms, &mut found);
        } else if let Conjunct::Range(slot, ends, _) = conjunct {
            let variable = Expression::Variable(*slot);
            for (low, high) in [(&ends[0], &variable), (&variable, &ends[1])] {
                binding::push_inequalities((low, Relation::LessEqual, high), terms, &mut found);
            }
        }
    }
    found
}
