//! Bounds, gaps and warm starts.

use serde_json::{Value, json};

use crate::{Desk, run};

/// At least 100 is plain to see, 101 is easy to reach, and the proof that it is best takes ages.
const HARD: &str = "1 { in(P,1..24) } 1 :- P = 1..25. shared(H) :- in(P,H), in(Q,H), P < Q.
    cost(100). #minimize { C : cost(C); 1,H : shared(H) }. #show shared/1.";

fn witnesses(report: &Value) -> &[Value] {
    report["Call"][0]["Witnesses"].as_array().unwrap()
}

#[test]
fn a_gap_ends_the_search_with_its_bounds() {
    let text = run(HARD, "p.lp --gap 1 -q").text();
    let summary = "Optimization : 101\nBounds       : [100;101]\n  Gap        : 1%\n";
    assert!(text.starts_with("SATISFIABLE") && text.ends_with(summary), "{text}");
    let report = run(HARD, "p.lp --gap 1% --outf=2 --sat-exit-codes");
    assert_eq!(report.status, 10);
    assert_eq!(report.json()["Bounds"], json!({ "Lower": [100], "Upper": [101], "Gap": 1.0 }));
    run(HARD, "p.lp --gap=-1").assert_ends(2, "a percentage");
}

#[test]
fn a_limit_leaves_the_bounds_and_the_time_of_each_witness() {
    let stopped = run(HARD, "p.lp --time-limit 2 --outf=2");
    let report = stopped.json();
    assert_eq!((stopped.status, &report["Bounds"]["Lower"]), (1, &json!([100])));
    assert_eq!(report["Bounds"]["Upper"], report["Models"]["Costs"]);
    let times = witnesses(&report).iter().map(|witness| &witness["Time"]);
    let times: Vec<_> = times.chain([&report["Time"]["Total"]]).map(Value::as_f64).collect();
    assert!(times.is_sorted() && times[0] > Some(0.0), "{times:?}");
}

#[test]
fn the_bounds_of_a_proved_optimum_meet() {
    let program = "1 { a; b }. #minimize { 2@2 : a; 3@2 : b; 0.5@1 : a }.";
    let bounds = json!({ "Lower": [2, "0.5"], "Upper": [2, "0.5"], "Gap": 0.0 });
    assert_eq!(run(program, "p.lp --outf=2").json()["Bounds"], bounds);
    assert!(!run(program, "p.lp").text().contains("Bounds"));
    assert_eq!(run("a.", "p.lp --outf=2").json().get("Bounds"), None);
}

const SHOP: &str = "job = {a, b, c}. #mixed at(job, nat). 1 { tool(1..9) } 1.
    before(I,J) or before(J,I) :- job(I), job(J), I < J.
    :- before(I,J), at(I,S), at(J,T), T < S + 10. #show at/2. #show tool/1.";

#[test]
fn a_start_is_read_from_reports_facts_and_atoms() {
    let answer = "at(a,20) at(b,0) at(c,10) tool(6)";
    let atoms: Vec<_> = answer.split(' ').collect();
    let json = json!({ "Call": [{ "Witnesses": [{ "Value": ["tool(2)"] }, { "Value": atoms }] }] });
    let utf16 = format!("\u{feff}{json}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let text =
        format!("Answer: 1\ntool(2)\nAnswer: 2\n{answer}\nSATISFIABLE\n\nModels       : 2+\n");
    let facts = format!("% by hand\n{}.", atoms.join(".\n"));
    for start in [json.to_string().into_bytes(), utf16, text.into(), facts.into(), answer.into()] {
        let desk = Desk::with(&[("p.lp", SHOP)]);
        desk.write("start", start);
        assert_eq!(desk.run("p.lp --start start").text().lines().nth(1), Some(answer));
    }
}

#[test]
fn a_start_that_no_longer_fits_changes_no_answer() {
    let stale = "at(a,0) at(b,0) at(d,-1/3) at(c,x) tool(1) tool(2) gone";
    let desk = Desk::with(&[("p.lp", SHOP), ("stale", stale), ("cut", r#"{"Call": [{"#)]);
    let count = |options: &str| desk.run(&format!("p.lp 0 -q --verify {options}")).text();
    assert_eq!(count("--start stale"), count(""));
    desk.write("none.json", run(":- not a.", "p.lp --outf=2").stdout);
    desk.run("p.lp --start none.json").assert_ends(0, "no atoms to start from");
    desk.run("p.lp --start cut").assert_ends(65, "not a whole JSON report");
    desk.run("p.lp --start missing").assert_ends(66, "cannot read missing");
}
