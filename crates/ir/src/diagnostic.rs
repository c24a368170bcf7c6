//! Errors, warnings and notes about a program.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use crate::parameters::QUOTED_SOURCE;
use crate::{Interrupted, Sources, Span};

/// How much a [`Diagnostic`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The program cannot be solved.
    Error,
    /// Probably a mistake.
    Warning,
    /// Something that the user should know.
    Note,
}

/// The kinds of warning that clingo tells apart, so that they can be switched off one by one.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum WarningClass {
    AtomUndefined,
    FileIncluded,
    OperationUndefined,
    Other,
}

/// A message about a place in a program.
#[derive(Clone, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Diagnostic {
    /// How much it matters.
    pub severity: Severity,
    /// What is wrong, in one line and in the user's own names.
    pub message: String,
    /// Where.
    pub span: Span,
    /// Other places that take part, each with its role.
    pub related: Vec<(Span, String)>,
    /// The way out.
    pub help: Option<String>,
    #[doc(hidden)]
    pub class: WarningClass,
}

impl Diagnostic {
    /// An error.
    pub fn error(span: Span, message: impl Into<String>) -> Self {
        let (message, class) = (message.into(), WarningClass::Other);
        Self { severity: Severity::Error, message, span, related: Vec::new(), help: None, class }
    }

    /// A warning.
    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(span, message) }
    }

    /// A warning that an instance or a tuple is dropped, as a term in it has no fitting value.
    #[doc(hidden)]
    pub fn undefined(span: Span, message: impl Into<String>) -> Self {
        Self::warning(span, message).of_class(WarningClass::OperationUndefined)
    }

    #[doc(hidden)]
    #[must_use]
    pub fn of_class(self, class: WarningClass) -> Self {
        Self { class, ..self }
    }

    /// A note.
    pub fn note(span: Span, message: impl Into<String>) -> Self {
        Self { severity: Severity::Note, ..Self::error(span, message) }
    }

    /// Adds the way out.
    #[must_use]
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// Adds another place that takes part.
    #[must_use]
    pub fn with_related(mut self, span: Span, role: impl Into<String>) -> Self {
        self.related.push((span, role.into()));
        self
    }

    /// The message with `file:line:column` and the source lines, in ANSI colours if asked.
    pub fn render(&self, sources: &Sources, colour: bool) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => Level::NOTE,
        };
        let title = Group::with_title(level.primary_title(&self.message));
        let mut groups = vec![quote(title, sources, self.span, AnnotationKind::Primary)];
        for (span, role) in &self.related {
            let title = Group::with_title(Level::NOTE.secondary_title(role));
            groups.push(quote(title, sources, *span, AnnotationKind::Context));
        }
        if let Some(help) = &self.help {
            groups.push(Group::with_title(Level::HELP.secondary_title(help)));
        }
        if colour { Renderer::styled() } else { Renderer::plain() }.render(&groups)
    }
}

fn quote<'a>(
    group: Group<'a>,
    sources: &'a Sources,
    span: Span,
    kind: AnnotationKind,
) -> Group<'a> {
    let (Some((_, text, bytes)), Some(at)) = (sources.resolve(span), sources.locate(span)) else {
        return group;
    };
    let Range { start, end } = bytes;
    let first = text[..start].rfind('\n').map_or(0, |newline| newline + 1);
    if start - first > QUOTED_SOURCE {
        // A snippet would count columns from its own start, so the place stands apart.
        let (from, to) =
            (text.floor_char_boundary(start - 40), text.floor_char_boundary(start + 40));
        let near = text[from..to].lines().next().unwrap_or_default();
        let place = Origin::path(at.file).line(at.line).char_column(at.column);
        return group.element(place).element(Level::NOTE.message(format!("near `{near}`")));
    }
    let last = text[end..].find('\n').map_or(text.len(), |newline| end + newline);
    let last = text.floor_char_boundary(last.min(start + QUOTED_SOURCE));
    let snippet = Snippet::source(&text[first..last]).path(at.file).line_start(at.line);
    group.element(snippet.annotation(kind.span(start - first..end.min(last) - first)))
}

/// Why a stage gave no result.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    /// The program is faulty, or beyond what can be solved. At least one entry is an error.
    #[error("{}", .0.first().map_or("faulty program", |first| &first.message))]
    Invalid(Vec<Diagnostic>),
    /// The stage was interrupted; the note, if any, says what it was working on.
    #[error("interrupted")]
    Interrupted(Option<Box<Diagnostic>>),
}

impl From<Diagnostic> for Failure {
    fn from(error: Diagnostic) -> Self {
        Self::Invalid(vec![error])
    }
}

impl From<Interrupted> for Failure {
    fn from(_: Interrupted) -> Self {
        Self::Interrupted(None)
    }
}
