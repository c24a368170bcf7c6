//! Pairs of variables that guarded precedences can put in either order, and the conditions under
//! which one of those precedences holds.
//!
//! The conditions come from a short linear resolution. It starts at a clause with a guard, and
//! resolves on the literals that belong to this pair alone, such as its order atoms and rule bodies.
//! What is left besides the guards is shared with other pairs: whether a task is present, or the
//! whole resource in force.

use acsolver_engine::{Assignment, Lit};
use acsolver_ir::linear::Variable;
use smallvec::SmallVec;

use super::clauses::Index;
use crate::atoms::Place;
use crate::forms::Shape;
use crate::parameters::{RESOLUTION_DEPTH, RESOLUTION_EFFORT};
use crate::propagation::{View, word};
use crate::resource::{Affine, FAR};
use crate::theory::Combination;

/// Longer clauses are no part of the definition of one pair.
const LONGEST_CLAUSE: usize = 8;
const UNOWNED: u32 = u32::MAX;
const SHARED: u32 = u32::MAX - 1;

/// A distance between two starts, with its least value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Length {
    pub(super) term: Affine,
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
    /// For each Boolean variable, the pair that it belongs to. It is filled on first use.
    owners: Vec<u32>,
    boolean_count: usize,
}

impl Pairs {
    pub(super) fn new(theory: &Combination, assignment: &Assignment) -> Self {
        let precedences = precedences(theory, assignment);
        let mut pairs = Self {
            precedences,
            ordered: Vec::new(),
            ranges: Vec::new(),
            owners: Vec::new(),
            boolean_count: assignment.var_count(),
        };
        pairs.group(pairs.precedences.iter().copied().collect());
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

    fn of(&self, pair: usize) -> &[Precedence] {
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

    /// The pair that a literal belongs to.
    pub(super) fn owner(&mut self, lit: Lit, index: &Index) -> Option<usize> {
        if self.owners.is_empty() {
            self.find_owners(index);
        }
        self.owners.get(lit.var().index()).filter(|&&pair| pair < SHARED).map(|&pair| pair as usize)
    }

    /// A breadth-first search from the guards. What several pairs reach at once is shared.
    fn find_owners(&mut self, index: &Index) {
        let (mut owners, mut depths) =
            (vec![UNOWNED; self.boolean_count], vec![0; self.boolean_count]);
        let guards = (0..self.len())
            .flat_map(|pair| self.of(pair).iter().map(move |it| (it.guard.var(), pair as u32)));
        let mut reached: Vec<_> = guards.collect();
        for depth in 0..RESOLUTION_DEPTH as u8 {
            let mut layer = Vec::new();
            for (var, pair) in reached.drain(..) {
                let owner = &mut owners[var.index()];
                if *owner == UNOWNED {
                    (*owner, depths[var.index()]) = (pair, depth);
                    layer.push(var);
                } else if *owner != pair && depths[var.index()] == depth {
                    *owner = SHARED;
                }
            }
            for var in layer.into_iter().filter(|var| owners[var.index()] != SHARED) {
                let clauses =
                    index.containing(var.positive()).chain(index.containing(var.negative()));
                let others = clauses.filter(|clause| clause.len() <= LONGEST_CLAUSE).flatten();
                let new = others.filter(|lit| owners[lit.var().index()] == UNOWNED);
                reached.extend(new.map(|lit| (lit.var(), owners[var.index()])));
            }
        }
        self.owners = owners;
    }

    /// The ways in which a pair is separated; with `unless`, wherever that literal is false.
    pub(super) fn separations(
        &mut self,
        pair: usize,
        unless: Option<Lit>,
        index: &Index,
    ) -> Vec<Separation> {
        self.owner(Lit::TRUE, index);
        let mut resolution = Resolution {
            pairs: self,
            index,
            pair,
            unless,
            pivots: SmallVec::new(),
            effort: RESOLUTION_EFFORT,
            found: Vec::new(),
        };
        let forward = self.of(pair).iter().filter(|it| it.from < it.to).map(|it| it.guard);
        for seed in unless.into_iter().chain(forward.filter(|_| unless.is_none())) {
            resolution.extend(&[seed, !seed]);
        }
        resolution.found
    }
}

struct Resolution<'a> {
    pairs: &'a Pairs,
    index: &'a Index,
    pair: usize,
    unless: Option<Lit>,
    pivots: SmallVec<[Lit; 8]>,
    effort: usize,
    found: Vec<Separation>,
}

impl Resolution<'_> {
    fn is_wanted(&self, lit: Lit) -> bool {
        Some(lit) == self.unless || self.pairs.of(self.pair).iter().any(|it| it.guard == lit)
    }

    /// Resolves a valid clause on its first literal that is the pair's own and not wanted.
    fn extend(&mut self, clause: &[Lit]) {
        let is_own = |lit: Lit| {
            self.pivots.is_empty() || self.pairs.owners[lit.var().index()] == self.pair as u32
        };
        let Some(&pivot) = clause.iter().find(|&&lit| is_own(lit) && !self.is_wanted(lit)) else {
            return self.conclude(clause);
        };
        if self.pivots.len() == RESOLUTION_DEPTH {
            return;
        }
        self.pivots.push(pivot);
        for other in self.index.containing(!pivot).take(self.effort) {
            self.effort = self.effort.saturating_sub(1);
            let mut resolvent: SmallVec<[Lit; 16]> =
                clause.iter().copied().filter(|&lit| lit != pivot).collect();
            let new = || other.iter().copied().filter(|&lit| lit != !pivot);
            let is_circular = |lit: Lit| resolvent.contains(&!lit) || self.pivots.contains(&lit);
            if self.effort > 0 && other.len() <= LONGEST_CLAUSE && !new().any(is_circular) {
                resolvent.extend(new().filter(|lit| !clause.contains(lit)));
                self.extend(&resolvent);
            }
        }
        self.pivots.pop();
    }

    fn conclude(&mut self, clause: &[Lit]) {
        let mut separation =
            Separation { conditions: SmallVec::new(), lengths: [Length::INFINITE; 2] };
        for &lit in clause.iter().filter(|&&lit| Some(lit) != self.unless) {
            let guarded = self.pairs.of(self.pair).iter().filter(|it| it.guard == lit);
            match guarded.max_by_key(|it| it.length.least) {
                Some(it) => {
                    let length = &mut separation.lengths[usize::from(it.from > it.to)];
                    *length = length.min(it.length);
                }
                None => separation.conditions.push(!lit),
            }
        }
        if !separation.lengths.contains(&Length::INFINITE) {
            self.found.push(separation);
        }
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
