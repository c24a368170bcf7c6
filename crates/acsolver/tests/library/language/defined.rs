//! Defined predicates that do not close, or that have rules of both signs.

use acsolver::Options;

use super::answers;
use crate::{answers_with, loader};

#[test]
fn the_two_signs_clash_without_being_called() {
    let count = |rules: &str| answers(&format!("#defined h(term,real). {rules}")).len();
    assert_eq!(count("h(f,T) :- T > 1. -h(f,T) :- T < 2."), 0);
    assert_eq!(count("h(f,T) :- T > 1. -h(f,T) :- T <= 1. -h(g,T) :- T < 2."), 1);
    assert_eq!(count("h(f(1),3). -h(f(X),T) :- T > 2*X."), 0);
    assert_eq!(count("h(f(2),3). -h(f(X),T) :- T > 2*X."), 1);
    assert_eq!(count("{ on(a;b) }. h(F,T) :- on(F), T > 1. -h(F,5) :- F != b."), 2);
}

#[test]
fn signs_that_cannot_clash_ask_for_nothing() {
    // A call of `c(0)` would call `c(-1)`, and so on without end.
    assert_eq!(answers("#defined c(term). c(0). c(N+1) :- c(N). -c(a). ok."), ["ok"]);
}

#[test]
fn a_call_is_well_founded_or_an_error() {
    // The loop from 1,000 to 6,000 is too long for the search before solving to find it.
    let rules = "#defined p(nat). p(X) :- 0 < X < 100, not p(X/2).
        p(X) :- 1000 <= X < 6000, not p(X+1). p(6000) :- not p(1000).";
    let call = |n: u64| {
        let warned = |warning: acsolver::Diagnostic| panic!("{warning}");
        let program = loader(&format!("{rules} ok :- p({n}).")).on_warning(warned).load()?;
        let answers = program.solve(&Options::new());
        answers.map(|answer| Ok(answer?.to_string())).collect::<Result<Vec<_>, acsolver::Error>>()
    };
    assert_eq!(call(6).unwrap(), ["ok"]);
    let error = call(1_500).unwrap_err().to_string();
    assert!(error.contains("depends negatively on itself"), "{error}");
}

#[test]
fn a_quantifier_over_two_calls_is_decided_on_each_candidate() {
    // A lamp dims by two a minute from each time it is touched, and is steady before.
    let rules = "#defined touch(time), quiet(time,time), glow(power,time).
        { early; late }. touch(2) :- early. touch(4) :- late. touch(T) :- at(_,T), T > 0.
        #defined broken(time,time). broken(A,B) :- touch(T), time(A), time(B), A < T < B.
        quiet(A,B) :- time(A), time(B), not broken(A,B).
        glow(12,T) :- quiet(0,T).
        glow(G,T) :- touch(S), S < T, quiet(S,T), glow(F,S), G = F - 2*(T-S).
        dark :- glow(G,T), glow(H,T), G + H < 3. #show early/0. #show late/0. #show dark/0.";
    let sorts = "time = {0..7}. power = {0..12}. hand = {1..2}.";
    let mixed = format!("{sorts} #csort(time, power). #mixed at(hand,time). {rules}");
    let ground = format!("{sorts} 1 {{ at(H,T) : time(T) }} 1 :- hand(H). {rules}");
    let [mixed, ground] = [mixed, ground.replace("#defined", "#regular")]
        .map(|text| answers_with(loader(&text), Options::new().project(true)));
    assert_eq!(mixed, ground);
}
