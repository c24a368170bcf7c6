//! The search that proves one stage optimal: the engine's for sums of weights, a descent for a term.

use std::ops::Range;

use acsolver_constraints::Extreme;
use acsolver_engine::{Lit, Optimization, Outcome, Strategy};
use acsolver_ir::Failure;

use super::descent::Descent;
use super::record::Record;
use crate::bounds::Bounds;
use crate::costs::{Costs, Encoding};
use crate::request::OptStrategy;
use crate::solution::Optimum;
use crate::space::{Space, Step};

pub(super) enum Complete {
    Sums(Box<Optimization>),
    Term(Box<Descent>),
}

impl Complete {
    pub(super) fn new(
        space: &mut Space,
        costs: &mut Costs,
        stage: Range<usize>,
        strategy: OptStrategy,
    ) -> Result<Self, Failure> {
        let is_discrete = costs.levels[stage.start].grain.is_some();
        Ok(match costs.encoding(space, stage)? {
            Encoding::Term(term) => Self::Term(Descent::new(term, Lit::TRUE, is_discrete).into()),
            Encoding::Sums(objective) => {
                let strategy = match strategy {
                    OptStrategy::Interleaved => Strategy::Interleaved,
                    OptStrategy::BranchAndBound => Strategy::BranchAndBound,
                    OptStrategy::CoreGuided => Strategy::CoreGuided,
                };
                let assumed = space.assumed().to_vec();
                let search = Optimization::new(&mut space.solver, &objective, &assumed, strategy);
                Self::Sums(search.into())
            }
        })
    }

    /// Searches for a while. It is done with what is proved of the stage, or with `None` if there is
    /// no answer.
    pub(super) fn advance(
        &mut self,
        space: &mut Space,
        costs: &Costs,
        stage: Range<usize>,
        bounds: &Bounds,
        record: &Record,
    ) -> Result<Step<Option<Optimum>>, Failure> {
        let (level, best) = (stage.start, &bounds.upper);
        match self {
            Self::Sums(search) => {
                if !best.is_empty() {
                    search.offer(&costs.units(stage, best));
                }
                space.solver.set_conflict_budget(Some(space.parameters.slice));
                let outcome = search.next(&mut space.solver)?;
                for (level, units) in (level..).zip(search.lower_bounds()) {
                    let cost = costs.levels[level].cost_of(units);
                    cost.into_iter().for_each(|cost| record.raise(level, cost));
                }
                Ok(match outcome {
                    Outcome::Model => Step::Found(space.values()),
                    Outcome::Paused => Step::Paused,
                    Outcome::Exhausted => Step::Done(search.best().map(|_| Optimum::Attained)),
                })
            }
            Self::Term(descent) => {
                let least = best.get(level);
                if least.is_some() && least == bounds.lower[level].as_ref() {
                    return Ok(Step::Done(Some(Optimum::Attained)));
                }
                let step = descent.advance(space, least)?;
                if let Some(refuted) = descent.refuted() {
                    record.raise(level, costs.levels[level].above(refuted));
                }
                Ok(match step {
                    Step::Found(values) => Step::Found(values),
                    Step::Paused => Step::Paused,
                    Step::Done(extreme) => Step::Done(extreme.map(|extreme| match extreme {
                        Extreme::Attained(_) => Optimum::Attained,
                        Extreme::Limit(value) => Optimum::Limit { level, value },
                        Extreme::Unbounded => Optimum::Unbounded { level },
                    })),
                })
            }
        }
    }

    /// Ends a search that has proved its optimum, for a request that goes on among optimal models.
    pub(super) fn conclude(self, space: &mut Space) {
        let Self::Sums(search) = self else { return self.finish(space) };
        // What the cores have shown makes the optimal models far easier to search among.
        let optimal = search.conclude(&mut space.solver);
        for &lit in &optimal[space.assumed().len()..] {
            space.add_clause(&[lit]);
            space.solver.add_clause(&[!lit, space.scope()]);
        }
    }

    /// Ends the search, and retires its guards.
    pub(super) fn finish(self, space: &mut Space) {
        match self {
            Self::Sums(search) => search.finish(&mut space.solver),
            Self::Term(descent) => descent.finish(space),
        }
    }
}
