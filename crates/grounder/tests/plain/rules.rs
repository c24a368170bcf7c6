//! Heads, negation and recursion.

use crate::harness::{NONE, check, check_facts, program};

#[test]
fn stratified_programs_become_facts() {
    check_facts(
        "e(1,2;2,3;3,4). t(X,Y) :- e(X,Y). t(X,Z) :- t(X,Y), t(Y,Z). s(X) :- t(X,_), not t(_,X).
         #show s/1. #show t/2.",
        "t(1,2) t(1,3) t(1,4) t(2,3) t(2,4) t(3,4) s(1)",
    );
}

#[test]
fn constants_stratify_one_predicate() {
    check_facts(
        "p(a,0). p(a,N+1) :- p(a,N), not p(b,N). p(b,N) :- N = 2.",
        "p(a,0) p(a,1) p(a,2) p(b,2)",
    );
    check_facts("v(b,1..2). v(a,N) :- N = #count { X : v(b,X) }.", "v(b,1) v(b,2) v(a,2)");
}

#[test]
fn locally_stratified_programs_become_facts() {
    check_facts("m(X,X+1) :- X = 1..4. w(X) :- m(X,Y), not w(Y). #show w/1.", "w(2) w(4)");
}

#[test]
fn an_atom_found_false_can_be_derived_by_a_later_rule() {
    // The first stratum ends with `r(1)` false, and the next one needs it as a new row.
    let text = "w(X) | r(X) :- X = 1..2, not u(X). u(X) :- X = 1, not w(X+2).
                s(0) :- w(2). s(X+1) :- s(X), r(X). r(X) :- s(X), X < 2. #show s/1.";
    check(text, &["", "s(0) s(1) s(2)"]);
}

#[test]
fn double_negation_gives_no_support_loop() {
    check("a :- not not a.", &["", "a"]);
    check("a :- a.", &[""]);
    check("{ a }. not not a | b.", &["a", "b"]);
    check("{ a; b }. not a :- b. 1 < 2 | c. 2 < 1 | d.", &["d", "a d", "b d"]);
}

#[test]
fn strong_negation_is_consistent() {
    check("{ p(1); -p(1) }.", &["", "p(1)", "-p(1)"]);
    check("p. -p.", NONE);
}

#[test]
fn anonymous_variables_are_existential_under_negation() {
    check("{ q(f(1,1..2)) }. :- not q(f(_,2)). #show q/1.", &["q(f(1,2))", "q(f(1,1)) q(f(1,2))"]);
}

#[test]
fn a_fact_satisfies_a_disjunction() {
    check("d(1..2). w(1). w(D) | r(D) :- d(D). #show w/1. #show r/1.", &["w(1) w(2)", "w(1) r(2)"]);
    check("a | b. a :- b. b :- a.", &["a b"]);
}

#[test]
fn conditional_heads_need_their_conditions() {
    check(
        "{ q(1..2) }. p(X) : q(X).",
        &["q(1) p(1)", "q(2) p(2)", "q(1) q(2) p(1)", "q(1) q(2) p(2)"],
    );
    check("a : c. c :- a.", NONE);
    check("m(1). q :- m(1). m(X) : m(X) :- q.", &["m(1) q"]);
}

#[test]
fn elements_of_a_choice_keep_their_own_conditions() {
    check("{ q(1/(X-1)); p(X) : X > 1 } :- X = 1..2.", &["", "q(1)", "p(2)", "q(1) p(2)"]);
    check("{ q(1/(X-1)); p(X) } :- X = 1.", &["", "p(1)"]);
    check("{ a }. { not a; b } = 1.", &["", "a b"]);
}

#[test]
fn variables_that_do_not_matter_make_no_repeated_rules() {
    let rules = |text: &str| program(text).ground.rule_count();
    let data = "{ q(1..5) }. e(1..5,1..30). f(1..30,1..2). g(1..2).";
    assert_eq!(rules(&format!("{data} h(X) :- q(X), e(X,Y), f(Y,Z), g(Z).")), rules(data) + 5);
    assert!(rules("{ a(1..50); b(1..50) }. :- a(X), b(Y).") < 110);
}
