//! Inequalities over weighted literals: their normal form, and the choice of how to enforce one.

use std::cmp::Reverse;

use super::Costs;
use crate::kernel::{Kernel, Meta};
use crate::parameters::{MAX_PAIRWISE, MAX_SUM_CLAUSES};
use crate::{Assignment, Lit, Solver};

/// The weights of the true literals reach the bound.
pub(super) struct Sum {
    /// On distinct variables, by falling weight. Weights are positive and at most the bound.
    pub(super) terms: Vec<(Lit, i128)>,
    pub(super) bound: i128,
}

/// Rewrites terms to positive weights on distinct variables that are not fixed, by falling weight.
/// Returns the constant that is left over.
pub(crate) fn positive_terms(terms: &mut Vec<(Lit, i128)>, assignment: &Assignment) -> i128 {
    let mut constant = 0;
    for (lit, weight) in terms.iter_mut().filter(|term| term.0.is_negative()) {
        constant += *weight;
        (*lit, *weight) = (!*lit, -*weight);
    }
    terms.sort_by_key(|term| term.0);
    terms.dedup_by(|later, first| {
        first.1 += if later.0 == first.0 { later.1 } else { 0 };
        later.0 == first.0
    });
    terms.retain_mut(|(lit, weight)| {
        if *weight < 0 {
            constant += *weight;
            (*lit, *weight) = (!*lit, -*weight);
        }
        constant += if assignment.is_fixed(*lit) { *weight } else { 0 };
        *weight != 0 && !assignment.is_fixed(*lit) && !assignment.is_fixed(!*lit)
    });
    terms.sort_by_key(|term| Reverse(term.1));
    constant
}

impl Sum {
    fn new(mut terms: Vec<(Lit, i128)>, bound: i128, assignment: &Assignment) -> Self {
        let bound = bound - positive_terms(&mut terms, assignment);
        terms.iter_mut().for_each(|term| term.1 = term.1.min(bound.max(1)));
        Self { terms, bound }
    }

    pub(super) fn total(&self) -> i128 {
        self.terms.iter().map(|term| term.1).sum()
    }

    /// The least sets of literals that cannot all be false, unless there are more than `limit`.
    fn covers(&self, limit: usize) -> Option<Vec<Vec<Lit>>> {
        let mut rest = vec![0; self.terms.len() + 1];
        for at in (0..self.terms.len()).rev() {
            rest[at] = rest[at + 1] + self.terms[at].1;
        }
        let (mut covers, mut chosen) = (Vec::new(), Vec::<usize>::new());
        let (mut next, mut slack) = (0, rest[0] - self.bound);
        loop {
            if slack >= 0 && rest[next] > slack {
                chosen.push(next);
                slack -= self.terms[next].1;
                next += 1;
                continue;
            }
            if slack < 0 {
                if covers.len() == limit || !covers.is_empty() && chosen.len() > MAX_SUM_CLAUSES {
                    return None;
                }
                covers.push(chosen.iter().map(|&at| self.terms[at].0).collect());
            }
            let Some(last) = chosen.pop() else { return Some(covers) };
            (next, slack) = (last + 1, slack + self.terms[last].1);
        }
    }

    fn clause_limit(&self, is_conditional: bool) -> usize {
        let is_at_most_one = match self.terms[..] {
            [.., (_, second), (_, lightest)] => self.total() - second - lightest < self.bound,
            _ => false,
        };
        if is_at_most_one && !is_conditional && self.terms.len() <= MAX_PAIRWISE {
            self.terms.len().pow(2)
        } else {
            MAX_SUM_CLAUSES
        }
    }
}

impl Solver {
    /// Adds: if `condition` holds, the weights of the true literals sum to `bound` or more.
    pub(crate) fn add_sum(&mut self, condition: Lit, terms: Vec<(Lit, i128)>, bound: i128) {
        if self.assignment().is_fixed(!condition) {
            return;
        }
        if self.kernel.extension.var_count() > 0 {
            terms.iter().for_each(|term| self.kernel.freeze(term.0.var()));
            self.kernel.freeze(condition.var());
        }
        let sum = Sum::new(terms, bound, self.assignment());
        if sum.bound <= 0 {
            return;
        }
        if let Some(covers) = sum.covers(sum.clause_limit(!self.assignment().is_fixed(condition))) {
            return add_covers(covers, condition, &mut self.kernel);
        }
        if sum.total() + sum.bound > i64::MAX.into() {
            let terms = sum.terms.iter().map(|&(lit, weight)| (lit, -weight)).collect();
            let costs = Costs::attach(self, vec![terms]);
            return self.with_theory(costs, |costs, cx| costs.limit(condition, &[-sum.bound], cx));
        }
        // The condition's complement is one more term, which reaches the bound alone.
        let mut sum = sum;
        if sum.terms.iter().any(|term| term.0.var() == condition.var()) {
            sum.terms.push((!condition, sum.bound));
            sum = Sum::new(sum.terms, sum.bound, self.assignment());
        } else if !self.assignment().is_fixed(condition) {
            sum.terms.insert(0, (!condition, sum.bound));
        }
        if sum.bound > 0 {
            self.with_theory(self.weights, |weights, cx| weights.add(&sum, cx));
        }
    }
}

fn add_covers(covers: Vec<Vec<Lit>>, condition: Lit, kernel: &mut Kernel) {
    for mut clause in covers {
        clause.push(!condition);
        kernel.insert(&clause, Meta::PERMANENT);
    }
}
