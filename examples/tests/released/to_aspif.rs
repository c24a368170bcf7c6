//! Grounds the files named on the command line, and prints aspif that any ASP solver reads.

use std::error::Error;
use std::process::ExitCode;

use acsolver_grounder::ir::{Failure, Sources, Terms};
use acsolver_grounder::parser::{aspif, decode, parse};
use acsolver_grounder::{Options, ground};

const SAMPLE: &str = "day(1..3). 1 { off(D) : day(D) } 2. :- off(D), off(D+1). #show off/1.";

pub(crate) fn main() -> Result<ExitCode, Box<dyn Error>> {
    let (mut sources, mut terms, mut files) = (Sources::default(), Terms::default(), Vec::new());
    for path in std::env::args().skip(1) {
        let text = decode(std::fs::read(&path)?).text;
        files.extend(sources.add(path, text));
    }
    if files.is_empty() {
        files.extend(sources.add("sample", SAMPLE.to_owned()));
    }
    let result = parse(&files, &mut sources, &mut terms, &Default::default())
        .and_then(|parsed| ground(parsed.program, &mut terms, &Options::default()));
    let (diagnostics, status) = match result {
        Ok(grounded) => {
            aspif::write(&grounded.program, &terms, &mut std::io::stdout().lock())?;
            (grounded.diagnostics, ExitCode::SUCCESS)
        }
        Err(Failure::Invalid(errors)) => (errors, ExitCode::FAILURE),
        Err(other) => return Err(other.into()),
    };
    for diagnostic in diagnostics {
        eprintln!("{}", diagnostic.render(&sources, false));
    }
    Ok(status)
}
