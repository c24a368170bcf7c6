//! Constants, pools, intervals, arithmetic and matching.

use crate::harness::{NONE, check, check_facts};

#[test]
fn constants_replace_terms_but_not_predicates() {
    check_facts(
        "#const a = b+1. #const b = 1. p(a). p(f(g(a),-a)). a. q :- a.",
        "p(2) p(f(g(2),-2)) a q",
    );
    check_facts("#const a = 1. #const a = 2. [override] p(a(a)).", "p(a(2))");
    check_facts("#const a = a. p(a).", "p(a)");
    check_facts("#const a = f(b). #const b = 1/0. p(g(a)). r.", "r");
    check_facts("#const two = 2.0. p(5/two).", "p(2.5)");
}

#[test]
fn constants_reach_into_long_lists() {
    let list = vec!["k"; 2000].join(",");
    check_facts(&format!("#const l = [{list}]. #const k = 7. p(H) :- l = [H|_]."), "p(7)");
    check_facts(&format!("#const k = 7. p(H) :- [{list}] = [H|_]."), "p(7)");
}

#[test]
fn pools_and_intervals_multiply_rules() {
    check_facts(
        "b((1;2),3..4). c(f(1;2,3);g).",
        "b(1,3) b(1,4) b(2,3) b(2,4) c(f(1)) c(f(2,3)) c(g)",
    );
    check_facts("q((1..2)*(1..2)). p(2..1). r :- 1 < (0;2) < 1.", "q(1) q(2) q(4)");
    check("p(1;2) | q.", &["p(1) p(2)", "q"]);
    check("{ p(1..2) } = (1;2).", NONE);
}

#[test]
fn pools_and_intervals_multiply_elements() {
    check("1 { p(1;2..3) } 1.", &["p(1)", "p(2)", "p(3)"]);
    check("{ p(1;2) }. x :- #false : p(1;2).", &["x", "p(1)", "p(2)", "p(1) p(2)"]);
}

#[test]
fn a_pool_before_a_condition_stays_within_each_instance() {
    check_facts("q(1;2). p(a,1;b,2). x :- p(a,X;b,X) : q(X). #show x/0.", "x");
    check("q(1;2). p(a,X;b,X) : q(X). #show p/2.", &["p(a,1) p(b,1)", "p(a,2) p(b,2)"]);
}

#[test]
fn integer_operators_are_clingos() {
    check_facts("p(-7/2, -7\\2, 7\\-2, 2**-1, 0**0, (-1)**99).", "p(-3,-1,1,0,1,-1)");
    check_facts("p(1&3, 1?2, 1^3, ~1, |-2|, 65536*65536).", "p(1,3,2,-2,2,4294967296)");
    check_facts("q(a). p(-X, --X, -(1,2)) :- q(X).", "q(a) p(-a,a,-(1,2))");
}

#[test]
fn a_decimal_or_a_fraction_makes_division_exact() {
    check_facts("p(7/2, 7/2.0, 1.0/3, 0.1+0.2, 0.5**-2).", "p(3,3.5,1/3,0.3,4)");
    check_facts("q(3;1.5). p(X/2, X*2/2) :- q(X). #show p/2.", "p(1,3) p(0.75,1.5)");
}

#[test]
fn undefined_arithmetic_drops_the_instance() {
    check_facts(
        "q(0;a;2). p(4/X) :- q(X). r(X) :- q(X), not s(4/X). #show p/1. #show r/1.",
        "p(2) r(2)",
    );
    check("p(1/0) | q.", &[""]);
    check("{ p(1/0); q }.", &["", "q"]);
    check("{ p } = 1/0.", &[""]);
}

#[test]
fn matching_inverts_linear_terms() {
    check_facts(
        "q(3;4;a). p(X) :- q(2*(X+1)-2). r(X) :- q(-X). #show p/1. #show r/1.",
        "p(2) r(-3) r(-4) r(-a)",
    );
    check_facts("q(5,2;6,2). p(X) :- q(X*X+1,X). #show p/1.", "p(2)");
    check_facts("p(X,Y) :- (X,X*X,Y+1) = (2,4,1).", "p(2,0)");
    check_facts("l([1,2,3]). l(T) :- l([_|T]).", "l([1,2,3]) l([2,3]) l([3]) l([])");
}

#[test]
fn the_join_order_does_not_decide_whether_a_fraction_matches() {
    check_facts("p(3). q(1.5;7;8). r(X) :- p(2*X), q(X). #show r/1.", "r(1.5)");
    check_facts(
        "p(3;7;9). q(1.5). r(X) :- p(2*X), q(X). s(X) :- p(2*X). #show r/1. #show s/1.",
        "r(1.5)",
    );
}

#[test]
fn comparisons_bound_variables() {
    check_facts("p(X,Y) :- 0 < X < Y < 4.", "p(1,2) p(1,3) p(2,3)");
    check_facts("p(X,Y) :- X+Y = 3, X > 0, not Y <= 0.", "p(1,2) p(2,1)");
    check_facts("p(Y,N) :- Y = 1..2, N = #count { X : 0 < X < Y }.", "p(1,0) p(2,1)");
    check_facts("p(X) :- X = 1..10**12, X < 3.", "p(1) p(2)");
    check_facts("q(0.5). p(X) :- q(X), 0 < X < 1.", "q(0.5) p(0.5)");
    check_facts("p(X) :- X = 0..4, not 0 < X < 4.", "p(0) p(4)");
}
