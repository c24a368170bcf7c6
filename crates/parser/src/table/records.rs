//! Delimited text as rows of cells, each with its place.

use std::ops::Range;

use csv_core::{ReadFieldResult, ReaderBuilder};

/// A cell as it is written: with its quotes, without the spaces around it.
pub(super) type Cell = Range<usize>;

/// Cuts a text into rows, by the rules of RFC 4180 and of spreadsheets.
pub(super) struct Records<'t> {
    text: &'t str,
    reader: csv_core::Reader,
    at: usize,
    /// The number of the last row, as a spreadsheet counts.
    pub(super) row: usize,
}

impl<'t> Records<'t> {
    pub(super) fn new(text: &'t str, separator: u8) -> Self {
        Self { text, reader: ReaderBuilder::new().delimiter(separator).build(), at: 0, row: 0 }
    }

    /// Fills `cells` with the next row that has any content, unless the text has ended.
    pub(super) fn next(&mut self, cells: &mut Vec<Cell>) -> bool {
        loop {
            cells.clear();
            // The reader skips empty lines, but they count as rows.
            let empty =
                self.text.as_bytes()[self.at..].iter().take_while(|&&it| it == b'\n').count();
            (self.at, self.row) = (self.at + empty, self.row + empty + 1);
            loop {
                let Some((cell, is_last)) = self.cell() else { return false };
                cells.push(cell);
                if is_last {
                    break;
                }
            }
            if cells.iter().any(|cell| !is_blank(&self.text[cell.clone()])) {
                return true;
            }
        }
    }

    /// The next cell, and whether it ends its row.
    fn cell(&mut self) -> Option<(Cell, bool)> {
        // Only the place of the cell is wanted, so its contents are dropped.
        let (start, mut contents) = (self.at, [0; 256]);
        loop {
            let input = &self.text.as_bytes()[self.at..];
            let (result, read, _) = self.reader.read_field(input, &mut contents);
            self.at += read;
            match result {
                ReadFieldResult::InputEmpty | ReadFieldResult::OutputFull => {}
                ReadFieldResult::End => return None,
                ReadFieldResult::Field { record_end } => {
                    // What ended the cell has been read too, unless that was the end of the text.
                    let written = &self.text[start..self.at - usize::from(read > 0)];
                    let start = start + written.len() - written.trim_start().len();
                    return Some((start..start + written.trim().len(), record_end));
                }
            }
        }
    }
}

pub(super) fn is_blank(cell: &str) -> bool {
    cell.is_empty() || cell.starts_with('"') && contents(cell).is_some_and(|it| it.is_empty())
}

/// What a cell says, unless its opening quote is not closed at its end.
pub(super) fn contents(cell: &str) -> Option<std::borrow::Cow<'_, str>> {
    let Some(rest) = cell.strip_prefix('"') else { return Some(cell.into()) };
    let inner = rest.strip_suffix('"')?.trim();
    if !inner.contains('"') {
        return Some(inner.into());
    }
    inner.split("\"\"").all(|part| !part.contains('"')).then(|| inner.replace("\"\"", "\"").into())
}
