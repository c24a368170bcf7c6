//! One solver of a portfolio, with how far it has come on the present request.

use acsolver_engine::Outcome;
use acsolver_ir::Failure;

use crate::costs::Costs;
use crate::optimise::{Optimised, Optimiser};
use crate::plan::{Goal, Listed};
use crate::run::Run;
use crate::solution::Optimum;
use crate::space::{Space, Step};
use crate::start::Hint;
use crate::statistics::{self, Counters};

/// Where the pursuit of a plan's goal has left a space.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Reached {
    /// There was no goal.
    Start,
    Model,
    Unsatisfiable,
    Optimum(Optimum),
    WithinGap,
}

/// What a worker has for one request.
#[derive(Default)]
struct Pursuit {
    has_tried_hint: bool,
    /// The hint, for as long as it is in force.
    hint: Option<Hint>,
    optimiser: Option<Optimiser>,
    reached: Option<Reached>,
}

pub(crate) struct Worker {
    pub(crate) space: Space,
    index: usize,
    costs: Costs,
    /// Present from the first use by a request until its end.
    pursuit: Option<Pursuit>,
    /// The solver's counters when the last request ended.
    counted: Counters,
    /// A solver that has failed may be in the middle of a step.
    pub(crate) has_failed: bool,
}

impl Worker {
    pub(crate) fn new(index: usize, space: Space, run: &Run) -> Self {
        let costs = Costs::new(run.levels.clone());
        Self { space, index, costs, pursuit: None, counted: Vec::new(), has_failed: false }
    }

    pub(crate) fn is_usable(&self) -> bool {
        !self.has_failed && !self.space.interrupt.is_raised()
    }

    /// Leaves the space only the models that the request chooses, unless that is done.
    pub(crate) fn open(&mut self, run: &Run) -> Result<(), Failure> {
        if self.pursuit.is_none() {
            let optimiser = run.record.as_ref().map(|_| Optimiser::new(&run.request, self.index));
            self.pursuit = Some(Pursuit { optimiser, ..Pursuit::default() });
            self.space.open(&run.problem, &run.request, run.plan.is_kept);
            if run.plan.bounds_costs {
                self.costs.bound(&mut self.space, &run.request.bound)?;
            }
        }
        Ok(())
    }

    /// Works towards the goal for a while. What it finds are ever better answers.
    pub(crate) fn pursue(&mut self, run: &Run) -> Result<Step<Reached>, Failure> {
        let Self { space, costs, pursuit, .. } = self;
        let pursuit = pursuit.as_mut().expect("the worker is open");
        if let Some(reached) = &pursuit.reached {
            return Ok(Step::Done(reached.clone()));
        }
        pursuit.hint.take().into_iter().for_each(|hint| hint.lift(space, true));
        let is_first = !std::mem::replace(&mut pursuit.has_tried_hint, true);
        if let Some(start) = run.request.start.as_ref().filter(|_| is_first) {
            pursuit.hint = Some(Hint::follow(&run.problem, space, start)?);
        }
        let is_hinted = pursuit.hint.as_ref().map(|hint| hint.has_model);
        let reached = match (pursuit.optimiser.as_mut().zip(run.record.as_ref()), is_hinted) {
            (_, Some(false)) => return Ok(Step::Paused),
            (Some((optimiser, record)), Some(true)) => {
                let values = space.values();
                optimiser.adopt(space, costs, &values, record);
                return Ok(Step::Found(values));
            }
            (Some((optimiser, record)), None) => {
                match optimiser.advance(&run.problem, space, costs, record)? {
                    Step::Found(values) => return Ok(Step::Found(values)),
                    Step::Paused => return Ok(Step::Paused),
                    Step::Done(Optimised::Unsatisfiable) => Reached::Unsatisfiable,
                    Step::Done(Optimised::Proved(optimum)) => Reached::Optimum(optimum),
                    Step::Done(Optimised::WithinGap) => Reached::WithinGap,
                }
            }
            (None, Some(true)) => Reached::Model,
            (None, None) if run.plan.goal == Goal::Nothing => Reached::Start,
            (None, None) => match space.search(&[], Some(space.parameters.slice))? {
                Outcome::Model => Reached::Model,
                Outcome::Exhausted => Reached::Unsatisfiable,
                Outcome::Paused => return Ok(Step::Paused),
            },
        };
        if run.plan.listed == Listed::All {
            pursuit.hint.take().into_iter().for_each(|hint| hint.lift(space, true));
        }
        Ok(Step::Done(pursuit.reached.insert(reached).clone()))
    }

    /// Frees the space of a hint that is still in force.
    pub(crate) fn lift_hint(&mut self) {
        let hint = self.pursuit.as_mut().and_then(|pursuit| pursuit.hint.take());
        hint.into_iter().for_each(|hint| hint.lift(&mut self.space, false));
    }

    /// Ends its part in a request, and returns the counters of that part.
    pub(crate) fn close(&mut self, run: &Run) -> Counters {
        let Some(Pursuit { hint, mut optimiser, .. }) = self.pursuit.take() else {
            return Vec::new();
        };
        let all = self.space.solver.statistics();
        let mut counters = statistics::since(&self.counted, all.clone());
        self.counted = all;
        counters.extend(optimiser.iter().flat_map(Optimiser::statistics));
        if run.plan.is_kept && self.is_usable() {
            hint.into_iter().for_each(|hint| hint.lift(&mut self.space, false));
            optimiser.iter_mut().for_each(|optimiser| optimiser.finish(&mut self.space));
            self.space.close();
        }
        counters
    }
}
