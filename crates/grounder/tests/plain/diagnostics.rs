//! Errors, warnings and interrupts.

use std::time::Duration;

use acsolver_grounder::Options;
use acsolver_ir::Failure;

use crate::harness::{Run, messages, run_with};

/// Checks that there is one message for each start.
#[track_caller]
fn expect(text: &str, starts: &[&str]) {
    let found = messages(text);
    let agrees = found.iter().zip(starts).all(|(message, start)| message.starts_with(start));
    assert!(agrees && found.len() == starts.len(), "{found:#?}");
}

#[test]
fn every_unsafe_rule_is_reported_once_with_its_variables() {
    expect(
        "q(1). p(Xs,Y) :- not q(Xs). 1 { r(Z) : q(W) } :- q(1;2). s(_). t(N) :- q(N*N).",
        &[
            "Error at Xs: unsafe variables `Xs`, `Y`",
            "Error at Z: unsafe variable `Z`",
            "Error at _: unsafe variable `_`",
            "Error at N: unsafe variable `N`",
        ],
    );
}

#[test]
fn what_does_not_bind() {
    for body in
        ["X > 0", "X != 1", "q(0*X)", "q(Y), 0 < X < Y", "not X = #count { 1 }", "X = #count { X }"]
    {
        expect(&format!("q(1). p(X) :- {body}."), &["Error at X: unsafe variable `X`"]);
    }
}

#[test]
fn constants_have_one_acyclic_definition() {
    expect(
        "#const a = 1. #const a = 2.",
        &["Error at #const a = 2.: constant `a` is defined twice"],
    );
    expect(
        "#const a = b. #const b = f(a).",
        &["Error at #const a = b.: the definition of constant `a` is cyclic"],
    );
}

#[test]
fn overflow_is_an_error_at_the_term() {
    expect(
        "p(2). p(X*X) :- p(X).",
        &["Error at X*X: integer overflow in `4294967296 * 4294967296`"],
    );
    expect("p(2**9999999999).", &["Error at 2**9999999999: integer overflow"]);
    expect("p(0.5). p(X*X) :- p(X).", &["Error at X*X: overflow"]);
    assert!(
        messages("p(S) :- S = #sum { 2**62,1..2 }.")[0].contains("integer overflow in this sum")
    );
}

#[test]
fn a_huge_interval_suggests_a_constraint_sort() {
    expect("t(0..10**12).", &["Error at 0..10**12: the interval 0..1000000000000 is too large"]);
    assert!(messages("t(X) :- 0 < X < 10**12.")[0].contains("#csort"));
}

#[test]
fn each_undefined_place_is_warned_about_once() {
    expect(
        "q(a;b). p(X+1) :- q(X). r(1..n).",
        &[
            "Warning at X+1: the operation `a + 1` is undefined",
            "Warning at 1..n: the interval `1..n` is undefined (give `n`",
        ],
    );
}

#[test]
fn underived_predicates_get_the_nearest_name() {
    expect(
        "colour(red). a :- color(X), colour(X,X), not other, quiet. #defined quiet/0.",
        &[
            "Warning at color(X): no rule derives `color/1` (did you mean `colour/1`?)",
            "Warning at colour(X,X): no rule derives `colour/2` (did you mean `colour/1`?)",
            "Warning at other: no rule derives `other/0` (if that is intended",
        ],
    );
}

#[test]
fn an_interrupt_names_the_rule_that_grew() {
    let Run { sources, result, .. } = run_with("n(0). m(X) :- n(X). n(X+1) :- n(X).", || {
        let options = Options::default();
        let interrupt = options.interrupt.clone();
        std::thread::spawn(move || {
            std::thread::sleep(Duration::from_millis(500));
            interrupt.raise();
        });
        options
    });
    let Err(Failure::Interrupted(Some(note))) = result else { panic!("{result:?}") };
    assert_eq!(sources.excerpt(note.span), "n(X+1) :- n(X).");
}
