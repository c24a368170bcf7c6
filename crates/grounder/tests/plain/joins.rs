//! Shortcuts of the joins: they save the work that they are for, and change no answer.

use crate::harness::{Random, check, check_facts, run};

/// The shown atoms of a program that grounding decides.
fn facts(text: &str) -> Vec<String> {
    let run = run(text);
    let program = run.result.unwrap().program;
    assert!(program.regular.is_empty(), "{text} is not decided");
    let shown = program.shown.iter().map(|&(term, _)| run.terms.display(term).to_string());
    let mut shown: Vec<_> = shown.collect();
    shown.sort();
    shown
}

#[test]
fn a_body_atom_narrows_an_interval_through_other_variables() {
    let rule = "q(B,S) :- p(B), S <= B, B - 45 < S, X = 0..9000000000, S = 20*X. #show q/2.";
    check_facts(
        &format!("p(50;1000.5;-1). {rule}"),
        "q(50,20) q(50,40) q(1000.5,960) q(1000.5,980) q(1000.5,1000)",
    );
    check_facts(
        "p(7). q(X,Y) :- p(N), X = 0..2000000000, Y = 0..2000000000, 3*X + 2*Y = N. #show q/2.",
        "q(1,2)",
    );
    // A symbol is greater than every number, and so bounds nothing.
    check_facts(
        "p(a). n(N) :- N = #count { X : p(B), X = 1..1000, 2*X < B }. #show n/1.",
        "n(1000)",
    );
}

#[test]
fn atoms_that_only_an_aggregate_joins_do_not_multiply() {
    for aggregate in [
        "1 #count { R : uses(A,R), uses(B,R) }",
        "N = #count { R : uses(A,R), uses(B,R) }, N > 0",
        "not #sum { 1,R : uses(A,R), uses(B,R) } = 0",
        "#min { R : uses(A,R), uses(B,S), R = S ; 0 : next(A,B) } < #sup",
    ] {
        let work = |size: u32| {
            let data = format!("p(1..{size}). uses(A,A/2) :- p(A). next(0,0).");
            let rule = format!("pair(A,B) :- p(A), p(B), A < B, {aggregate}. #show pair/2.");
            let grounded = run(&format!("{data} {rule}")).result.unwrap();
            assert_eq!(grounded.program.shown.len() as u32, size / 2 - 1);
            grounded.work.iter().map(|it| it.steps).sum::<u64>()
        };
        assert!(work(1000) < 20 * work(100), "{aggregate}");
    }
}

#[test]
fn binding_through_an_aggregate_keeps_its_literals_and_its_fractions() {
    let rule = "q(A,B) :- p(A), p(B), 1 { e(A,B) }. p(1..9). #show q/2.";
    check(&format!("{{ e(1,2); e(2,10) }}. {rule}"), &["", "", "q(1,2)", "q(1,2)"]);
    let rule = "q(A,B) :- p(2*A), p(2*B), 1 { e(A,B) }. p(1..30). #show q/2.";
    check_facts(&format!("e(1.5,2;3,4). {rule}"), "q(3,4)");
    let rule =
        "r(B) :- r(A), p(B), 2 #count { 1 : e(A,B); 2 : e(A,B), r(1) }. p(1..30). #show r/1.";
    check_facts(&format!("r(1). e(1,2;2,3;4,5). {rule}"), "r(1) r(2) r(3)");
}

/// A bound that is a variable hides from the planner that the aggregate needs an element.
#[test]
fn binding_through_an_aggregate_changes_no_answer() {
    let mut random = Random(1);
    let conditions = [
        "e(A,R), e(B,R)",
        "e(A,R), f(R,B), R != A",
        "e(A,B), R = 1",
        "e(A,R+1), f(B,R), not e(R,C)",
        "e(C,R), f(A,B)",
        "f(A,R), R < B",
        "e(A,R), f(B,_), q(A,R,C)",
    ];
    for _ in 0..150 {
        let mut data = "p(1..9).".to_owned();
        for name in ["e", "f"].repeat(7) {
            data += &format!("{name}({},{}).", random.below(11), random.below(11));
        }
        let sign = ["", "not", "not not"][random.below(3)];
        let function = ["#count", "#sum", "#min", "#max"][random.below(4)];
        let relation = ["<", "<=", "=", "!=", ">", ">="][random.below(6)];
        let is_monotone = sign.is_empty() && function == "#count" && relation.starts_with('>');
        let count = 1 + random.below(2);
        let mut condition =
            || conditions[random.below(conditions.len() - usize::from(!is_monotone))];
        let elements: Vec<_> = (0..count).map(|_| format!("R : {}", condition())).collect();
        let aggregate = format!("{sign} {function} {{ {} }} {relation}", elements.join("; "));
        let (bound, start) =
            (random.below(3), format!("{data} q(A,B,C) :- p(A), p(B), p(C), C < 3"));
        let text = format!("{start}, {aggregate} {bound}.");
        assert_eq!(facts(&text), facts(&format!("{start}, K = {bound}, {aggregate} K.")), "{text}");
    }
}

/// The steps of grounding so many rules, each made from its number and the next in a ring.
fn work_of_ring(count: usize, rule: &str, start: &str, atoms: usize) -> u64 {
    let rule = |n: usize| {
        rule.replace("THIS", &n.to_string()).replace("NEXT", &((n + 1) % count).to_string())
    };
    let rules: String = (0..count).map(rule).collect();
    let grounded = run(&format!("t(1..3). {start} {rules} #show h/2.")).result.unwrap();
    assert_eq!(grounded.program.shown.len(), atoms * count, "{}", rule(0));
    grounded.work.iter().map(|it| it.steps).sum()
}

#[test]
fn many_rules_over_one_predicate_take_work_in_proportion() {
    for (rule, start, atoms) in [
        ("h(NEXT,T) :- h(THIS,T), t(T).", "h(0,1;0,2).", 2),
        ("h(T,f(NEXT,X)) :- h(T,f(THIS,X)).", "h(1,f(0,a);2,f(0,b)).", 2),
        ("h(fNEXT(X),T) :- h(fTHIS(X),T).", "h(f0(a),1).", 1),
        ("h(Y,T) :- h(X,T), X = THIS, Y = NEXT.", "{ h(0,1) }.", 1),
        ("h(NEXT,T+1) :- h(THIS,T), h(NEXT,T), t(T). h(THIS,1).", "", 4),
        ("h(NEXT,T) :- h(THIS,T).", "h(0,1). h(X,T+1) :- h(X,T), t(T).", 4),
        (
            "d(THIS,T) :- t(T). h(THIS,T) :- d(THIS,T).",
            "#defined d(term,term). d(X,9) :- X >= 0.",
            4,
        ),
    ] {
        let [small, large] = [30, 300].map(|count| work_of_ring(count, rule, start, atoms));
        assert!(large < 15 * small, "{rule}: {small} steps, then {large}");
    }
}

#[test]
fn a_rule_that_is_woken_by_its_constants_has_each_instance_once() {
    let rules: String = (0..20)
        .map(|n| format!("h({},X+Y) :- h({n},X), h({n},Y), X+Y < 4.", (n + 1) % 20))
        .collect();
    let grounded = run(&format!("{{ h(0,0..1) }}. {rules}")).result.unwrap();
    // Ten pairs of 0..3 have a sum below 4.
    assert!(grounded.work[1..].iter().all(|it| it.instances == 10), "{:?}", grounded.work);
}
