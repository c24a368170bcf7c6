//! Helper atoms for conjunctions, disjunctions, double negations and weight constraints.
//!
//! Each is defined by its rules alone, so it multiplies no answers; equal ones are shared. All
//! operations take and give `TRUE` and `FALSE` too.

use std::hash::BuildHasher;
use std::ops::Range;

use acsolver_ir::ground::{Atom, Body, Head, Literal};
use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::Output;

type Literals = SmallVec<[Literal; 4]>;

/// Literals with positive weights, on which several bounds can be put.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct WeightSet(u32);

struct Weighted {
    hash: u64,
    literals: Range<usize>,
    /// Empty if all are 1.
    weights: Range<usize>,
    least: i64,
    total: i64,
}

#[derive(Default)]
pub(super) struct Helpers {
    conjunctions: FxHashMap<Literals, Atom>,
    disjunctions: FxHashMap<Literals, Atom>,
    thresholds: FxHashMap<(WeightSet, i64), Literal>,
    sets: Vec<Weighted>,
    set_ids: HashTable<WeightSet>,
    literals: Vec<Literal>,
    weights: Vec<i64>,
    ones: Vec<i64>,
}

/// The literals as a sorted set without the neutral one, or `None` if its complement is there.
fn normalise(literals: impl IntoIterator<Item = Literal>, neutral: Literal) -> Option<Literals> {
    let mut set: Literals = literals.into_iter().filter(|&literal| literal != neutral).collect();
    set.sort_unstable();
    set.dedup();
    (set.first() != Some(&!neutral)).then_some(set)
}

impl Output {
    pub(crate) fn and(&mut self, literals: impl IntoIterator<Item = Literal>) -> Literal {
        match normalise(literals, Literal::TRUE) {
            None => Literal::FALSE,
            Some(set) if set.len() > 1 => self.conjunction(set).positive(),
            Some(set) => set.first().copied().unwrap_or(Literal::TRUE),
        }
    }

    fn conjunction(&mut self, set: Literals) -> Atom {
        self.helpers.conjunctions.get(&set).copied().unwrap_or_else(|| {
            let atom = self.atom();
            self.rule(&[atom], &set);
            self.helpers.conjunctions.insert(set, atom);
            atom
        })
    }

    pub(crate) fn or(&mut self, literals: impl IntoIterator<Item = Literal>) -> Literal {
        let Some(set) = normalise(literals, Literal::FALSE) else { return Literal::TRUE };
        if set.len() < 2 {
            return set.first().copied().unwrap_or(Literal::FALSE);
        }
        let atom = self.helpers.disjunctions.get(&set).copied().unwrap_or_else(|| {
            let atom = self.atom();
            set.iter().for_each(|&literal| self.rule(&[atom], &[literal]));
            self.helpers.disjunctions.insert(set, atom);
            atom
        });
        atom.positive()
    }

    /// Default negation. `not not a` is just `a` unless it `is_open`: unless `a` may depend on
    /// the head of the rule that the result goes into.
    #[inline]
    pub(crate) fn not(&mut self, literal: Literal, is_open: bool) -> Literal {
        if is_open && literal.is_negative() && literal != Literal::FALSE {
            return self.conjunction([literal].into_iter().collect()).negative();
        }
        !literal
    }

    /// Interns sorted, distinct literals with weights whose sum fits in 64 bits.
    pub(crate) fn weight_set(&mut self, elements: &[(Literal, i64)]) -> WeightSet {
        debug_assert!(
            elements.is_sorted_by(|a, b| a.0 < b.0) && elements.iter().all(|it| it.1 > 0)
        );
        let Helpers { sets, set_ids, literals, weights, .. } = &mut self.helpers;
        let hash = FxBuildHasher.hash_one(elements);
        let is_equal = |id: &WeightSet| {
            let set = &sets[id.0 as usize];
            let weights = weights[set.weights.clone()].iter().copied().chain(std::iter::repeat(1));
            let known = literals[set.literals.clone()].iter().copied().zip(weights);
            set.hash == hash && known.eq(elements.iter().copied())
        };
        if let Some(&id) = set_ids.find(hash, is_equal) {
            return id;
        }
        let own = elements.iter().map(|&(_, weight)| weight);
        let (least, total) = (own.clone().min().unwrap_or(0), own.clone().sum());
        let starts = (literals.len(), weights.len());
        literals.extend(elements.iter().map(|&(literal, _)| literal));
        if total != elements.len() as i64 {
            weights.extend(own);
        }
        let id = WeightSet(sets.len() as u32);
        let (literals, weights) = (starts.0..literals.len(), starts.1..weights.len());
        sets.push(Weighted { hash, literals, weights, least, total });
        set_ids.insert_unique(hash, id, |id| sets[id.0 as usize].hash);
        id
    }

    /// Holds where the weights of the true literals sum to `bound` or more.
    pub(crate) fn at_least(&mut self, id: WeightSet, bound: i64) -> Literal {
        let Weighted { ref literals, least, total, .. } = self.helpers.sets[id.0 as usize];
        if bound <= 0 || bound > total {
            return if bound <= 0 { Literal::TRUE } else { Literal::FALSE };
        }
        if let Some(&known) = self.helpers.thresholds.get(&(id, bound)) {
            return known;
        }
        let literal = if bound <= least || bound > total - least {
            let literals = Literals::from_slice(&self.helpers.literals[literals.clone()]);
            if bound <= least { self.or(literals) } else { self.and(literals) }
        } else {
            self.weight_rule(id, bound).positive()
        };
        self.helpers.thresholds.insert((id, bound), literal);
        literal
    }

    fn weight_rule(&mut self, id: WeightSet, bound: i64) -> Atom {
        let atom = self.atom();
        let Helpers { sets, literals, weights, ones, .. } = &mut self.helpers;
        let set = &sets[id.0 as usize];
        let (literals, mut weights) =
            (&literals[set.literals.clone()], &weights[set.weights.clone()]);
        if weights.is_empty() {
            ones.resize(literals.len(), 1);
            weights = ones;
        }
        let rules = self.held.as_mut().map_or(&mut self.program, |held| &mut held.rules);
        rules.add_rule(Head::Disjunction(&[atom]), Body::Weight { bound, literals, weights });
        atom
    }
}
