//! Enumerates minimal correction sets with blocking clauses (Liffiton and Sakallah, 2008).
//!
//! A clause blocks each support that is found, with its supersets. What is left has the same minimal
//! supports, less that one.
//!
//! Workers form a portfolio: each searches the whole space, and blocks the finds of all. Splitting the
//! space would cost a check of minimality for each find, and would repeat hard refutations in each
//! part. But every block makes later searches slower, so once blocks are the main cost the rest is
//! left to cubes.

use acsolver_engine::{Exchange, Work};
use acsolver_ir::Failure;

use super::cube::Cube;
use super::found::News;
use super::lister::Lister;
use super::mcs::{McsSearch, Progress};
use super::shared::{Part, Shared};
use crate::Backend;
use crate::parameters::Parameters;
use crate::rules::{Support, outside};

/// One worker's search.
pub(super) struct Blocking {
    mcs: McsSearch,
    /// All workers start alike, so each but the first keeps a rule of its finds excluded.
    gives_way: bool,
    /// The solver has it only while it searches for a support. Once that is entered, others learn
    /// clauses from its block, which would hide its answers.
    exchange: Option<Exchange>,
    /// How many of the found supports it has read, and those that it has not blocked yet.
    read: usize,
    unblocked: Vec<Support>,
    finds: u64,
    /// The solver's work at its first find.
    start: Option<Work>,
}

impl Blocking {
    pub(super) fn new<S: Backend>(
        lister: &Lister<S>,
        exchange: Option<Exchange>,
        worker: usize,
        shared: &Shared<'_, S>,
    ) -> Self {
        let mut mcs = McsSearch::new(&lister.selectors, worker % 2 == 1);
        if let Some(first) = &shared.abduction.first_support {
            mcs.exclude(outside(&lister.selectors, first));
        }
        let gives_way = worker > 0;
        Self { mcs, gives_way, exchange, read: 0, unblocked: Vec::new(), finds: 0, start: None }
    }

    /// Moves the solver to a new minimal support, which stays unblocked until the next call. There is
    /// none once the portfolio has ended.
    pub(super) fn next<S: Backend>(
        &mut self,
        lister: &mut Lister<S>,
        shared: &Shared<'_, S>,
    ) -> Result<Option<Support>, Failure> {
        if self.are_blocks_the_main_cost(lister) {
            if let Some(listed) = shared.found.close() {
                tracing::debug!(listed = listed.len(), "dividing the supports into cubes");
                shared.queue.give(Part::Cube(Cube { listed, ..Cube::default() }));
            }
            return Ok(None);
        }
        if let Some(engine) = lister.solver.engine() {
            engine.replace_exchange(self.exchange.take());
        }
        let found = self.search(lister, shared);
        self.exchange = lister.solver.engine().and_then(|engine| engine.replace_exchange(None));
        found
    }

    fn search<S: Backend>(
        &mut self,
        lister: &mut Lister<S>,
        shared: &Shared<'_, S>,
    ) -> Result<Option<Support>, Failure> {
        loop {
            shared.check()?;
            self.unblocked.drain(..).for_each(|support| lister.block(&support, None));
            let find = match self.mcs.advance(&mut lister.solver, &[])? {
                Progress::Found(support) => Some(support),
                Progress::Paused => None,
                Progress::Exhausted => {
                    shared.found.close();
                    return Ok(None);
                }
            };
            match (shared.found.update(find.as_ref(), &mut self.read, &mut self.unblocked), find) {
                (News::Closed, _) => return Ok(None),
                (News::TooLate, Some(support)) => self.mcs.diverge(&lister.solver, &support),
                (News::Accepted, Some(support)) => {
                    self.finds += 1;
                    if self.gives_way && !self.mcs.excludes_any() {
                        self.mcs.diverge(&lister.solver, &support);
                    }
                    return Ok(Some(support));
                }
                (_, None) => {}
            }
        }
    }

    /// A program's own clauses take a tick or two for each propagated literal. Blocks add to that by
    /// making watch lists long, and so do the clauses that a hard search learns, which its conflicts
    /// give away. Totals are compared, since cubes may have to refute again what the blocks stand for.
    fn are_blocks_the_main_cost(&mut self, lister: &mut Lister<impl Backend>) -> bool {
        let parameters = Parameters::of(&mut lister.solver);
        let Some(engine) = lister.solver.engine().filter(|_| self.finds > 0) else { return false };
        let now = engine.work();
        let start = self.start.get_or_insert(now);
        let usual = parameters.ticks_per_propagation * (now.propagations - start.propagations);
        let checks = parameters.ticks_per_check * self.finds * lister.selectors.len() as u64;
        self.finds >= parameters.supports_before_cubes
            && now.ticks - start.ticks > usual + checks
            && now.conflicts - start.conflicts < parameters.conflicts_per_support * self.finds
    }
}
