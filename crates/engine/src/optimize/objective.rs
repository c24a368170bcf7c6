//! What is minimised.

use crate::propagators::Costs;
use crate::{Lit, Solver, TheoryId};

/// Sums of weighted literals, to be minimised lexicographically. Clones are cheap.
#[derive(Clone)]
pub struct Objective(pub(super) TheoryId<Costs>);

impl Objective {
    /// One sum for each level, the most important first. Weights have either sign, and literals may repeat.
    pub fn new(solver: &mut Solver, levels: &[Vec<(Lit, i64)>]) -> Self {
        let widen = |terms: &Vec<(Lit, i64)>| {
            terms.iter().map(|&(lit, weight)| (lit, weight.into())).collect()
        };
        Self(Costs::attach(solver, levels.iter().map(widen).collect()))
    }

    /// The sums in the model at which the solver stands.
    pub fn costs(&self, solver: &Solver) -> Vec<i128> {
        let costs = solver.theory(self.0);
        let sum = |level| {
            let (offset, terms) = costs.level(level);
            offset + terms.filter(|term| solver.value(term.0)).map(|term| term.1).sum::<i128>()
        };
        (0..costs.level_count()).map(sum).collect()
    }

    /// A fresh literal which, when assumed, keeps the costs lexicographically at or below `bound`.
    /// Levels beyond the end of `bound` are free.
    pub fn at_most(&self, solver: &mut Solver, bound: &[i128]) -> Lit {
        let guard = solver.new_var().positive();
        self.limit(solver, guard, bound);
        guard
    }

    pub(super) fn limit(&self, solver: &mut Solver, guard: Lit, bound: &[i128]) {
        solver.with_theory(self.0, |costs, cx| costs.limit(guard, bound, cx));
    }

    /// Objective-driven phases: literals with costs are tried so as to `avoid` those, or to incur them.
    pub(super) fn set_phases(&self, solver: &mut Solver, avoid: bool) {
        // Backtracking saves phases, so it comes first.
        solver.backtrack_to_root();
        let costs = solver.theory(self.0);
        let terms = (0..costs.level_count()).flat_map(|level| costs.level(level).1);
        let lits: Vec<Lit> = terms.map(|term| term.0.negate_if(avoid)).collect();
        lits.into_iter().rev().for_each(|lit| solver.set_phase(lit));
    }
}
