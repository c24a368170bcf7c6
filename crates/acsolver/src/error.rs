//! What can go wrong, and messages about a program.

use std::path::PathBuf;
use std::sync::Arc;
use std::{fmt, io};

use acsolver_ir::{Failure, Location, Severity, Sources, Span};

/// Why a call gave no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The program is faulty, or beyond what can be solved. At least one entry is an error.
    #[error("{}", .0.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n"))]
    Invalid(Vec<Diagnostic>),
    /// A file could not be read.
    #[error("cannot read {}: {}", .0.display(), .1)]
    Unreadable(PathBuf, #[source] io::Error),
    /// The [`Interrupt`](crate::Interrupt) was raised. The note, if any, names the work in hand.
    #[error("interrupted")]
    Interrupted(Option<Diagnostic>),
}

impl Error {
    pub(crate) fn from_failure(failure: Failure, sources: &Arc<Sources>) -> Self {
        let locate = |inner| Diagnostic::new(inner, sources);
        match failure {
            Failure::Invalid(all) => Self::Invalid(all.into_iter().map(locate).collect()),
            Failure::Interrupted(note) => Self::Interrupted(note.map(|note| locate(*note))),
            other => Self::Invalid(vec![locate(acsolver_ir::Diagnostic::error(
                Span::NONE,
                other.to_string(),
            ))]),
        }
    }
}

/// An error, a warning or a note about a program. It prints with its source lines.
#[derive(Clone)]
pub struct Diagnostic {
    inner: Arc<acsolver_ir::Diagnostic>,
    sources: Arc<Sources>,
}

impl Diagnostic {
    pub(crate) fn new(inner: acsolver_ir::Diagnostic, sources: &Arc<Sources>) -> Self {
        Self { inner: Arc::new(inner), sources: sources.clone() }
    }

    /// How much it matters.
    pub fn severity(&self) -> Severity {
        self.inner.severity
    }

    #[doc(hidden)]
    pub fn class(&self) -> acsolver_ir::WarningClass {
        self.inner.class
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.inner.message
    }

    /// The way out.
    pub fn help(&self) -> Option<&str> {
        self.inner.help.as_deref()
    }

    /// Where it applies.
    pub fn location(&self) -> Option<Location<'_>> {
        self.sources.locate(self.inner.span)
    }

    /// The whole message with its source lines, in ANSI colours if asked.
    pub fn render(&self, colour: bool) -> String {
        self.inner.render(&self.sources, colour)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

impl fmt::Debug for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
