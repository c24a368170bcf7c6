//! Errors and warnings point at the source, use the user's names and offer a way out.

use std::sync::{Arc, Mutex};

use acsolver::{Diagnostic, Error};

use super::STEPS;
use crate::loader;

/// The program has `^` before the place that the diagnostic must point at.
fn assert_points(diagnostic: &Diagnostic, marked: &str, words: &str) {
    let at = diagnostic.location().expect("a location");
    assert_eq!((at.line, Some(at.column - 1)), (2, marked.find('^')), "{diagnostic}");
    assert!(diagnostic.message().contains(words), "{diagnostic}");
    assert!(diagnostic.help().is_some() && !diagnostic.to_string().contains("#variable"));
}

fn cases(table: &str) -> impl Iterator<Item = (&str, String, &str)> {
    let rows = table.lines().filter_map(|line| line.trim().split_once(" => "));
    rows.map(|(marked, words)| (marked, format!("{STEPS}{}", marked.replace('^', "")), words))
}

#[test]
fn errors() {
    let table = "
        late(^When) :- at(0,When). => `When` stands in the regular atom `late/1`
        :- at(0,T), not holiday(^T). => `T` stands in the regular atom
        :- at(0,T), ^T**2 > 3. => not linear
        { p } ^T :- at(0,T). => of a head
        #disjoint { ^T : at(S,T) }. => has no duration
        #disjoint { ^T,2 : at(S,T) }. => add `S`
        #distinct { T,S : at(S,T) } ^<= 2. => takes no bound
        #cumulative { T,1,1,S : at(S,T) } ^< 2. => needs a capacity
        p :- ^#distinct { T,S : at(S,T) }. => the whole head
        #distinct { ^T,S : step(S), time(T) }. => no mixed atom fixes
        :~ at(0,T). [1@^T] => a priority
        r(^T): p :+ at(0,T). => name of a cr-rule
        ^at(0,3). => mixed predicate `at` cannot stand in a head
        { ^at(S,3) } :- step(S). => cannot stand in a head
        #mixed b. ^b :- p. => mixed predicate `b`
        p :- ^-at(0,3). => strongly negated
        #defined d(time). ^d(1) | p. => whole head
        #defined d(time). ^d(1) :+ . => whole head
        #defined d(time). d(T) :- T > 3, not ^p. p :- d(4). => `d/1` and regular predicate `p/0`
        #defined d(term). d(a). p :- not d(^X). => `d/1` leaves the variable `X` unbound under negation
        #defined d(term,term). d(^X,X). p :- d(A,B). => call of `d/2` leaves the variable `X`
        #minimize { ^T : at(Step,T) }. => add `Step`
        :- #sum { ^T,K : at(S,T), K = 1..2 } > 3. => add `S`
        #minimize { T : at(0,T); ^T : at(1,T) }. => nothing but the weight
        #minimize { ^X : time(X), X > 2 }. => no mixed atom fixes the constraint variable `X`
        p :- ^#sum { T,S : at(S,T), p } > 3. => positive recursion
        { p(S) : at(S,T), T > ^X } :- time(X). => condition of a head
        ^p :+ X = { q(X) }. => unsafe
        #formula ^time(3). => facts alone
        #mixed m(^tiem). => unknown sort `tiem`
        #mixed m(^term, time). => all terms
        ^#regular at(step, step). => declared in two ways
        { s(1..2) }. #mixed m(^s, time). => grounding does not decide it
        ^t(0..N) :- step(N). #csort(t). => facts alone
        t = {0..^horizon}. #csort(t). => needs an integer
        p :- M = #max { ^(T,S) : at(S,T) }, M > (1,0). => `M` cannot equal this weight
        p :- #sum { ^6/T : at(0,T); 1,a } = 1. => the divisor is not a known number
        #defined d(nat). ^d(N) :- N > 1000, not d(3*N - 100000). :- at(0,T), d(T). => at 50000
        #defined n(term,term). n(X,^N) :- N = #count { Y : e(X,Y), n(Y,_) }. e(a,b). p(N) :- n(a,N). => cannot recurse through the aggregate
        ^#project at/2. => regular predicate";
    for (marked, text, words) in cases(table) {
        match loader(&text).load() {
            Err(Error::Invalid(errors)) => assert_points(&errors[0], marked, words),
            _ => panic!("no error for {marked}"),
        }
    }
}

fn warnings(text: &str) -> Vec<Diagnostic> {
    let found = Arc::new(Mutex::new(Vec::new()));
    let sink = found.clone();
    loader(text).on_warning(move |warning| sink.lock().unwrap().push(warning)).check().unwrap();
    found.lock().unwrap().clone()
}

#[test]
fn slips() {
    let table = "
        :- at(^2,3). => `2` is not of the sort `step`
        :- not at(0,^7). => `7` is not of the sort `time`
        #regular p(step). p(1). ^p(5). => `5` is not of the sort `step`
        ^at(3). => `at/1` is not declared, but `at/2` is
        #defined d(time). :- ^d(1). => has no rule
        :- at(0,T), T > ^Dedline. => occurs only once
        :- at(0,T), T = 2*^Y. => ranges over the rationals
        sort(T) = time. :- #count { S : at(S,^T) } > 1. => all elements share one value
        ^minute(0..1440). => 1441 values";
    for (marked, text, words) in cases(table) {
        let found = warnings(&text);
        assert_eq!(found.len(), 1, "{marked}: {found:?}");
        assert_points(&found[0], marked, words);
    }
    assert!(
        warnings(&format!("{STEPS}:- at(S,T), at(S+1,U), D = U - T, D < 2. #show at/2."))
            .is_empty()
    );
}

#[test]
fn classification() {
    let rules = "#defined d(time). d(T) :- T > 1. p(S) :- at(S,T), d(T). { q }. q :+ .";
    let checked = loader(&format!("{STEPS}{rules}")).check().unwrap();
    let predicates = checked.predicate_classes();
    let predicates: Vec<_> =
        predicates.iter().map(|(name, class)| format!("{name} {class}")).collect();
    assert_eq!(
        predicates.join(", "),
        "step/1 regular sort, time/1 constraint sort, p/1 regular, q/0 regular, at/2 mixed, d/1 defined"
    );
    let rules: Vec<_> = checked.rule_classes().into_iter().map(|(_, class)| class).collect();
    assert_eq!(rules, ["defined over T", "middle over T", "regular", "cr-rule"]);
}

#[test]
fn recursion_through_negation_is_accepted_where_no_loop_is_met() {
    let ranked = [
        "#defined p(int). p(X) :- X != 0, not p(-X/2).",
        "#defined p(nat,nat). p(X,Y) :- X > 0, not p(X-1,Y+3). p(X,Y) :- Y > 0, not p(X,Y/2).",
        "#defined p(nat,nat). p(X,Y) :- X > Y > 0, not p(X-Y,Y). p(X,Y) :- Y > X > 0, not p(Y-X,X).",
        "#defined p(nat), q(nat). p(X) :- X > 9, not q(X+1). q(X) :- p(X/2), not p(X/3).",
    ];
    let doubtful = [
        r"#defined p(nat). p(X) :- X > 1, X\2 = 0, not p(X/2). p(X) :- X > 1, X\2 = 1, not p(3*X+1).",
        "#defined p(nat). p(X) :- 0 < X < 100, not p(X/2).
         p(X) :- 1000 <= X < 2000000, not p(X+1). p(2000000) :- not p(1000).",
    ];
    for rules in ranked.into_iter().chain(doubtful) {
        let call = if rules.contains("p(X,Y)") { "p(X,3)" } else { "p(X)" };
        let found = warnings(&format!("{rules} #mixed x(nat). :- x(X), not {call}."));
        assert!(found.is_empty(), "{rules}");
    }
}
