//! Programs on which recursion would overflow the stack, or quadratic work would never end.

use crate::harness::{check_facts, program};

fn repeated(count: usize, separator: &str, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect::<Vec<_>>().join(separator)
}

#[test]
fn terms_200_000_deep() {
    let text = "t(z,0). t(s(X),N+1) :- t(X,N), N < 200000. ok :- t(X,200000), t(Y,199999), Y < X.";
    check_facts(&format!("{text} #show ok/0."), "ok");
}

#[test]
fn a_loop_of_300_000_atoms() {
    let text = "{ a(1) }. a(X+1) :- a(X), X < 300000. a(1) :- a(300000). #show.";
    assert_eq!(program(text).regular.len(), 300_000);
}

#[test]
fn a_long_loop_through_an_aggregate() {
    let text = "p(0). p(X) :- X = 1..30000, #count { Y : p(Y), Y = X-1 } > 0. ok :- p(30000).";
    check_facts(&format!("{text} #show ok/0."), "ok");
}

#[test]
fn many_rules_over_one_predicate() {
    let ground = repeated(10_000, "", |n| format!("a({n}) :- a({}).", (n + 1) % 10_000));
    assert_eq!(program(&format!("{{ a(0) }}. {ground}")).regular.len(), 10_000);
    let general = repeated(3000, "", |n| format!("h({},T) :- h(0,T), not h({n},T).", n + 1));
    check_facts(&format!("h(0,t). {general} ok :- h(3000,t), not h(2999,t). #show ok/0."), "ok");
}

#[test]
fn thousands_of_body_literals() {
    let path = repeated(3000, ", ", |n| format!("e(X{n},X{})", n + 1));
    check_facts(&format!("e(1,2;2,1). h(X0,X3000) :- {path}. #show h/2."), "h(1,1) h(2,2)");
    let sums = repeated(3000, ", ", |n| format!("X{n} = X{}+1", n + 1));
    check_facts(&format!("h(X0) :- {sums}, X3000 = 0."), "h(3000)");
}

#[test]
fn independent_literals_do_not_multiply() {
    let text = "d(1..2000). p(A) :- d(A), d(B), d(C), d(D), A < 2, B > 1, C > 1, D > 1.";
    check_facts(&format!("{text} #show p/1."), "p(1)");
}

#[test]
fn one_counterexample_ends_a_conditional_literal() {
    let text = "n(1..100000). least(X) :- n(X), X <= Y : n(Y).";
    check_facts(&format!("{text} #show least/1."), "least(1)");
}

#[test]
fn many_rules_that_each_match_a_symbol_of_their_own() {
    let rules = repeated(20_000, "", |n| format!("p(f{}(X),Y) :- p(f{n}(X),Y), d(X).", n + 1));
    let ends = "d(1..2). p(f0(1..3),a). last(X) :- p(f20000(X),_). #show last/1.";
    check_facts(&format!("{rules} {ends}"), "last(1) last(2)");
}

#[test]
fn comparisons_with_known_values_narrow_an_interval() {
    let rule = "q(Y) :- p(X), r(Z), Y = 0..1000000000, X <= Y, Y < Z. #show q/1.";
    check_facts(&format!("p(9;5). r(2;7;10). {rule}"), "q(5) q(6) q(7) q(8) q(9)");
    check_facts("p(a;1.5). q(X,Y) :- p(X), Y = 1..2, Y < X. #show q/2.", "q(1.5,1) q(a,1) q(a,2)");
}
