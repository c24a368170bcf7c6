//! The terms `#max` and `#min`, and costs that are paid only where they are positive.

use proptest::prelude::*;
use proptest::sample::select;

use super::{answer_sets, answers, ground_text};
use crate::{loader, seeded};

const MIXED: &str = "t = {-2..2}. #csort(t). #mixed x(t), y(t). #defined d(t).";
const GROUND: &str = "t(-2..2). 1 { x(X) : t(X) } 1. 1 { y(Y) : t(Y) } 1.";
const SHOWN: &str = "{ a }. #show x/1. #show y/1. #show a/0. #show p/0. #defined p/0.";

fn term() -> impl Strategy<Value = String> {
    let leaf = select(&["X", "Y", "X", "Y", "0", "1", "-1", "0.5"][..]).prop_map(String::from);
    leaf.prop_recursive(3, 8, 3, |inner| {
        let operands = prop::collection::vec(inner.clone(), 2..4).prop_map(|all| all.join(","));
        prop_oneof![
            3 => ("#max|#min", operands).prop_map(|(name, all)| format!("{name}({all})")),
            1 => (inner.clone(), "[+-]", inner.clone()).prop_map(|(a, op, b)| format!("({a} {op} {b})")),
            1 => (inner, r"\*-2|/2").prop_map(|(a, op)| format!("({a}{op})")),
        ]
    })
}

fn statement() -> impl Strategy<Value = String> {
    let comparison =
        || (term(), "<|<=|=|!=|>", term()).prop_map(|(a, r, b)| format!("{a} {r} {b}"));
    let weight = select(&["3*(X-Y)", "Y-X", "-2*X+2", "X-1", "0.5*X"][..]);
    let paid = select(&["X > Y", "X >= Y", "X < Y, a", "X > 1", "X <= 1", "not a, X > 0"][..]);
    prop_oneof![
        comparison().prop_map(|it| format!(":- x(X), y(Y), {it}.")),
        comparison().prop_map(|it| format!("p :- x(X), y(Y), {it}.")),
        comparison().prop_map(|it| format!("d(X) :- t(X), t(Y), {it}. :- x(X), not d(X).")),
        term().prop_map(|it| format!(":~ x(X), y(Y). [{it},term] #show f({it}) : x(X), y(Y).")),
        (weight, paid)
            .prop_map(|(w, it)| format!(":~ x(X), y(Y), {it}. [{w},late] :~ y(Y). [Y,y]")),
    ]
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn constraint_values_behave_as_regular_ones(statement in statement()) {
        // A level whose tuples all vanish in one of the two programs would not be printed.
        let rest = format!("{SHOWN} {statement} :~ #true. [0]");
        let expected = answer_sets(loader(&format!("{GROUND} {rest}")));
        let text = format!("{MIXED} {rest}");
        prop_assert_eq!(&answer_sets(loader(&text)), &expected);
        prop_assert_eq!(&answer_sets(loader(&ground_text(&text))), &expected);
    }
}

#[test]
fn regular_numbers_have_their_extremes() {
    let text = "#const n = #min(4,9). p(#max(1,n,3), #min(2.5,7), #max(3.0,7)/2, #max(3,7)/2).
        q(#max(2,(1;5))). r(#max(1,a)). s :- #max(1,2) = #max { 1; 2 }.";
    assert_eq!(answers(text), ["p(4,2.5,3.5,3) q(2) q(5) s"]);
}
