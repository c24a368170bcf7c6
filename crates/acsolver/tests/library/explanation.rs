//! An explanation is incoherent, and is not after any one member is dropped.

use acsolver::{Interrupt, Options, ReasonKind};
use proptest::prelude::*;

use crate::{answers, loader, seeded};

/// Rules without odd loops. Every further line is a fact or a constraint, and so one member.
const BASE: &str =
    "#mixed x(int), y(int). { a; b }. c :- a, not b. d :- c. e | f :- d. -g :- b. h :+ a.";

fn member() -> impl Strategy<Value = String> {
    prop_oneof![
        2 => "[a-fh]\\.",
        5 => ":- (not )?([a-fh]|-g)(, (not )?[a-fh])?\\.",
        3 => ":- ((not )?[a-d], )?x\\(X\\), y\\(Y\\), (X|Y|X - Y|X \\+ 2\\*Y) (<|>|!=) [0-4]\\.",
    ]
}

/// The program in which only the lines with these numbers are enforced.
fn enforcing(members: &[String], lines: &[usize]) -> String {
    let relax = |(line, member): (usize, &String)| match member.strip_suffix('.') {
        Some(fact) if !lines.contains(&line) && !fact.starts_with(":-") => format!("{{ {fact} }}."),
        _ if lines.contains(&line) => member.clone(),
        _ => String::new(),
    };
    format!("{BASE}\n{}", (2..).zip(members).map(relax).collect::<Vec<_>>().join("\n"))
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn explanations_are_minimal(members in prop::collection::vec(member(), 3..12)) {
        let program = format!("{BASE}\n{}", members.join("\n"));
        let explanation = loader(&program).explain(&Options::new()).unwrap();
        prop_assert_eq!(explanation.is_some(), answers(&program).is_empty());
        let Some(explanation) = explanation else { return Ok(()) };
        prop_assert!(explanation.minimal);
        let lines: Vec<_> = explanation.reasons.iter().map(|r| r.statement.location().unwrap().line).collect();
        prop_assert!(answers(&enforcing(&members, &lines)).is_empty(), "{}", explanation);
        for dropped in 0..lines.len() {
            let rest = [&lines[..dropped], &lines[dropped + 1..]].concat();
            prop_assert!(!answers(&enforcing(&members, &rest)).is_empty(), "{}", explanation);
        }
    }
}

#[test]
fn facts_that_bound_the_grounding_are_taken_as_given() {
    let program = "last(3).\nn(0).\nn(X+1) :- n(X), not last(X).\n:- n(2).";
    let explanation = loader(program).explain(&Options::new()).unwrap().unwrap();
    assert!(explanation.facts_given);
    assert_eq!(
        explanation.reasons.iter().map(|reason| reason.kind).collect::<Vec<_>>(),
        [ReasonKind::Constraint]
    );
}

#[test]
fn an_interrupt_before_any_set_is_known_is_an_error() {
    let interrupt = Interrupt::new();
    interrupt.raise();
    let outcome = loader("1 { in(P,1..30) } :- P = 0..30. :- in(P,H), in(Q,H), P < Q.")
        .explain(&Options::new().interrupt(&interrupt));
    assert!(matches!(outcome, Err(acsolver::Error::Interrupted(_))));
}

/// Each reason as its text and bindings.
fn reasons(program: &str) -> Vec<String> {
    let explanation = loader(program).explain(&Options::new()).unwrap().unwrap();
    assert!(explanation.minimal && !explanation.blame_preferences, "{explanation}");
    let line = |reason: &acsolver::Reason| {
        let bindings = reason.bindings.iter().map(|binding| format!(" {binding}"));
        reason.statement.text().to_owned() + &bindings.collect::<String>()
    };
    explanation.reasons.iter().map(line).collect()
}

#[test]
fn instances_with_one_ground_body_are_told_apart() {
    for (program, blamed) in [
        ("{ a }. :- a, X = 1..2. :- not a.", ":- a, X = 1..2. X = "),
        ("{ a }. :- a, (1;2) > 0. :- not a.", ":- a, (1;2) > 0."),
        ("{ a }. 1 { b : #false } :- a, X = 1..3. :- not a.", ":- not a."),
    ] {
        let reasons = reasons(program);
        assert!(reasons.len() == 2 && reasons[0].starts_with(blamed), "{reasons:?}");
    }
}

#[test]
fn a_constraint_in_a_head_has_the_bindings_of_its_instance() {
    let program = "s = {1..3}. #mixed at(s,int). T > S :- at(S,T). :- at(2,T), T > 2.";
    assert_eq!(reasons(program), ["T > S :- at(S,T). S = 2", ":- at(2,T), T > 2."]);
}

#[test]
fn an_endless_relaxation_is_given_up_whatever_grows() {
    for rules in [
        "last(16). n(2). n(X*X) :- n(X), not last(X).",
        "w(1..40). n(2). m(S) :- S = #sum { 2**I : w(I) }.",
    ] {
        let explanation = loader(&format!("{rules} :- n(2).")).explain(&Options::new());
        assert!(explanation.unwrap().unwrap().facts_given, "{rules}");
    }
}

#[test]
fn complementary_atoms_are_blamed_also_where_they_hold_for_certain() {
    for program in
        ["q :- not r. -q :- p. p.", "-q :- not r. q :- p. p.", "q :- not r. -q :- not r."]
    {
        let explanation = loader(program).explain(&Options::new()).unwrap().unwrap();
        assert_eq!(explanation.reasons[0].kind, ReasonKind::StrongNegation, "{explanation}");
        assert!(explanation.to_string().contains("q and -q"), "{explanation}");
    }
}
