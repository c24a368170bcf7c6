//! The diagnostics of an instantiation, at most one of a kind for each place.

use acsolver_ir::{Diagnostic, Failure, Span, Term, Terms};
use rustc_hash::FxHashSet;

use crate::parameters::QUOTED_BYTES;

/// Hot loops record an error here and go on without the instance; they [`Report::check`] later.
#[derive(Default)]
pub(crate) struct Report {
    warnings: Vec<Diagnostic>,
    errors: Vec<Diagnostic>,
    warned: FxHashSet<Span>,
    refused: FxHashSet<Span>,
}

impl Report {
    /// Adds a warning, unless the place has one.
    #[cold]
    pub(crate) fn warn(&mut self, span: Span, warning: impl FnOnce() -> Diagnostic) {
        if self.warned.insert(span) {
            self.warnings.push(warning());
        }
    }

    /// Adds an error, unless its place has one.
    #[cold]
    pub(crate) fn fail(&mut self, error: Diagnostic) {
        if self.refused.insert(error.span) {
            self.errors.push(error);
        }
    }

    #[inline]
    pub(crate) fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    #[inline]
    pub(crate) fn check(&mut self) -> Result<(), Failure> {
        if self.errors.is_empty() {
            return Ok(());
        }
        Err(Failure::Invalid(std::mem::take(&mut self.errors)))
    }

    pub(crate) fn first_error(self) -> Option<Diagnostic> {
        self.errors.into_iter().next()
    }

    /// The warnings in source order.
    pub(crate) fn into_warnings(mut self) -> Vec<Diagnostic> {
        self.warnings.sort_by_key(|warning| warning.span);
        self.warnings
    }
}

/// The start of a term, which can be exponentially long as text.
pub(crate) fn quote(term: Term, terms: &Terms) -> String {
    use std::fmt::{Error, Result, Write};

    struct Start(String);
    impl Write for Start {
        fn write_str(&mut self, text: &str) -> Result {
            let fits = text.floor_char_boundary(QUOTED_BYTES - self.0.len());
            self.0.push_str(&text[..fits]);
            if fits == text.len() { Ok(()) } else { Err(Error) }
        }
    }

    let mut start = Start(String::new());
    let is_whole = write!(start, "{}", terms.display(term)).is_ok();
    if is_whole { start.0 } else { start.0 + "..." }
}
