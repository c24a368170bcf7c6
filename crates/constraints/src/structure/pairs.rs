//! Pairs of variables that guarded precedences can put in either order.

use acsolver_engine::{Assignment, Lit, Solver};
use acsolver_ir::ground::Program;
use acsolver_ir::linear::Variable;
use smallvec::SmallVec;

use super::clauses::Index;
use super::owners::Owners;
use crate::atoms::Place;
use crate::forms::Shape;
use crate::propagation::{View, word};
use crate::resource::{Affine, FAR};
use crate::theory::Combination;

/// A distance between two starts, with its least value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Length {
    pub(crate) term: Affine,
    pub(crate) least: i64,
}

impl Length {
    pub(super) const INFINITE: Self = Self::constant(FAR);

    const fn constant(least: i64) -> Self {
        Self { term: Affine::constant(least), least }
    }

    /// A length that is at most either.
    pub(super) fn min(self, other: Self) -> Self {
        let shorter = if self.least <= other.least { self } else { other };
        let is_comparable = self.term.view == other.term.view || self.least.max(other.least) == FAR;
        if is_comparable { shorter } else { Self::constant(shorter.least) }
    }

    /// The one of the two that says more.
    pub(super) fn max(self, other: Self) -> Self {
        std::cmp::max_by_key(self, other, |length| (length.least, length.term.view.is_some()))
    }

    fn then(self, other: Self) -> Self {
        let (least, offset) = (self.least + other.least, self.term.offset + other.term.offset);
        match (self.term.view, other.term.view) {
            (view, None) | (None, view) => Self { term: Affine { view, offset }, least },
            _ => Self::constant(least),
        }
    }
}

/// `guard -> to >= from + length`.
#[derive(Clone, Copy)]
pub(crate) struct Precedence {
    pub(crate) from: Variable,
    pub(crate) to: Variable,
    pub(crate) length: Length,
    pub(crate) guard: Lit,
}

impl Precedence {
    fn ends(&self) -> [Variable; 2] {
        [self.from.min(self.to), self.from.max(self.to)]
    }
}

/// Under some conditions, one variable of a pair lies after the other by that one's length.
#[derive(Clone)]
pub(super) struct Separation {
    pub(super) conditions: SmallVec<[Lit; 4]>,
    /// The lengths of the lesser and of the greater variable.
    pub(super) lengths: [Length; 2],
}

pub(super) struct Pairs {
    /// All precedences between word-sized integers, by their tails.
    precedences: Vec<Precedence>,
    /// The guarded ones of positive length, pair by pair, and where each pair starts and ends.
    ordered: Vec<Precedence>,
    ranges: Vec<[u32; 2]>,
    owners: Option<Owners>,
}

impl Pairs {
    pub(super) fn new(theory: &Combination, assignment: &Assignment) -> Self {
        let precedences = precedences(theory, assignment);
        let mut pairs = Self { precedences, ordered: Vec::new(), ranges: Vec::new(), owners: None };
        pairs.group(pairs.precedences.clone());
        // A variable in no pair may be the end of a task: what follows it follows the start.
        let mut starts: Vec<Option<Precedence>> = vec![None; theory.domains.len()];
        for given in
            pairs.precedences.iter().filter(|it| it.guard == Lit::TRUE && it.length.least > 0)
        {
            let best = &mut starts[given.to.index()];
            *best =
                Some(best.filter(|best| best.length.least >= given.length.least).unwrap_or(*given));
        }
        (0..pairs.len()).flat_map(|pair| pairs.ends(pair)).for_each(|x| starts[x.index()] = None);
        let through_ends = pairs.precedences.iter().filter_map(|it| {
            let start = starts[it.from.index()].filter(|start| start.from != it.to)?;
            Some(Precedence { from: start.from, length: start.length.then(it.length), ..*it })
        });
        let mut all: Vec<_> = through_ends.filter(|it| it.guard != Lit::TRUE).collect();
        if !all.is_empty() {
            all.extend(&pairs.precedences);
            pairs.group(all);
        }
        pairs.precedences.sort_by_key(|precedence| precedence.from);
        pairs
    }

    fn group(&mut self, mut all: Vec<Precedence>) {
        all.retain(|it| it.guard != Lit::TRUE && it.length.least > 0);
        all.sort_by_key(Precedence::ends);
        let mut end = 0;
        self.ranges.clear();
        for pair in all.chunk_by(|a, b| a.ends() == b.ends()) {
            end += pair.len() as u32;
            if pair.iter().any(|it| it.from != pair[0].from) {
                self.ranges.push([end - pair.len() as u32, end]);
            }
        }
        self.ordered = all;
    }

    pub(super) fn len(&self) -> usize {
        self.ranges.len()
    }

    pub(super) fn of(&self, pair: usize) -> &[Precedence] {
        &self.ordered[self.ranges[pair][0] as usize..self.ranges[pair][1] as usize]
    }

    /// The two variables, the lesser first.
    pub(super) fn ends(&self, pair: usize) -> [Variable; 2] {
        self.of(pair)[0].ends()
    }

    pub(super) fn leaving(&self, variable: Variable) -> &[Precedence] {
        let first = self.precedences.partition_point(|it| it.from < variable);
        &self.precedences[first..self.precedences.partition_point(|it| it.from <= variable)]
    }

    /// The separation of a pair whose only guards are a literal and its complement.
    pub(super) fn plain_separation(&self, pair: usize) -> Option<Separation> {
        let [a, b] = *self.of(pair) else { return None };
        let lengths = if a.from < b.from { [a.length, b.length] } else { [b.length, a.length] };
        (a.guard == !b.guard).then(|| Separation { conditions: SmallVec::new(), lengths })
    }

    /// Readies [`owner`](Self::owner).
    pub(super) fn find_owners(&mut self, solver: &Solver, program: &Program, index: &Index) {
        if self.owners.is_none() {
            let guards = |pair| self.of(pair).iter().map(move |it| (it.guard.var(), pair as u32));
            self.owners = Some(Owners::new(
                (0..self.len()).flat_map(guards).collect(),
                solver,
                program,
                index,
            ));
        }
    }

    /// The pair that a literal belongs to.
    pub(super) fn owner(&self, lit: Lit) -> Option<usize> {
        self.owners.as_ref().expect("the owners have been found").of(lit.var())
    }
}

/// The differences, and the sums `to - from - duration`, among the program's atoms.
pub(crate) fn precedences(theory: &Combination, assignment: &Assignment) -> Vec<Precedence> {
    let (mut least, mut is_head) =
        (vec![-FAR; theory.domains.len()], vec![false; theory.domains.len()]);
    let (mut found, mut sums) = (Vec::new(), Vec::new());
    for atom in theory.atoms.iter().filter(|atom| matches!(atom.place, Place::Words(_))) {
        let (side, guard) = (atom.bound.side, atom.guard);
        let Some(value) = word(&atom.bound.value).filter(|_| !assignment.is_fixed(!guard)) else {
            continue;
        };
        match theory.forms.shape(side.form()) {
            Shape::Single(x) if guard == Lit::TRUE && !side.is_negated() => {
                least[x.index()] = least[x.index()].max(value);
            }
            Shape::Single(_) => {}
            Shape::Difference(x, y) => {
                let [to, from] = if side.is_negated() { [y, x] } else { [x, y] };
                found.push(Precedence { from, to, length: Length::constant(value), guard });
            }
            Shape::Sum => {
                let signed = |sign: i64| {
                    let sign = Some(if side.is_negated() { -sign } else { sign });
                    let terms = theory.forms.terms(side.form()).iter();
                    terms
                        .filter(|(_, a)| a.to_i64() == sign)
                        .map(|term| term.0)
                        .collect::<SmallVec<[_; 2]>>()
                };
                if theory.forms.terms(side.form()).len() == 3
                    && let ([to], [a, b]) = (&signed(1)[..], &signed(-1)[..])
                {
                    is_head[to.index()] |= guard != Lit::TRUE;
                    sums.push((*to, [*a, *b], value, guard));
                }
            }
        }
    }
    found
        .iter()
        .for_each(|it| is_head[it.to.index()] |= it.guard != Lit::TRUE && it.length.least >= 0);
    for (to, [a, b], offset, guard) in sums {
        // A start is put after other tasks, and a duration is not.
        let [from, duration] = if is_head[a.index()] { [a, b] } else { [b, a] };
        if least[duration.index()] > -FAR {
            let term = Affine { view: Some(View::new(duration, false)), offset };
            let length = Length { term, least: least[duration.index()] + offset };
            found.push(Precedence { from, to, length, guard });
        }
    }
    found
}
