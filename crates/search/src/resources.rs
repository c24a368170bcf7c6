//! What the resource reasoning sees in a problem before any search.

use acsolver_constraints::{Overload, Structure};
use acsolver_ir::{Failure, Interrupt};

use crate::problem::Problem;
use crate::request::Request;
use crate::space::Space;

/// The machines, shared capacities and groups of different values, written or found.
pub fn structure(problem: &Problem, interrupt: &Interrupt) -> Result<Structure, Failure> {
    if problem.compiled.program().domains.is_empty() {
        return Ok(Structure::default());
    }
    let mut space = Space::new(problem, &Request::default(), interrupt)?;
    Ok(space.arithmetic()?.structure(&space.solver))
}

/// The overload that refutes a problem by propagation alone, if one does.
pub fn overload(problem: &Problem, interrupt: &Interrupt) -> Result<Option<Overload>, Failure> {
    let mut space = Space::new(problem, &Request::default(), interrupt)?;
    let arithmetic = space.arithmetic()?;
    Ok(if space.propagate(&[])? { None } else { arithmetic.overload(&space.solver) })
}
