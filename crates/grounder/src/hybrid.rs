//! The AC(C) layer.

use acsolver_ir::{Failure, Terms};
use acsolver_parser::ast;

use crate::hooks::Hooks;
use crate::instantiation::instantiate;
use crate::{Grounded, Options};

/// Grounds a program that has neither `#const` statements nor pools.
pub(crate) fn ground(
    program: ast::Program,
    terms: &mut Terms,
    options: &Options,
) -> Result<Grounded, Failure> {
    Ok(instantiate(program, &Hooks::default(), terms, options)?.grounded)
}
