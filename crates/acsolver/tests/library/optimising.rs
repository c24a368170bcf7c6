//! Costs over regular atoms and constraint terms.

use acsolver::{Number, OptMode, OptStrategy, Optimum, Options, Program, Summary};

use crate::{answers_with, loader};

/// The answers that are marked as optimal, sorted, and the summary.
fn optimise(text: &str, options: &Options) -> (Vec<String>, Summary) {
    let program: Program = text.parse().unwrap();
    let mut answers = program.solve(&options.clone().verify(true));
    let all: Vec<_> = answers.by_ref().map(Result::unwrap).collect();
    let improving = all.iter().filter(|answer| !answer.is_optimal());
    assert!(improving.is_sorted_by(|earlier, later| earlier.costs() > later.costs()));
    let optimal = all.iter().filter(|answer| answer.is_optimal());
    let mut optimal: Vec<_> = optimal.map(ToString::to_string).collect();
    optimal.sort();
    (optimal, answers.summary().unwrap().clone())
}

/// Checks the optimal answers and their costs under each strategy, alone and in a portfolio.
fn assert_optimal(text: &str, costs: &str, expected: &[&str]) {
    let strategies =
        [OptStrategy::Interleaved, OptStrategy::BranchAndBound, OptStrategy::CoreGuided];
    for (strategy, threads) in strategies.into_iter().flat_map(|s| [(s, 1), (s, 3)]) {
        let options =
            Options::new().opt_mode(OptMode::OptN).opt_strategy(strategy).threads(threads);
        let (optimal, summary) = optimise(text, &options);
        assert_eq!(optimal, expected);
        assert_eq!(format!("{:?}", summary.costs()), costs);
        assert_eq!(summary.optimum(), Some(Optimum::Attained));
    }
}

#[test]
fn weights_may_be_fractions_or_sum_beyond_a_word() {
    let choice = "{a;b;c}. :- not a, not b. :- not c, not b.";
    let fractions = format!("{choice} #minimize {{ 0.1,1 : a; 0.25,2 : c; 0.35,3 : b }}.");
    assert_optimal(&fractions, "[0.35]", &["a c", "b"]);
    let most = i64::MAX;
    let huge = format!("{choice} #minimize {{ {most},1 : a; 2,2 : c; {most},3 : b; 1,4 : b }}.");
    assert_optimal(&huge, "[9223372036854775808]", &["b"]);
}

#[test]
fn priorities_mix_atoms_and_terms() {
    let text = "#mixed x(nat). {a;b;c}. :- x(X), X < 5, not a. :- x(X), X > 9. :- not b, not c.
        :~ x(X). [X@3] :~ a. [5@3,a] :~ b. [1@2] :~ x(X). [-X@1]";
    assert_optimal(text, "[5, 0, -5]", &["c x(5)"]);
}

#[test]
fn each_optimal_regular_part_comes_once() {
    let text = "#mixed x(nat), y(nat). {a}. :- x(X), X < 3. :- a, y(Y), Y < 7. :~ x(X). [X]";
    assert_optimal(text, "[3]", &["a x(3) y(7)", "x(3) y(0)"]);
}

#[test]
fn costs_choose_among_countless_supports_and_apply_no_rule() {
    let text = "b(X,Y) :+ X = 1..12, Y = 1..5. :- X = 1..12, not b(X,_). :~ b(X,Y). [-Y,X,Y]
        #show. #show Y : b(_,Y).";
    let (optimal, summary) = optimise(text, &Options::new().opt_mode(OptMode::OptN));
    assert_eq!((optimal, summary.costs()), (vec!["5".to_owned()], &[Number::from(-60)][..]));
}

#[test]
fn a_distant_optimum_takes_few_steps() {
    let text = "t = {0..1000000000}. #csort(t). #mixed x(t). { b(0..29) }.
        :- x(X), X != #sum { 2**I,I : b(I) }. #maximize { X : x(X) }.";
    let (_, summary) = optimise(text, &Options::new());
    assert_eq!(summary.costs(), [Number::from(-1_000_000_000)]);
    assert!(summary.models() < 500);
}

#[test]
fn an_optimum_may_not_exist() {
    let optimum = |text| optimise(text, &Options::new()).1.optimum();
    let unbounded = "#mixed x(int). {a}. :- not a, x(X), X < 0. :~ x(X). [X]";
    assert_eq!(optimum(unbounded), Some(Optimum::Unbounded { level: 0 }));
    let open = "#mixed x(real). {a}. :- x(X), X < 3, not a. :- x(X), X <= 2. :~ x(X). [X]";
    assert_eq!(optimum(open), Some(Optimum::Limit { level: 0, value: 2.into() }));
    let closed = "#mixed x(real). {a}. :- x(X), X <= 2, not a. :- x(X), X < 2. :~ x(X). [X]";
    assert_optimal(closed, "[2]", &["a x(2)"]);
}

#[test]
fn a_bound_is_lexicographic() {
    let options = Options::new().opt_mode(OptMode::Enum).cost_bound([1.into(), 0.into()]);
    let found = answers_with(loader("{a;b}. :~ a. [1@2] :~ b. [1@1]"), options);
    assert_eq!(found, ["", "a", "b"]);
}
