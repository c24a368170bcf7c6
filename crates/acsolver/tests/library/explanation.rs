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
