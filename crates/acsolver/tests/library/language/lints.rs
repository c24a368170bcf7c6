//! Legal programs that do not say what was meant get a warning, and their cures get none.

use std::sync::{Arc, Mutex};

use crate::loader;

fn warnings(text: &str) -> String {
    let found = Arc::new(Mutex::new(String::new()));
    let sink = found.clone();
    let loader = loader(text).on_warning(move |it| *sink.lock().unwrap() += &it.render(false));
    loader.load().unwrap();
    found.lock().unwrap().clone()
}

#[track_caller]
fn check(head: &str, mistake: &str, words: &[&str], cured: &str) {
    let found = warnings(&format!("{head}\n{mistake}"));
    assert_eq!(found.matches("warning").count(), 1, "{mistake}\n{found}");
    words.iter().for_each(|word| assert!(found.contains(word), "no {word:?} in:\n{found}"));
    assert_eq!(warnings(&format!("{head}\n{cured}")), "");
}

#[test]
fn a_constraint_term_is_compared_with_what_is_no_number() {
    let head = "s(1..3). #mixed at(s,nat).";
    let check = |mistake, words: &[&str], cured| check(head, mistake, words, cured);
    check(":- at(S,T), T > last.", &["test.lp:2:13", "#const last"], ":- at(S,T), T > #sup.");
    check(
        r#"d("4"). :- at(S,T), d(D), D < T."#,
        &["`\"4\"`", "without quotes"],
        "d(4). :- at(S,T), d(D), D < T.",
    );
    check(":- at(S,T), abs(T-9) > 2.", &["`abs(...)`", "`|X|`"], ":- at(S,T), |T-9| > 2.");
    check(":- at(S,T), T < min(S,2).", &["`#min(X, Y)`"], ":- at(S,T), (T,S) < (2,2).");
    check(":- #sum { T,S : at(S,T) } > most.", &["#const most"], ":- #sum { T,S : at(S,T) } > 9.");
}

#[test]
fn a_mixed_predicate_takes_its_value_from_a_ground_sort() {
    let head = "time = {0..60}. job = {pack}. #mixed start(job,time).";
    let words = ["test.lp:1:48", "#csort(time)"];
    check(head, ":- start(J,T), T < 5.", &words, "#csort(time). :- start(J,T), T < 5.");
    assert_eq!(
        warnings("valve = {1..99}. #mixed stuck(valve). :- stuck(V), stuck(W), V != W."),
        ""
    );
}

#[test]
fn integers_are_divided_where_a_real_is_wanted() {
    let head = "#mixed x(real), n(int).";
    let words = ["`20/100` divides integers, and is 0", "`20.0/100`"];
    check(head, ":- x(X), X > 20/100*5.", &words, ":- x(X), X > 20.0/100*5, X < 8/4.");
    check(head, ":- not x(20/100).", &words, ":- not n(20/100).");
}

#[test]
fn a_constant_stands_at_an_argument_of_another_sort() {
    let head = "job = {pack}. #mixed at(job,nat).";
    check(
        head,
        ":- at(pakc,T), T > 5.",
        &["`pakc` is not of the sort `job`"],
        ":- at(pack,T), T > 5.",
    );
}

#[test]
fn a_fact_with_a_variable_is_told_of_defined_predicates() {
    let error = loader("same(X,X).").load().unwrap_err().to_string();
    assert!(error.contains("`#defined`"), "{error}");
}
