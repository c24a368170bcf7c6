//! Satisfiability of the auxiliary ground programs that the reasoning commands build.

use acsolver_engine::{Options, Outcome, Solver};
use acsolver_ir::{Failure, Interrupt, ground};

/// The truth of each literal in an answer set of the program, if there is one.
pub fn find_model(
    program: &ground::Program,
    interrupt: &Interrupt,
) -> Result<Option<impl Fn(ground::Literal) -> bool + use<>>, Failure> {
    let mut solver = Solver::new(program, &Options::default(), interrupt)?;
    Ok((solver.solve(&[])? == Outcome::Model).then_some(move |literal| solver.holds(literal)))
}
