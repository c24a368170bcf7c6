//! Limits, signals and failing output. The programs here would never finish on their own.

use std::io::{BufRead, BufReader, Read};
use std::process::Stdio;

use crate::{Desk, Run, run};

const ENDLESS_GROUNDING: &str = "n(0).\nn(s(X)) :- n(X).\n";
const ENDLESS_ANSWERS: &str = "{ p(1..200) }.";
/// One answer at once, and then a pigeonhole problem.
const ENDLESS_PROOF: &str = "
    { hard }. :~ not hard. [1]
    1 { in(P,1..30) } :- P = 0..30, hard.
    :- in(P,H), in(Q,H), P < Q.
";

#[test]
fn a_stopped_grounding_names_the_rule_that_grew() {
    for limit in ["--time-limit 0.2", "--memory-limit 80M"] {
        let run = run(ENDLESS_GROUNDING, &format!("p.lp {limit}"));
        run.assert_ends(1, "limit");
        run.assert_ends(1, "p.lp:2:");
        assert!(run.stdout.starts_with("UNKNOWN\n"), "{}", run.stdout);
    }
}

#[test]
fn json_is_whole_after_a_limit() {
    assert_eq!(
        run(ENDLESS_GROUNDING, "p.lp --time-limit 0.1 --outf=2").json()["Result"],
        "UNKNOWN"
    );
    assert_eq!(
        run(ENDLESS_GROUNDING, "query a p.lp --time-limit 0.1 --outf=2").json()["Result"],
        "UNKNOWN"
    );
}

#[cfg(unix)]
#[test]
fn a_signal_keeps_what_was_found() {
    let desk = Desk::with(&[("p.lp", ENDLESS_PROOF)]);
    for signal in ["-INT", "-TERM"] {
        let mut command = desk.command("p.lp --outf=2");
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let (mut stdout, mut json) = (BufReader::new(child.stdout.take().unwrap()), String::new());
        // The first answer arrives while the search goes on.
        while !json.contains("Witnesses") {
            assert!(stdout.read_line(&mut json).unwrap() > 0);
        }
        let kill = format!("kill {signal} {}", child.id());
        assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        stdout.read_to_string(&mut json).unwrap();
        let run = Run { stdout: json, ..child.wait_with_output().unwrap().into() };
        run.assert_ends(1, "signal");
        assert_eq!(
            (&run.json()["Result"], &run.json()["Models"]["Costs"][0]),
            (&"SATISFIABLE".into(), &1.into())
        );
    }
}

#[test]
fn a_limit_holds_while_input_is_awaited() {
    let desk = Desk::with(&[]);
    let mut command = desk.command("--time-limit 0.1");
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let _open = child.stdin.take();
    let run = Run::from(child.wait_with_output().unwrap());
    run.assert_ends(1, "time limit");
    assert!(run.stdout.starts_with("UNKNOWN\n"));
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let desk = Desk::with(&[("p.lp", ENDLESS_ANSWERS)]);
    let mut child =
        desk.command("p.lp 0").stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let run = Run::from(child.wait_with_output().unwrap());
    assert_eq!((run.status, run.stderr.as_str()), (0, ""));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let desk = Desk::with(&[("p.lp", ENDLESS_ANSWERS)]);
    for arguments in ["p.lp", "p.lp 0", "ground p.lp", "completions zsh"] {
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        Run::from(desk.command(arguments).stdout(full).output().unwrap())
            .assert_ends(74, "cannot write");
    }
}

#[test]
fn deep_source_works_up_to_the_limit() {
    let nested = |depth| format!("{{ p({}X{}) }} :- X = 1.", "f(".repeat(depth), ")".repeat(depth));
    for command in ["p.lp 0 --verify", "ground p.lp", "check p.lp", "explain p.lp --why-not q"] {
        assert_eq!(run(&nested(995), command).status, 0, "{command}");
    }
    run(&nested(1001), "p.lp").assert_ends(65, "nesting");
}

#[test]
fn deep_terms_and_long_loops_from_grounding_work() {
    let deep = "n(z,0). n(s(X),I+1) :- n(X,I), I < 200000. #show. #show X : n(X,200000).";
    assert_eq!(run(deep, "p.lp").text().matches("s(").count(), 200_000);
    let ring = "{ on }. p(0) :- on. p((I+1) \\ 300000) :- p(I). #show on/0.";
    assert!(run(ring, "p.lp 0 --verify").text().ends_with("Models       : 2\n"));
}

#[test]
fn a_huge_regular_interval_suggests_a_constraint_sort() {
    run("time(0..1000000000000).", "p.lp").assert_ends(65, "#csort");
}
