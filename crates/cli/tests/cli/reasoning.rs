//! What the other commands print.

use insta::assert_snapshot;
use serde_json::json;

use crate::{Desk, run};

const LAUNDRY: &str = "\
time = {0..600}. task = {wash, dry, fold}. #csort(time). #mixed at(task, time).
takes(wash,dry,40).
takes(dry,fold,50).
colour(red).
:- takes(A,B,D), at(A,S), at(B,T), T - S < D.
:- at(wash,S), at(fold,T), T - S > limit.
";

fn explain(program: &str) -> String {
    run(program, "explain p.lp").text()
}

#[test]
fn explain_shows_the_chain_of_a_numeric_clash() {
    assert_snapshot!(run(LAUNDRY, "explain p.lp -c limit=80").text(), @"");
    let report = run(LAUNDRY, "explain p.lp -c limit=80 --format json").json();
    assert_eq!(report["Clashes"][0]["Chain"], "40 + 50 > 80");
    assert_eq!(report["Reasons"][0]["Bindings"], json!({ "A": "dry", "B": "fold", "D": "50" }));
}

#[test]
fn explain_blames_sort_bounds() {
    assert_snapshot!(run(LAUNDRY, "explain p.lp -c limit=999 --why-not 'at(wash,T), T > 550'").text(), @"");
}

#[test]
fn explain_finds_facts_that_grounding_simplifies_away() {
    assert_snapshot!(explain("bird(tux;tweety).\npenguin(tux).\nflies(X) :- bird(X).\n-flies(X) :- penguin(X).\n"), @"");
}

#[test]
fn explain_finds_odd_loops_and_choice_bounds() {
    assert_snapshot!(explain("rain.\nwet :- not dry, rain.\ndry :- not damp.\ndamp :- not wet.\n"), @"");
    assert_snapshot!(explain("guest(1..3).\n2 { seat(G) : guest(G) } 3.\n:- seat(G), G > 1.\n"), @"");
}

#[test]
fn explain_says_what_cr_rules_can_and_cannot_do() {
    assert_snapshot!(explain("broken.\nfixed :+ spare.\nglued :+ .\n:- broken, not fixed.\n#defined spare/0.\n"), @"");
    assert_snapshot!(run("late :+ .\n", "explain p.lp --why-not late").text(), @"");
    assert_snapshot!(explain("r: a :+ .\ns: b :+ .\nprefer(r,s).\n:- not a.\n:- not b.\n"), @"");
}

#[test]
fn explain_has_nothing_to_say_about_a_coherent_program() {
    assert_eq!(explain("a."), "There is an answer set, so there is nothing to explain.\n");
}

#[test]
fn query_prints_truth_values_instances_and_ranges() {
    let query = |arguments: &str| run(LAUNDRY, &format!("query {arguments} p.lp -c limit=100")).text();
    assert_eq!(query("colour(red)"), "true\n");
    assert_eq!(query("-colour(red)"), "false\n");
    assert_eq!(query("--open-world colour(blue)"), "unknown\n");
    assert_eq!(query("takes(A,_,D)"), "A = dry, D = 50: true\nA = wash, D = 40: true\n");
    assert_eq!(query("at(dry,T)"), "T in 40..550\n");
    assert_eq!(query("at(X,T)"), "X = dry: T in 40..550\nX = fold: T in 90..600\nX = wash: T in 0..510\n");
    assert_eq!(run(LAUNDRY, "query colour(red) p.lp -c limit=1").text(), "no answer set\n");
}

#[test]
fn consequences_print_a_line_for_each_list() {
    let program = "a | b. c :- a. c :- b. d.";
    assert_eq!(run(program, "consequences --brave p.lp").text(), "a b c d\n");
    assert_eq!(run(program, "consequences --cautious p.lp").text(), "c d\n");
    assert_eq!(run("{ a }. b. c :- b, not a.", "consequences --propagated p.lp").text(), "b\na c\n");
    assert_eq!(run(program, "consequences --cautious p.lp --format json").json()["Cautious"], json!(["c", "d"]));
}

#[test]
fn equiv_prints_a_context() {
    let desk = Desk::with(&[("a.lp", "x | y."), ("b.lp", "x :- not y. y :- not x."), ("c.lp", "p(X) :- q(X).")]);
    assert_snapshot!(desk.run("equiv a.lp b.lp").text(), @"");
    assert_eq!(desk.run("equiv a.lp a.lp").text(), "strongly equivalent\n");
    desk.run("equiv a.lp c.lp").assert_ends(65, "c.lp:1:");
}

#[test]
fn check_classifies_predicates_and_rules() {
    let program = "#mixed at(nat).\n#defined late(nat).\nlate(T) :- T > 9.\n{ a }.\nb :- a, at(T), late(T).\nc :+ b.\n";
    assert_snapshot!(run(program, "check p.lp").text(), @"");
    let faulty = run("p(X).", "check p.lp --format json");
    assert_eq!((faulty.status, &faulty.json()["Diagnostics"][0]["Line"]), (65, &json!(1)));
}

#[test]
fn ground_output_is_read_back() {
    let desk = Desk::with(&[("plain.lp", "{ p(1..3) } 2."), ("timed.lp", LAUNDRY)]);
    for format in ["", "--aspif"] {
        let ground = desk.run(&format!("ground plain.lp {format}")).text();
        assert!(desk.pipe(&ground, "0 -q").text().ends_with(": 7\n"), "{ground}");
    }
    let ground = desk.run("ground timed.lp -c limit=100").text();
    assert_eq!(desk.pipe(&ground, "0").text(), desk.run("timed.lp -c limit=100 0").text());
    desk.run("ground timed.lp -c limit=100 --aspif").assert_ends(65, "aspif");
}

#[test]
fn the_profile_lists_the_largest_rule_first() {
    let program = "{ p(X) } :- X = 1..5.\n:- p(X), p(Y), X < Y.\n";
    assert_snapshot!(run(program, "ground p.lp --profile").text(), @"");
}
