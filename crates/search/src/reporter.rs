//! Turns models into solutions, and hands them to the sink one at a time.

use std::any::Any;
use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::{Mutex, MutexGuard, PoisonError};

use acsolver_abduction::Step;
use acsolver_ir::ground::Literal;
use acsolver_ir::{Failure, Interrupt, Number};

use crate::costs::{self, Level};
use crate::portfolio::lock;
use crate::store::Stores;
use crate::{OptMode, Problem, Request, Solution, Space, Summary};

/// The counters that measure work, which add up over threads. The others describe the problem.
const WORK: [&str; 5] = ["conflicts", "decisions", "choices", "propagations", "restarts"];

/// What the caller has made of a solution.
pub(crate) struct Answer {
    pub(crate) content: Box<dyn Any + Send>,
    pub(crate) costs: Vec<Number>,
    pub(crate) optimal: bool,
}

/// Makes an answer of a solution. Several threads may do that at once.
pub(crate) type Reader<'a> = dyn Fn(&Solution<'_>) -> Result<Answer, Failure> + Sync + 'a;
/// Receives the answers, one at a time, but from any thread.
pub(crate) type Sink<'a> = dyn FnMut(Answer) -> ControlFlow<()> + Send + 'a;

/// How a solution was come by.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// It counts only if it is better than all before it.
    Improvement,
    Listed,
}

struct Outlet<'a> {
    sink: &'a mut Sink<'a>,
    summary: Summary,
    /// The sink or the request has had enough.
    closed: bool,
}

pub(crate) struct Reporter<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) request: &'a Request,
    /// None if costs are ignored.
    pub(crate) levels: Vec<Level>,
    /// The size of the portfolio.
    pub(crate) members: usize,
    stores: Stores<'a>,
    read: &'a Reader<'a>,
    outlet: Mutex<Outlet<'a>>,
}

impl<'a> Reporter<'a> {
    pub(crate) fn new(
        problem: &'a Problem,
        request: &'a Request,
        interrupt: &'a Interrupt,
        read: &'a Reader<'a>,
        sink: &'a mut Sink<'a>,
    ) -> Self {
        let levels = match request.opt_mode {
            OptMode::Ignore => Vec::new(),
            _ => costs::levels(problem.compiled.program()),
        };
        let outlet = Mutex::new(Outlet { sink, summary: Summary::default(), closed: false });
        Self {
            problem,
            request,
            levels,
            members: 1,
            stores: Stores::new(problem, request, interrupt),
            read,
            outlet,
        }
    }

    pub(crate) fn is_optimising(&self) -> bool {
        !self.levels.is_empty() && matches!(self.request.opt_mode, OptMode::Opt | OptMode::OptN)
    }

    /// Whether costs choose among the answers.
    pub(crate) fn is_bounded(&self) -> bool {
        !self.levels.is_empty() && self.request.bounds_costs()
    }

    /// How many solutions are wanted; 0 is all.
    pub(crate) fn wanted(&self) -> u64 {
        self.request.models.unwrap_or(u64::from(!self.is_optimising()))
    }

    /// The least costs so far.
    pub(crate) fn best(&self) -> Option<Vec<Number>> {
        let summary = &self.outlet().summary;
        (summary.models > 0).then(|| summary.costs.clone())
    }

    /// Reports the atoms of the model with these values, if that is the best solution so far.
    pub(crate) fn improve(&self, space: &mut Space, values: Vec<Number>) -> Step {
        if self.best().is_some_and(|best| best <= self.costs(|l| space.holds(l), &values)) {
            return Ok(Continue(()));
        }
        let support = self.support(space);
        let answer = self.answer(space, values, support, Kind::Improvement)?;
        Ok(self.deliver(&mut self.outlet(), answer, Kind::Improvement))
    }

    /// Reports the model. While optimising, it is an optimal one.
    pub(crate) fn list(&self, space: &mut Space) -> Step {
        let values = space.values();
        self.list_with(space, values)
    }

    /// Like [`list`](Self::list), with other values from the model's store.
    pub(crate) fn list_with(&self, space: &mut Space, values: Vec<Number>) -> Step {
        let support = self.support(space);
        let answer = self.answer(space, values, support, Kind::Listed)?;
        Ok(self.deliver(&mut self.outlet(), answer, Kind::Listed))
    }

    /// The answer of a model with a known support, for [`list_all`](Self::list_all).
    pub(crate) fn prepare(
        &self,
        space: &mut Space,
        support: Vec<usize>,
    ) -> Result<Answer, Failure> {
        let values = space.values();
        self.answer(space, values, support, Kind::Listed)
    }

    /// Reports answers until there have been enough.
    pub(crate) fn list_all(&self, mut answers: impl Iterator<Item = Answer>) -> ControlFlow<()> {
        let outlet = &mut self.outlet();
        answers.try_for_each(|answer| self.deliver(outlet, answer, Kind::Listed))
    }

    /// Whether the sink or the request has had enough.
    pub(crate) fn is_closed(&self) -> bool {
        self.outlet().closed
    }

    /// Takes in the counters of a solver.
    pub(crate) fn count(&self, counters: Vec<(&'static str, u64)>) {
        let statistics = &mut self.outlet().summary.statistics;
        for (name, count) in counters {
            match statistics.iter_mut().find(|(known, _)| *known == name) {
                Some((_, total)) if WORK.contains(&name) => *total += count,
                Some((_, most)) => *most = count.max(*most),
                None => statistics.push((name, count)),
            }
        }
    }

    pub(crate) fn into_summary(self) -> Summary {
        self.outlet.into_inner().unwrap_or_else(PoisonError::into_inner).summary
    }

    fn outlet(&self) -> MutexGuard<'_, Outlet<'a>> {
        lock(&self.outlet)
    }

    fn costs(&self, holds: impl Fn(Literal) -> bool, values: &[Number]) -> Vec<Number> {
        self.levels.iter().map(|level| level.evaluate(&holds, values)).collect()
    }

    /// The rules that the model applies.
    pub(crate) fn support(&self, space: &Space) -> Vec<usize> {
        let rules = &self.problem.hybrid.cr_rules;
        (0..rules.len()).filter(|&rule| space.holds(rules[rule].selector.positive())).collect()
    }

    fn answer(
        &self,
        space: &mut Space,
        values: Vec<Number>,
        support: Vec<usize>,
        kind: Kind,
    ) -> Result<Answer, Failure> {
        space.interrupt.check()?;
        let instance = self.request.question.and_then(|question| {
            let mut instances = self.problem.hybrid.questions[question].instances.iter();
            instances.position(|instance| space.holds(instance.condition))
        });
        let settled = self.stores.settle(space, values, instance, &self.levels)?;
        let mut solution = Solution {
            solver: &space.solver,
            revised: settled.atoms,
            costs: Vec::new(),
            values: settled.values,
            support,
            instance,
            store: settled.store,
            ranges: settled.ranges,
            optimal: kind == Kind::Listed && self.is_optimising(),
        };
        solution.costs = self.costs(|literal| solution.holds(literal), &solution.values);
        (self.read)(&solution)
    }

    fn deliver(&self, outlet: &mut Outlet<'a>, answer: Answer, kind: Kind) -> ControlFlow<()> {
        let Outlet { sink, summary, closed } = outlet;
        let better = summary.models == 0 || answer.costs < summary.costs;
        if !*closed && (better || kind == Kind::Listed) {
            if better {
                answer.costs.clone_into(&mut summary.costs);
            }
            summary.models += 1;
            summary.optimal_models += u64::from(answer.optimal);
            let counted = match self.request.opt_mode {
                OptMode::OptN if self.is_optimising() => summary.optimal_models,
                _ => summary.models,
            };
            *closed = sink(answer).is_break() || (counted > 0 && counted == self.wanted());
        }
        if *closed { Break(()) } else { Continue(()) }
    }
}
