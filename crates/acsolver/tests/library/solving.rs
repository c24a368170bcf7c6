//! Iteration, assumptions, cancellation and errors.

use std::sync::mpsc;

use acsolver::{Error, Interrupt, Number, Options, Program, Severity, Symbol, Verdict};

use crate::{answers, answers_with, loader};

const ENDLESS_PROOF: &str = "1 { in(P,1..30) } :- P = 0..30. :- in(P,H), in(Q,H), P < Q.";

#[test]
fn answers_come_one_at_a_time() {
    let program: Program = "{ p(1..100) }.".parse().unwrap();
    assert_eq!(program.solve(&Options::new().models(0)).take(3).count(), 3);
}

#[test]
fn the_summary_follows_the_last_answer() {
    let program: Program =
        "#mixed x(nat). :- x(X), X < 3. #minimize { X : x(X) }.".parse().unwrap();
    let mut answers = program.solve(&Options::new());
    assert!(answers.summary().is_none());
    let best = answers.by_ref().last().unwrap().unwrap();
    assert_eq!(best.values()[0].value, Number::from(3));
    assert!(best.contains(&Symbol::function("x", [3.into()])));
    assert_eq!(answers.summary().unwrap().verdict(), Verdict::OptimumFound);
}

#[test]
fn a_program_is_solved_again_under_other_assumptions() {
    let program: Program = "#mixed x(nat). a | b. :- a, x(X), X < 5. #show x/1.".parse().unwrap();
    let under = |name, truth| {
        let answers =
            program.solve(&Options::new().models(0).assume(Symbol::constant(name), truth));
        answers.map(|answer| answer.map(|answer| answer.to_string())).collect::<Result<Vec<_>, _>>()
    };
    assert_eq!(under("a", true).unwrap(), ["x(5)"]);
    assert_eq!(under("a", false).unwrap(), ["x(0)"]);
    assert!(under("unheard_of", true).unwrap().is_empty());
    assert!(matches!(under("x", true), Err(Error::Invalid(_))));
}

#[test]
fn another_thread_cancels_one_search_and_leaves_others_alone() {
    let (program, interrupt): (Program, _) = (ENDLESS_PROOF.parse().unwrap(), Interrupt::new());
    let options = Options::new().interrupt(&interrupt);
    let search = std::thread::spawn(move || program.solve(&options).next());
    assert_eq!(answers("a."), ["a"]);
    interrupt.raise();
    assert!(matches!(search.join().unwrap(), Some(Err(Error::Interrupted(_)))));
    assert_eq!(answers("b."), ["b"]);
}

#[test]
fn errors_and_warnings_are_located() {
    let Err(Error::Invalid(errors)) = loader("q.\n  p(X).").load() else {
        panic!("an unsafe rule")
    };
    let at = errors[0].location().unwrap();
    assert_eq!((at.file, at.line, errors[0].severity()), ("test.lp", 2, Severity::Error));

    let (sender, warnings) = mpsc::channel();
    loader("a :- b.").on_warning(move |warning| sender.send(warning).unwrap()).load().unwrap();
    assert_eq!(warnings.recv().unwrap().location().unwrap().column, 6);
}

#[test]
fn a_term_shown_under_several_conditions_counts_once() {
    let program: Program = "a | b. #show. #show t : a. #show t : b.".parse().unwrap();
    assert_eq!(
        program.cautious_consequences(&Options::new()).unwrap().unwrap(),
        [Symbol::constant("t")]
    );
    assert_eq!(answers("a. { b }. #show a/0. #show a : b."), ["a", "a"]);
}

#[test]
fn a_comment_ends_with_its_assumption() {
    assert_eq!(
        answers_with(loader("{a;b}.").assume("a % why").assume("b"), Options::new()),
        ["a b"]
    );
}

#[test]
fn a_ground_program_does_not_drop_an_assumption() {
    let grounding = loader("{a}.").assume("a").ground().unwrap();
    for written in [grounding.write_text(Vec::new()), grounding.write_aspif(Vec::new())] {
        assert_eq!(written.unwrap_err().kind(), std::io::ErrorKind::InvalidInput);
    }
}

#[test]
fn only_regular_atoms_can_be_assumed() {
    let program: acsolver::Program = "t = {0..9}. #csort(t). #mixed pos(t,t), at(t). { at(1,2) }.
        #defined small(nat), red(term). small(X) :- X < 3. red(rose)."
        .parse()
        .unwrap();
    let count = |name, arguments: &[i64]| {
        let atom = acsolver::Symbol::function(name, arguments.iter().map(|&n| n.into()));
        let answers = program.solve(&Options::new().models(0).assume(atom, true));
        answers.collect::<Result<Vec<_>, _>>().map(|answers| answers.len())
    };
    for (name, arguments) in
        [("pos", &[1, 2][..]), ("at", &[1]), ("small", &[2]), ("red", &[1]), ("t", &[3])]
    {
        let refusal = count(name, arguments).unwrap_err().to_string();
        assert!(refusal.contains("it is not a regular atom"), "{refusal}");
    }
    assert_eq!([count("at", &[1, 2]).unwrap(), count("at", &[2, 2]).unwrap()], [1, 0]);
}
