//! Finds the separator of a table and the row of its headers.
//!
//! The program says which headers to expect, so nothing is guessed from the data: the row is the
//! first that has them all. Whatever stands above it is a title.

use acsolver_ir::{Diagnostic, FileId};

use super::Column;
use super::records::{Cell, Records, contents, is_blank};
use crate::lower::{Lowered, fault};
use crate::parameters::{HEADER_ROWS, LISTED_HEADERS};
use crate::syntax_error::{closest, shorten};

/// Of those that give the same header, the first is taken. So a lone column may hold `2,45`.
const SEPARATORS: &[u8] = b"\t;,|";

/// The row that has the most of the wanted headers.
#[derive(Default)]
pub(super) struct Header {
    pub(super) separator: u8,
    pub(super) row: usize,
    pub(super) cells: Vec<Cell>,
    /// For each wanted column, the places in the row that have its header.
    pub(super) places: Vec<Vec<usize>>,
}

/// A header without what people vary: case, spaces, hyphens and underscores.
fn normalised(header: &str) -> String {
    let kept =
        header.chars().filter(|&it| !it.is_whitespace() && !"_-\u{feff}\u{200b}".contains(it));
    kept.flat_map(char::to_lowercase).collect()
}

impl Header {
    pub(super) fn find(text: &str, columns: &[Column], is_workbook: bool) -> Self {
        let wanted: Vec<String> = columns.iter().map(|it| normalised(&it.header)).collect();
        let mut best = Self { places: vec![Vec::new(); columns.len()], ..Self::default() };
        for &separator in &SEPARATORS[..if is_workbook { 1 } else { SEPARATORS.len() }] {
            let (mut records, mut cells) = (Records::new(text, separator), Vec::new());
            for _ in 0..HEADER_ROWS {
                if !records.next(&mut cells) {
                    break;
                }
                let name =
                    |cell: &Cell| normalised(&contents(&text[cell.clone()]).unwrap_or_default());
                let names: Vec<String> = cells.iter().map(name).collect();
                let places =
                    |header: &String| (0..names.len()).filter(|&at| names[at] == *header).collect();
                let places = wanted.iter().map(places).collect();
                let header = Self { separator, row: records.row, cells: cells.clone(), places };
                if header.rank() > best.rank() {
                    best = header;
                }
            }
        }
        best
    }

    /// A row is better with more of the headers, and then if it is earlier. Where none has any, the
    /// widest is shown in the error.
    fn rank(&self) -> (usize, usize) {
        match self.places.iter().filter(|it| !it.is_empty()).count() {
            0 => (0, self.cells.iter().filter(|cell| !cell.is_empty()).count()),
            found => (found, usize::MAX - self.row),
        }
    }

    pub(super) fn is_complete(&self) -> bool {
        self.places.iter().all(|places| !places.is_empty())
    }

    /// Fails unless each wanted header stands in the row exactly once.
    pub(super) fn check(&self, columns: &[Column], text: &str, file: FileId) -> Lowered<()> {
        for (column, places) in columns.iter().zip(&self.places) {
            match places[..] {
                [_] => {}
                [] => return Err(self.missing(column, text, file).into()),
                [first, second, ..] => {
                    let [first, second] =
                        [first, second].map(|at| file.span(self.cells[at].clone()));
                    let message = format!("two columns have the header `{}`", column.header);
                    let error = fault(second, message, "rename one of them");
                    return Err(error.with_related(first, "the other column").into());
                }
            }
        }
        Ok(())
    }

    fn missing(&self, column: &Column, text: &str, file: FileId) -> Diagnostic {
        let error =
            Diagnostic::error(column.span, format!("the table has no column `{}`", column.header));
        let (Some(first), Some(last)) = (self.cells.first(), self.cells.last()) else {
            return error.with_help("the file is empty");
        };
        let written = self.cells.iter().map(|cell| &text[cell.clone()]).filter(|it| !is_blank(it));
        let headers: Vec<_> = written.filter_map(contents).collect();
        let names: Vec<String> = headers.iter().map(|header| normalised(header)).collect();
        let near = closest(&normalised(&column.header), names.iter().map(String::as_str));
        let help = match near.and_then(|near| names.iter().position(|name| name == near)) {
            Some(at) => format!("did you mean `{}`?", headers[at]),
            None => {
                let listed: Vec<_> = headers
                    .iter()
                    .take(LISTED_HEADERS)
                    .map(|it| format!("`{}`", shorten(it)))
                    .collect();
                format!("its headers seem to be {}", listed.join(", "))
            }
        };
        let role = format!("row {} comes nearest to the headers", self.row);
        error.with_related(file.span(first.start..last.end), role).with_help(help)
    }
}
