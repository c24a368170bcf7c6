//! Program text in; its tree, its dialect or its errors out.

mod aspif;
mod detection;
mod errors;
mod input;
mod invariants;
mod lparse;
mod mutation;
mod native;
mod sparc;
mod tables;

use acsolver_ir::{Failure, Sources, Terms};
use acsolver_parser::{Dialect, Options, Parsed, parse};

/// The program, or its errors as the user sees them.
fn read_with(text: &str, terms: &mut Terms, options: &Options) -> Result<Parsed, String> {
    let mut sources = Sources::default();
    let file = sources.add("test", text.to_owned()).unwrap();
    parse(&[file], &mut sources, terms, options).map_err(|failure| match failure {
        Failure::Invalid(errors) => {
            errors.iter().map(|e| e.render(&sources, false) + "\n").collect()
        }
        other => other.to_string(),
    })
}

fn forced(dialect: Dialect) -> Options {
    let mut options = Options::default();
    options.dialect = Some(dialect);
    options
}

#[track_caller]
fn read(text: &str) -> Parsed {
    read_with(text, &mut Terms::default(), &Options::default()).unwrap_or_else(|e| panic!("{e}"))
}

/// Asserts that a program is refused with a message that has all these words.
#[track_caller]
fn refused(text: &str, words: &[&str]) {
    let Err(message) = read_with(text, &mut Terms::default(), &Options::default()) else {
        panic!("accepted: {text:.200}");
    };
    for word in words {
        assert!(message.contains(word), "no {word:?} in:\n{message}");
    }
}

/// Asserts that a text in some dialect has the same tree as a native one, apart from places.
#[track_caller]
fn means(dialect: Dialect, text: &str, native: &str) {
    let mut terms = Terms::default();
    let mut tree = |text, dialect| {
        let parsed =
            read_with(text, &mut terms, &forced(dialect)).unwrap_or_else(|e| panic!("{e}"));
        let tree = format!("{:?}", parsed.program);
        let parts = tree.split("Span {").skip(1).map(|part| part.split_once('}').unwrap().1);
        tree.split("Span {").take(1).chain(parts).collect::<String>()
    };
    assert_eq!(tree(text, dialect), tree(native, Dialect::Native), "{text}  is not  {native}");
}

#[track_caller]
fn same(text: &str, other: &str) {
    means(Dialect::Native, text, other);
}
