//! `#table`: files as people save them, and the facts or errors that they give.

use acsolver_ir::Terms;
use acsolver_parser::Options;

use crate::{read_with, refused};

const WORKBOOK: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/orders.xlsx");

/// The rows of a program's facts and then its warnings, or else its errors.
fn outcome(program: &str, options: &Options) -> String {
    let mut terms = Terms::default();
    let parsed = match read_with(program, &mut terms, options) {
        Ok(parsed) => parsed,
        Err(errors) => return errors,
    };
    let rows = parsed.program.facts.iter().map(|(_, row, _)| {
        row.iter().map(|&term| terms.display(term).to_string()).collect::<Vec<_>>().join(" ")
    });
    rows.chain(parsed.diagnostics.iter().map(|it| it.message.clone()))
        .collect::<Vec<_>>()
        .join(" / ")
}

fn table(columns: &str, file: impl AsRef<[u8]>) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("t.csv");
    std::fs::write(&path, file).unwrap();
    outcome(&format!("#table t({columns}) = {path:?}."), &Options::default())
}

/// A table of one column.
fn column(conversion: &str, cells: &[&str]) -> String {
    table(conversion, format!("x;y\n{};", cells.join(";\n")))
}

#[track_caller]
fn assert_has(text: &str, words: &[&str]) {
    words.iter().for_each(|word| assert!(text.contains(word), "no {word:?} in:\n{text}"));
}

#[test]
fn files_as_people_save_them_give_the_same_facts() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    for file in [
        b"job,unit cost\nsaw,2.45\n\"A, \"\"b\"\"\",1234.5".to_vec(),
        b"\xef\xbb\xbfsep=;\r\nUnit_Cost;Note;JOB\r\n2,45;\"a;\r\nb\";saw\r\n;;\r\n1.234,50;;A, \"b\"\r\n".to_vec(),
        b"Orders, week 12\n\n,job , UNIT  COST,\n, saw, 2.45,\n\n,\"A, \"\"b\"\"\",\"1,234.50\",\n\n".to_vec(),
        b"job|unit-cost\rsaw|245e-2\rA, \"b\"|1'234.5\r".to_vec(),
        utf16("\u{feff}job\tunit cost\nsaw\t+2,450\nA, \"b\"\t1\u{202f}234,5\n"),
    ] {
        assert_eq!(table(r#"job, "Unit cost""#, file), r#"saw 2.45 / "A, \"b\"" 1234.5"#);
    }
    assert_has(&table("x", b"x\nCaf\xe9\n"), &["\"Café\"", "Windows-1252"]);
    assert_eq!(table("x", "x\n2,45\n"), "2.45");
    assert_eq!(table("x", "x,y\n"), "");
}

#[test]
fn a_cell_is_a_number_a_constant_or_a_string_and_never_a_program() {
    let cells = ["a_1", "X", "not", "f(1)", "1..3", "a). b(", "-x", "1 2"];
    assert_eq!(
        column("x", &cells),
        r#"a_1 / "X" / "not" / "f(1)" / "1..3" / "a). b(" / "-x" / "1 2""#
    );
    assert_eq!(
        column("x", &["007", "−.5", "1E+3", "12,34,567", "0,125"]),
        "7 / -0.5 / 1000 / 1234567 / 0.125"
    );
    assert_eq!(table("text(x), x", "x\n007\n"), "\"007\" 7");
    assert_has(&column("x", &["1", "2", "n/a"]), &["row 4, column `x`: `n/a` is no number"]);
    assert_has(&column("x", &["5 €"]), &["`5 €` is no number"]);
}

#[test]
fn other_cells_settle_what_is_ambiguous() {
    assert_eq!(column("x", &["1.234", "2,5"]), "1234 / 2.5");
    assert_eq!(column("x", &["1.234", "2.5"]), "1.234 / 2.5");
    assert_eq!(table("x, y", "x;y\n1,234;0.5"), "1234 0.5");
    assert_eq!(table("x", "x,y\n1.234,a"), "1.234");
    assert_has(&column("x", &["1,234"]), &["t.csv:2:1", "may be 1234 or 1.234"]);
    assert_has(&column("x", &["2.5", "2,5", "1.234"]), &["row 4", "may be 1.234 or 1234"]);
    assert_eq!(column("days(x)", &["01/02/1970", "13/01/1970"]), "31 / 12");
    assert_eq!(column("days(x)", &["01/02/1970", "01/13/1970"]), "1 / 12");
    assert_has(
        &column("days(x)", &["03/03/2026", "03/04/2026"]),
        &["row 3", "day or the month first"],
    );
}

#[test]
fn dates_and_times_are_counted_from_1970_or_from_midnight() {
    for cell in [
        "2026-03-02 08:30",
        "2026/3/2 8:30:00",
        "2026-03-02T08:30:00.000Z",
        "2026-03-02T10:00+01:30",
        "2.3.2026 8:30",
        "2 Mar 2026 8:30 AM",
        "March 2, 2026, 8:30am",
        "02-Mar-2026 08:30",
    ] {
        assert_eq!(column("minutes(x)", &[cell]), "29540670", "{cell}");
    }
    let times = ["0:45", "36:00", "12:00 AM", "12:15 pm", "0:00:30", "-1:30"];
    assert_eq!(column("minutes(x)", &times), "45 / 2160 / 0 / 735 / 0.5 / -90");
    assert_eq!(
        column("days(x)", &["1969-12-31", "2000-02-29", "2000-12-31 12:00"]),
        "-1 / 11016 / 11322.5"
    );
    assert_eq!(column("seconds(x)", &["1970-01-02"]), "86400");
    for cell in [
        "1900-02-29",
        "2026-04-31",
        "2026-13-01",
        "3/4/26",
        "45",
        "8:60",
        "13:00 pm",
        "é:é",
        "2026-03-02 25:00",
    ] {
        assert_has(&column("days(x)", &[cell]), &["is no date and no time"]);
    }
}

#[test]
fn a_fault_names_its_file_row_and_column() {
    for (file, words) in [
        ("x,y\n\n1,\n", ["t.csv:3:3", "row 3, column `y`: the cell is empty"]),
        ("x,y\n\"a\nb\",1\n2", ["t.csv:4:2", "row 3, column `y`: the cell is empty"]),
        ("x,y\n1,2,5", ["t.csv:2:5", "more cells than there are headers"]),
        ("x,y,z\n1,2,\"a\n3,4,b\n", ["t.csv:2:5", "quote is not closed"]),
        ("x,y\n1,#DIV/0!", ["t.csv:2:3", "error of a formula"]),
        ("x,y\n1,12345678901234567890", ["t.csv:2:3", "`text(...)`"]),
        ("x,y,Y\n1,2,3", ["t.csv:1:5", "two columns"]),
        ("title\nx,z\n1,2", ["no column `y`", "`x`, `z`"]),
        ("", ["no column `x`", "empty"]),
        ("PK\x03\x04", ["t.csv", "no sound xlsx file"]),
    ] {
        assert_has(&table("x, y", file), &words);
    }
    assert_has(&table("length", "job,Lenght\n"), &["did you mean `Lenght`?"]);
    refused("#table t(x) = \"no such file\".", &["test:1:15", "no such file"]);
    refused("#table t(x) = data.", &["must be a string", "-c"]);
    refused("#table t(hours(x)) = \"a\".", &["cannot be read as `hours`"]);
}

/// The workbook has a cover sheet, and two with orders, of which only the first has times.
#[test]
fn a_workbook_gives_the_sheet_that_is_named_or_that_fits() {
    let read = |columns: &str, sheet: &str| {
        let mut options = Options::default();
        options.constants.push(format!("data={:?}", format!("{WORKBOOK}{sheet}")));
        outcome(&format!("#const data = \"none\". #table t({columns}) = data."), &options)
    };
    assert_eq!(
        read("job, cost, text(code), minutes(due), minutes(pause)", ""),
        r#"saw 1.234 "007" 29540670 45 / "Café \"2\"" 0.3 "12" 29541600 2160"#
    );
    assert_eq!(read("job, cost", "#week 13"), "drill 5");
    assert_has(&read("job, cost", ""), &["`Week 12` and `Week 13`", "`#Week 12`"]);
    assert_has(&read("job", "#Week 14"), &["no such sheet", "`Cover`"]);
    assert_has(&read("job, note", ""), &["orders.xlsx:4:", "row 4, column `note`"]);
}

#[test]
fn a_text_that_may_include_nothing_reads_no_table() {
    let mut options = Options::default();
    options.forbid_includes = true;
    assert_has(&outcome(&format!("#table t(job) = {WORKBOOK:?}."), &options), &["switched off"]);
}
