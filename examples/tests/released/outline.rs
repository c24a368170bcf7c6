//! Parses the files named on the command line as one program, and prints an outline of it.

use std::process::ExitCode;

use acsolver_parser::ir::{Failure, Sources, Terms};
use acsolver_parser::{Options, decode, parse};

const SAMPLE: &str = "step = {0..3}. edge(a, b). { on(S) } :- step(S).";

pub(crate) fn main() -> std::io::Result<ExitCode> {
    let (mut sources, mut terms, mut files) = (Sources::default(), Terms::default(), Vec::new());
    for path in std::env::args().skip(1) {
        let text = decode(std::fs::read(&path)?).text;
        files.extend(sources.add(path, text));
    }
    if files.is_empty() {
        files.extend(sources.add("sample", SAMPLE.to_owned()));
    }
    let (diagnostics, status) = match parse(&files, &mut sources, &mut terms, &Options::default()) {
        Ok(parsed) => {
            let (statements, facts) = (parsed.program.statements, parsed.program.facts);
            let (dialect, facts) = (parsed.dialect, facts.iter().count());
            println!("{dialect}: {facts} facts, {} other statements", statements.len());
            (parsed.diagnostics, ExitCode::SUCCESS)
        }
        Err(Failure::Invalid(errors)) => (errors, ExitCode::FAILURE),
        Err(other) => return Err(std::io::Error::other(other)),
    };
    for diagnostic in diagnostics {
        eprintln!("{}", diagnostic.render(&sources, false));
    }
    Ok(status)
}
