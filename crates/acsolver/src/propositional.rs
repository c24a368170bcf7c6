//! Satisfiability of the auxiliary ground programs that the reasoning commands build.

use acsolver_engine::{Options, Outcome, Solver};
use acsolver_ir::{Failure, Interrupt, ground};

/// A solver that stands at an answer set of the program, if there is one.
pub(crate) fn find_model(
    program: &ground::Program,
    interrupt: &Interrupt,
) -> Result<Option<Solver>, Failure> {
    let mut solver = Solver::new(program, &Options::default(), interrupt)?;
    Ok((solver.solve(&[])? == Outcome::Model).then_some(solver))
}
