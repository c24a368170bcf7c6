//! Options, output formats and exit statuses of the default command.

use insta::assert_snapshot;
use serde_json::json;

use crate::{Desk, run};

const TWO_TASKS: &str = "
    time = {0..100}. task = {wash, dry}. #csort(time). #mixed at(task, time).
    :- at(wash,W), at(dry,D), D - W < 40.
    :- at(dry,D), D > 30, not late.
    sorry: late :+ .
";

#[test]
fn text_has_the_support_the_store_the_ranges_and_the_bindings() {
    let text = run(TWO_TASKS, "p.lp -n 0 --constraints --ranges --assume 'at(dry,T)'").text();
    assert_snapshot!(text, @r"
    Answer: 1
    at(dry,40) at(wash,0) late
    Support: sorry
    Bindings: T = 40
    Constraints:
      at(dry) - at(wash) >= 40
    Ranges:
      at(dry) in 40..100
      at(wash) in 0..60
    SATISFIABLE

    Models       : 1
    ");
}

#[test]
fn json_has_clingos_shape_and_the_additions() {
    let report =
        run(TWO_TASKS, "p.lp 0 --outf=2 --constraints --ranges --assume 'at(dry,T)'").json();
    let witness = json!({
        "Value": ["at(dry,40)", "at(wash,0)", "late"],
        "Time": report["Call"][0]["Witnesses"][0]["Time"].as_f64().unwrap(),
        "Support": ["sorry"],
        "Bindings": { "T": "40" },
        "Constraints": ["at(dry) - at(wash) >= 40"],
        "Ranges": { "at(dry)": { "Least": 40, "Greatest": 100 }, "at(wash)": { "Least": 0, "Greatest": 60 } },
    });
    assert_eq!(report["Call"][0]["Witnesses"], json!([witness]));
    assert_eq!(report["Result"], "SATISFIABLE");
    assert_eq!(report["Models"], json!({ "Number": 1, "More": "no" }));
    assert!(report["Time"]["Total"].is_f64());
}

#[test]
fn json_escapes_strings_and_writes_fractional_costs_as_strings() {
    let report =
        run(r#"p("a\"b\\c\n<é>"). :~ p(_). [2.5@2] :~ p(_). [3@1]"#, "p.lp --format json").json();
    assert_eq!(report["Call"][0]["Witnesses"][0]["Value"], json!([r#"p("a\"b\\c\n<é>")"#]));
    assert_eq!(report["Models"]["Costs"], json!(["2.5", 3]));
}

#[test]
fn atoms_are_sorted_by_name_and_numbers_by_value() {
    let text = run("q. p(10). p(9,a). -r. p(2).", "p.lp").text();
    assert_eq!(text.lines().nth(1), Some("-r p(2) p(9,a) p(10) q"));
}

#[test]
fn standard_input_joins_files_and_constants_override() {
    let desk = Desk::with(&[("rules.lp", "#const n = 1. big :- size(S), S > n. #show big/0.")]);
    assert_eq!(desk.pipe("size(2).", "rules.lp -").text().lines().nth(1), Some("big"));
    assert_eq!(desk.pipe("size(2).", "rules.lp - -c n=5").text().lines().nth(1), Some(""));
    assert_eq!(desk.pipe("a.", "").text().lines().nth(1), Some("a"));
}

#[test]
fn quiet_levels_choose_what_is_printed() {
    let choices = "{ a; b; c }.";
    assert_eq!(run(choices, "-q p.lp 0").text(), "SATISFIABLE\n\nModels       : 8\n");
    let last = run(choices, "p.lp 0 -q1").text();
    assert!(last.starts_with("Answer: 8\n") && last.matches("Answer").count() == 1, "{last}");
    let costs = run("a. :~ a. [4]", "p.lp --quiet=2,0").text();
    assert!(costs.starts_with("Optimization: 4\nOPTIMUM FOUND\n"), "{costs}");
    assert_eq!(run(choices, "p.lp -q --outf=2").json()["Call"], json!([{}]));
}

#[test]
fn an_objective_without_an_optimum_says_why() {
    let open = run("#mixed x(real). :- x(X), X <= 1. #minimize { X : x(X) }.", "p.lp -q");
    assert!(open.text().contains("not attained, the cost approaches the limit 1\n"));
    let endless = run("#mixed x(int). #minimize { X : x(X) }.", "p.lp --outf=2").json();
    assert_eq!(
        (&endless["Result"], &endless["Models"]["Optimum"]),
        (&json!("SATISFIABLE"), &json!("unbounded"))
    );
}

#[test]
fn exit_statuses_tell_the_kinds_of_end_apart() {
    let status = |program, arguments| run(program, arguments).status;
    assert_eq!(status("a.", "p.lp"), 0);
    assert_eq!(status(":- not a.", "p.lp"), 0);
    assert_eq!(status("{ a; b }.", "p.lp --sat-exit-codes"), 10);
    assert_eq!(status(":- not a.", "p.lp --sat-exit-codes"), 20);
    assert_eq!(status("{ a }.", "p.lp 0 --sat-exit-codes"), 30);
    run("a.", "p.lp --opt-mode best").assert_ends(2, "optN");
    run("a.\nb :- c(.", "p.lp").assert_ends(65, "p.lp:2:8");
    run("a.", "missing.lp").assert_ends(66, "cannot read missing.lp");
}

#[test]
fn several_errors_are_reported_in_one_run() {
    let run = run("p(.\nq.\nr :- , .\n", "p.lp");
    run.assert_ends(65, "p.lp:1:");
    run.assert_ends(65, "p.lp:3:");
    assert_eq!(run.stdout, "");
}

#[test]
fn warnings_go_to_standard_error_unless_silenced() {
    run("open. a :- opne.", "p.lp").assert_ends(0, "opne");
    assert_eq!(run("open. a :- opne.", "p.lp -W none").stderr, "");
}

#[test]
fn statistics_and_tracing_name_the_stages() {
    let run = run(TWO_TASKS, "p.lp --stats -v");
    for stage in ["parse", "ground", "compile"] {
        run.assert_ends(0, stage);
    }
    assert!(run.stdout.contains("Conflicts"), "{}", run.stdout);
}

#[test]
fn a_timeline_escapes_names() {
    let desk =
        Desk::with(&[("p.lp", r#"job = {"<b>&"}. #mixed at(job, nat). :- at(_,T), T < 7."#)]);
    desk.run("p.lp -q --timeline t.svg").text();
    let svg = std::fs::read_to_string(desk.path().join("t.svg")).unwrap();
    assert!(svg.contains("at(&quot;&lt;b&gt;&amp;&quot;)") && !svg.contains("<b>"), "{svg}");
    desk.run("p.lp --timeline no/such/folder.svg").assert_ends(74, "cannot write");
}

#[test]
fn help_opens_with_examples_and_completions_know_the_options() {
    assert!(run("", "--help").text().starts_with("Examples:"));
    assert!(run("", "completions bash").text().contains("--all-values"));
}

#[test]
fn each_error_quotes_its_source_line() {
    let run = run("q.\nr :- 1 =< 2.\ns :- \\+ q.\n", "p.lp");
    for part in ["p.lp:2:8", "2 | r :- 1 =< 2.", "p.lp:3:6", "3 | s :- \\+ q."] {
        run.assert_ends(65, part);
    }
}

#[test]
fn the_json_of_other_commands_escapes_strings() {
    let program = r#"p("a\"b\\c")."#;
    let reply = run(program, "query p(X) p.lp --outf=2").json();
    assert_eq!(reply["Instances"][0]["Bindings"]["X"], r#""a\"b\\c""#);
    let brave = run(program, "consequences --brave p.lp --outf=2").json();
    assert_eq!(brave["Brave"], json!([r#"p("a\"b\\c")"#]));
}

#[test]
fn every_shell_has_completions() {
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        assert!(run("", &format!("completions {shell}")).text().contains("why-not"), "{shell}");
    }
}

#[test]
fn independent_choices_are_settled_together() {
    let brave = run("{ a(1..50000) }.", "consequences --brave p.lp").text();
    assert_eq!(brave.split_whitespace().count(), 50_000);
}

#[test]
fn each_line_without_a_full_stop_is_an_error() {
    let run = run("a :- b\nc :- d\ne :- \\+ f.", "p.lp");
    ["p.lp:1:7", "p.lp:2:7", "p.lp:3:6"].iter().for_each(|place| run.assert_ends(65, place));
}

#[test]
fn slips_in_the_arguments_are_wrong_usage() {
    run("a.", "--outf=2 query a p.lp").assert_ends(2, "`query` comes before");
    run("a.", "query p.lp").assert_ends(2, "a literal comes before");
    run("a.", "equiv - -").assert_ends(2, "standard input");
    run("a.", "p.lp -Vx").assert_ends(2, "--verbosity");
}

#[test]
fn unread_atoms_follow_from_a_single_answer() {
    let program =
        "{ a; b }. :- not a. :- b. c :- a, not b. d :- 2 { a; b; c }. e :- not d. f :- f.";
    assert_eq!(run(program, "p.lp").text().lines().nth(1), Some("a c d"));
}
