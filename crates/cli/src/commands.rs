//! The commands. Each asks the library and prints what it says.

mod inspect;
mod reason;
mod solve;

use std::fmt;
use std::io::Write;

use acsolver::Statement;
use clap::CommandFactory;
use serde_json::{Value, json};

use crate::arguments::{Arguments, Format};
use crate::exit::{Exit, Fault};
use crate::session::Session;
pub(crate) use inspect::{check, ground};
pub(crate) use reason::{consequences, equiv, explain, query};
pub(crate) use solve::solve;

pub(crate) fn completions(session: &Session, shell: clap_complete::Shell) -> Result<Exit, Fault> {
    // The generator panics if a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "acsolver", &mut script);
    session.output().out.write_all(&script)?;
    Ok(Exit::Answered)
}

/// Prints a result in the format that was asked for.
fn print(
    session: &Session,
    text: impl Fn(&mut fmt::Formatter<'_>) -> fmt::Result,
    json: impl FnOnce() -> Value,
) -> Result<Exit, Fault> {
    match session.common.format() {
        Format::Text => write!(session.output().out, "{}", fmt::from_fn(text)),
        Format::Json => {
            // The watchdog can end the output properly until it is locked.
            let json = json();
            writeln!(session.output().out, "{json:#}")
        }
    }?;
    Ok(Exit::Answered)
}

/// The JSON fields of a statement, followed by others.
fn statement_with<const N: usize>(statement: &Statement, fields: [(&str, Value); N]) -> Value {
    let mut object = statement.location().map_or_else(
        || json!({}),
        |at| json!({ "File": at.file, "Line": at.line, "Column": at.column, "Text": statement.text() }),
    );
    for (name, value) in fields.into_iter().filter(|(_, value)| !value.is_null()) {
        object[name] = value;
    }
    object
}
