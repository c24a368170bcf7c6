//! What the reasoning commands need to know about syntax trees.

use acsolver_parser::ast::{Term, TermKind, visit};

/// Whether a variable occurs in a term.
pub(crate) fn has_variable(term: &Term) -> bool {
    visit::any_subterm(term, &|kind| matches!(kind, TermKind::Variable(_) | TermKind::Anonymous))
}
