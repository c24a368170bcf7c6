//! Statements that are not rules, and what comes with the ground program.

use acsolver_grounder::Options;
use acsolver_ir::ground::{Literal, Modifier};

use crate::harness::{Run, check, check_facts, program, run, run_with};

#[test]
fn only_signatures_hide_other_atoms() {
    check("a. { b }. #show c : b.", &["a", "a b c"]);
    check("a. -a(1). b. #show -a/1. #show X : X = 1..2.", &["-a(1) 1 2"]);
    check_facts("a. #show.", "");
}

#[test]
fn externals_have_their_value_unless_a_rule_derives_them() {
    check("#external a. #external b. [true] #external c. [free] d :- c.", &["b", "b c d"]);
    check("#external a. [true] a :- b. { b }.", &["", "a b"]);
    check("{ b }. #external a : b. [true]", &["a", "a b"]);
    check("#external a : not b. [free] a :- not b. b :- not a, c. #defined c/0.", &["a"]);
    check("#external a. [free] a :- a.", &["", "a"]);
}

#[test]
fn equal_tuples_cost_once() {
    let text = "{ a; b }. :~ a. [2] :~ b. [2@0] #maximize { 0.5@1,x : a; 3@1 }. :~ a. [x]";
    let costs = program(text).ground.costs;
    let mut costs: Vec<_> = (costs.iter())
        .map(|cost| {
            format!("{}@{} {}", cost.weight, cost.priority, cost.condition == Literal::TRUE)
        })
        .collect();
    costs.sort();
    assert_eq!(costs, ["-0.5@1 false", "-3@1 true", "2@0 false"]);
}

#[test]
fn projection_leaves_out_facts() {
    assert_eq!(program("{ a }.").projection, None);
    assert_eq!(program("{ a }. b. #project b/0.").projection, Some(Vec::new()));
    let projected = program("{ p(1..3); q }. #project p(X) : X < 3. #project q/0.").projection;
    assert_eq!(projected.unwrap().len(), 3);
}

#[test]
fn a_heuristic_does_not_wait_for_its_own_atom() {
    let found = program("{ p(1) }. p(2). #heuristic p(X). [X+1@5, level]").ground.heuristics;
    let [only] = found[..] else { panic!("{found:?}") };
    assert_eq!((only.modifier, only.value, only.priority), (Modifier::Level, 2, 5));
    assert_eq!(only.condition, Literal::TRUE);
}

#[test]
fn edges_number_their_nodes_densely() {
    let edges = program("{ a }. #edge (x,f(y)) : a. #edge (f(y),x).").ground.edges;
    let edges: Vec<_> =
        edges.iter().map(|it| (it.from, it.to, it.condition == Literal::TRUE)).collect();
    assert_eq!(edges, [(0, 1, false), (1, 0, true)]);
}

#[test]
fn names_cover_hidden_atoms_and_facts_but_no_helpers() {
    let Run { terms, result, .. } = run_with("f. { a(1..2) } 1. b :- a(_). #show.", || {
        let mut options = Options::default();
        options.names = true;
        options
    });
    let program = result.unwrap().program;
    let mut names: Vec<_> =
        program.names.iter().map(|&(it, _)| terms.display(it).to_string()).collect();
    names.sort();
    assert_eq!(names, ["a(1)", "a(2)", "b", "f"]);
    assert_eq!(program.regular.len(), 3);
}

#[test]
fn rules_and_counts_lead_back_to_their_statements() {
    let (guess, spread, deny) = ("{ p(1..3) }.", "p(X+1) :- p(X), X < 5.", ":- p(X), p(X+1;X+2).");
    let Run { sources, result, .. } = run(&format!("{guess} {spread} {deny}"));
    let grounded = result.unwrap();
    let profile: Vec<_> =
        grounded.profile.iter().map(|&(span, n)| (sources.excerpt(span), n)).collect();
    assert_eq!(profile, [(guess, 3), (spread, 4), (deny, 7)]);
    let ground = grounded.program.ground;
    let origins: Vec<_> =
        (0..ground.rule_count()).map(|it| sources.excerpt(ground.origin(it))).collect();
    assert_eq!(origins, [vec![guess], vec![spread; 4], vec![deny; 7]].concat());
}
