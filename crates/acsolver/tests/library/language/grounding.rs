//! Rules over two steps and five times, against the same rules with all of that ground.

use super::{STEPS, answer_sets, answers, ground_text};
use crate::loader;

const GROUND_STEPS: &str = "time(0..4). step(0..1). { at(S,T) : time(T) } = 1 :- step(S).\n";
const SHOWN: &str = "\n#show at/2. #show p/0. #show q/0. #show p/1. #show q/1.";

/// `plain` says the same as `hybrid` with all sorts spelt out, and without declarations.
fn assert_means(hybrid: &str, plain: &str) {
    let expected = answer_sets(loader(&format!("{GROUND_STEPS}{plain}{SHOWN}")));
    let text = format!("{STEPS}{hybrid}{SHOWN}");
    assert_eq!(answer_sets(loader(&text)), expected, "{hybrid}");
    let ground = ground_text(&text);
    assert_eq!(answer_sets(loader(&ground)), expected, "{hybrid}\nas\n{ground}");
}

/// Each line spells out its sorts.
fn assert_each(programs: &str) {
    for rules in programs.lines().map(str::trim).filter(|line| !line.is_empty()) {
        let plain = rules.split_once("#defined").map_or(rules, |(before, _)| before);
        assert_means(rules, plain);
    }
}

#[test]
fn mixed_atoms() {
    assert_each(
        "p :- not at(_,3).
         p(S) :- step(S), not at(S,_). q(S) :- at(S,_).
         p :- at(0,T), time(T+1), not at(_,T+1).
         p :- at(0,1..2). q :- not at(1,3..4).
         p :- at(0..1,T), T > 3.
         p :- at(0,2*X). q :- at(0,X+1), X > 1.
         p :- not not at(0,3). q :- time(T), not not at(1,T), T > 2.
         h(2). p :- at(0,T), h(T). q(T) :- h(T), at(1,T).",
    );
    assert_means("p(S) :- not at(S+1,2), step(S). q :- not at(0,9).", "p(0) :- not at(1,2).");
}

#[test]
fn comparisons() {
    assert_each(
        "p :- at(0,T), T = 1..3. q :- at(0,A), at(1,B), 2 = A..B.
         p :- at(0,T), T < a. q :- at(0,T), T > f(1).
         w(a;1). p(W) :- w(W), at(0,T), T + W > 3. q(W) :- w(W), at(0,T), not T + W > 3.
         w(0;2). p(W) :- w(W), at(0,T), T / W > 0. q(W) :- w(W), at(0,T), not T \\ W > 0.
         p :- at(0,A), at(1,B), (A,0) < (B,1). q :- at(0,A), at(1,B), (A,B) = (B,2).
         w(a;3;7). p(W) :- w(W), time(W). q :- at(0,T), not time(T+2).
         p(X) :- 1 <= X <= 3, at(0,T), T > X.
         p(Z) :- step(N), N = Z+1, at(0,T), T > Z+2.
         p :- at(0,T), N = 1..2, time(N), N*T = 4. q :- at(0,T), T**2 > 3, T = 0..4.
         p :- at(0,T), -T/2 = -1. q :- at(0,T), (T-3)\\2 = -1.
         p | T > 2 :- at(0,T). not at(1,0) :- p.",
    );
}

#[test]
fn constraints_in_conditions() {
    assert_each(
        "p :- at(0,T), #count { S : at(S,U), U >= T } >= 2.
         p(N) :- N = #count { S,T : at(S,T), T >= 2 }.
         p :- T > 1 : at(S,T). q :- at(S,(2;3)) : step(S).
         { q(0..1) }. p :- q(S) : at(S,T), T > 2.
         p :- 2 { at(S,3) : step(S) }. q :- { at(S,T) : at(S,T), T > 2 } = 1.
         { q(S) : at(S,U), U > T } 1 :- at(0,T).
         q(S) : at(S,T), T > 2 :- step(0).",
    );
}

#[test]
fn aggregates_over_constraint_terms() {
    assert_each(
        "p :- X = #sum { T,S : at(S,T) }, X > 5.
         { q(1..3) }. p :- at(0,T), T = #sum { X : q(X) }.
         p :- #max { T,S : at(S,T) } = 3. q :- 1 < #min { T : at(S,T); a : p } != 3.
         { q(0..1) }. p :- #max { T : at(S,T), q(S) } < 2.
         p :- #count { T : at(S,T) } = 1. q :- #sum+ { T-2,S : at(S,T) } = 1.
         p :- at(0,T), T = #count { S : at(S,U), U >= T }.
         p :- #sum { T : at(0,T); 2 : step(0) } = 2.
         p(0). p(S+1) :- step(S), #sum { T,S : at(S,T), p(S) } > 2.
         p :- not q. q :- #sum { T,S : at(S,T), not p } > 5.",
    );
}

#[test]
fn elements_with_existential_variables_of_the_rule() {
    assert_each(
        "p :- time(X), X > T : at(S,T).
         { q(0..1) }. p :- time(X), X < 2, q(S) : at(S,T), T > X.
         :- time(X), #count { S : at(S,T), T <= X < T+2 } > 1.
         p :- time(X), #sum { S+1,S : at(S,T), T <= X < T+2; -1,a : X > 2 } = 2.
         p :- time(X), #count { a : at(0,1); b : at(1,X), X > 2 } = 2.
         p :- time(X), #sum { T-X,S : at(S,T), T >= X } = 3.
         p :- time(X), X > 0, not #count { S : at(S,T), T <= X } != X.
         p :- time(X), #max { T+X : at(S,T), T < X } = 5.",
    );
}

#[test]
fn costs() {
    assert_each(
        "#minimize { D : at(0,A), at(1,B), D = |B - A - 1| + B }.
         #minimize { T : at(0,T) }. :- at(0,T), T < 2. { p }. :~ not p. [2] :~ p. [1]
         #minimize { 1,T : at(S,T) }. :- at(0,T), T < 2.
         #maximize { T@S,S : at(S,T), T < 4 }.
         :~ X = #sum { T,S : at(S,T) }. [X-3] :- at(0,0).
         { p; q }. :- not p, not q. :~ p, at(0,T). [T+1] :~ q, at(0,T). [T+1]",
    );
}

#[test]
fn defined_predicates() {
    assert_each(
        "d(1..2). d(4). p :- at(0,T), d(T). q :- not d(_). #defined d(time).
         d(S,T) :- step(S), time(T), T > S+2. p :- at(0,T), not d(_,T). q(S) :- d(S,3). #defined d(step,time).
         d(0..1). -d(T) :- time(T), not d(T). p :- at(0,T), -d(T). #defined d(time).
         { p }. d(0..1). -d(T) :- time(T), p, T > 0. #defined d(time).
         { p }. d(0). -d(S) :- step(S), p. #defined d(step).
         d(T) :- time(T), T != A : at(S,A). p :- d(X), d(X+1), d(X+2). #defined d(time).
         d(T) :- time(T), #count { S : at(S,A), A <= T } >= 2. p :- d(2). q :- not d(3). #defined d(time).
         d(S) :- at(S,T), T > 2. e :- d(S). p :- e. q :- d(S) : step(S). #defined d(step), e.
         { q(0..1) }. d(S) :- q(S). d(S) :- step(S), d(1-S), at(S,1). p(S) :- d(S). #defined d(step).
         { q(0..1) }. d(S) :- q(S), #count { Z : step(Z), Z < S, d(Z) } = 0. p(S) :- d(S). #defined d(step).",
    );
}

#[test]
fn directives_and_formulas() {
    assert_each(
        "#show late(S,T+2) : at(S,T), T > 2.
         { q }. #edge (0,1) : at(0,T), T > 2. #edge (1,0) : q.
         #formula at(0,1) | not at(1,2) -> p.
         #show time/1. #show step/1.",
    );
    assert_means("sort(X) = time. p(S) :- not at(S,X), X > 3.", "p(S) :- step(S), not at(S,4).");
}

#[test]
fn declared_atoms_exist_within_their_sorts() {
    let text = "s = {1..2}. #regular p(s), q(s). p(0). p(2). p(2..3). q(X) :- not p(X).";
    assert_eq!(answers(text), ["p(2) q(1)"]);
    assert_eq!(answers("s = {1..2}. #regular p(s). { p(X) } = 1."), ["p(1)", "p(2)"]);
    assert_eq!(answers("a(1,2). #domain a(X,Y). p(X+1). #show p/1."), ["p(2)"]);
    assert_eq!(answers("s = {a}. #mixed m(s)."), ["-m(a)", "m(a)"]);
    assert_eq!(answers("s = {}. #csort(s). #mixed m(s)."), [""; 0]);
}

#[test]
fn each_instance_of_a_cr_rule_is_a_rule() {
    assert_eq!(answers("p(1..2) :+ . :- not p(1)."), ["p(1)"]);
    assert_eq!(answers("q(1..2). p :+ q(_). :- not p. #show p/0."), ["p"]);
    let late = "r(S): late(S) :+ at(S,T), T > 3. :- not late(0), not late(1). prefer(r(1),r(0)).";
    assert_eq!(answers(&format!("{STEPS}{late} #show late/1.")), ["late(1)"]);
}

#[test]
fn comparisons_bind_beside_a_mixed_value_as_they_do_in_plain_rules() {
    let head = "#mixed m(nat). :- m(T), T > 0. #defined big(term). big(X) :- X > 1. #show a/1.";
    for (body, expected) in [
        ("0 < X < Y < 4", "a(1) a(2)"),
        ("0 < X, X < Y, Y < 4", "a(1) a(2)"),
        ("0 < 2*X < 5", "a(1) a(2)"),
        ("not X < 1, not X > 2", "a(1) a(2)"),
        ("X = Z + 1, 0 < Z < Y < 4, T < Z", "a(2) a(3)"),
        ("0 < X < Y < 4, not big(X)", "a(1)"),
        // `Y` bounds nothing that has to be regular, so it stays rational.
        ("0 < X < 3, X < Y < 2.5, T < Y", "a(1) a(2)"),
    ] {
        assert_eq!(answers(&format!("{head} a(X) :- m(T), T < X, {body}.")), [expected], "{body}");
    }
    let choice = "2 { a(X) : T < X, 0 < X < Y < 4 } :- m(T).";
    assert_eq!(answers(&format!("{head} {choice}")), ["a(1) a(2)"]);
}
