//! `#table`: the rows of a CSV, TSV or xlsx file as facts.
//!
//! The file becomes a source of the program, so a fact has the place of its row and an error that of
//! its cell. [`workbook`] writes a sheet as such a text, [`records`] cuts text into cells, [`header`]
//! finds the columns, and [`cells`] gives them their values. No cell meets the grammar.

mod cells;
mod header;
mod number;
mod records;
mod time;
mod workbook;

use std::io::Read;
use std::path::{Path, PathBuf};

use acsolver_ir::{Diagnostic, Failure, FileId, Name, Signature, Span, TermView};

use self::cells::Cells;
use self::header::Header;
use crate::ast::{Statement, StatementKind, Term};
use crate::constants::Constants;
use crate::decode;
use crate::lower::{Item, Lowered, fault};
use crate::parameters::MAX_TABLE;
use crate::reader::{Reader, Reading};

/// A `#table` directive. It waits for the constants, which may give its path.
#[derive(Debug)]
pub(crate) struct Table {
    pub(crate) predicate: Name,
    pub(crate) columns: Vec<Column>,
    pub(crate) path: Term,
    /// The file that it stands in.
    pub(crate) from: FileId,
    pub(crate) span: Span,
}

/// An argument of the predicate of a [`Table`].
#[derive(Debug)]
pub(crate) struct Column {
    pub(crate) header: String,
    pub(crate) conversion: Conversion,
    pub(crate) span: Span,
}

/// How the cells of a column become terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Conversion {
    /// A number, a constant or a string, by the look of each cell.
    Inferred,
    Text,
    /// A date or a time, counted in units of so many seconds.
    Time(i64),
}

/// The text of a table.
struct Sheet {
    text: String,
    /// If so, its cells are quoted exactly if they are text.
    is_workbook: bool,
}

impl Reader<'_> {
    /// Replaces each `#table` by its facts, or adds its fault to the errors.
    pub(crate) fn read_tables(&mut self, reading: &mut Reading) -> Result<(), Failure> {
        let is_table = |item: &mut Item| matches!(item, Item::Table(_));
        let tables: Vec<Item> = reading.items.extract_if(.., is_table).collect();
        if tables.is_empty() {
            return Ok(());
        }
        let constants = Constants::new(&reading.items, self.terms);
        for item in tables {
            let Item::Table(table) = item else { continue };
            let outcome = self.table(&table, &constants, reading);
            // An interrupt ends the reading of a table early, and perhaps with a spurious error.
            self.interrupt.check()?;
            reading.errors.extend(outcome.err().map(|error| *error));
        }
        Ok(())
    }

    fn table(
        &mut self,
        table: &Table,
        constants: &Constants,
        reading: &mut Reading,
    ) -> Lowered<()> {
        if !self.allow_includes {
            return Err(fault(table.span, "`#table` is switched off", "pass its rows in as facts"));
        }
        let value = constants.value(&table.path, self.terms).map(|it| self.terms.view(it));
        let Some(TermView::String(written)) = value else {
            let help =
                r#"write a string, or a constant that is set to one: `-c 'data="orders.csv"'`"#;
            return Err(fault(table.path.span, "the path of a table must be a string", help));
        };
        let (path, sheet) = self.locate_table(self.terms.text(written), table.from);
        let Sheet { text, is_workbook } = self.load(table, &path, sheet.as_deref(), reading)?;
        let file = self.sources.add(path.to_string_lossy(), text);
        let file = file.ok_or_else(|| unreadable(table, &path, "the sources pass 4 GiB"))?;
        let text = self.sources.text(file);
        let header = Header::find(&text, &table.columns, is_workbook);
        header.check(&table.columns, &text, file)?;
        let cells = Cells::read(table, &header, &text, file, is_workbook, self.interrupt)?;
        let warnings = cells.add_facts(&mut reading.facts, self.terms, self.interrupt)?;
        reading.items.extend(warnings.into_iter().map(Item::Warning));
        // A table without rows is no reason to warn that nothing derives its predicate.
        let arity = table.columns.len() as u32;
        let predicate = Signature { name: table.predicate, arity, negative: false };
        let kind = StatementKind::DefinedSignature(predicate);
        reading.items.push(Item::Statement(Statement { kind, span: table.span }));
        Ok(())
    }

    /// The file, beside the program or else in the working directory, and the sheet after a `#`.
    fn locate_table(&self, written: &str, from: FileId) -> (PathBuf, Option<String>) {
        let locate = |written: &str| {
            let beside = Path::new(self.sources.name(from)).with_file_name("").join(written);
            [beside, written.into()].into_iter().find(|path| path.exists())
        };
        let splits =
            written.match_indices('#').map(|(at, _)| (&written[..at], Some(&written[at + 1..])));
        let mut readings = [(written, None)].into_iter().chain(splits);
        let found = readings.find_map(|(path, sheet)| {
            let path = locate(path).filter(|path| sheet.is_none() || path.is_file())?;
            Some((path, sheet.map(str::to_owned)))
        });
        found.unwrap_or_else(|| (written.into(), None))
    }

    fn load(
        &self,
        table: &Table,
        path: &Path,
        sheet: Option<&str>,
        reading: &mut Reading,
    ) -> Lowered<Sheet> {
        let mut bytes = Vec::new();
        let file = std::fs::File::open(path);
        file.and_then(|file| file.take(MAX_TABLE as u64 + 1).read_to_end(&mut bytes)).map_err(
            |error| {
                let help = "a path is relative to the program, or to the working directory";
                unreadable(table, path, error).with_help(help)
            },
        )?;
        if bytes.len() > MAX_TABLE {
            return Err(unreadable(table, path, too_large()).into());
        } else if bytes.starts_with(b"PK\x03\x04") {
            let sheet = workbook::read(bytes, sheet, &table.columns, self.interrupt);
            return sheet.map_err(|reason| unreadable(table, path, reason).into());
        } else if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
            let error = unreadable(table, path, "it is an old or an encrypted workbook");
            return Err(error.with_help("save it as xlsx without a password, or as CSV").into());
        } else if sheet.is_some() {
            return Err(unreadable(table, path, "only an xlsx file has sheets").into());
        }
        let decoded = decode(bytes);
        if let Some(encoding) = decoded.guessed {
            let message = format!("`{}` is not UTF-8, and was read as {encoding}", path.display());
            reading.items.push(Item::Warning(Diagnostic::note(table.path.span, message)));
        }
        Ok(Sheet { text: decoded.text, is_workbook: false })
    }
}

fn unreadable(table: &Table, path: &Path, reason: impl std::fmt::Display) -> Diagnostic {
    let message = format!("cannot read the table `{}`: {reason}", path.display());
    Diagnostic::error(table.path.span, message)
}

fn too_large() -> String {
    format!("it is larger than {} MiB", MAX_TABLE >> 20)
}
