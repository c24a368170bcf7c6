//! The atoms of a predicate as a table for a spreadsheet.

use std::io;

use acsolver::{Answer, Symbol};

use crate::values::Table;

/// A row for each shown atom of the predicate, with a cell for each argument.
pub(crate) fn csv(table: &Table, answer: &Answer) -> io::Result<Vec<u8>> {
    let name = table.name.trim_start_matches('-');
    let is_wanted = |atom: &Symbol| {
        (atom.name(), atom.is_negative()) == (Some(name), name != table.name)
            && table.arity.is_none_or(|arity| arity == atom.arguments().len())
    };
    let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
    for atom in answer.atoms().filter(is_wanted) {
        writer.write_record(atom.arguments().map(|argument| cell(&argument)))?;
    }
    writer.into_inner().map_err(csv::IntoInnerError::into_error)
}

/// A spreadsheet would run text that starts like a formula, and read `1/3` as a date. An apostrophe
/// before either keeps it text.
fn cell(value: &Symbol) -> String {
    let text = value.as_str().map_or_else(|| value.to_string(), String::from);
    let is_misread = match value.as_number() {
        Some(_) => text.contains('/'),
        None => {
            text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@'])
        }
    };
    if is_misread { format!("'{text}") } else { text }
}
