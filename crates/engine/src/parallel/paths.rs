//! Divides an enumeration by guiding paths (Zhang, Bonacina and Hsiang, 1996).
//!
//! A guiding path is a list of literals, and stands for the models in which they hold. While another
//! worker is idle, a busy one gives away the outermost branch that it has not visited. Paths hold
//! only projected literals, so no two workers meet the same assignment to the projection.

use std::borrow::BorrowMut;
use std::ops::ControlFlow;

use acsolver_ir::Failure;

use super::WorkQueue;
use crate::{Enumeration, Lit, Outcome, Solver};

type Step = Result<ControlFlow<()>, Failure>;

/// The branches of one enumeration that are left. It starts as `GuidingPaths::new(Vec::new())`.
pub type GuidingPaths = WorkQueue<Vec<Lit>>;

impl GuidingPaths {
    /// One worker's share: visits models until the enumeration is complete or cancelled. A break or a
    /// failure cancels it for all.
    ///
    /// The workers' solvers must have the same models under their own `assumptions`, and must number
    /// the projected variables alike.
    pub fn enumerate<S: BorrowMut<Solver>>(
        &self,
        solver: &mut S,
        assumptions: &[Lit],
        projection: Option<&[Lit]>,
        mut visit: impl FnMut(&mut S) -> Step,
    ) -> Result<(), Failure> {
        let _leaving = self.cancel_on_drop();
        let as_path = |branch: Vec<Lit>| branch[assumptions.len()..].to_vec();
        while let Some(path) = self.take() {
            let branch = [assumptions, &path].concat();
            let mut models = Enumeration::onto(solver.borrow_mut(), &branch, projection);
            loop {
                match self.next_model(solver.borrow_mut(), &mut models, as_path)? {
                    Outcome::Exhausted => break self.finish(),
                    Outcome::Model if visit(solver)?.is_continue() => {}
                    Outcome::Model | Outcome::Paused => return Ok(()),
                }
            }
        }
        Ok(())
    }
}

impl<T> WorkQueue<T> {
    /// Moves to the next model, and meanwhile gives branches to idle workers; `as_part` makes a part
    /// of the assumptions of such a branch. It pauses only if the queue is cancelled.
    pub fn next_model(
        &self,
        solver: &mut Solver,
        models: &mut Enumeration,
        as_part: impl Fn(Vec<Lit>) -> T,
    ) -> Result<Outcome, Failure> {
        while !self.is_cancelled() {
            solver.set_conflict_budget(Some(solver.pause_interval()));
            let outcome = models.next(solver);
            // The caller's own searches at the model must not be cut short.
            solver.set_conflict_budget(None);
            let outcome = outcome?;
            if self.is_wanted()
                && let Some(branch) = models.split(solver)
            {
                self.give(as_part(branch));
            }
            if outcome != Outcome::Paused {
                return Ok(outcome);
            }
        }
        Ok(Outcome::Paused)
    }
}
