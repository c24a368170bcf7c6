//! Reads all files in one dialect, a statement at a time.

mod include;

use std::path::{Path, PathBuf};

use acsolver_ir::{Diagnostic, FileId, Interrupt, Interrupted, Sources, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ast::Facts;
use crate::grammar::Rule;
use crate::lower::{Clue, Item, Lowered, Lowerer};
use crate::sparc::{self, Section};
use crate::split::{self, Piece};
use crate::{Dialect, facts, stack, syntax_error};

/// What reading in one dialect gave.
#[derive(Default)]
pub(crate) struct Reading {
    pub(crate) dialect: Dialect,
    pub(crate) items: Vec<Item>,
    pub(crate) facts: Facts,
    pub(crate) errors: Vec<Diagnostic>,
    /// The first of the errors whose statement is in another dialect, and that dialect.
    pub(crate) foreign: Option<(usize, Dialect)>,
    /// The bytes that were read before the first faulty statement.
    pub(crate) progress: usize,
    /// No statement so far has more levels than this.
    pub(crate) levels: usize,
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
    section: Section,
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
        let reading = Reading { dialect, ..Reading::default() };
        let mut pass =
            Pass { dialect, max_errors, include_depth: 0, section: Section::Rules, reading };
        if self.allow_includes {
            let paths = files.iter().map(|&file| Path::new(self.sources.name(file)));
            pass.reading.seen.extend(paths.filter_map(|path| path.canonicalize().ok()));
        }
        for &file in files {
            pass.section = Section::Rules;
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
            let shortcut = match pass.dialect {
                Dialect::Sparc => sparc::section(&text[start..]).map(|(section, length)| {
                    pass.section = section;
                    let span = file.span(start..start + length);
                    pass.reading
                        .items
                        .push(Item::Sparc(Box::new(sparc::Pending::Section(section)), span));
                    start + length
                }),
                _ if self.scan_facts => scanner.fact(start, self.terms, &mut pass.reading.facts),
                _ => None,
            };
            let end = match shortcut {
                Some(end) => end,
                None => {
                    let piece = split::statement(&text, start, pass.dialect);
                    let levels = stack::levels_of_text(&piece.text);
                    pass.reading.levels = pass.reading.levels.max(levels);
                    stack::with_stack(levels, || self.statement(file, &text, piece, pass))?
                }
            };
            if pass.reading.errors.is_empty() {
                pass.reading.progress += end - at;
            }
            at = end;
        }
        Ok(())
    }

    /// Reads a statement, and tells where it ends.
    fn statement(
        &mut self,
        file: FileId,
        text: &str,
        piece: Piece,
        pass: &mut Pass,
    ) -> Result<usize, Interrupted> {
        let start = piece.start;
        let mut error = match self.lower(file, text, &piece, pass.dialect, pass.section) {
            Ok((items, end)) => {
                items.into_iter().try_for_each(|item| self.add(item, file, pass))?;
                return Ok(end);
            }
            Err(error) => *error,
        };
        if pass.max_errors > 1
            && let Some(other) = self.foreign(file, text, &piece, pass)
        {
            let known_as = if other == Dialect::Native { "native (clingo)" } else { "lparse" };
            error.message += &format!("; this statement is in {known_as} notation");
            error.help.take_if(|help| help.ends_with(syntax_error::MISSING_BEFORE));
            pass.reading.foreign.get_or_insert((pass.reading.errors.len(), other));
        }
        if pass.dialect == Dialect::Sparc {
            let fits = |&(_, section): &(_, _)| {
                self.lower(file, text, &piece, Dialect::Sparc, section).is_ok()
            };
            if let Some((keyword, _)) = Section::KEYWORDS[..3].iter().copied().find(fits) {
                error.help = Some(format!("this statement belongs under the keyword `{keyword}`"));
            }
        }
        let ends_line = error.help.as_deref() == Some(syntax_error::END_THE_LINE);
        let length = self.sources.excerpt(file.span(start..start).to(error.span)).len();
        syntax_error::advise(&mut error, &piece, text, file);
        pass.reading.errors.push(error);
        if ends_line && length > 0 && start + length < piece.end {
            return Ok(start + length);
        }
        let swallowed = sparc::next_section(&text[start..piece.end]);
        Ok(swallowed.filter(|_| pass.dialect == Dialect::Sparc).map_or(piece.end, |at| start + at))
    }

    /// Another dialect that a faulty statement is right in.
    fn foreign(&mut self, file: FileId, text: &str, piece: &Piece, pass: &Pass) -> Option<Dialect> {
        let others = [Dialect::Native, Dialect::Lparse].into_iter().filter(|&d| d != pass.dialect);
        others.filter(|_| pass.section == Section::Rules && piece.flaw.is_none()).find(|&other| {
            let piece = split::statement(text, piece.start, other);
            self.lower(file, text, &piece, other, pass.section).is_ok_and(|(items, _)| {
                other == Dialect::Native
                    || items.iter().any(|i| matches!(i, Item::Clue(Clue::Lparse, _)))
            })
        })
    }

    /// Gives the items of a statement and where they end.
    ///
    /// Two spellings are ambiguous. `+-` is the arrow of a cr-rule if that makes sense, and
    /// `1.2` is two statements if nothing else does.
    fn lower(
        &mut self,
        file: FileId,
        text: &str,
        piece: &Piece,
        dialect: Dialect,
        section: Section,
    ) -> Lowered<(Vec<Item>, usize)> {
        let entry = match dialect {
            Dialect::Native => Rule::native_statement,
            Dialect::Lparse => Rule::lparse_statement,
            Dialect::Sparc => section.entry(),
        };
        let mut lower = |piece: &Piece, entry| -> Lowered<_> {
            let mut lowerer = Lowerer::new(self.terms, dialect, file, text, piece);
            let node = lowerer.parse(entry)?.required();
            if entry == Rule::lparse_loan {
                lowerer.clue(Clue::Loan, lowerer.span(&node));
            }
            lowerer.statement(node)?;
            Ok((lowerer.items, piece.end))
        };
        let is_directive = piece.text.starts_with(['#', ':']);
        let result = match piece.plus_minus.filter(|_| !is_directive) {
            Some(at) => {
                let mut cr_rule = piece.clone();
                cr_rule.text.replace_range(at..at + 2, ":+");
                lower(&cr_rule, entry).or_else(|error| lower(piece, entry).map_err(|_| error))
            }
            None => lower(piece, entry),
        };
        let result = result.or_else(|error| match dialect {
            Dialect::Lparse if is_directive => lower(piece, Rule::lparse_loan).map_err(|_| error),
            _ => Err(error),
        });
        result.or_else(|error| {
            let Some(at) = piece.point.filter(|_| error.message != sparc::NO_DECIMALS) else {
                return Err(error);
            };
            let (text, end) = (piece.text[..=at].to_owned(), piece.start + at + 1);
            let first = Piece { start: piece.start, end, text, ..Piece::default() };
            lower(&first, entry).map_err(|_| error)
        })
    }

    fn add(&mut self, item: Item, file: FileId, pass: &mut Pass) -> Result<(), Interrupted> {
        match item {
            Item::Statement(statement)
                if pass.dialect != Dialect::Sparc
                    && facts::absorb(&statement, self.terms, &mut pass.reading.facts).is_some() => {
            }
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
}
