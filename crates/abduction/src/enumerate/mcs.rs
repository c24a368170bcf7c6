//! The search for one minimal support, which is a minimal correction set of the cr-rules.
//!
//! A solver that decides the selectors first, and false, meets one *directly* (Bacchus et al., 2014).
//! Where the program is hard, it may refute a long series of ever weaker problems on the way. So it
//! takes turns with *shrinking*: a free search for any support, and then a direct one among the rules
//! of that. All assumptions that are added here exclude rules, which keeps a find minimal.

use acsolver_engine::Lit;
use acsolver_ir::Failure;

use super::turns::Turns;
use crate::Backend;
use crate::backend::solve_briefly;
use crate::rules::{Support, applied, negated};

pub(super) enum Progress {
    /// The solver stands at a model with this minimal support.
    Found(Support),
    /// The search is long, and lets the caller attend to the other workers.
    Paused,
    Exhausted,
}

pub(super) struct McsSearch {
    /// The negated selectors.
    unused: Vec<Lit>,
    /// The order in which they are decided once the program has proved hard.
    hard_order: Vec<Lit>,
    is_hard: bool,
    /// The rules by their negated selectors, ascending.
    by_unused: Vec<(Lit, usize)>,
    /// Assumptions that hold for as long as they leave a support.
    excluded: Vec<Lit>,
    /// Assumptions that keep within the support that is being shrunk.
    within: Option<Vec<Lit>>,
    turns: Turns,
    /// Whether the solver decides the selectors when it likes.
    is_free: bool,
    /// Buffers.
    assumptions: Vec<Lit>,
    rules: Vec<usize>,
}

impl McsSearch {
    /// Two workers with the same order would refute the same hard problems, so one is `reversed`.
    pub(super) fn new(selectors: &[Lit], reversed: bool) -> Self {
        let (unused, turns) = (negated(selectors), Turns::new());
        let mut by_unused: Vec<_> = unused.iter().copied().zip(0..).collect();
        by_unused.sort_unstable();
        let (excluded, within, assumptions, rules) = Default::default();
        let mut hard_order = unused.clone();
        if reversed {
            hard_order.reverse();
        }
        Self {
            unused,
            hard_order,
            is_hard: false,
            by_unused,
            excluded,
            within,
            turns,
            is_free: true,
            assumptions,
            rules,
        }
    }

    /// Searches for a support that is minimal among those in which `scope` holds.
    pub(super) fn advance(
        &mut self,
        solver: &mut impl Backend,
        scope: &[Lit],
    ) -> Result<Progress, Failure> {
        loop {
            let shrinks = !self.turns.is_direct() && self.within.is_some();
            let is_free = !self.turns.is_direct() && !shrinks;
            if std::mem::replace(&mut self.is_free, is_free) != is_free {
                let order = if self.is_hard { &self.hard_order } else { &self.unused };
                solver.maximise(if is_free { &[] } else { order });
                self.is_hard |= is_free;
            }
            let own = self.within.as_ref().filter(|_| shrinks).unwrap_or(&self.excluded);
            scope.clone_into(&mut self.assumptions);
            self.assumptions.extend(own);
            match solve_briefly(solver, &self.assumptions)? {
                None => {
                    self.turns.pause();
                    return Ok(Progress::Paused);
                }
                Some(false) if own.is_empty() || solver.core().is_empty() => {
                    return Ok(Progress::Exhausted);
                }
                Some(false) if shrinks => self.within = None,
                Some(false) => self.excluded.clear(),
                Some(true) if is_free => {
                    let unused = self.unused.iter().copied();
                    self.within = Some(unused.filter(|&lit| solver.value(lit)).collect());
                }
                Some(true) => {
                    self.within.take_if(|_| shrinks);
                    self.turns.reward();
                    return Ok(Progress::Found(self.support(solver)));
                }
            }
        }
    }

    /// The support at which the solver stands. With the engine, reading it costs by its size, and
    /// not by the number of rules.
    fn support(&mut self, solver: &mut impl Backend) -> Support {
        self.rules.clear();
        let is_read = solver.engine().and_then(|engine| engine.failed_preferred()).map(|failed| {
            for lit in failed {
                let from = &self.by_unused[self.by_unused.partition_point(|it| it.0 < lit)..];
                self.rules.extend(from.iter().take_while(|it| it.0 == lit).map(|it| it.1));
            }
        });
        let read_all = || applied(&self.unused, |unused| !solver.value(unused));
        if is_read.is_none() {
            return read_all().into();
        }
        self.rules.sort_unstable();
        self.rules.dedup();
        debug_assert_eq!(self.rules, read_all());
        self.rules[..].into()
    }

    /// Assumes negated selectors, for as long as that leaves a support.
    pub(super) fn exclude(&mut self, unused: impl IntoIterator<Item = Lit>) {
        self.excluded.extend(unused);
    }

    pub(super) fn excludes_any(&self) -> bool {
        !self.excluded.is_empty()
    }

    /// Gets out of another worker's way, by excluding a rule of the support that was just found. The
    /// one that the search fixed first leaves a whole branch to that worker.
    pub(super) fn diverge(&mut self, solver: &impl Backend, support: &[usize]) {
        let unused = support.iter().map(|&rule| self.unused[rule]);
        let first = unused.filter_map(|lit| Some((solver.depth(lit)?, lit))).min();
        self.exclude(first.map(|(_, lit)| lit));
    }
}
