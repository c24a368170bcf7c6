//! lparse and SPARC programs, from text to answers.

use acsolver::{Dialect, Loader, OptMode, Options};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

/// The answers, or the optimal ones, sorted and with ` | ` between them.
#[track_caller]
fn answers(dialect: Dialect, text: &str) -> String {
    let program = Loader::new().dialect(dialect).text("test", text).load();
    let program = program.unwrap_or_else(|error| panic!("{error}\n{text}"));
    let options = Options::new().models(0).opt_mode(OptMode::OptN).verify(true);
    let all: Vec<_> = program.solve(&options).map(Result::unwrap).collect();
    let best = all.iter().map(|answer| answer.costs()).min();
    let optimal = all.iter().filter(|answer| Some(answer.costs()) == best);
    let mut lines: Vec<_> = optimal.map(ToString::to_string).collect();
    lines.sort();
    lines.dedup();
    lines.join(" | ")
}

#[track_caller]
fn lparse(text: &str, expected: &str) {
    assert_eq!(answers(Dialect::Lparse, text), expected);
}

#[track_caller]
fn sparc(text: &str, expected: &str) {
    assert_eq!(answers(Dialect::Sparc, text), expected);
}

#[test]
fn lparse_pools_and_ranges() {
    lparse("v(1). all :- v(1;2). some :- v(1..2). none :- not v(2;3). hide v(_).", "none some");
    lparse("1 { p(1..2), p(3;4) } 1.", "p(1) | p(2) | p(3) | p(4)");
    lparse("p(1). twice :- 2 { p(X), p(Y) }, p(X;Y).", "p(1) twice");
    lparse("p(-7 mod 3, 7 mod 3, -7 / 2).", "p(2,1,-3)");
}

#[test]
fn lparse_hides_a_predicate_with_its_negation() {
    lparse("p. -q. r(1). -r(2). hide q, r(_).", "p");
    lparse("p. -q. r(1). -r(2). hide. show r(_).", "-r(2) r(1)");
    lparse("p. q. show p.", "p q");
}

#[test]
fn the_latest_weight_declaration_above_applies() {
    let declarations = "weight p(1,1) = 7. weight p(X,Y) = X+Y. weight p(X,X) = 10. \
                        weight p(2,2) = 20. weight not p(3,Y) = 30. weight q(X) = p(X,2).";
    let program = |facts: &str, literal: &str| {
        format!(
            "{declarations} {facts} d(1..3). n(0..99). hide. show total(_).
             total(N) :- N [ {literal} : d(X) : d(Y) : X == A : Y == B ] N, n(N), at(A,B).
             weight p(X,Y) = 99."
        )
    };
    lparse(&program("at(1,1). p(1,1).", "p(X,Y)"), "total(10)");
    lparse(&program("at(1,2). p(1,2).", "p(X,Y)"), "total(3)");
    lparse(&program("at(2,2). p(2,2).", "p(X,Y)"), "total(20)");
    lparse(&program("at(3,1). p(3,1).", "p(X,Y)"), "total(4)");
    lparse(&program("at(3,1).", "not p(X,Y)"), "total(30)");
    lparse(&program("at(2,2).", "not p(X,Y)"), "total(20)");
    lparse(&program("at(2,1). q(2).", "q(X)"), "total(20)");
    lparse(&program("at(2,1). r(2).", "r(X)"), "total(1)");
}

#[test]
fn a_negative_weight_flips_its_literal() {
    lparse("a :- 0 [ not a = -1 ].", "");
    lparse("a :- 1 [ a = 2, a = -1 ].", "");
    lparse("{b}. a :- 0 [ b = -2, c = 1 ]. c.", "a c | b c");
    lparse("w(-2). {b}. a :- -2 [ b = W ] -1, w(W). hide w(_).", " | a b");
}

#[test]
fn the_last_lparse_objective_is_the_strongest() {
    lparse("1 {a, b} 1. minimize [a = 9]. minimize {b}.", "a");
    lparse("1 {a, b} 1. minimize {a}. maximize [a = 2, b].", "a");
}

#[test]
fn lparse_has_constraints_and_cr_rules() {
    lparse(
        "time(0..1000000). step(0..1). #csort(time). #mixed at(step, time). #domain time(T1;T2).
         1 {slow, fast} 1. hide step(_), time(_).
         :- at(0,T1), at(1,T2), T2 - T1 < 20. :- fast, not lucky. :- slow. lucky +- .",
        "at(0,0) at(1,20) fast lucky",
    );
}

#[test]
fn sparc_sorts_bind_and_filter() {
    let head = "sorts #n = 1..3. #f = f(#n(X), #n(Y)) : X < Y. predicates p(#n). q(#f). rules";
    sparc(&format!("{head} p(1). p(X+1) :- p(X). display p."), "p(1) p(2) p(3)");
    sparc(&format!("{head} p(2). q(f(X,Y)) :- not p(X)."), "p(2) q(f(1,2)) q(f(1,3))");
    sparc(&format!("{head} p(X) :- not p(X+2), X < 3."), "p(1)");
    sparc(&format!("{head} q(F). p(X) :- #count {{ X : q(f(X,3)) }} = X. display p."), "p(2)");
    sparc(&format!("{head} p(X*X) :- X < 2."), "p(1)");
    sparc(&format!("{head} 2 {{ q(f(1,Y)) }} 2."), "q(f(1,2)) q(f(1,3))");
    sparc(&format!("{head} p(N) :- #count {{ F : not q(F) }} = N."), "p(3)");
    sparc(
        &format!("{head} q(F). display q(f(_, 3)). #n."),
        "#n(1) #n(2) #n(3) q(f(1,3)) q(f(2,3))",
    );
}

#[test]
fn sparc_counts_supports_and_instances() {
    let head =
        "sorts #n = 1..2. predicates p(#n). a(). ok(). rules ok :- p(1), p(2). ok :- a. :- not ok.";
    sparc(&format!("{head} p(X) :+ . a :+ ."), "a ok");
    sparc(&format!("{head} {{p(X); a}}. :~ p(X). [2:1] :~ a. [3:1]"), "a ok");
}

#[test]
fn sparc_tests_membership_in_huge_sorts() {
    sparc(
        "#maxint = 1000000000.
         sorts #pair = pair(#nat(X), #nat(Y)) : X < Y. #any = #pair + {none}.
         predicates at(#any). far(#pair). sum(#nat).
         rules at(none). at(pair(999999997, 999999999)).
         at(pair(X+1, Y)) :- far(pair(X, Y)). far(P) :- at(P).
         sum(S) :- far(pair(X, Y)), S = Y - X. sum(S) :- far(pair(X, Y)), S = Y + X.
         sum(N) :- N = #count { P : at(P) }. display sum.",
        "sum(1) sum(2) sum(3)",
    );
}

fn sort_expression() -> impl Strategy<Value = String> {
    let leaves = vec![
        "#few",
        "#many",
        "(5..20000)",
        "{a, 7, f(1,1), f(a,2), g(a)}",
        "f(#few, #few)",
        "f(#mid, #mid)",
        "(f(#mid(X), #mid(Y)) : X < Y or X = Y and not(Y > X))",
        "(f(#few(X), #many(Y)) : X != Y)",
        "g(#pair)",
    ];
    prop::sample::select(leaves).prop_map(String::from).prop_recursive(3, 6, 2, |inner| {
        let operator = prop::sample::select(vec!["+", "+", "-", "*"]);
        (inner.clone(), operator, inner)
            .prop_map(|(a, operator, b)| format!("({a} {operator} {b})"))
    })
}

proptest! {
    #![proptest_config(Config {
        cases: 40,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    /// An intersection with a listed sort is computed directly, and the rules by unfolding.
    #[test]
    fn unfolded_sorts_have_the_same_members(sort in sort_expression()) {
        let program = |rules: &str| answers(Dialect::Sparc, &format!(
            "sorts #few = {{a, 1}}. #mid = 0..100. #many = 0..10000. #pair = f(#mid, #mid).
             #s = {sort}.
             #probe = {{a, b, 1, 7, 10001, 30000, f(1,1), f(1,2), f(2,1), f(a,1), f(a,2), f(1,500),
                       g(a), g(f(1,2)), g(f(a,2))}}.
             #both = #s * #probe. #rest = #probe - #s.
             predicates probe(#probe). in(#probe). out(#probe). typed(#s).
             rules probe(X). {rules} display in. out."
        ));
        let expected = program("in(X) :- #both(X). out(X) :- #rest(X).");
        for rules in [
            "in(X) :- probe(X), #s(X). out(X) :- probe(X), not #s(X).",
            "typed(X) :- probe(X). in(X) :- typed(X). out(X) :- not in(X).",
            "in(X) :- probe(X), #count { 1 : #s(X) } > 0. out(X) :- #rest(X).
             out(f(X,Y)) :- not #s(f(X,Y)), probe(f(X,Y)). in(g(X)) :- #s(g(X)), probe(g(X)).",
        ] {
            prop_assert_eq!(&program(rules), &expected, "{}", rules);
        }
    }
}

#[test]
fn lparse_weights_respect_declarations() {
    lparse("s = {1,2}. #regular p(s). a :- 0 [ p(X+1) : s(X) = -1 ].", "a");
    let mixed =
        "t(0..9). #csort(t). s(1..2). #mixed at(s,t). :- s(S), not at(S,6). hide. show late.";
    lparse(&format!("{mixed} late :- 12 [ at(S,T) : s(S) = T ]."), "late");
    lparse(&format!("{mixed} late :- 13 [ at(S,T) : s(S) = T ]."), "");
}

#[test]
fn sparc_projects_anonymous_variables_under_negation() {
    let head =
        "sorts #s = 1..2. #r = f(#s,#s). predicates p(#s). r(#r). q(#s). rules p(1). r(f(1,1)).";
    sparc(&format!("{head} q(1) :- not p(_). display q."), "");
    sparc(&format!("{head} q(X) :- not r(f(X,_)). display q."), "q(2)");
}

#[test]
fn sparc_has_no_decimals() {
    let text = "sorts #s = 0..20000. predicates p(#s). rules p(X) :- X = 1.5.";
    let error = Loader::new().text("test", text).load().unwrap_err();
    assert!(error.to_string().contains("no decimals"), "{error}");
}
