//! Programs that the generators have shown to be tricky, each under the options that matter.

use std::collections::BTreeSet;

use acsolver::{Answer, OptMode, OptStrategy, Options, Program, Supports};

/// Checks what is seen of the answers (the optimal ones, if any), under many seeds.
#[track_caller]
fn check(text: &str, options: Options, view: fn(&Answer) -> String, expected: &[&str]) {
    let program: Program = text.parse().unwrap();
    let expected: BTreeSet<_> = expected.iter().map(|line| line.to_string()).collect();
    for seed in 0..40 {
        let strategies =
            [OptStrategy::default(), OptStrategy::BranchAndBound, OptStrategy::CoreGuided];
        let strategy = strategies[seed % 3];
        let options = options.clone().models(0).verify(true).opt_strategy(strategy);
        let options = options.seed(seed as u64 / 2).stress(seed % 8 < 6).threads(1 + seed / 32);
        let answers: Vec<_> = program.solve(&options).map(Result::unwrap).collect();
        let proved = answers.iter().any(Answer::is_optimal);
        let found = answers.iter().filter(|answer| answer.is_optimal() || !proved).map(view);
        assert_eq!(found.collect::<BTreeSet<_>>(), expected, "{options:?}");
    }
}

fn atoms(answer: &Answer) -> String {
    answer.to_string()
}

fn support_size(answer: &Answer) -> String {
    format!("{answer} by {}", answer.support().len())
}

fn ranges(answer: &Answer) -> String {
    let ranges = answer.values().into_iter().map(|value| value.range.unwrap().to_string());
    ranges.collect::<Vec<_>>().join(" ")
}

#[test]
fn a_smallest_support_is_never_empty_where_a_rule_is_needed() {
    let fewest = Options::new().supports(Supports::Cardinality);
    let text = "r0: a :+ a. r1: d :+ . r2: b :+ . r3: d :+ . :- not d. d :- d.";
    check(text, fewest.clone(), support_size, &["d by 1"]);
    let text = "r0: b :+ . r1: a :+ . r2: a :+ a. r3: b :+ . :- not b. b :- b. a :- not c.";
    check(text, fewest, support_size, &["a b by 1"]);
}

#[test]
fn every_value_of_an_optimal_answer_is_listed() {
    let text = "time = {0..4}. #csort(time). #mixed at(time), free(time). { a; g }. r0: a :+ .
        #maximize { |T - 2| + T : at(T), not a }.  :- free(T), T > 1.";
    let expected = ["at(4) free(0)", "at(4) free(0) g", "at(4) free(1)", "at(4) free(1) g"];
    check(text, Options::new().opt_mode(OptMode::OptN).all_values(true), atoms, &expected);
}

#[test]
fn the_cases_of_an_ignored_cost_do_not_narrow_a_range() {
    let text = "time = {0..3}. #csort(time). #mixed at(time). :~ at(T). [|4*T - 1|]";
    check(text, Options::new().opt_mode(OptMode::Ignore).ranges(true), ranges, &["0..3"]);
}

#[test]
fn a_variable_that_an_equation_fixes_still_makes_constraint_variables() {
    let text = "time = real(0..3). #csort(time). #mixed at(time).
        a :- at(T), W >= T + 1, T = 2.  :- not a.";
    check(text, Options::new(), atoms, &["a at(2)"]);
}

#[test]
fn values_are_the_earliest_beside_constraints_that_do_not_apply() {
    let text = "time = {0..9}. small = {0..2}. #csort(time, small). sort(U) = small.
        #mixed at(time). { a }. #show at/1.  :- a, at(T), 3*U >= T, 2*U <= T.  :- a.";
    check(text, Options::new(), atoms, &["at(0)"]);
}

#[test]
fn an_anonymous_variable_on_a_loop_through_a_condition_is_a_local_one() {
    for body in
        ["s(1) : s(_)", "#sum { -1 : s(_); 1 : s(1) } >= 0", "#count { a : s(_); b : s(1) } != 1"]
    {
        check(&format!("q | s(1) :- {body}."), Options::new(), atoms, &["q", "s(1)"]);
    }
}

#[test]
fn values_are_the_earliest_beside_tasks_that_are_absent() {
    let text = "time = {1..2, 4}. step = {0..2}. #csort(time). #mixed at(step,time). { x; y }.
        #disjoint { 0,1,0 : at(0,T); T,2,1 : at(1,T); 2*T,1,2 : at(2,T), x }.";
    let without_x =
        |answer: &Answer| if atoms(answer).contains('x') { "x".into() } else { atoms(answer) };
    let expected = ["at(0,1) at(1,1) at(2,1)", "at(0,1) at(1,1) at(2,1) y", "x"];
    check(text, Options::new().constraints(true), without_x, &expected);
}
