//! A sheet of an xlsx workbook as tab-separated text, one line for each row.
//!
//! Text cells are quoted, and numbers, dates and times are written bare in one fixed form. A formula
//! gives the value that the spreadsheet last saved for it.

use std::fmt::Write;
use std::io::Cursor;

use acsolver_ir::Interrupt;
use calamine::{DataRef, ExcelDateTime, Reader, SheetType, Xlsx, XlsxError};

use super::header::Header;
use super::{Column, Sheet, too_large};
use crate::parameters::MAX_TABLE;

type Workbook = Xlsx<Cursor<Vec<u8>>>;

/// The sheet of this name, or else the only one that has the columns, or else the first.
pub(super) fn read(
    bytes: Vec<u8>,
    name: Option<&str>,
    columns: &[Column],
    interrupt: &Interrupt,
) -> Result<Sheet, String> {
    let mut workbook = Workbook::new(Cursor::new(bytes)).map_err(damaged)?;
    let sheets = workbook.sheets_metadata().iter().filter(|it| it.typ == SheetType::WorkSheet);
    let mut names: Vec<String> = sheets.map(|sheet| sheet.name.clone()).collect();
    let all = names.join("`, `");
    if let Some(name) = name {
        names.retain(|other| other.trim().to_lowercase() == name.trim().to_lowercase());
    }
    let mut chosen: Option<(String, String, bool)> = None;
    for name in names {
        let text = text_of(&mut workbook, &name, interrupt)?;
        let fits = Header::find(&text, columns, true).is_complete();
        match &chosen {
            Some((other, _, true)) if fits => {
                return Err(format!(
                    "the sheets `{other}` and `{name}` both have these columns; end the path with \
                     `#{other}` to choose one"
                ));
            }
            Some(_) if !fits => {}
            _ => chosen = Some((name, text, fits)),
        }
    }
    let sheet = chosen.map(|(_, text, _)| Sheet { text, is_workbook: true });
    sheet.ok_or_else(|| format!("it has no such sheet, only `{all}`"))
}

fn damaged(error: XlsxError) -> String {
    format!("it is no sound xlsx file ({error})")
}

fn text_of(workbook: &mut Workbook, name: &str, interrupt: &Interrupt) -> Result<String, String> {
    let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let (mut text, mut last) = (String::new(), None);
    while let Some(cell) = cells.next_cell().map_err(damaged)?
        && !interrupt.is_raised()
    {
        if *cell.get_value() == DataRef::Empty {
            continue;
        }
        let (row, column) = cell.get_position();
        if last >= Some((row, column)) {
            return Err("its cells are out of order".to_owned());
        }
        let (last_row, last_column) = last.replace((row, column)).unwrap_or((0, 0));
        let (lines, tabs) =
            (row - last_row, if row > last_row { column } else { column - last_column });
        if text.len() as u64 + u64::from(lines) + u64::from(tabs) > MAX_TABLE as u64 {
            return Err(too_large());
        }
        text.extend(std::iter::repeat_n('\n', lines as usize));
        text.extend(std::iter::repeat_n('\t', tabs as usize));
        write_cell(&mut text, cell.get_value()).expect("a string takes any text");
    }
    Ok(text)
}

fn write_cell(text: &mut String, value: &DataRef<'_>) -> std::fmt::Result {
    let mut quoted = |contents: &str| write!(text, "\"{}\"", contents.replace('"', "\"\""));
    match value {
        DataRef::String(contents)
        | DataRef::DateTimeIso(contents)
        | DataRef::DurationIso(contents) => quoted(contents),
        DataRef::SharedString(contents) => quoted(contents),
        DataRef::Int(value) => write!(text, "{value}"),
        // A spreadsheet shows 15 digits. The rest is the noise of binary fractions, as in 0.1 + 0.2.
        DataRef::Float(value) if value.fract() != 0.0 => {
            write!(text, "{}", format!("{value:.14e}").parse().unwrap_or(*value))
        }
        DataRef::Float(value) => write!(text, "{value}"),
        DataRef::Bool(value) => write!(text, "{value}"),
        DataRef::DateTime(value) => write_time(text, value),
        DataRef::Error(error) => write!(text, "{error}"),
        DataRef::Empty => Ok(()),
    }
}

fn write_time(text: &mut String, value: &ExcelDateTime) -> std::fmt::Result {
    const MILLISECONDS_PER_DAY: f64 = 86_400_000.0;
    /// The day after 9999-12-31, where the dates of spreadsheets end.
    const END_OF_DATES: f64 = 2_958_466.0;
    let days = value.as_f64();
    let milliseconds = if value.is_duration() || !(1.0..END_OF_DATES).contains(&days) {
        text.push_str(if days < 0.0 { "-" } else { "" });
        (days.abs() * MILLISECONDS_PER_DAY).round() as u64
    } else {
        let (year, month, day, hours, minutes, seconds, rest) = value.to_ymd_hms_milli();
        write!(text, "{year:04}-{month:02}-{day:02}")?;
        let seconds = u64::from(hours) * 3600 + u64::from(minutes) * 60 + u64::from(seconds);
        if (seconds, rest) == (0, 0) {
            return Ok(());
        }
        text.push(' ');
        seconds * 1000 + u64::from(rest)
    };
    let (seconds, rest) = (milliseconds / 1000, milliseconds % 1000);
    write!(text, "{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)?;
    if rest > 0 { write!(text, ".{rest:03}") } else { Ok(()) }
}
