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
        while let Some((path, task)) = self.take() {
            let branch = [assumptions, &path].concat();
            let as_path = |branch: Vec<Lit>| branch[assumptions.len()..].to_vec();
            if self.enumerate_branch(solver, &branch, projection, as_path, &mut visit)?.is_break() {
                break;
            }
            task.finish();
        }
        Ok(())
    }
}

impl<T> WorkQueue<T> {
    /// Visits the models in which `branch` holds, but for those that idle workers take. `as_part`
    /// makes their part from its assumptions, which start with `branch`.
    pub fn enumerate_branch<S: BorrowMut<Solver>>(
        &self,
        solver: &mut S,
        branch: &[Lit],
        projection: Option<&[Lit]>,
        as_part: impl Fn(Vec<Lit>) -> T,
        mut visit: impl FnMut(&mut S) -> Step,
    ) -> Step {
        let mut models = Enumeration::onto(solver.borrow_mut(), branch, projection);
        while !self.is_cancelled() {
            let outcome = solver.borrow_mut().briefly(|solver| models.next(solver))?;
            if self.is_wanted()
                && let Some(given) = models.split(solver.borrow_mut())
            {
                self.give(as_part(given));
            }
            match outcome {
                Outcome::Exhausted => return Ok(ControlFlow::Continue(())),
                Outcome::Model if visit(solver)?.is_break() => break,
                Outcome::Model | Outcome::Paused => {}
            }
        }
        Ok(ControlFlow::Break(()))
    }
}
