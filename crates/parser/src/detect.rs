//! Chooses the dialect.
//!
//! Native comes first, so a clingo program is never read as anything else: it has no `#domain`.
//! Each candidate is read up to its first fault only.

use std::cmp::Ordering;

use acsolver_ir::{Diagnostic, FileId, Interrupted, Span};

use crate::ast::StatementKind;
use crate::lower::{Clue, Item};
use crate::parameters::MAX_ERRORS;
use crate::reader::{Reader, Reading};
use crate::syntax_error::is_unexpected;
use crate::{Dialect, sparc};

impl Reading {
    fn clue(&self, wanted: Clue) -> Option<Span> {
        self.items.iter().find_map(|item| match item {
            Item::Clue(clue, span) if *clue == wanted => Some(*span),
            _ => None,
        })
    }

    fn uses_constraints(&self) -> bool {
        self.items.iter().any(|item| {
            matches!(item, Item::Statement(s) if matches!(s.kind, StatementKind::Declaration(..)))
        })
    }

    /// Why a reading as lparse cannot stand. Only AC(C) excuses what lparse itself lacks.
    fn obstacle(&self) -> Option<Span> {
        let loan = self.clue(Clue::Loan).filter(|_| !self.uses_constraints());
        loan.or(self.errors.first().map(|error| error.span))
    }

    fn noted(mut self, span: Span, reason: &str) -> Self {
        let note = Diagnostic::note(span, format!("reading the program as {reason}"));
        self.items.insert(0, Item::Warning(note));
        self
    }
}

impl Reader<'_> {
    /// Reads the files in the dialect that they are in, or else in the one that gets furthest.
    pub(crate) fn detect(&mut self, files: &[FileId]) -> Result<Reading, Interrupted> {
        let mut native = self.read(files, Dialect::Native, 1)?;
        let (Some(fault), progress) = (native.errors.pop(), native.progress) else {
            return self.break_tie(files, native);
        };
        drop(native);
        if files.iter().any(|&file| sparc::has_sections(&self.sources.text(file))) {
            let sparc = self.read(files, Dialect::Sparc, MAX_ERRORS)?;
            if sparc.errors.is_empty() || sparc.progress >= progress {
                return Ok(sparc.noted(Span::NONE, "SPARC, since it has SPARC's sections"));
            }
        }
        let lparse = self.read(files, Dialect::Lparse, 1)?;
        // A mistake in a native program, such as an open block comment, must not pass for lparse.
        let typical = lparse.clue(Clue::Lparse).or(lparse.clue(Clue::Domain)).is_some()
            || self.sources.excerpt(fault.span).starts_with("%**");
        let obstacle = lparse.obstacle();
        if typical && obstacle.is_none() {
            let remainder = match self.sources.excerpt(fault.span).eq_ignore_ascii_case("mod") {
                true => "; the native remainder is `\\`",
                false => "",
            };
            let reason = format!("lparse, since this is not native notation{remainder}");
            return Ok(lparse.noted(fault.span, &reason));
        }
        let further =
            lparse.errors.first().is_some_and(|error| match lparse.progress.cmp(&progress) {
                Ordering::Less => false,
                Ordering::Equal => is_unexpected(&fault) && error.span > fault.span,
                Ordering::Greater => typical && obstacle == Some(error.span),
            });
        drop(lparse);
        let dialect = if further { Dialect::Lparse } else { Dialect::Native };
        let mut reading = self.read(files, dialect, MAX_ERRORS)?;
        if !further {
            reading.explain_foreign(obstacle);
        } else if let Some(first) = reading.errors.first_mut() {
            let reason = "the program is read as lparse, since this is not native notation";
            first.related.push((fault.span, reason.to_owned()));
        }
        Ok(reading)
    }

    /// A native program with `#domain` is lparse's, if it can be.
    fn break_tie(&mut self, files: &[FileId], native: Reading) -> Result<Reading, Interrupted> {
        let Some(domain) = native.clue(Clue::Domain) else { return Ok(native) };
        let lparse = self.read(files, Dialect::Lparse, 1)?;
        let foreign = lparse.clue(Clue::Loan).or(lparse.clue(Clue::Native));
        if foreign.is_some() || !lparse.errors.is_empty() {
            return Ok(native);
        }
        Ok(lparse.noted(domain, "lparse, since it has `#domain`"))
    }
}

impl Reading {
    /// Tells, at the first statement of another dialect, why that dialect was not chosen.
    pub(crate) fn explain_foreign(&mut self, rival: Option<Span>) {
        let Some((index, other)) = self.foreign else { return };
        let error = &mut self.errors[index];
        match rival {
            Some(span) => error.related.push((span, format!("but this is not {other} notation"))),
            None => {
                let force = format!("`--dialect {other}` reads the whole program that way");
                error.help = Some(
                    error.help.take().map_or(force.clone(), |help| format!("{help}\n{force}")),
                );
            }
        }
    }
}
