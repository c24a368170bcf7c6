//! Reads all files in one dialect, a statement at a time.

use std::path::{Path, PathBuf};

use acsolver_ir::{Diagnostic, FileId, Interrupt, Interrupted, Sources, Span, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ast::{Facts, MAX_NESTING};
use crate::grammar::Rule;
use crate::lower::{Item, Lowered, Lowerer, fault};
use crate::split::{self, Piece};
use crate::{Dialect, decode, facts, syntax_error};

/// What reading in one dialect gave.
#[derive(Default)]
pub(crate) struct Reading {
    pub(crate) items: Vec<Item>,
    pub(crate) facts: Facts,
    pub(crate) errors: Vec<Diagnostic>,
    /// The bytes that were read before the first faulty statement.
    pub(crate) progress: usize,
    /// The canonical paths of the files that were read.
    seen: FxHashSet<PathBuf>,
}

/// What the readings of one program share.
pub(crate) struct Reader<'a> {
    pub(crate) sources: &'a mut Sources,
    pub(crate) terms: &'a mut Terms,
    pub(crate) interrupt: &'a Interrupt,
    /// Whether plain facts bypass the grammar.
    pub(crate) scan_facts: bool,
    pub(crate) allow_includes: bool,
    /// The included files by canonical path, with their encoding if it was a guess.
    pub(crate) included: FxHashMap<PathBuf, (FileId, Option<&'static str>)>,
}

/// The state of one reading.
struct Pass {
    dialect: Dialect,
    max_errors: usize,
    include_depth: usize,
    reading: Reading,
}

impl Reader<'_> {
    /// Reads until `max_errors` statements have failed.
    pub(crate) fn read(
        &mut self,
        files: &[FileId],
        dialect: Dialect,
        max_errors: usize,
    ) -> Result<Reading, Interrupted> {
        let _span = tracing::debug_span!("read", %dialect).entered();
        let mut pass = Pass { dialect, max_errors, include_depth: 0, reading: Reading::default() };
        if self.allow_includes {
            let paths = files.iter().map(|&file| Path::new(self.sources.name(file)));
            pass.reading.seen.extend(paths.filter_map(|path| path.canonicalize().ok()));
        }
        for &file in files {
            self.file(file, &mut pass)?;
        }
        Ok(pass.reading)
    }

    fn file(&mut self, file: FileId, pass: &mut Pass) -> Result<(), Interrupted> {
        let text = self.sources.text(file);
        let mut scanner = facts::Scanner::new(&text, file, pass.dialect);
        let mut at = 0;
        while pass.reading.errors.len() < pass.max_errors {
            self.interrupt.check()?;
            let start = split::skip_blanks(&text, at, pass.dialect);
            if start == text.len() {
                break;
            }
            let scanned =
                self.scan_facts.then(|| scanner.fact(start, self.terms, &mut pass.reading.facts));
            let end = match scanned.flatten() {
                Some(end) => end,
                None => self.statement(file, &text, start, pass)?,
            };
            if pass.reading.errors.is_empty() {
                pass.reading.progress += end - at;
            }
            at = end;
        }
        Ok(())
    }

    /// Reads the statement at `start`, and tells where it ends.
    fn statement(
        &mut self,
        file: FileId,
        text: &str,
        start: usize,
        pass: &mut Pass,
    ) -> Result<usize, Interrupted> {
        let piece = split::statement(text, start, pass.dialect);
        match self.best_reading(file, text, &piece, pass.dialect) {
            Ok((items, end)) => {
                for item in items {
                    self.add(item, file, pass)?;
                }
                Ok(end)
            }
            Err(error) => {
                pass.reading.errors.push(*error);
                Ok(piece.end)
            }
        }
    }

    /// Two spellings are ambiguous. `+-` is the arrow of a cr-rule if that makes sense, and
    /// `1.2` is two statements if nothing else does. Gives the items and where they end.
    fn best_reading(
        &mut self,
        file: FileId,
        text: &str,
        piece: &Piece,
        dialect: Dialect,
    ) -> Lowered<(Vec<Item>, usize)> {
        let mut lower = |piece: &Piece| {
            let mut lowerer = Lowerer::new(self.terms, dialect, file, text, piece);
            let node = lowerer.parse(Rule::native_statement)?.required();
            lowerer.statement(node)?;
            Ok((lowerer.items, piece.end))
        };
        let as_cr_rule = piece.plus_minus.filter(|_| !piece.text.starts_with('#')).map(|at| {
            let mut piece = piece.clone();
            piece.text.replace_range(at..at + 2, ":+");
            lower(&piece)
        });
        let result = match as_cr_rule {
            Some(result) => result.or_else(|error| lower(piece).map_err(|_| error)),
            None => lower(piece),
        };
        result.or_else(|error| {
            let Some(at) = piece.point else { return Err(error) };
            let (text, end) = (piece.text[..=at].to_owned(), piece.start + at + 1);
            lower(&Piece { start: piece.start, end, text, ..Piece::default() }).map_err(|_| error)
        })
    }

    fn add(&mut self, item: Item, file: FileId, pass: &mut Pass) -> Result<(), Interrupted> {
        match item {
            Item::Statement(statement)
                if facts::absorb(&statement, self.terms, &mut pass.reading.facts).is_some() => {}
            Item::Include(path, span) => match self.include(&path, span, file, pass) {
                Ok(Some(included)) => {
                    pass.include_depth += 1;
                    self.file(included, pass)?;
                    pass.include_depth -= 1;
                }
                Ok(None) => {}
                Err(error) => pass.reading.errors.push(*error),
            },
            item => pass.reading.items.push(item),
        }
        Ok(())
    }

    /// Loads a file unless it has been read. It is sought beside `from`, and then as written.
    fn include(
        &mut self,
        written: &str,
        span: Span,
        from: FileId,
        pass: &mut Pass,
    ) -> Lowered<Option<FileId>> {
        if !self.allow_includes {
            return Err(fault(span, "`#include` is switched off", "pass the file in directly"));
        } else if pass.include_depth >= MAX_NESTING {
            return Err(syntax_error::too_deep(span)
                .with_help("include fewer files in a row")
                .into());
        }
        let unreadable = |reason: &dyn std::fmt::Display| {
            let help = "a path is relative to the including file, or to the working directory";
            fault(span, format!("cannot include `{written}`: {reason}"), help)
        };
        let beside = Path::new(self.sources.name(from)).with_file_name("").join(written);
        let path = if beside.exists() { beside } else { PathBuf::from(written) };
        let canonical = path.canonicalize().map_err(|error| unreadable(&error))?;
        if !canonical.is_file() {
            return Err(unreadable(&"it is not a regular file"));
        } else if !pass.reading.seen.insert(canonical.clone()) {
            let warning = Diagnostic::warning(span, format!("`{written}` is already included"));
            pass.reading.items.push(Item::Warning(warning));
            return Ok(None);
        }
        if !self.included.contains_key(&canonical) {
            let decoded = decode(std::fs::read(&path).map_err(|error| unreadable(&error))?);
            let file = self.sources.add(path.to_string_lossy(), decoded.text);
            let file = file.ok_or_else(|| unreadable(&"the program is larger than 4 GiB"))?;
            self.included.insert(canonical.clone(), (file, decoded.guessed));
        }
        let (file, guessed) = self.included[&canonical];
        if let Some(encoding) = guessed {
            let message = format!("`{written}` is not UTF-8, and was read as {encoding}");
            pass.reading.items.push(Item::Warning(Diagnostic::note(span, message)));
        }
        Ok(Some(file))
    }
}
