use acsolver_ir::Terms;
use acsolver_parser::Dialect::{self, Lparse, Native, Sparc};

use crate::{forced, read, read_with, refused};

#[test]
fn dialects_are_told_apart() {
    let cases: &[(&str, Dialect)] = &[
        ("", Native),
        ("a :- v(X;Y), w(X,Y). hide. weight(a,3). sorts. rules :- predicates.", Native),
        ("%*\nsorts\n#s = {a}.\n*% a.", Native),
        ("#domain d(X). a :- #count { X } > 1.", Native),
        ("#domain d(X). #show a/0.", Native),
        ("#domain d(X). {a; b}.", Native),
        ("#domain d(X). assign(X, 1).", Native),
        ("#domain d(X). a :- v(X;Y).", Lparse),
        ("{a, b}.", Lparse),
        ("const n = 1.", Lparse),
        ("{a}. minimize {a}.", Lparse),
        ("%*** title\na.", Lparse),
        ("a :- b : c : d.", Lparse),
        ("#hide. #show a/0. {a}.", Lparse),
        ("#mixed at(t). {a, b}. #minimize { T : at(T) }.", Lparse),
        ("#const n = 1. sorts #s = 1..n. predicates p(#s). rules p(1).", Sparc),
        ("%* title\npredicates\np().\nrules\n:- p.", Sparc),
    ];
    for &(text, dialect) in cases {
        let parsed = read(text);
        assert_eq!(parsed.dialect, dialect, "{text}");
        let noted =
            parsed.diagnostics.iter().any(|note| note.message.contains("reading the program"));
        assert_eq!(noted, dialect != Native, "{text}");
    }
}

#[test]
fn a_mixture_is_refused_with_both_places() {
    refused("{a; b}.\nhide a.", &["test:2:", "is in lparse notation", "test:1:3"]);
    refused("hide a.\n{a; b}.", &["test:2:", "is in native (clingo) notation", "test:1:"]);
    refused("{a, b}.\n:- #count { 1 : a } > 0.", &["test:1:", "lparse notation", "test:2:"]);
    refused("#s = {a}.", &["SPARC"]);
    refused("predicates p(). rules #show p/0.", &["native (clingo) notation"]);
}

#[test]
fn errors_come_from_the_dialect_that_gets_furthest() {
    refused("{a, b}.\n{c, d}.\np(.", &["test:3:3", "read as lparse"]);
    refused("{a, b} :- p(.", &["test:1:13"]);
    refused(r#"p("\t") :- a; b."#, &["escape"]);
    refused(
        "sorts\n#s = {a}\npredicates\np(#s).\nrules\np(a).",
        &["test:2:9", "missing full stop"],
    );
    refused("#const n = 1\nsorts\n#s = {a}.\npredicates\n", &["test:1:13", "missing full stop"]);
}

#[test]
fn a_forced_dialect_points_to_the_right_one() {
    let message = read_with("{a, b}.", &mut Terms::default(), &forced(Native)).unwrap_err();
    assert!(message.contains("--dialect lparse"), "{message}");
}
