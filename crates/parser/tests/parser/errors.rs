use acsolver_ir::Terms;
use acsolver_parser::Options;

use crate::{read, read_with, refused};

#[test]
fn near_misses_name_their_fix() {
    for (text, fix) in [
        ("a :- X =< 3.", "write `<=`"),
        ("a :- X => 3.", "write `>=`"),
        (r"a :- \+ b.", "write `not`"),
        (r"a :- X \= Y.", "write `!=`"),
        (r"a :- X =\= Y.", "write `!=`"),
        ("a :- X is 1.", "write `=`"),
        ("a :- b and c.", "write `,`"),
        ("a :- b && c.", "write `,`"),
        ("a :- b & c.", "with `,`"),
        ("a :- !b.", "`not p`"),
        ("a :- ~b.", "`not p`"),
        ("a <- not b.", "write `:-`"),
        ("a(X) : - b(X), X > 1 :- c :- d.", "`.`"),
        ("a v b.", "`|`"),
        ("// note\na.", "`%`"),
        ("p(“a. b”).", "straight quotes"),
        ("p(‘a’).", "straight"),
        ("p(1...3).", "two dots"),
        ("p(3 – 1).", "plain hyphen"),
        ("Bird(tweety).", "lower-case"),
        ("p(café).", "ASCII"),
        ("p(a,).", "remove the `,`"),
        ("a :- b,.", "remove the `,`"),
        ("p(a b).", "`,` is missing"),
        ("p(a)).", "remove it"),
        ("q :- p(X.", "close it with `)`"),
        ("#shwo p/1.", "`#show`"),
        (r#"p("a\t")."#, r"`\\`"),
        ("p(\"a).\nq.", "not closed"),
        ("a. %* b.", "`*%`"),
        ("p(a|b).", "`;`"),
        ("a :- not not not b.", "`not a`"),
        ("p(9223372036854775808).", "overflow"),
        ("#const n = 1..2.", "interval"),
        ("#mixed at/2.", "sorts"),
    ] {
        refused(text, &["test:1:", fix]);
    }
}

#[test]
fn a_missing_full_stop_is_located_where_it_belongs() {
    refused("a :- b % c\n\nc :- d.", &["missing full stop", "test:1:7"]);
    refused("p(1).\np(2)", &["missing full stop", "test:2:5"]);
    refused("#show p/1\n#show q/1.", &["missing full stop", "test:1:10"]);
}

#[test]
fn an_arrow_that_is_a_comparison_gets_a_warning() {
    assert!(read("a <- b.").diagnostics[0].message.contains("`<-`"));
    assert!(read("a :- X<-1.").diagnostics.is_empty());
}

#[test]
fn missing_features_are_named() {
    refused("#script (python)\nimport a.b\n#end.\na.", &["`#script`"]);
    refused("p(@f(1)).", &["`@f`"]);
    refused("&diff { a - b } <= 3.", &["theory", "`&diff`"]);
    refused(":- a, &sum { x } > 3.", &["theory", "`&sum`"]);
    refused("#theory t { }.", &["`#theory`"]);
    refused("#program step(t).", &["`#program step`"]);
    refused("#include <incmode>.", &["incmode"]);
}

#[test]
fn each_faulty_statement_is_reported_once() {
    let errors =
        |text: &str| read_with(text, &mut Terms::default(), &Options::default()).unwrap_err();
    let message = errors("p(a.b).\nfine.\nq :- r(.\nfine.\ns(\"é\",,).");
    assert_eq!(message.matches("error:").count(), 3, "{message}");
    assert!(
        ["test:1:4", "test:3:8", "test:5:7"].iter().all(|at| message.contains(at)),
        "{message}"
    );
    assert_eq!(errors(&"p(,).\n".repeat(1000)).matches("error:").count(), 20);
}

#[test]
fn numbers_from_elsewhere_get_their_spelling() {
    for (text, advice) in [
        ("p(.5).", "`0.5`"),
        ("p(X) :- X = .5.", "`0.5`"),
        ("p(1e-3).", "no exponent"),
        ("a :- p(X), X > 1e3.", "no exponent"),
        ("p(8:30).", "`8*60 + 30`"),
        ("a :- p(T), T > 8:30.", "`8*60 + 30`"),
        ("a :- p(S), S % 60 > 3.\nb.", "the remainder"),
        ("q(S % 60) :- p(S).\nb.", "the remainder"),
        ("a :- p(S), S #< 3.", "without `#`"),
        ("a :- p(S) % 60 is enough\nb.", "end this line"),
    ] {
        refused(text, &[advice]);
    }
    let notes = crate::read("a :- p(S), S mod 60 > 3.").diagnostics;
    assert!(notes[0].message.ends_with("the native remainder is `\\`"), "{notes:?}");
}
