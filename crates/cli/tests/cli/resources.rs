//! What `explain`, `check` and `--stats` say about machines, capacities and different values.

use serde_json::json;

use crate::run;

/// Thirteen jobs of 2 to 14 minutes overrun the shift by one. The last job has all day.
const JOBS: &str = "job(1..14). dur(J,J+1) :- job(J). #mixed start(job,nat).
    :- dur(J,D), start(J,S), S+D > 103, J < 14.\n";

const MACHINES: [&str; 4] = [
    "#disjoint { S,D,J : start(J,S), dur(J,D) }.",
    ":- dur(I,D), dur(J,E), I < J, start(I,S), start(J,T), S < T+E, T < S+D.",
    "before(I,J) or before(J,I) :- job(I), job(J), I < J.
     :- before(I,J), dur(I,D), start(I,S), start(J,T), T < S+D.",
    "1 { before(I,J); before(J,I) } :- job(I), job(J), I < J.
     S+D <= T :- before(I,J), dur(I,D), start(I,S), start(J,T).",
];

const CREW: &str = "job(1..13). #mixed start(job,nat). :- start(_,S), S + 10 > 40.\n";
const SLOTS: &str = "slot = {1..11}. #csort(slot). p(1..12). #mixed at(p,slot).\n";

#[test]
fn an_overloaded_machine_is_explained_however_it_is_written() {
    let starts: Vec<_> = (1..14).map(|job| format!("start({job})")).collect();
    for (index, machine) in MACHINES.into_iter().enumerate() {
        let report = run(&format!("{JOBS}{machine}"), "explain p.lp --format json").json();
        let overload =
            json!({ "Starts": starts, "From": 0, "To": 103, "Need": 104, "Capacity": 1 });
        assert_eq!(
            (&report["Overload"], &report["Minimal"]),
            (&overload, &json!(true)),
            "{machine}"
        );
        let reasons = report["Reasons"].as_array().unwrap();
        let count = |name, value| reasons.iter().filter(|reason| reason[name] == value).count();
        assert_eq!([count("Line", json!(2)), count("Kind", json!("sort bound"))], [13, 13]);
        assert_eq!(count("AllInstances", json!(true)), [0, 1, 1, 2][index], "{report:#}");
    }
}

#[test]
fn a_resource_that_is_not_overloaded_is_not_blamed() {
    let other =
        "\n#mixed at(job,nat). :- job(I), job(J), I < J, at(I,S), at(J,T), S < T+5, T < S+5.";
    let text = run(&format!("{JOBS}{}{other}", MACHINES[1]), "explain p.lp").text();
    assert!(
        text.contains("T < S+D.\n      all its instances\n") && !text.contains("at(I"),
        "{text}"
    );
    assert!(text.contains("These jobs need 104 units of time between 0 and 103:\n  start(1) "));
}

#[test]
fn a_small_overload_keeps_its_instances_and_facts() {
    let jobs = "job(1..3). dur(1,4). dur(2,5). dur(3,6). #mixed start(job,nat).
        :- dur(J,D), start(J,S), S+D > 14.";
    let text = run(&format!("{jobs}{}", MACHINES[1]), "explain p.lp").text();
    for part in
        ["I = 1, D = 4, J = 3, E = 6", "dur(2,5).", "need 15 units of time between 0 and 14"]
    {
        assert!(text.contains(part), "{text}");
    }
}

#[test]
fn capacities_and_different_values_have_their_own_words() {
    let work =
        "These jobs need 130 units of work between 0 and 40, where a capacity of 3 gives 120";
    let differ = "These values must differ, but 12 of them lie in 1..11";
    for (data, rule, words) in [
        (CREW, "#cumulative { S,10,1,J : start(J,S) } <= 3.", work),
        (CREW, ":- start(K,T), #count { J : start(J,S), S <= T < S+10 } > 3.", work),
        (SLOTS, "#distinct { X,P : at(P,X) }.", differ),
        (SLOTS, ":- at(P,X), at(Q,X), P < Q.", differ),
    ] {
        let text = run(&format!("{data}{rule}"), "explain p.lp").text();
        assert!(text.contains(words) && text.contains(rule), "{text}");
    }
}

#[test]
fn check_and_the_statistics_tell_what_was_found() {
    let program = format!("{JOBS}{} {SLOTS} #distinct {{ X,P : at(P,X) }}.", MACHINES[2]);
    let found = "Resources:\n  1 machine of 14 tasks\n  1 all-different group of 12 values\n";
    assert!(run(&program, "check p.lp").text().ends_with(found));
    let found = json!({ "Machines": [14], "Capacities": [], "AllDifferent": [12] });
    assert_eq!(run(&program, "check p.lp --format json").json()["Resources"], found);
    assert_eq!(run(&program, "p.lp --stats --format json").json()["Stats"]["Machines"], 1);
    assert!(!run(JOBS, "check p.lp").text().contains("Resources"));
}

#[test]
fn an_overload_counts_its_fixed_jobs_aloud() {
    let program = "job(1..3). #mixed s(job,nat). :- s(J,S), S > 25.
        #disjoint { S,10,J : s(J,S); 12,6,lunch }.";
    let text = run(program, "explain p.lp").text();
    assert!(text.contains("36 units of time between 0 and 35, counting 6 for others"), "{text}");
}

#[test]
fn an_overload_is_told_even_if_no_minimal_set_is_in_reach() {
    let program = "job(1..20). #mixed s(job,nat). :- s(J,S), S + 10 > 99.
        #cumulative { S,10,2,J : s(J,S) } <= 4.";
    let text = run(program, "explain p.lp --time-limit 3").stdout;
    assert!(text.contains("These jobs need"), "{text}");
}

#[test]
fn check_finds_whole_machines_in_a_flexible_shop_however_the_order_is_written() {
    let shop = "op(1..12). can(O,M,2+(O*M)\\7) :- op(O), M = 1..3. #mixed at(op,nat).
        1 { on(O,M) : can(O,M,_) } 1 :- op(O).  takes(O,D) :- on(O,M), can(O,M,D).
        :- takes(O,D), O \\ 3 != 0, at(O,S), at(O+1,T), T < S+D.\n";
    let orders = [
        ":- on(A,M), on(B,M), A < B, can(A,M,D), can(B,M,E), at(A,S), at(B,T), T < S+D, S < T+E.",
        "first(A,B) or first(B,A) :- on(A,M), on(B,M), (A-1)/3 < (B-1)/3.
         :- first(A,B), takes(A,D), at(A,S), at(B,T), T < S+D.",
    ];
    for order in orders {
        let text = run(&format!("{shop}{order}"), "check p.lp").text().to_owned();
        assert!(text.contains("Resources:\n  3 machines of 12 tasks\n"), "{order}: {text}");
    }
}
