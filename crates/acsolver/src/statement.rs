//! References to the user's own text.

use std::fmt;
use std::sync::Arc;

use acsolver_ir::{Location, Sources, Span};

/// A statement of a program. It prints on one line, as `file:line: text`.
#[derive(Clone)]
pub struct Statement {
    pub(crate) span: Span,
    sources: Arc<Sources>,
}

impl Statement {
    pub(crate) fn new(span: Span, sources: &Arc<Sources>) -> Self {
        Self { span, sources: sources.clone() }
    }

    /// Where it starts. A fact that was given as a value stands nowhere.
    pub fn location(&self) -> Option<Location<'_>> {
        self.sources.locate(self.span)
    }

    /// Its text as written.
    pub fn text(&self) -> &str {
        self.sources.excerpt(self.span)
    }
}

impl fmt::Debug for Statement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text().fmt(f)
    }
}

impl fmt::Display for Statement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(at) = self.location() else { return f.write_str("(given as a value)") };
        write!(f, "{}:{}:", at.file, at.line)?;
        self.text().lines().try_for_each(|line| write!(f, " {}", line.trim()))
    }
}
