//! The plain program that the rewriting makes.

use acsolver_ir::{Diagnostic, Failure, Interrupt, Name, Signature, Span, Terms};
use acsolver_parser::ast::{Atom, Statement, StatementKind, Term};

use super::syntax;
use crate::hooks::{Hooks, Role};
use crate::names;
use crate::parameters::RECENT_WARNINGS;

/// The statements so far, with a supply of names that no source can write.
pub(super) struct Output<'a> {
    pub(super) terms: &'a mut Terms,
    pub(super) interrupt: &'a Interrupt,
    pub(super) hooks: Hooks,
    pub(super) statements: Vec<Statement>,
    pub(super) warnings: Vec<Diagnostic>,
    errors: Vec<Diagnostic>,
    names: u64,
}

impl<'a> Output<'a> {
    pub(super) fn new(terms: &'a mut Terms, interrupt: &'a Interrupt) -> Self {
        let (hooks, warnings, errors) = Default::default();
        Self { terms, interrupt, hooks, statements: Vec::new(), warnings, errors, names: 0 }
    }

    pub(super) fn fresh_name(&mut self, purpose: &str) -> Name {
        self.names += 1;
        names::generated(purpose, self.names, self.terms)
    }

    pub(super) fn fresh_variable(&mut self, span: Span) -> Term {
        syntax::variable(self.fresh_name("variable"), span)
    }

    pub(super) fn fresh_variables(&mut self, count: usize, span: Span) -> Vec<Term> {
        (0..count).map(|_| self.fresh_variable(span)).collect()
    }

    /// A new auxiliary predicate.
    pub(super) fn predicate(&mut self, purpose: &str, arity: usize, role: Role) -> Signature {
        let name = self.fresh_name(purpose);
        let predicate = Signature { name, arity: arity as u32, negative: false };
        self.hooks.register(predicate, role);
        predicate
    }

    /// An atom of a new auxiliary predicate.
    pub(super) fn atom(
        &mut self,
        purpose: &str,
        arguments: Vec<Term>,
        role: Role,
        at: Span,
    ) -> Atom {
        syntax::atom(self.predicate(purpose, arguments.len(), role), arguments, at)
    }

    pub(super) fn push(&mut self, kind: StatementKind, span: Span) {
        self.statements.push(Statement { kind, span });
    }

    pub(super) fn warn(&mut self, warning: Diagnostic) {
        // A rule that is copied for several calls is looked at once for each.
        let mut recent = self.warnings.iter().rev().take(RECENT_WARNINGS);
        if !recent.any(|earlier| *earlier == warning) {
            self.warnings.push(warning);
        }
    }

    /// Keeps the error of a step, so that one run reports those of all statements.
    pub(super) fn note<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|error| self.errors.push(error)).ok()
    }

    pub(super) fn error(&mut self, error: Diagnostic) {
        self.errors.push(error);
    }

    /// Fails if any step has.
    pub(super) fn check(&mut self) -> Result<(), Failure> {
        self.interrupt.check()?;
        if self.errors.is_empty() {
            return Ok(());
        }
        let mut errors = std::mem::take(&mut self.errors);
        errors.sort_by_key(|error| error.span);
        errors.dedup_by(|a, b| (a.span, &a.message) == (b.span, &b.message));
        Err(Failure::Invalid(errors))
    }
}
