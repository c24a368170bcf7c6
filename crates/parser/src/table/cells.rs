//! The wanted cells of a table, and their values.
//!
//! `1,234` and `03/04/2026` can each be read in two ways. Other cells settle which: first those of
//! the same column, then those of the others. Where they do not, the cell is an error.

use std::borrow::Cow;

use acsolver_ir::{Diagnostic, FileId, Interrupt, Number, Term, Terms};

use super::header::Header;
use super::records::{Cell, Records, contents, is_blank};
use super::{Conversion, Table, number, time};
use crate::ast::Facts;
use crate::lower::{Lowered, fault};
use crate::split::is_letter;
use crate::syntax_error::shorten;

/// What a spreadsheet writes for a formula that failed.
const FORMULA_ERRORS: &[&str] = &[
    "#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!", "#SPILL!", "#CALC!",
    "#DATA!",
];

/// The value of a cell under each of two conventions: a decimal point or comma for a number, and
/// the month or the day first for a date.
type Readings = [Option<Number>; 2];

/// Which of the two conventions some cell can only be read by.
type Evidence = [bool; 2];

/// The wanted cells, row by row.
pub(super) struct Cells<'a> {
    table: &'a Table,
    text: &'a str,
    file: FileId,
    separator: u8,
    is_workbook: bool,
    /// The number and the extent of each row.
    rows: Vec<(usize, Cell)>,
    cells: Vec<Cell>,
}

impl<'a> Cells<'a> {
    pub(super) fn read(
        table: &'a Table,
        header: &Header,
        text: &'a str,
        file: FileId,
        is_workbook: bool,
        interrupt: &Interrupt,
    ) -> Lowered<Self> {
        let (separator, rows, cells) = (header.separator, Vec::new(), Vec::new());
        let mut this = Self { table, text, file, separator, is_workbook, rows, cells };
        let (mut records, mut row) = (Records::new(text, separator), Vec::new());
        while records.next(&mut row) && !interrupt.is_raised() {
            if records.row > header.row {
                this.check_row(records.row, &row, header)?;
                let end = row.last().map_or(0, |cell| cell.end);
                this.rows.push((records.row, row[0].start..end));
                let cell = |places: &Vec<usize>| row.get(places[0]).cloned().unwrap_or(end..end);
                this.cells.extend(header.places.iter().map(cell));
            }
        }
        Ok(this)
    }

    /// A stray quote or separator would shift or swallow cells, whichever column it is in.
    fn check_row(&self, number: usize, row: &[Cell], header: &Header) -> Lowered<()> {
        let written = |cell: &Cell| &self.text[cell.clone()];
        if let Some(cell) = row.iter().find(|cell| contents(written(cell)).is_none()) {
            let message = format!("row {number}: this quote is not closed at the end of its cell");
            let help =
                "quotes enclose a whole cell, with no space before; one within it is doubled";
            return Err(fault(self.file.span(cell.start..cell.start + 1), message, help));
        }
        let mut excess = row.iter().skip(header.cells.len()).filter(|_| !self.is_workbook);
        let Some(cell) = excess.find(|cell| !is_blank(written(cell))) else { return Ok(()) };
        let message = format!("row {number} has more cells than there are headers");
        let separator = char::from(self.separator).escape_default();
        let help = format!("a cell with a `{separator}` in it goes in double quotes");
        Err(fault(self.file.span(cell.clone()), message, help))
    }

    /// Adds a fact for each row, and gives the warnings.
    pub(super) fn add_facts(
        &self,
        facts: &mut Facts,
        terms: &mut Terms,
        interrupt: &Interrupt,
    ) -> Lowered<Vec<Diagnostic>> {
        let (width, conventions) = (self.table.columns.len(), self.conventions(interrupt));
        let mut values = Vec::with_capacity(self.cells.len());
        for (row, (_, extent)) in self.rows.iter().enumerate() {
            if interrupt.is_raised() {
                return Ok(Vec::new());
            }
            for (column, &convention) in conventions.iter().enumerate() {
                values.push(self.value(row * width + column, convention, terms)?);
            }
            let span = self.file.span(extent.clone());
            facts.push(self.table.predicate, false, &values[row * width..], span);
        }
        Ok((0..width).filter_map(|column| self.stray_text(column, &values, terms)).collect())
    }

    fn conversion(&self, index: usize) -> Conversion {
        self.table.columns[index % self.table.columns.len()].conversion
    }

    fn contents(&self, index: usize) -> Cow<'a, str> {
        contents(&self.text[self.cells[index].clone()]).unwrap_or_default()
    }

    fn readings(&self, index: usize) -> Readings {
        let (text, is_quoted) =
            (self.contents(index), self.text[self.cells[index].start..].starts_with('"'));
        match self.conversion(index) {
            Conversion::Text => [None, None],
            Conversion::Time(unit) => {
                time::seconds(&text).map(|seconds| Some(seconds? / Number::from(unit)))
            }
            // A workbook knows its numbers, which are written with a point.
            Conversion::Inferred if self.is_workbook && !is_quoted => {
                let [value, _] = number::read(&text);
                [value.clone(), value]
            }
            Conversion::Inferred => match number::read(&text) {
                // Where commas separate the cells, a point is a decimal one.
                [Some(value), _] if self.separator == b',' && !text.contains(',') => {
                    [Some(value.clone()), (!text.contains('.')).then_some(value)]
                }
                readings => readings,
            },
        }
    }

    /// For each column, the convention that its doubtful cells are read by, if that is settled.
    fn conventions(&self, interrupt: &Interrupt) -> Vec<Option<usize>> {
        let width = self.table.columns.len();
        let mut columns = vec![Evidence::default(); width];
        let mut all = [Evidence::default(); 2];
        let kind = |index| usize::from(matches!(self.conversion(index), Conversion::Time(_)));
        for index in (0..self.cells.len()).take_while(|_| !interrupt.is_raised()) {
            if let Some(convention) = only(self.readings(index).map(|it| it.is_some())) {
                columns[index % width][convention] = true;
                all[kind(index)][convention] = true;
            }
        }
        let settle = |(column, &own): (usize, &Evidence)| {
            only(if own == Evidence::default() { all[kind(column)] } else { own })
        };
        columns.iter().enumerate().map(settle).collect()
    }

    fn value(&self, index: usize, convention: Option<usize>, terms: &mut Terms) -> Lowered<Term> {
        let (text, conversion) = (self.contents(index), self.conversion(index));
        let refuse = |what: &str, help: &str| {
            let subject =
                if text.is_empty() { "the cell".into() } else { format!("`{}`", shorten(&text)) };
            Err(Box::new(self.at(index, Diagnostic::error, &format!("{subject} {what}"), help)))
        };
        if text.is_empty() {
            return refuse("is empty", "fill it in, or delete the row");
        } else if conversion != Conversion::Text && FORMULA_ERRORS.contains(&&*text) {
            return refuse("is the error of a formula", "mend the formula in the spreadsheet");
        }
        let value = match (self.readings(index), conversion) {
            ([None, None], Conversion::Time(_)) => {
                let help = "write `2026-03-02`, `8:30` or both, with a year of four digits";
                return refuse("is no date and no time", help);
            }
            ([None, None], Conversion::Inferred) if is_constant(&text) => {
                let name = terms.name(&text);
                return Ok(terms.function(name, false, &[]));
            }
            ([None, None], _) => return Ok(terms.string(&text)),
            ([Some(first), Some(second)], _) if first != second => match (convention, conversion) {
                (Some(convention), _) => {
                    if convention == 0 {
                        first
                    } else {
                        second
                    }
                }
                (None, Conversion::Time(_)) => {
                    let help = "write dates with the year first, as in `2026-04-03`";
                    return refuse("may have the day or the month first", help);
                }
                (None, _) => {
                    let help = "leave out thousands marks, or write another number of decimals";
                    return refuse(&format!("may be {first} or {second}"), help);
                }
            },
            ([Some(value), _] | [_, Some(value)], _) => value,
        };
        if value.trunc().to_i64().is_none() {
            return refuse(
                "does not fit 64 bits",
                "if it is a code, read its column by `text(...)`",
            );
        }
        Ok(terms.number(&value))
    }

    /// Warns of a cell that is text where a number was probably meant. It exceeds every number.
    fn stray_text(&self, column: usize, values: &[Term], terms: &Terms) -> Option<Diagnostic> {
        if self.conversion(column) != Conversion::Inferred {
            return None;
        }
        let indexes = (column..values.len()).step_by(self.table.columns.len());
        let mut texts = indexes.filter(|&index| terms.as_number(values[index]).is_none());
        let is_minority = 2 * texts.clone().count() <= self.rows.len();
        let index = texts.find(|&index| is_minority || number::has_unit(&self.contents(index)))?;
        let message =
            format!("`{}` is no number, and is read as text", shorten(&self.contents(index)));
        let help = "write a plain number; if text is meant, read the column by `text(...)`";
        Some(self.at(index, Diagnostic::warning, &message, help))
    }

    /// A message about a cell, which names its row and column.
    fn at(
        &self,
        index: usize,
        kind: fn(acsolver_ir::Span, String) -> Diagnostic,
        message: &str,
        help: &str,
    ) -> Diagnostic {
        let width = self.table.columns.len();
        let (row, header) = (self.rows[index / width].0, &self.table.columns[index % width].header);
        let span = self.file.span(self.cells[index].clone());
        kind(span, format!("row {row}, column `{header}`: {message}")).with_help(help)
    }
}

/// The convention that there is evidence for, unless there is for both or for neither.
fn only(evidence: Evidence) -> Option<usize> {
    (evidence[0] != evidence[1]).then_some(usize::from(evidence[1]))
}

/// Whether the grammar would take a text for a name.
fn is_constant(text: &str) -> bool {
    let starts_low =
        text.trim_start_matches(['_', '\'']).starts_with(|it: char| it.is_ascii_lowercase());
    starts_low && text.bytes().all(is_letter) && text != "not"
}
