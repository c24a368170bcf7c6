//! The best candidate of a search for supports that is cut short.

use std::ops::ControlFlow::Continue;
use std::time::Duration;

use acsolver::{Answer, Interrupt, Options, Supports, Symbol, Verdict};

use crate::loader;

/// Leaving one pigeon out is enough, but no search will prove that one must be.
const PIGEONS: &str = "
    { in(P,1..20) } = 1 :- P = 0..20, not out(P).
    :- in(P,H), in(Q,H), P < Q.
    drop(P): out(P) :+ P = 0..20.
    { extra }. :- extra, out(_).
    #show out/1.
";

/// Searches for ever longer, until the candidate is as the caller wants it.
fn candidate(text: &str, options: &Options, is_wanted: impl Fn(&Answer) -> bool) -> Answer {
    let program = loader(text).load().unwrap();
    for milliseconds in (5..16).map(|power| 1 << power) {
        let interrupt = Interrupt::new();
        let options = options.clone().verify(true).interrupt(&interrupt);
        std::thread::spawn(move || {
            std::thread::sleep(Duration::from_millis(milliseconds));
            interrupt.raise();
        });
        let mut answers = program.solve(&options);
        assert!(answers.next().is_some_and(|interrupted| interrupted.is_err()));
        let summary = answers.summary().unwrap();
        assert_eq!((summary.verdict(), summary.models()), (Verdict::Unknown, 0));
        if let Some(candidate) = summary.candidate().filter(|it| is_wanted(it)) {
            return candidate.clone();
        }
    }
    panic!("no such candidate was found");
}

#[test]
fn a_candidate_shrinks_to_the_support_that_cannot_be_proved_minimal() {
    for supports in [Supports::Subset, Supports::Cardinality] {
        for threads in [1, 2] {
            let options = Options::new().supports(supports).threads(threads);
            let found = candidate(PIGEONS, &options, |it| it.support().len() == 1);
            assert_eq!(found.to_string().replace("out", "drop"), found.support()[0].to_string());
        }
    }
}

#[test]
fn a_candidate_is_undominated() {
    let text = format!("{PIGEONS} prefer(drop(7), drop(P)) :- P = 0..20, P != 7.");
    for supports in [Supports::Subset, Supports::Cardinality] {
        let found = candidate(&text, &Options::new().supports(supports), |_| true);
        assert_eq!(found.to_string(), "out(7)");
    }
}

#[test]
fn a_candidate_satisfies_the_assumptions() {
    let program = loader(PIGEONS).lookup(true).load().unwrap();
    let interrupt = Interrupt::new();
    let options = Options::new().assume(Symbol::constant("extra"), true).interrupt(&interrupt);
    std::thread::spawn(move || {
        std::thread::sleep(Duration::from_millis(500));
        interrupt.raise();
    });
    let summary = program.solve_with(&options, |_| Continue(())).unwrap();
    assert!(summary.is_interrupted() && summary.candidate().is_none());
}

#[test]
fn a_search_that_ends_has_no_candidate() {
    let program = loader(&PIGEONS.replace("20", "5")).load().unwrap();
    for supports in [Supports::Subset, Supports::Cardinality] {
        let options = Options::new().supports(supports).stress(true).project(true).models(0);
        let summary = program.solve_with(&options, |_| Continue(())).unwrap();
        assert!(summary.models() == 6 && summary.candidate().is_none());
    }
}
