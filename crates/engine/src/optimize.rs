//! Lexicographic optimisation: branch and bound from above, cores from below, or both in turns.
//!
//! Two guard literals are assumed, so that all of it can be taken back. `better` guards the upper
//! bound. `promising` guards what the cores show about every model that is as good as the best.

mod cores;
mod objective;

use acsolver_ir::Failure;

pub use objective::Objective;

use crate::parameters::OBJECTIVE_PHASE_RATIO;
use crate::{Lit, Outcome, Solver};
use cores::Cores;

/// How an [`Optimization`] closes in on the optimum.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// Both of the others, in turns.
    #[default]
    Interleaved,
    /// From above, by ever better models.
    BranchAndBound,
    /// From below, by unsatisfiable cores.
    CoreGuided,
}

/// A turn of the search for the first model, in which phases avoid costs or incur them.
struct Opening {
    incurs_costs: bool,
    length: u64,
    end: u64,
}

/// Finds ever better models under assumptions. All that it adds to the solver is guarded, so the
/// solver keeps its models.
pub struct Optimization {
    objective: Objective,
    strategy: Strategy,
    /// The caller's assumptions, then `promising`, then `better`.
    assumptions: Vec<Lit>,
    best: Option<Vec<i128>>,
    /// Whether the solver is yet to learn of `best`.
    is_bound_stale: bool,
    cores: Cores,
    from_below: bool,
    opening: Option<Opening>,
    turn: u64,
    turn_end: u64,
}

impl Optimization {
    /// Prepares the search.
    pub fn new(
        solver: &mut Solver,
        objective: &Objective,
        assumptions: &[Lit],
        strategy: Strategy,
    ) -> Self {
        let [promising, better] = [(); 2].map(|()| solver.new_var().positive());
        objective.set_phases(solver, true);
        let parameters = solver.config.parameters;
        Self {
            objective: objective.clone(),
            strategy,
            assumptions: [assumptions, &[promising, better]].concat(),
            best: None,
            is_bound_stale: false,
            cores: Cores::new(assumptions, promising, better),
            from_below: strategy == Strategy::CoreGuided,
            opening: None,
            turn: parameters
                .first_turn
                .max(parameters.turn_per_variable * solver.var_count() as u64),
            turn_end: 0,
        }
    }

    /// Takes cores as they come. Where they are easy to find, shrinking them is most of the work.
    #[doc(hidden)]
    #[must_use]
    pub fn without_shrinking(mut self) -> Self {
        self.cores.shrinks = false;
        self
    }

    /// Moves the solver to a model that is strictly better than `best`. `Exhausted` proves that
    /// `best` is optimal, or that there is no model if it is `None`.
    pub fn next(&mut self, solver: &mut Solver) -> Result<Outcome, Failure> {
        let outcome = self.improve(solver);
        solver.search.tick_limit = u64::MAX;
        outcome
    }

    fn improve(&mut self, solver: &mut Solver) -> Result<Outcome, Failure> {
        loop {
            self.post_bound(solver);
            self.take_turns(solver);
            let outcome = match &self.best {
                Some(best) if best.is_empty() => Outcome::Exhausted,
                Some(best) if self.from_below => {
                    self.cores.advance(solver, &self.objective, best)?
                }
                _ => solver.solve(&self.assumptions)?,
            };
            match outcome {
                Outcome::Model => {
                    self.offer(&self.objective.costs(solver));
                    if self.is_bound_stale {
                        return Ok(outcome);
                    }
                }
                Outcome::Paused if solver.conflicts() < solver.search.conflict_limit => {}
                _ => return Ok(outcome),
            }
        }
    }

    fn post_bound(&mut self, solver: &mut Solver) {
        if !std::mem::take(&mut self.is_bound_stale) {
            return;
        }
        if let (Some([higher @ .., last]), [.., better]) =
            (self.best.as_deref(), &self.assumptions[..])
        {
            self.objective.limit(solver, *better, &[higher, &[last.saturating_sub(1)]].concat());
        }
    }

    fn take_turns(&mut self, solver: &mut Solver) {
        if self.best.is_none() {
            return self.seek_first(solver);
        }
        if let Some(opening) = self.opening.take() {
            if opening.incurs_costs {
                self.objective.set_phases(solver, true);
            }
            solver.search.tick_limit = u64::MAX;
        }
        if self.strategy != Strategy::Interleaved {
            return;
        }
        let now = solver.kernel.counters.ticks;
        if now >= self.turn_end {
            self.from_below = !self.from_below;
            self.turn += self.turn / 4;
            self.turn_end = now + self.turn;
        }
        solver.search.tick_limit = self.turn_end;
    }

    /// Phases that avoid costs lead to a good first model, but may make any model hard to find. So
    /// the opposite phases get short turns.
    fn seek_first(&mut self, solver: &mut Solver) {
        let now = solver.kernel.counters.ticks;
        let length = OBJECTIVE_PHASE_RATIO * self.turn;
        let opening =
            self.opening.get_or_insert(Opening { incurs_costs: false, length, end: now + length });
        if now >= opening.end {
            opening.incurs_costs = !opening.incurs_costs;
            opening.length = if opening.incurs_costs {
                opening.length / OBJECTIVE_PHASE_RATIO
            } else {
                opening.length * OBJECTIVE_PHASE_RATIO * 2
            };
            opening.end = now + opening.length;
            self.objective.set_phases(solver, !opening.incurs_costs);
        }
        solver.search.tick_limit = opening.end;
    }

    /// The least costs found or offered so far.
    pub fn best(&self) -> Option<&[i128]> {
        self.best.as_deref()
    }

    /// What the cores have shown: for each of the first levels, a sum that no optimal model is below.
    #[doc(hidden)]
    pub fn lower_bounds(&self) -> Vec<i128> {
        let (Some(best), Some((level, lower))) = (&self.best, self.cores.lower_bound()) else {
            return Vec::new();
        };
        [&best[..level], &[lower.min(best[level])]].concat()
    }

    /// Tells of a model with these costs that was found elsewhere, as by another thread.
    #[doc(hidden)]
    pub fn offer(&mut self, costs: &[i128]) {
        if self.best().is_none_or(|best| costs < best) {
            self.best = Some(costs.to_vec());
            self.is_bound_stale = true;
        }
    }

    /// Ends the search in place of [`finish`](Self::finish), with assumptions whose models are those
    /// of the original ones that cost no more than `best`. What the cores have shown stays in force
    /// under them, so they are far easier to enumerate under than a bare bound.
    #[doc(hidden)]
    pub fn conclude(mut self, solver: &mut Solver) -> Vec<Lit> {
        let bound = self.best.map(|best| self.objective.at_most(solver, &best));
        if let Some(better) = self.assumptions.pop() {
            solver.add_clause(&[!better]);
        }
        self.assumptions.extend(bound);
        self.assumptions
    }

    /// Gives back the guards, so that the solver can drop the clauses that rest on them.
    pub fn finish(self, solver: &mut Solver) {
        let guards = &self.assumptions[self.assumptions.len() - 2..];
        guards.iter().for_each(|&guard| solver.add_clause(&[!guard]));
        self.cores.finish(solver);
    }
}
