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
fn a_limit_prints_a_candidate_whose_support_is_not_proved_minimal() {
    let program = "
        1 { in(P,1..16) } :- P = 0..16, not out(P).
        :- in(P,H), in(Q,H), P < Q.
        drop: out(0) :+ .
        #show out/1.
    ";
    let text = run(program, "p.lp --time-limit 2");
    text.assert_ends(1, "limit");
    let expected = "Candidate: its support is not proved minimal\nout(0)\nSupport: drop\nUNKNOWN\n";
    assert!(text.stdout.starts_with(expected), "{}", text.stdout);
    let json = run(program, "p.lp --time-limit 2 --outf=2 --supports=cardinality").json();
    assert_eq!((&json["Result"], &json["Models"]["Number"]), (&"UNKNOWN".into(), &0.into()));
    assert_eq!(json["Candidate"]["Value"][0], "out(0)");
    assert_eq!(json["Candidate"]["Support"][0], "drop");
    assert!(json["Call"][0]["Witnesses"].is_null());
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

#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[test]
fn a_small_address_space_suffices_or_ends_the_run_in_order() {
    let binary = env!("CARGO_BIN_EXE_acsolver");
    let kilobytes = std::fs::metadata(binary).unwrap().len() / 1024 + 50_000;
    let confined = |program: &str| {
        let desk = Desk::with(&[("p.lp", program)]);
        let script = format!("ulimit -v {kilobytes}; exec \"$0\" p.lp 0 --outf=2");
        let mut shell = std::process::Command::new("sh");
        Run::from(shell.args(["-c", &script, binary]).current_dir(desk.path()).output().unwrap())
    };
    assert_eq!(confined("a | b.").json()["Models"]["Number"], 2);
    let tall = format!("p(X{}) :- X = 1.", "/1".repeat(4000));
    for program in [ENDLESS_GROUNDING, &tall] {
        let run = confined(program);
        run.assert_ends(1, "the system gives no more memory");
        assert_eq!(run.json()["Result"], "UNKNOWN");
    }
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

const COMMANDS: [&str; 6] = [
    "p.lp",
    "query a p.lp",
    "consequences --brave p.lp",
    "explain p.lp",
    "ground p.lp",
    "check p.lp",
];

#[test]
fn every_command_stops_at_a_limit() {
    for command in COMMANDS {
        let run = run(ENDLESS_GROUNDING, &format!("{command} --time-limit 0.2 --outf=2"));
        run.assert_ends(1, "time limit");
        assert_eq!(run.json()["Result"], "UNKNOWN", "{command}");
    }
}

#[test]
fn long_lists_and_sums_work_in_every_command() {
    let program = format!("a. p([{}b]). q({}1).", "a,".repeat(20_000), "1+".repeat(20_000));
    assert!(run(&program, "p.lp").text().contains("q(20001)"));
    for command in COMMANDS.into_iter().chain(["equiv p.lp p.lp"]) {
        assert_eq!(run(&program, command).status, 0, "{command}");
    }
}

#[test]
fn the_other_dialects_have_the_same_nesting_limit() {
    for (dialect, opening) in
        [("lparse", ""), ("sparc", "sorts #s = {a}. predicates p(#s). rules ")]
    {
        let nested =
            |depth| format!("{opening}p(a) :- {}1{} = 1.", "(".repeat(depth), ")".repeat(depth));
        let arguments = format!("p.lp --dialect {dialect}");
        assert!(run(&nested(995), &arguments).text().contains("p(a)"));
        run(&nested(1002), &arguments).assert_ends(65, "nesting");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_in_every_command() {
    let desk = Desk::with(&[("p.lp", "{ a }.")]);
    for arguments in COMMANDS.into_iter().chain(["equiv p.lp p.lp", "ground --aspif p.lp"]) {
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        Run::from(desk.command(arguments).stdout(full).output().unwrap())
            .assert_ends(74, "cannot write");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_long_run_on_a_terminal_shows_its_phase_and_progress() {
    use std::os::fd::{FromRawFd, OwnedFd};
    use std::ptr::{null, null_mut};

    let size = libc::winsize { ws_row: 24, ws_col: 100, ws_xpixel: 0, ws_ypixel: 0 };
    let (mut near, mut far) = (0, 0);
    // SAFETY: the pointers are valid for the call, and nothing else owns the new descriptors.
    let (mut screen, terminal) = unsafe {
        assert_eq!(libc::openpty(&mut near, &mut far, null_mut(), null(), &size), 0);
        (std::fs::File::from_raw_fd(near), OwnedFd::from_raw_fd(far))
    };
    let desk = Desk::with(&[("p.lp", ENDLESS_PROOF)]);
    let mut child = desk
        .command("p.lp --time-limit 120")
        .env("TERM", "xterm")
        .stdout(Stdio::null())
        .stderr(terminal)
        .spawn()
        .unwrap();
    let (mut shown, mut buffer) = (String::new(), [0; 1024]);
    while !shown.contains("1 found, cost 1, bounds [0;1], gap 100%")
        && let Ok(length @ 1..) = screen.read(&mut buffer)
    {
        shown += &String::from_utf8_lossy(&buffer[..length]);
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(
        shown.contains("optimise: ") && shown.contains("1 found, cost 1, bounds [0;1], gap 100%"),
        "{shown}"
    );
}

#[test]
fn a_run_that_is_cut_off_while_it_writes_says_so() {
    let desk = Desk::with(&[("p.lp", "t(0,a). t(I+1,f(X,X)) :- t(I,X), I < 60.")]);
    let mut command = desk.command("ground p.lp --time-limit 0.2");
    Run::from(command.stdout(Stdio::null()).output().unwrap()).assert_ends(1, "time limit");
}

#[test]
fn a_grounding_that_is_stopped_in_its_pools_names_the_rule() {
    let program = format!("q.\np({}).", ["(1;2;3;4;5)"; 12].join(","));
    run(&program, "p.lp --memory-limit 80M").assert_ends(1, "p.lp:2:");
}

#[test]
fn a_stopped_explanation_is_no_success() {
    let pigeons = "1 { in(P,1..30) } :- P = 0..30. :- in(P,H), in(Q,H), P < Q.";
    run(pigeons, "explain p.lp --time-limit 0.3").assert_ends(1, "time limit");
}
