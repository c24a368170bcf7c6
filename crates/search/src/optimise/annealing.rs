//! Takes schedules from the list scheduler of the constraint solvers: first that of a dispatch rule,
//! and then those of simulated annealing.
//!
//! The scheduler sees only part of the program, so a schedule is a proposal, which the solver takes
//! as assumptions. Where proposals keep failing, the technique loses its turns.

use std::sync::Arc;

use acsolver_constraints::{Arithmetic, ListScheduler};
use acsolver_engine::{Lit, Outcome};
use acsolver_ir::linear::Linear;
use acsolver_ir::{Failure, Number};

use super::record::{Incumbent, Record};
use crate::costs::{Costs, Encoding};
use crate::parameters::EFFORT_PER_TICK;
use crate::space::Space;

pub(super) struct Annealing {
    arithmetic: Arithmetic,
    scheduler: ListScheduler,
    /// The best answer when the scheduler last looked.
    seen: Option<Arc<Incumbent>>,
    /// Whether it has a schedule that is yet to be proposed.
    has_news: bool,
    /// The work to do before the next proposal. Judging one can cost as much as thousands of moves.
    debt: u64,
    /// The guards of the last proposal.
    guards: Vec<Lit>,
    /// Proposals in a row that gave no better answer.
    pub(super) rejections: u32,
    accepted: u64,
}

impl Annealing {
    /// A scheduler for the first level of a stage, if there are tasks.
    pub(super) fn new(
        space: &mut Space,
        costs: &mut Costs,
        stage: usize,
        seed: u64,
    ) -> Result<Option<Self>, Failure> {
        let Some(arithmetic) = space.attached_arithmetic() else { return Ok(None) };
        let levels = costs.stages[stage].clone();
        let (term, weights) = match costs.encoding(space, levels.clone())? {
            Encoding::Term(term) => (term, Vec::new()),
            Encoding::Sums(_) => {
                let scaled = costs.levels[levels.start].scaled.iter();
                (Linear::default(), scaled.flat_map(|it| it.lits(&space.solver)).collect())
            }
        };
        let scheduler = arithmetic.list_scheduler(&mut space.solver, &term, &weights, seed);
        Ok(scheduler.map(|scheduler| Self {
            arithmetic,
            scheduler,
            seen: None,
            has_news: false,
            debt: 0,
            guards: Vec::new(),
            rejections: 0,
            accepted: 0,
        }))
    }

    /// Anneals for so much work. If that gives a better answer, the space stands at it, and the
    /// result is its values.
    pub(super) fn advance(
        &mut self,
        space: &mut Space,
        costs: &Costs,
        record: &Record,
        work: u64,
    ) -> Result<Option<Vec<Number>>, Failure> {
        let is_unseen = |it: &Arc<_>| self.seen.as_ref().is_none_or(|seen| !Arc::ptr_eq(seen, it));
        if let Some(answer) = record.incumbent().filter(is_unseen) {
            self.has_news |= self.scheduler.improve(0, &space.interrupt);
            self.scheduler.adopt(&answer.values, &|lit| answer.holds(lit));
            // What it has just adopted is no news.
            self.scheduler.improve(0, &space.interrupt);
            self.seen = Some(answer);
        }
        self.has_news |= self.scheduler.improve(work * EFFORT_PER_TICK, &space.interrupt);
        space.interrupt.check()?;
        space.solver.add_ticks(work);
        self.debt = self.debt.saturating_sub(work);
        if self.debt > 0 || !std::mem::take(&mut self.has_news) {
            return Ok(None);
        }
        let before = space.solver.ticks();
        let values = self.propose(space)?.then(|| space.values());
        let work = space.solver.ticks() - before + space.answer_work();
        self.debt = space.parameters.proposal_spacing * work;
        let best = record.bounds().upper;
        let values = values.filter(|it| best.is_empty() || costs.evaluate(space, it) < best);
        self.rejections = if values.is_some() { 0 } else { self.rejections + 1 };
        self.accepted += u64::from(values.is_some());
        Ok(values)
    }

    /// Whether the scheduler's times, or else its order, can be completed to a model.
    fn propose(&mut self, space: &mut Space) -> Result<bool, Failure> {
        for propose in [Arithmetic::propose, Arithmetic::propose_order] {
            self.guards = propose(self.arithmetic, &mut space.solver, &self.scheduler);
            if space.search(&self.guards, Some(space.parameters.dive_conflicts))? == Outcome::Model
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Retires its guards.
    pub(super) fn release(&mut self, space: &mut Space) {
        self.guards.drain(..).for_each(|guard| space.retire(guard));
    }

    pub(super) fn statistics(&self) -> (&'static str, u64) {
        ("annealed schedules", self.accepted)
    }
}
