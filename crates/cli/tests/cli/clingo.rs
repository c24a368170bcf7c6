//! The command lines that scripts for clingo pass.

use serde_json::json;

use crate::{Desk, run};

const TIED: &str = "1 { a; b; d } 1. c. :~ d. [2] :~ c. [1]";

fn count(program: &str, options: &str) -> u64 {
    let run = run(program, &format!("p.lp -q --outf=2 {options}"));
    run.assert_ends(0, "");
    run.json()["Models"]["Number"].as_u64().unwrap()
}

#[test]
fn options_take_any_of_clingos_spellings() {
    for options in ["'-n 0'", "'--models 0'", "-n0", "-n=0", "--model=0", "0 --time=60", "0 -s2"] {
        assert_eq!(count("{ a; b }.", options), 4, "{options}");
    }
    run("a.", "p.lp --opt=enum").assert_ends(2, "--opt");
    assert!(run("a.", "-V").text().starts_with("acsolver "));
    // A value or a file is never taken for an option.
    assert_eq!(count("{ -r; -d }.", "0 --assume -r"), 2);
    assert_eq!(Desk::with(&[("-V0", "a.")]).run("-V0 -- -V0").text(), "a\nSATISFIABLE\n");
}

#[test]
fn tuning_for_other_solvers_gets_one_note() {
    let tuning = "--conf trendy --heuristic=Vsids,92 -r L,60 --no-init-moms --sat-p=2 -t 2,compete";
    let tuned = run("{ a; b }.", &format!("{tuning} p.lp 0 -q --opt-strategy=usc,k,4"));
    assert_eq!(tuned.stderr.lines().count(), 1, "{}", tuned.stderr);
    tuned.assert_ends(0, "`--configuration`, `--heuristic`, `--restarts`");
    assert!(tuned.stdout.contains("Models       : 4\n"));
    // These would change the answers.
    for option in ["--supp-models", "--dom-mod=false", "--enum-mode=domRec"] {
        assert_eq!(run("a.", &format!("p.lp {option}")).status, 2, "{option}");
    }
}

#[test]
fn the_text_of_a_report_can_be_shaped() {
    let text = |options: &str| run("a. b. :~ a. [3]", &format!("p.lp {options}")).text();
    for bare in ["-V0", "-V 0", "--verbose=0"] {
        assert_eq!(text(bare), "a b\nOptimization: 3\nOPTIMUM FOUND\n");
    }
    assert!(text(r"-V0 --out-atomf 'x(%s).' --out-ifs '\n'").starts_with("x(a).\nx(b).\nOpt"));
    assert_eq!(text("--outf=3"), "");
    let competition = text("--outf=1");
    let lines: Vec<_> = competition.lines().filter(|line| !line.starts_with('%')).collect();
    assert_eq!(lines, ["ANSWER", "a. b.", "COST 3", "OPTIMUM"]);
    assert_eq!(run(":- not a.", "p.lp --outf=1 -V0").text(), "INCONSISTENT\n");
}

#[test]
fn optimal_answers_are_numbered_from_one() {
    let text = run(TIED, "p.lp --opt-mode=optN -q1").text();
    let headings: Vec<_> = text.lines().filter(|line| line.starts_with("Answer")).collect();
    assert_eq!(headings, ["Answer: 1", "Answer: 2"]);
}

#[test]
fn consequences_are_those_of_the_optimal_answers_unless_costs_are_ignored() {
    let atoms = |program, options: &str| {
        run(program, &format!("p.lp -V0 {options}")).text().lines().next().unwrap().to_owned()
    };
    assert_eq!(atoms(TIED, "-e brave --opt-mode=optN"), "a b c");
    assert_eq!(atoms(TIED, "-e brave --opt-mode=enum,2"), "a b c");
    assert_eq!(atoms(TIED, "-e brave --opt-mode=ignore,2"), "a b c d");
    assert_eq!(atoms(TIED, "--enum-mode=cautious"), "c");
    assert_eq!(atoms(":- not a.", "-e cautious"), "UNSATISFIABLE");
    let timed = "#mixed t(nat). { a }. late :- t(T), T > 0. #minimize { T : t(T) }.";
    assert_eq!(atoms(timed, "-e brave"), "a");
    let report = run("{ a }. b.", "p.lp -e cautious --outf=2 --sat-exit-codes");
    assert_eq!((report.status, &report.json()["Models"]["Cautious"]), (30, &json!("yes")));
    assert_eq!(report.json()["Call"][0]["Witnesses"][0]["Value"], json!(["b"]));
    run("#mixed t(int). #minimize { T : t(T) }.", "p.lp -e brave").assert_ends(65, "no answer is");
    run("a.", "p.lp -e brave --ranges").assert_ends(2, "--ranges");
}

#[test]
fn a_projection_names_its_atoms() {
    let program = "{ a; b; c }. #show a/0. #show b/0.";
    let declared = &format!("{program} #project c/0.");
    let kinds = ["", "=auto,3", "=show", "=project", "=no"];
    let counts = |program| kinds.map(|kind| count(program, &format!("0 --project{kind}")));
    assert_eq!([counts(program), counts(declared)], [[4, 4, 4, 1, 8], [2, 2, 4, 2, 8]]);
}

#[test]
fn gringos_options_only_ground() {
    let text = |options: &str| run("{ a }. b :- a.", &format!("{options} p.lp")).text();
    for options in ["--text", "-o text", "--mode=gringo --text"] {
        assert_eq!(text(options), text("ground"), "{options}");
    }
    for options in ["--mode=gringo", "--output=intermediate"] {
        assert_eq!(text(options), text("ground --aspif"), "{options}");
    }
    assert_eq!(text("--mode=clingo"), text(""));
}

#[test]
fn a_run_that_ends_early_is_marked() {
    let stopped = run("{ p(1..60) }.", "p.lp 0 -q --time-limit=1 --sat-exit-codes");
    stopped.assert_ends(11, "time limit");
    assert!(stopped.stdout.contains("\nTIME LIMIT   : 1\n"), "{}", stopped.stdout);
    let faulty = run("a(", "p.lp --outf=2");
    assert_eq!((faulty.status, &faulty.json()["Result"]), (65, &json!("UNKNOWN")));
}

#[test]
fn warnings_are_switched_class_by_class() {
    let warned = |options: &str| {
        let stderr = run("a :- b. c(1/0).", &format!("p.lp p.lp {options}")).stderr;
        ["no rule derives", "is undefined", "more than once"].map(|words| stderr.contains(words))
    };
    assert_eq!(warned("-W no-atom-undefined"), [false, true, true]);
    assert_eq!(warned("-Wno-operation-undefined --warn=no-file-included"), [true, false, false]);
    assert_eq!(warned("-W none -W operation-undefined"), [false, true, false]);
    assert_eq!(warned("-W none -W all -W no-global-variable"), [true; 3]);
}
