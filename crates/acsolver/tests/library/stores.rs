//! Stores, the values that are taken from them, and all values.

use acsolver::{OptMode, Options, Program};

use crate::{answers, answers_with, loader};

const SORTS: &str = "t = {0..9}. #csort(t). #mixed x(t), y(t).";

/// Each answer with its store.
fn stores(rules: &str, options: Options) -> Vec<String> {
    let program: Program = format!("{SORTS} {rules}").parse().unwrap();
    let answers = program.solve(&options.models(0).constraints(true).verify(true));
    let describe =
        |answer: acsolver::Answer| format!("{answer}: {}", answer.constraints().join(", "));
    let mut stores: Vec<_> = answers.map(|answer| describe(answer.unwrap())).collect();
    stores.sort();
    stores
}

#[test]
fn a_store_has_no_redundant_entry() {
    let rules = ":- x(X), X < 2. :- x(X), X < 4. :- x(X), y(Y), Y < X + 3. :- y(Y), Y < 5.";
    let [store] = &stores(rules, Options::new())[..] else { panic!("one answer") };
    assert!(["x(4) y(7): x >= 4, y - x >= 3", "x(4) y(7): y - x >= 3, x >= 4"].contains(&&**store));
}

#[test]
fn conditions_that_decide_nothing_stay_out_of_the_store() {
    let found = stores("{a}. b :- a. b :- x(X), X > 5. :- not b.", Options::new());
    assert_eq!(found, ["a b x(0) y(0): ", "b x(6) y(0): x >= 6"]);
    let found = stores("{a}. b :- a, x(X), y(Y), |X - Y| > 8. :- a.", Options::new());
    assert_eq!(found, ["x(0) y(0): "]);
}

#[test]
fn a_loop_keeps_the_condition_that_founds_it() {
    let found = stores("a :- b. b :- a. a :- x(X), X > 5. :- not a.", Options::new());
    assert_eq!(found, ["a b x(6) y(0): x >= 6"]);
}

#[test]
fn costs_that_choose_nothing_leave_the_values_earliest() {
    let rules = ":- x(X), X < 1. :~ x(X), y(Y). [(X + Y + 1) / 3] :~ y(Y). [|4*Y - 9|,abs]";
    for mode in [OptMode::Enum, OptMode::Ignore] {
        assert_eq!(stores(rules, Options::new().opt_mode(mode)), ["x(1) y(0): x >= 1"]);
    }
}

#[test]
fn constraints_that_are_not_in_force_leave_the_values_earliest() {
    let text = format!("{SORTS} {{a}}. :- a, x(X), y(Y), 2*X + 3*Y < 20. :- a.");
    assert_eq!(answers(&text), ["x(0) y(0)"]);
}

#[test]
fn all_values_are_listed_once() {
    let text =
        "t = {0..3, 6..12}. #csort(t). #mixed x(t), y(t), z(t). a :- x(X), y(Y), X + 2*Y > 9.
        :- x(X), z(Z), X = Z. :- y(Y), z(Z), (Y + Z) \\ 3 = 1. :- y(Y), z(Z), Z - Y > 7.";
    let sort = || (0..=3).chain(6..=12);
    let triples = sort().flat_map(|x| sort().flat_map(move |y| sort().map(move |z| (x, y, z))));
    let mut expected: Vec<_> = (triples
        .filter(|&(x, y, z)| x != z && (y + z) % 3 != 1 && z - y <= 7))
    .map(|(x, y, z)| format!("{}x({x}) y({y}) z({z})", if x + 2 * y > 9 { "a " } else { "" }))
    .collect();
    expected.sort();
    assert_eq!(answers_with(loader(text), Options::new().all_values(true)), expected);
}

#[test]
fn all_values_of_an_infinite_sort_are_refused() {
    let program: Program = "#mixed x(nat).".parse().unwrap();
    let first = program.solve(&Options::new().all_values(true)).next().unwrap();
    assert!(first.unwrap_err().to_string().contains("infinite sort"));
}

#[test]
fn a_store_leaves_nothing_to_the_domain_of_a_helper_variable() {
    let text = "t = {-1..8}. #csort(t). #mixed x(t). :- x(X), not 0 <= |X| \\ (-2) <= 2.
        late :- x(X), 0 <= X <= 2. :- not late.";
    let program: Program = text.parse().unwrap();
    let answer = program.solve(&Options::new().constraints(true)).next().unwrap().unwrap();
    let denials =
        answer.constraints().iter().map(|one| format!(":- x(X), not {}.", one.replace('x', "X")));
    let store = format!("t = {{-1..8}}. #csort(t). #mixed x(t). {}", denials.collect::<String>());
    let solutions = answers_with(loader(&store), Options::new().all_values(true));
    assert!(!solutions.is_empty());
    assert!(
        solutions.iter().all(|one| ["x(0)", "x(1)", "x(2)"].contains(&&**one)),
        "{solutions:?}"
    );
}

#[test]
fn a_sum_that_comes_down_to_a_bound_gets_its_earliest_solution() {
    let text =
        "t = {0..3}. u = {0..2}. #csort(t). #csort(u). sort(U) = u. s = {0..2}. #mixed at(s, t).
        { a }. c :- at(1,T), T = 3*U, not #sum { T,S : at(S,_), a } > 0. :- c. :- not a.";
    for seed in 0..8 {
        let found = answers_with(loader(text), Options::new().seed(seed).stress(true));
        assert_eq!(found, ["a at(0,0) at(1,1) at(2,0)"]);
    }
}

#[test]
fn shown_terms_follow_the_values_and_do_not_hold_them() {
    let shown = "#show low : x(X), X < 5, y(Y), Y < 5. #show equal : x(X), y(X).";
    assert_eq!(stores(shown, Options::new()), ["equal low x(0) y(0): "]);
    let program: Program = format!("{SORTS} {shown}").parse().unwrap();
    let unverified = program.solve(&Options::new()).next().unwrap().unwrap();
    assert_eq!(unverified.to_string(), "equal low x(0) y(0)");
}

#[test]
fn projection_keeps_an_atom_that_is_a_shown_term_too() {
    let program = loader(&format!("{SORTS} {{a}}. #show a : x(X), X > 5."));
    assert_eq!(answers_with(program, Options::new().project(true)).len(), 2);
}

#[test]
fn listing_proves_no_optimum_of_costs_that_depend_on_values() {
    let program: Program = format!("{SORTS} :~ x(X), X < 5. [1]").parse().unwrap();
    let options = Options::new().models(0).opt_mode(OptMode::Enum);
    let summary = program.solve_with(&options, |_| std::ops::ControlFlow::Continue(())).unwrap();
    assert_eq!((summary.costs(), summary.optimum()), (&[1.into()][..], None));
}
