//! Wrong answers of each kind, which no solver at hand would give, beside the right ones.

use acsolver_ir::ground::{Atom, Literal};
use acsolver_ir::{Failure, Interrupt, Number, Sources, Terms};

use super::{Claim, Verifier};

/// What is wrong with a claim. The atoms without a name are the grounder's helpers: the claim is
/// right if any truth values for them make it so, and otherwise each objection is listed once.
fn objections(text: &str, atoms: &[&str], values: &[i64], costs: &[i64]) -> Vec<String> {
    let (mut sources, mut terms) = (Sources::default(), Terms::default());
    let files = [sources.add("test.lp", text.into()).unwrap()];
    let parsed = acsolver_parser::parse(&files, &mut sources, &mut terms, &Default::default());
    let mut options = acsolver_grounder::Options::default();
    options.names = true;
    let grounded = acsolver_grounder::ground(parsed.unwrap().program, &mut terms, &options);
    let hybrid = &grounded.unwrap().program;
    let interrupt = &Interrupt::new();
    let verifier = Verifier { rules: &hybrid.ground, hybrid, terms: &terms, interrupt };

    let mut known = vec![None; hybrid.ground.atom_count()];
    for &(term, literal) in &hybrid.names {
        known[literal.atom().index()] = Some(atoms.contains(&&*terms.display(term).to_string()));
    }
    known[Atom::TRUE.index()] = Some(true);
    let numbers = |list: &[i64]| list.iter().map(|&n| Number::from(n)).collect::<Vec<_>>();
    let (values, costs) = (&numbers(values), &numbers(costs));
    let mut objections = Vec::new();
    for helpers in 0..1u32 << known.len() {
        let holds = &|literal: Literal| {
            let index = literal.atom().index();
            known[index].unwrap_or(helpers >> index & 1 == 1) != literal.is_negative()
        };
        match verifier.verify(&Claim { holds, values, costs }) {
            Ok(()) => return Vec::new(),
            Err(Failure::Invalid(errors)) => objections.extend(
                errors
                    .into_iter()
                    .map(|error| format!("{} {}", error.message, sources.excerpt(error.span))),
            ),
            Err(other) => panic!("{other}"),
        }
    }
    objections.sort();
    objections.dedup();
    objections
}

type Given<'a> = (&'a [&'a str], &'a [i64], &'a [i64]);

#[track_caller]
fn assert_tells_apart(text: &str, right: Given<'_>, wrong: Given<'_>, why: &str) {
    assert_eq!(objections(text, right.0, right.1, right.2), [""; 0]);
    let found = objections(text, wrong.0, wrong.1, wrong.2);
    assert!(found.iter().any(|objection| objection.contains(why)), "{found:?}");
}

fn atoms<'a>(atoms: &'a [&'a str]) -> Given<'a> {
    (atoms, &[], &[])
}

fn values(values: &[i64]) -> Given<'_> {
    (&[], values, &[])
}

#[test]
fn a_value_outside_its_sort_is_rejected() {
    let text = "t = {0..3, 7..9}. #csort(t). #mixed at(t).";
    assert_tells_apart(text, values(&[7]), values(&[5]), "at = 5 lies outside its sort");
}

#[test]
fn a_violated_rule_is_rejected() {
    for (text, right, wrong, rule) in [
        ("{ a }. b :- a.", &["a", "b"][..], &["a"][..], "b :- a."),
        ("{ a; b }. :- a, b.", &["a"], &["a", "b"], ":- a, b."),
        ("a | b.", &["b"], &[], "a | b."),
        ("{ a; b; c } 2.", &["a", "c"], &["a", "b", "c"], "{ a; b; c } 2."),
    ] {
        assert_tells_apart(text, atoms(right), atoms(wrong), &format!("violates this rule {rule}"));
    }
}

#[test]
fn a_violated_constraint_is_rejected() {
    let text = "#mixed x(nat), y(nat). :- x(X), y(Y), Y - X < 5.";
    assert_tells_apart(text, values(&[1, 6]), values(&[1, 5]), "violates this rule :- x(X)");
    let text = "#mixed x(nat). #defined even(nat). even(X) :- X = 2*Y, nat(Y). :- x(X), even(X).";
    assert_tells_apart(text, values(&[3]), values(&[4]), "violates this rule :- x(X), even(X).");
}

#[test]
fn an_atom_without_a_derivation_is_rejected() {
    let why = "not a minimal model";
    assert_tells_apart("{ a }. b :- a.", atoms(&[]), atoms(&["b"]), why);
    assert_tells_apart("{ c }. a :- b. b :- a. a :- c.", atoms(&[]), atoms(&["a", "b"]), why);
    assert_tells_apart("a | b.", atoms(&["a"]), atoms(&["a", "b"]), why);
    let head_cycle = "a | b | c. a :- b. b :- a.";
    assert_tells_apart(head_cycle, atoms(&["a", "b"]), atoms(&["a", "b", "c"]), why);
    let late = "#mixed at(nat). late :- at(T), T > 9.";
    assert_tells_apart(late, (&["late"], &[10], &[]), (&["late"], &[9], &[]), why);
}

#[test]
fn a_cycle_of_edges_is_rejected() {
    let text = "{ a; b }. #edge (1,2) : a. #edge (2,1) : b.";
    assert_tells_apart(text, atoms(&["a"]), atoms(&["a", "b"]), "edges form a cycle");
}

#[test]
fn miscounted_costs_are_rejected() {
    let text = "{ a }. #mixed at(nat). #minimize { 3@2 : a; T@1 : at(T) }.";
    for wrong in [&[3, 5][..], &[0, 4], &[4, 3], &[3]] {
        assert_tells_apart(text, (&["a"], &[4], &[3, 4]), (&["a"], &[4], wrong), "miscounted");
    }
}
