//! Rewritings of the syntax tree that keep its meaning.

use acsolver_ir::{Failure, Interrupt, Terms};
use acsolver_parser::ast;

pub(crate) fn substitute_constants(
    _: &mut ast::Program,
    _: &mut Terms,
    _: &Interrupt,
) -> Result<(), Failure> {
    Ok(())
}

pub(crate) fn unpool(_: &mut ast::Program, _: &Interrupt) -> Result<(), Failure> {
    Ok(())
}
