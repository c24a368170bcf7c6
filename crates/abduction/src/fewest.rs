//! Supports of least cardinality, by core-guided search (OLL; Andres et al., 2012).
//!
//! A *wish* is a literal that costs 1 if it is false; the first wishes are that no rule be applied.
//! A core gives up its wishes for the single wish that only one of them fail. Once the wishes that
//! are left have a model, their models are exactly those with the fewest rules, and they propagate
//! far better than a bound on the number of rules would.

use acsolver_engine::Lit;
use acsolver_ir::Failure;
use rustc_hash::FxHashMap;

use crate::Backend;
use crate::rules::negated;

/// The wish that at most `failures` of the wishes of a core fail.
#[derive(Clone, Copy)]
struct Counter {
    core: usize,
    failures: usize,
}

/// The outcome of the search, from which any solver of the program can be narrowed without one.
/// Wishes are numbered: first the rules, then the counters.
#[derive(Default)]
pub(crate) struct Relaxation {
    cores: Vec<Vec<usize>>,
    counters: Vec<Counter>,
    /// The wishes that are left, in ascending order.
    granted: Vec<usize>,
}

impl Relaxation {
    /// Leaves the solver only its models with the fewest selectors.
    pub(crate) fn search(solver: &mut impl Backend, selectors: &[Lit]) -> Result<Self, Failure> {
        let _span = tracing::debug_span!("fewest").entered();
        let mut wishes = negated(selectors);
        let mut this = Self { granted: (0..wishes.len()).collect(), ..Self::default() };
        // Counters wait until the other wishes have a model, which keeps the cores disjoint.
        let mut waiting = Vec::new();
        loop {
            if let Some(core) = this.next_core(solver, &wishes)? {
                solver.add_clause(&core.iter().map(|&wish| !wishes[wish]).collect::<Vec<_>>());
                let hopeless = core.is_empty();
                this.relax(core, selectors.len(), &mut waiting);
                if hopeless {
                    return Ok(this);
                }
            } else if waiting.is_empty() {
                tracing::debug!(rules = this.cores.len(), "least size of a support");
                this.granted.iter().for_each(|&wish| solver.add_clause(&[wishes[wish]]));
                return Ok(this);
            } else {
                for counter in waiting.drain(..) {
                    this.granted.push(wishes.len());
                    this.counters.push(counter);
                    wishes.push(this.define(solver, counter, &wishes));
                }
            }
        }
    }

    /// Narrows another solver as the search did its own.
    pub(crate) fn replay(&self, solver: &mut impl Backend, selectors: &[Lit]) {
        let mut wishes = negated(selectors);
        for &counter in &self.counters {
            wishes.push(self.define(solver, counter, &wishes));
        }
        for core in &self.cores {
            solver.add_clause(&core.iter().map(|&wish| !wishes[wish]).collect::<Vec<_>>());
        }
        self.granted.iter().for_each(|&wish| solver.add_clause(&[wishes[wish]]));
    }

    /// The rules that a model with the fewest may apply, in ascending order.
    pub(crate) fn possible_rules(&self, rules: usize) -> Vec<usize> {
        (0..rules).filter(|rule| self.granted.binary_search(rule).is_err()).collect()
    }

    /// Granted wishes that cannot all hold, in ascending order.
    fn next_core(
        &self,
        solver: &mut impl Backend,
        wishes: &[Lit],
    ) -> Result<Option<Vec<usize>>, Failure> {
        let assumptions: Vec<_> = self.granted.iter().map(|&wish| wishes[wish]).collect();
        if solver.solve(&assumptions)? {
            return Ok(None);
        }
        // Rules may share a literal; one of them is enough for a core.
        let numbers: FxHashMap<_, _> = assumptions.into_iter().zip(&self.granted).collect();
        let mut core: Vec<_> = solver.core().iter().map(|lit| *numbers[lit]).collect();
        core.sort_unstable();
        core.dedup();
        Ok(Some(core))
    }

    fn relax(&mut self, core: Vec<usize>, rules: usize, waiting: &mut Vec<Counter>) {
        self.granted.retain(|wish| core.binary_search(wish).is_err());
        let counters = core.iter().filter_map(|wish| wish.checked_sub(rules));
        let mut weaker: Vec<_> = counters.map(|counter| self.counters[counter]).collect();
        weaker.push(Counter { core: self.cores.len(), failures: 0 });
        self.cores.push(core);
        for Counter { core, failures } in weaker {
            if failures + 1 < self.cores[core].len() {
                waiting.push(Counter { core, failures: failures + 1 });
            }
        }
    }

    fn define(&self, solver: &mut impl Backend, counter: Counter, wishes: &[Lit]) -> Lit {
        let members: Vec<_> = self.cores[counter.core].iter().map(|&wish| wishes[wish]).collect();
        let wish = solver.new_lit();
        solver.add_at_least(wish, &members, members.len() - counter.failures);
        solver.add_at_least(!wish, &negated(&members), counter.failures + 1);
        wish
    }
}
