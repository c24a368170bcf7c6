//! Plain ASP from the syntax tree to ground rules.

use acsolver_ir::ground::Literal;
use acsolver_ir::{Diagnostic, Failure, Name, Signature, Span, Term, Terms};
use acsolver_parser::ast;

pub(crate) use crate::evaluation::evaluate;
use crate::hooks::Hooks;
use crate::{Grounded, Options};

/// A ground program, with the atoms of each predicate.
pub(crate) struct Instantiation {
    pub(crate) grounded: Grounded,
    pub(crate) atoms: Atoms,
}

/// The atoms that may hold.
pub(crate) struct Atoms;

impl Atoms {
    /// The arguments of a predicate's atoms, each with its literal: `TRUE` for a fact.
    pub(crate) fn rows(&self, _: Signature) -> impl Iterator<Item = (&[Term], Literal)> {
        std::iter::empty()
    }

    /// The literal of one atom: `TRUE` for a fact, and `FALSE` if nothing derives it.
    pub(crate) fn literal(&self, _: Signature, _arguments: &[Term]) -> Literal {
        Literal::FALSE
    }

    /// Whether all atoms of a predicate are facts.
    pub(crate) fn is_decided(&self, _: Signature) -> bool {
        true
    }

    /// Whether the `#show` statements select a predicate, which need not occur in the program.
    pub(crate) fn is_shown(&self, _: Signature) -> bool {
        true
    }
}

/// Grounds a program that has no `#const`, no pool, and no statement of AC(C).
pub(crate) fn instantiate(
    _: ast::Program,
    _: &Hooks,
    _: &mut Terms,
    _: &Options,
) -> Result<Instantiation, Failure> {
    Err(Diagnostic::error(Span::NONE, "instantiation is not available").into())
}
