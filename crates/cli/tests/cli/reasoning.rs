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
    assert_snapshot!(run(LAUNDRY, "explain p.lp -c limit=80").text(), @r"
    There is no answer set.
    These 5 cannot all hold, given the rules.

    Constraints:
      p.lp:5: :- takes(A,B,D), at(A,S), at(B,T), T - S < D.
          A = dry, B = fold, D = 50
          A = wash, B = dry, D = 40
      p.lp:6: :- at(wash,S), at(fold,T), T - S > limit.

    Facts:
      p.lp:2: takes(wash,dry,40).
      p.lp:3: takes(dry,fold,50).

    The numbers clash: 40 + 50 > 80
      at(dry) - at(wash) >= 40   p.lp:5
      at(fold) - at(dry) >= 50   p.lp:5
      at(fold) - at(wash) <= 80  p.lp:6
    ");
    let report = run(LAUNDRY, "explain p.lp -c limit=80 --format json").json();
    assert_eq!(report["Clashes"][0]["Chain"], "40 + 50 > 80");
    assert_eq!(report["Reasons"][0]["Bindings"], json!({ "A": "dry", "B": "fold", "D": "50" }));
}

#[test]
fn explain_blames_sort_bounds() {
    assert_snapshot!(run(LAUNDRY, "explain p.lp -c limit=999 --why-not 'at(wash,T), T > 550'").text(), @r"
    There is no answer set in which `at(wash,T), T > 550` holds.
    These 5 cannot all hold, given the rules.

    Constraints:
      p.lp:5: :- takes(A,B,D), at(A,S), at(B,T), T - S < D.
          A = dry, B = fold, D = 50
          A = wash, B = dry, D = 40

    Bounds of sorts:
      p.lp:1: #mixed at(task, time).
          at(fold) <= 600

    Facts:
      p.lp:2: takes(wash,dry,40).
      p.lp:3: takes(dry,fold,50).

    The numbers clash: 551 + 40 + 50 > 600
      at(wash) >= 551           <question>:1
      at(dry) - at(wash) >= 40  p.lp:5
      at(fold) - at(dry) >= 50  p.lp:5
      at(fold) <= 600           p.lp:1
    ");
}

#[test]
fn explain_finds_facts_that_grounding_simplifies_away() {
    assert_snapshot!(explain("bird(tux;tweety).\npenguin(tux).\nflies(X) :- bird(X).\n-flies(X) :- penguin(X).\n"), @r"
    There is no answer set.
    These 3 cannot all hold, given the rules.

    Atoms that exclude each other:
      flies(tux) and -flies(tux)

    Facts:
      p.lp:1: bird(tux;tweety).
          bird(tux)
      p.lp:2: penguin(tux).
    ");
}

#[test]
fn explain_finds_odd_loops_and_choice_bounds() {
    assert_snapshot!(explain("rain.\nwet :- not dry, rain.\ndry :- not damp.\ndamp :- not wet.\n"), @r"
    There is no answer set.
    These 4 cannot all hold, given the rules.

    Rules on an odd loop through negation:
      p.lp:2: wet :- not dry, rain.
      p.lp:3: dry :- not damp.
      p.lp:4: damp :- not wet.

    Facts:
      p.lp:1: rain.
    ");
    assert_snapshot!(explain("guest(1..3).\n2 { seat(G) : guest(G) } 3.\n:- seat(G), G > 1.\n"), @r"
    There is no answer set.
    These 3 cannot all hold, given the rules.

    Constraints:
      p.lp:3: :- seat(G), G > 1.
          G = 2
          G = 3

    Bounds of choices:
      p.lp:2: 2 { seat(G) : guest(G) } 3.
    ");
}

#[test]
fn explain_says_what_cr_rules_can_and_cannot_do() {
    assert_snapshot!(explain("broken.\nfixed :+ spare.\nglued :+ .\n:- broken, not fixed.\n#defined spare/0.\n"), @r"
    There is no answer set.
    These 2 cannot all hold, given the rules.

    Constraints:
      p.lp:4: :- broken, not fixed.

    Facts:
      p.lp:1: broken.

    No way of applying these cr-rules helps:
      p.lp:3: glued :+ .
    ");
    assert_snapshot!(run("late :+ .\n", "explain p.lp --why-not late").text(), @r"
    There is no answer set in which `late` holds.
    This cannot hold, given the rules.

    cr-rules that are not applied:
      p.lp:1: late :+ .

    A cr-rule is applied only where the program needs it, never to meet an assumption.
    ");
    assert_snapshot!(explain("r: a :+ .\ns: b :+ .\nprefer(r,s).\n:- not a.\n:- not b.\n"), @r"
    There is no answer set.
    These 2 cannot all hold, given the rules.

    Constraints:
      p.lp:4: :- not a.

    cr-rules that are not applied:
      p.lp:1: r: a :+ .

    Applying cr-rules would help, but the `prefer` atoms rule out each way to do so.
    ");
}

#[test]
fn explain_folds_many_instances_into_ranges() {
    let text = explain("{ p((a;b),1..9) }.\n:- p(_,5).\n:- not p(b,_).\n:- p(X,S), S != 5.\n");
    assert!(text.contains("\n      X = b, S = 1..4;6..9\n"), "{text}");
}

#[test]
fn explain_has_nothing_to_say_about_a_coherent_program() {
    assert_eq!(explain("a."), "There is an answer set, so there is nothing to explain.\n");
}

#[test]
fn query_prints_truth_values_instances_and_ranges() {
    let query =
        |arguments: &str| run(LAUNDRY, &format!("query {arguments} p.lp -c limit=100")).text();
    assert_eq!(query("colour(red)"), "true\n");
    assert_eq!(query("-colour(red)"), "false\n");
    assert_eq!(query("--open-world colour(blue)"), "unknown\n");
    assert_eq!(query("takes(A,_,D)"), "A = dry, D = 50: true\nA = wash, D = 40: true\n");
    assert_eq!(query("at(dry,T)"), "T in 40..550\n");
    assert_eq!(
        query("at(X,T)"),
        "X = dry: T in 40..550\nX = fold: T in 90..600\nX = wash: T in 0..510\n"
    );
    assert_eq!(run(LAUNDRY, "query colour(red) p.lp -c limit=1").text(), "no answer set\n");
}

#[test]
fn consequences_print_a_line_for_each_list() {
    let program = "a | b. c :- a. c :- b. d.";
    assert_eq!(run(program, "consequences --brave p.lp").text(), "a b c d\n");
    assert_eq!(run(program, "consequences --cautious p.lp").text(), "c d\n");
    assert_eq!(
        run("{ a }. b. c :- b, not a.", "consequences --propagated p.lp").text(),
        "b\na c\n"
    );
    assert_eq!(
        run(program, "consequences --cautious p.lp --format json").json()["Cautious"],
        json!(["c", "d"])
    );
}

#[test]
fn equiv_prints_a_context() {
    let desk = Desk::with(&[
        ("a.lp", "x | y."),
        ("b.lp", "x :- not y. y :- not x."),
        ("c.lp", "p(X) :- q(X)."),
    ]);
    assert_snapshot!(desk.run("equiv a.lp b.lp").text(), @r"
    not strongly equivalent
    Context: x :- y. y :- x.
    With it, only a.lp has the answer set {x y}
    ");
    assert_eq!(desk.run("equiv a.lp a.lp").text(), "strongly equivalent\n");
    desk.run("equiv a.lp c.lp").assert_ends(65, "c.lp:1:");
}

#[test]
fn check_classifies_predicates_and_rules() {
    let program = "#mixed at(nat).\n#defined late(nat).\nlate(T) :- T > 9.\n{ a }.\nb :- a, at(T), late(T).\nc :+ b.\n";
    assert_snapshot!(run(program, "check p.lp").text(), @r"
    Predicates:
      constraint sort  nat/1
      regular          a/0
      regular          b/0
      regular          c/0
      mixed            at/1
      defined          late/1
    Rules:
      defined over T   p.lp:3: late(T) :- T > 9.
      regular          p.lp:4: { a }.
      middle over T    p.lp:5: b :- a, at(T), late(T).
      cr-rule          p.lp:6: c :+ b.
    ");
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
fn the_profile_lists_the_costliest_rule_first() {
    let program = "{ p(X) } :- X = 1..50.\n:- p(X), p(Y), X * X = Y * Y + 3.\n";
    let text = run(program, "ground p.lp --profile").text();
    let lines: Vec<_> = text.lines().collect();
    assert!(lines[0].starts_with(" 1 instances") && lines[0].contains("steps  p.lp:2:"), "{text}");
    assert!(lines[1].starts_with("50 instances") && lines[1].contains("steps  p.lp:1:"), "{text}");
    let json = run(program, "ground p.lp --profile --outf=2").json();
    assert!(json["Rules"][0]["Steps"].as_u64() > json["Rules"][1]["Steps"].as_u64());
    assert_eq!(json["Rules"][1]["Instances"], 50);
}
