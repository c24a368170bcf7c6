//! What must hold of any bytes: they give a program, or errors that have a place and can be shown.

use acsolver_ir::{Failure, Interrupt, Severity, Sources, Terms};
use acsolver_parser::{Dialect, Options, aspif, decode, parse};

fn check_errors(failure: Failure, sources: &Sources) {
    let Failure::Invalid(errors) = failure else { panic!("{failure}") };
    assert!(errors.iter().any(|error| error.severity == Severity::Error));
    for error in errors {
        assert!(sources.locate(error.span).is_some(), "no place: {error}");
        error.render(sources, false);
    }
}

/// Parses in one dialect. What fails there also goes through detection.
pub(crate) fn program(bytes: &[u8], dialect: Dialect) {
    let (mut sources, mut terms) = (Sources::default(), Terms::default());
    let file = sources.add("fuzz", decode(bytes.to_vec()).text).unwrap();
    let mut options = Options::default();
    options.forbid_includes = true;
    for dialect in [Some(dialect), None] {
        options.dialect = dialect;
        match parse(&[file], &mut sources, &mut terms, &options) {
            Ok(parsed) => {
                parsed.diagnostics.iter().for_each(|warning| drop(warning.render(&sources, false)));
                return;
            }
            Err(failure) => check_errors(failure, &sources),
        }
    }
}

/// Reads aspif. What is then written must read back with one more rule, the fact for truth.
pub(crate) fn ground_program(bytes: &[u8]) {
    let (mut sources, mut terms) = (Sources::default(), Terms::default());
    let file = sources.add("fuzz", decode(bytes.to_vec()).text).unwrap();
    let program = match aspif::read(file, &sources, &mut terms, &Interrupt::new()) {
        Ok(program) => program,
        Err(failure) => return check_errors(failure, &sources),
    };
    let mut written = Vec::new();
    if aspif::write(&program, &terms, &mut written).is_ok() {
        let file = sources.add("written", String::from_utf8(written).unwrap()).unwrap();
        let again = aspif::read(file, &sources, &mut terms, &Interrupt::new()).unwrap();
        assert_eq!(again.ground.rule_count(), program.ground.rule_count() + 1);
        assert!(again.shown.iter().map(|s| s.0).eq(program.shown.iter().map(|s| s.0)));
    }
}
