//! Long enumerations: on any number of threads, and of answer sets that a request chooses.

use std::collections::BTreeSet;
use std::ops::ControlFlow::Continue;

use acsolver::{Answer, OptMode, Options, Program, Summary, Symbol};

const QUEENS: &str = "{ q(R,1..9) } = 1 :- R = 1..9. :- C = 1..9, 2 { q(R,C) }.
    :- D = 2..18, 2 { q(R,D-R) }. :- D = -8..8, 2 { q(R,R-D) }.";

/// An adder of 60 bits, with few diagnoses among its 300 gates.
const ADDER: &str = "bit(0..59).
    gate(x(I), xor, a(I), b(I); s(I), xor, x(I), c(I); g(I), and, a(I), b(I)) :- bit(I).
    gate(p(I), and, x(I), c(I); c(I+1), or, g(I), p(I)) :- bit(I).
    high(a(I)) :- bit(I), I\\3 = 0.  high(b(I)) :- bit(I), I\\2 = 0.
    one(G) :- gate(G,xor,A,B), high(A), not high(B).
    one(G) :- gate(G,xor,A,B), not high(A), high(B).
    one(G) :- gate(G,and,A,B), high(A), high(B).
    one(G) :- gate(G,or,A,B), 1 { high(A); high(B) }.
    high(G) :- one(G), not ab(G).  high(G) :- ab(G), not one(G).
    ab(G) :+ gate(G,_,_,_).
    due(I) :- bit(I), I\\6 != 0, I\\6 != 5, I != 2.
    :- due(I), not high(s(I)).  :- bit(I), not due(I), high(s(I)).
    #show ab/1.";

/// The sorted answers, without those on the way to an optimum.
fn listed(program: &Program, options: &Options) -> (Vec<String>, Summary) {
    let mut answers = Vec::new();
    let receive = |answer: Answer| {
        answers
            .extend((answer.is_optimal() || answer.costs().is_empty()).then(|| answer.to_string()));
        Continue(())
    };
    let summary = program.solve_with(options, receive).unwrap();
    answers.sort();
    (answers, summary)
}

/// Checks that there are `count` different answers, and that threads find the same, or just a part.
#[track_caller]
fn check_threads(text: &str, options: Options, count: usize) {
    let program: Program = text.parse().unwrap();
    let (expected, _) = listed(&program, &options.clone().models(0).threads(1));
    assert_eq!((expected.len(), BTreeSet::from_iter(&expected).len()), (count, count));
    for threads in [2, 8] {
        let options = options.clone().threads(threads);
        let (all, summary) = listed(&program, &options.clone().models(0));
        assert!(all == expected && summary.is_exhausted());
        let (some, summary) = listed(&program, &options.models(count as u64 - 50));
        assert_eq!((some.len(), summary.is_exhausted()), (count - 50, false));
    }
}

#[test]
fn threads_find_the_same_supports() {
    // One rule of each group, or the two spares; the first group's last rule leaves a choice.
    let rules = "fix(G,I) :+ G = 1..3, I = 1..18. spare(1..2) :+ .
        :- G = 1..3, not fix(G,_), not 2 { spare(1..2) }. { extra } :- fix(1,18).";
    check_threads(rules, Options::new(), 19 * 18 * 18 + 1);
    check_threads(
        rules,
        Options::new().assume(Symbol::function("extra", []), false),
        18 * 18 * 18 + 1,
    );
}

#[test]
fn threads_find_the_same_projections_of_supports() {
    // Each projection has one support, then a few, and then too many to list.
    for hidden in [0, 2, 40] {
        let rules = format!(
            "fix(G,I) :+ G = 1..3, I = 1..7. :- G = 1..3, not fix(G,_).
             spare(G,I) :+ G = 1..{hidden}, I = 1..2. :- G = 1..{hidden}, not spare(G,_).
             {{ extra }}. #show fix/2."
        );
        check_threads(&rules, Options::new().project(true), 7 * 7 * 7);
    }
}

#[test]
fn threads_divide_any_enumeration() {
    check_threads(QUEENS, Options::new(), 352);
    check_threads(
        &format!("{QUEENS} {{ x(1..9) }}. #show q/2."),
        Options::new().project(true),
        352,
    );
    let costs = "{ x(1..3) }. :- not x(_). #minimize { 1,I : x(I) }.";
    check_threads(&format!("{QUEENS} {costs}"), Options::new().opt_mode(OptMode::OptN), 3 * 352);
    let values = "s = {1..5}. #csort(s). #mixed at(s). :- at(T), T > 4.";
    check_threads(&format!("{QUEENS} {values}"), Options::new().all_values(true), 4 * 352);
}

#[test]
fn choosing_among_few_diagnoses_takes_little_search() {
    let program: Program = ADDER.parse().unwrap();
    let (diagnoses, _) = listed(&program, &Options::new().models(0));
    let (projected, summary) = listed(&program, &Options::new().models(0).project(true));
    assert_eq!((projected.len(), &projected), (54, &diagnoses));
    let (_, conflicts) = summary.statistics().find(|&(name, _)| name == "conflicts").unwrap();
    assert!(conflicts < 300, "{conflicts} conflicts");

    let blamed: BTreeSet<_> =
        diagnoses.iter().flat_map(|it| it.split(' ')).map(String::from).collect();
    let brave = program.brave_consequences(&Options::new()).unwrap().unwrap();
    assert_eq!(BTreeSet::from_iter(brave.iter().map(Symbol::to_string)), blamed);
}
