//! The file of `--start`: an earlier report, or atoms.

use std::path::Path;

use acsolver::{Error, Interrupt, Symbol};
use serde_json::Value;

use crate::exit::Fault;

/// The atoms of the last answer that the file has.
pub(crate) fn read(path: &Path, interrupt: &Interrupt) -> Result<Vec<Symbol>, Fault> {
    let bytes = std::fs::read(path).map_err(|cause| Error::Unreadable(path.into(), cause))?;
    let (name, text) = (path.display().to_string(), acsolver::decode(bytes).text);
    let after_brace = text.trim_start().strip_prefix('{').map(str::trim_start);
    let atoms = if after_brace.is_some_and(|rest| rest.starts_with(['"', '}'])) {
        let report = serde_json::from_str(&text).map_err(|error| {
            Fault::Unusable(format!("{name} is not a whole JSON report: {error}"))
        })?;
        of_json(&report)
    } else {
        of_text(&text).into()
    };
    // Places in messages count within the atoms, where those are only a part of the file.
    let name = if atoms == text { name } else { format!("<the last answer of {name}>") };
    Ok(acsolver::read_atoms(&name, &atoms, interrupt)?)
}

/// The last witness that has atoms, or else the candidate.
fn of_json(report: &Value) -> String {
    fn list(value: &Value) -> &[Value] {
        value.as_array().map_or(&[], Vec::as_slice)
    }
    let witnesses = list(&report["Call"]).iter().flat_map(|call| list(&call["Witnesses"]));
    let mut newest_first = witnesses.rev().chain([&report["Candidate"]]);
    let atoms = newest_first.find_map(|witness| witness.get("Value")).map_or(&[][..], list);
    atoms.iter().filter_map(Value::as_str).collect::<Vec<_>>().join("\n")
}

/// The line of the last answer if the text is a report, and else all of it.
fn of_text(text: &str) -> &str {
    let is_heading = |line: &str| line.starts_with("Answer: ") || line.starts_with("Candidate:");
    let is_summary = |line: &str| line.starts_with("Models ") && line.contains(" : ");
    let answer = text.lines().zip(text.lines().skip(1)).filter(|(line, _)| is_heading(line)).last();
    answer.map_or(if text.lines().any(is_summary) { "" } else { text }, |(_, atoms)| atoms)
}
