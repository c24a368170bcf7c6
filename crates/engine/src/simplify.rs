//! Inprocessing. A pass runs only once the search has spent a multiple of what the pass will cost,
//! so easy problems never pay for it.

mod eliminate;
mod formula;
mod root;
mod subsume;
mod vivify;

use rustc_hash::FxHashMap;

use crate::config::Config;
use crate::parameters::VIVIFICATION_RATIO;
use crate::{Lit, Solver};
use formula::signature;

#[derive(Default)]
pub(crate) struct Simplifier {
    rounds: u64,
    /// The conflicts at which the next round is due.
    next: u64,
    /// The ticks at the end of each pass's last run.
    swept_at: u64,
    vivified_at: u64,
    eliminated_at: u64,
    /// The literals that were fixed at the last sweep.
    fixed: usize,
    eliminations: u32,
}

impl Simplifier {
    pub(crate) fn new(config: &Config) -> Self {
        Self { next: config.parameters.simplify_interval, ..Self::default() }
    }
}

impl Solver {
    pub(crate) fn is_simplification_due(&self) -> bool {
        self.kernel.counters.conflicts >= self.simplifier.next
    }

    /// Deletes the clauses that properly contain one of these, which must all have been added.
    #[doc(hidden)]
    pub fn drop_subsumed(&mut self, clauses: &[Vec<Lit>]) {
        self.backtrack(0);
        let mut by_first = FxHashMap::<Lit, Vec<(u32, &[Lit])>>::default();
        for (first, rest) in clauses.iter().filter_map(|clause| clause.split_first()) {
            by_first.entry(*first).or_default().push((signature(rest), rest));
        }
        let is_subsumed = |lits: &[Lit]| {
            let absent = !signature(lits);
            lits.iter().filter_map(|lit| by_first.get(lit)).flatten().any(|&(needed, rest)| {
                needed & absent == 0
                    && rest.len() + 1 < lits.len()
                    && rest.iter().all(|it| lits.contains(it))
            })
        };
        if self.kernel.settle() {
            root::sweep(&mut self.kernel, is_subsumed);
        }
    }

    pub(crate) fn simplify(&mut self) {
        let _span = tracing::debug_span!("simplify").entered();
        self.backtrack(0);
        let parameters = self.config.parameters;
        let is_long = self.conflicts() >= parameters.vivification_wait;
        let size = self.clause_words() as u64;
        let Self { kernel, simplifier: state, config, .. } = self;
        state.rounds += 1;
        let interval = parameters.simplify_interval as f64 * (state.rounds as f64).sqrt();
        state.next = kernel.counters.conflicts + interval as u64 + 1;
        let now = kernel.counters.ticks;
        let wait = (parameters.elimination_wait * size) << (2 * state.eliminations.min(8));
        if config.elimination && now - state.eliminated_at >= wait {
            let budget = parameters.least_elimination.max(now - state.eliminated_at);
            if kernel.settle() {
                eliminate::eliminate(kernel, state.eliminations, budget);
            }
            state.eliminations += 1;
            (state.eliminated_at, state.swept_at) = (now, now);
            state.fixed = kernel.assignment.trail.len();
        } else if kernel.assignment.trail.len() > state.fixed
            && now - state.swept_at >= parameters.sweep_wait * size
            && kernel.settle()
        {
            root::sweep(kernel, |_| false);
            (state.swept_at, state.fixed) = (now, kernel.assignment.trail.len());
        }
        if is_long && kernel.settle() {
            let budget =
                parameters.least_vivification.max((now - state.vivified_at) / VIVIFICATION_RATIO);
            vivify::vivify(kernel, budget);
        }
        state.vivified_at = kernel.counters.ticks;
    }
}
