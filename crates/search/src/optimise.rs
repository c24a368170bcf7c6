//! Lexicographic optimisation, one stage after another.
//!
//! A stage is a run of levels for the engine, or one level for a [`Descent`]. The reporter holds
//! the best solution of all threads, and each stage ends by pinning its levels to that solution's.

use std::ops::ControlFlow::{self, Break, Continue};
use std::ops::Range;

use acsolver_constraints::Extreme;
use acsolver_engine::{Lit, Objective, Optimization, Outcome, Strategy};
use acsolver_ir::linear::Relation;
use acsolver_ir::{Failure, Number};

use crate::costs::Costs;
use crate::descent::{Descent, Record};
use crate::reporter::Reporter;
use crate::{OptMode, OptStrategy, Optimum, Space};

/// The conflicts between two looks at the solutions of other threads.
const SLICE: u64 = 200;

/// Reports ever better solutions. Unless the reporter breaks, the result is what is proved, or
/// `None` if there is no solution. For [`OptMode::OptN`], only optimal models are then left.
pub(crate) fn optimise(
    space: &mut Space,
    costs: &mut Costs<'_>,
    reporter: &Reporter<'_>,
) -> Result<ControlFlow<(), Option<Optimum>>, Failure> {
    let _span = tracing::info_span!("optimise").entered();
    let levels = costs.levels;
    let mut start = 0;
    while start < levels.len() {
        let scaled = levels[start..].iter().take_while(|level| level.scaled.is_some()).count();
        let stage = start..start + scaled.max(1);
        if scaled > 0 {
            if by_engine(space, costs, stage.clone(), reporter)?.is_break() {
                return Ok(Break(()));
            }
        } else {
            let term = costs.term(space, start)?;
            let level = start;
            match Descent::new(space, &term, Lit::TRUE).run(&mut AtLevel { reporter, level })? {
                Break(()) => return Ok(Break(())),
                Continue(Some(Extreme::Limit(value))) => {
                    return Ok(Continue(Some(Optimum::Limit { level, value })));
                }
                Continue(Some(Extreme::Unbounded)) => {
                    return Ok(Continue(Some(Optimum::Unbounded { level })));
                }
                Continue(_) => {}
            }
        }
        let Some(best) = reporter.best() else { return Ok(Continue(None)) };
        start = stage.end;
        if start < levels.len() || reporter.request.opt_mode == OptMode::OptN {
            for level in stage {
                costs.limit(space, Lit::TRUE, level, Relation::LessEqual, &best[level])?;
            }
        }
    }
    Ok(Continue(Some(Optimum::Attained)))
}

fn by_engine(
    space: &mut Space,
    costs: &Costs<'_>,
    stage: Range<usize>,
    reporter: &Reporter<'_>,
) -> Result<ControlFlow<()>, Failure> {
    let levels = &costs.levels[stage.clone()];
    let scaled = levels.iter().flat_map(|level| &level.scaled);
    let sums: Vec<_> = scaled.map(|scaled| scaled.lits(space)).collect();
    let objective = Objective::new(&mut space.solver, &sums);
    let strategy = match reporter.request.strategy {
        OptStrategy::Interleaved => Strategy::Interleaved,
        OptStrategy::BranchAndBound => Strategy::BranchAndBound,
        OptStrategy::CoreGuided => Strategy::CoreGuided,
    };
    let mut search = Optimization::new(&mut space.solver, &objective, &[], strategy);
    loop {
        if let Some(best) = reporter.best() {
            let units = (levels.iter().zip(&best[stage.clone()]))
                .flat_map(|(level, cost)| level.budget(Relation::LessEqual, cost));
            let units: Vec<_> = units.map(i128::from).collect();
            if search.best().is_none_or(|own| units[..] < *own) {
                search.offer(&units);
            }
        }
        space.solver.set_conflict_budget((reporter.members > 1).then_some(SLICE));
        match search.next(&mut space.solver)? {
            Outcome::Model => {
                let values = space.values();
                if reporter.improve(space, values)?.is_break() {
                    return Ok(Break(()));
                }
            }
            Outcome::Paused => {}
            Outcome::Exhausted => break,
        }
    }
    if reporter.best().is_some() {
        // What the cores have shown makes the optimal models far easier to search among.
        let optimal = search.conclude(&mut space.solver);
        optimal.into_iter().for_each(|lit| space.solver.add_clause(&[lit]));
    }
    Ok(Continue(()))
}

/// One level of the reporter's best solution, whose earlier levels are optimal.
struct AtLevel<'a, 'b> {
    reporter: &'a Reporter<'b>,
    level: usize,
}

impl Record for AtLevel<'_, '_> {
    fn least(&self) -> Option<Number> {
        self.reporter.best().map(|mut costs| costs.swap_remove(self.level))
    }

    fn offer(
        &mut self,
        space: &mut Space,
        values: Vec<Number>,
    ) -> Result<ControlFlow<()>, Failure> {
        self.reporter.improve(space, values)
    }
}
