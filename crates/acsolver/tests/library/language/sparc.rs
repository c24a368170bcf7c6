//! What the rules of SPARC mean.

use crate::answers;

const HEAD: &str = "sorts #level = 0..3. #high = 3..5. #pair = f(#level, #high).
                    predicates lit(#level). hot(#high). at(#pair). top(#level). rules ";

#[track_caller]
fn check(rules: &str, expected: &[&str]) {
    assert_eq!(answers(&format!("{HEAD}{rules}")), expected, "{rules}");
}

#[test]
fn a_global_variable_takes_its_sorts_from_the_elements() {
    check("1 { lit(L) } 1 :- L < 2.", &["lit(0) lit(1)"]);
    check("1 { lit(L); hot(L) } 1 :- L > 1, L != 3.", &["hot(4) hot(5) lit(2)"]);
    check("3 { at(f(L, H)) } :- L > 2.", &["at(f(3,3)) at(f(3,4)) at(f(3,5))"]);
    check("top(3). 1 { lit(L) } 1 :- top(M), 0 < L, L < M.", &["lit(1) lit(2) top(3)"]);
    check("lit(0). top(1) :- #count { 1 : lit(L) } = 0, L < 1.", &["lit(0)"]);
    check("lit(0). top(1) :- #count { 1 : lit(L) } = 0, L < 2.", &["lit(0) top(1)"]);
}

#[test]
fn a_bound_variable_outside_its_sort_empties_the_element() {
    check("1 { lit(L) } 1 :- L = 4.", &[]);
    check("1 { lit(L) } 1 :- 2 < L, L < 5.", &[]);
}

#[test]
fn a_cr_rule_without_a_head_restores_nothing() {
    check("lit(0). last: :+ lit(0). :+ lit(0).", &["lit(0)"]);
    check("r(L): :+ #level(L). :- not lit(0).", &[]);
    check("first: :+ . second: lit(0) :+ . :- not lit(0).", &["lit(0)"]);
}
