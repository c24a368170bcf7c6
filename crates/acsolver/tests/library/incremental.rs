//! A solver that outlives its requests.

use std::ops::ControlFlow;

use acsolver::{
    Answers, Error, Interrupt, OptMode, Options, Program, Solver, Summary, Supports, Symbol,
};
use proptest::prelude::*;

use crate::seeded;

/// Each has the regular atoms `a`, `b` and `c`.
const PROGRAMS: [&str; 6] = [
    "{a;b;c;d}. :- a, b, not d. e :- c, not a.",
    "{a;b;c;d}. :- not a, not b. :- not c, not d. :~ a. [2@1] :~ b. [2@1,b] :~ c. [1] :~ d. [3]",
    "a :+ . b :+ . c :+ . d :+ . :- not a, not b. :- not b, not c, not d. :~ b. [2] :~ d. [-1]",
    "r1: a :+ . r2: b :+ . {c}. :- not a, not b. prefer(r1,r2) :- c.",
    "t = {0..6}. #csort(t). #mixed x(t), y(t). {a;b}. c :- x(X), y(Y), X > Y + 2.
     :- a, x(X), X < 4. :- b, y(Y), Y < 3. :- not a, not b. :~ x(X), y(Y). [X+Y@1] :~ a. [-1]",
    "t = {0..4}. #csort(t). #mixed x(t). {a}. b :+ . c :+ . :- x(X), X < 3, not b.
     :- x(X), X > 1, not c. :- a, x(X), X = 0. :~ x(X). [-X] :~ a. [1/2]",
];

fn options() -> impl Strategy<Value = Options> {
    let modes = [OptMode::OptN, OptMode::Enum, OptMode::Ignore];
    let truths = proptest::collection::vec(proptest::option::of(any::<bool>()), 3);
    let bound = proptest::option::weighted(0.3, -2..5);
    let threads = prop_oneof![4 => Just(1), 1 => Just(3)];
    let flags = (proptest::bool::weighted(0.2), proptest::bool::weighted(0.1));
    (proptest::sample::select(modes.to_vec()), truths, bound, threads, flags).prop_map(
        |(mode, truths, bound, threads, (all_values, fewest))| {
            let mut options = Options::new().models(0).opt_mode(mode).threads(threads);
            for (name, truth) in ["a", "b", "c"].into_iter().zip(truths) {
                options =
                    truth.into_iter().fold(options, |o, it| o.assume(Symbol::constant(name), it));
            }
            let supports = if fewest { Supports::Cardinality } else { Supports::Subset };
            let bound = bound.map(Into::into);
            options.cost_bound(bound).all_values(all_values).supports(supports).verify(true)
        },
    )
}

/// The regular parts of the answers that are no mere improvements, and the optimum.
fn outcome(mut answers: Answers) -> (Vec<String>, String) {
    let all: Vec<_> = answers.by_ref().map(Result::unwrap).collect();
    let summary = answers.summary().unwrap();
    let optimises = summary.bounds().is_some();
    let listed = all.iter().filter(|answer| answer.is_optimal() || !optimises);
    let regular = |answer: &acsolver::Answer| {
        let atoms = answer.atoms().filter(|atom| atom.arguments().len() == 0);
        atoms.map(|atom| atom.to_string()).collect::<String>()
    };
    let mut parts: Vec<_> = listed.map(regular).collect();
    parts.sort();
    assert!(summary.is_exhausted());
    (parts, format!("{:?}", summary.bounds()))
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn no_request_leaves_a_trace_in_the_next(
        text in proptest::sample::select(PROGRAMS.to_vec()),
        stress in any::<bool>(),
        requests in proptest::collection::vec((options(), 0..3usize), 8),
    ) {
        let program: Program = text.parse().unwrap();
        let solver = program.solver();
        for (options, abandoned) in requests {
            let options = options.stress(stress);
            solver.solve(&options).take(abandoned).for_each(drop);
            prop_assert_eq!(outcome(solver.solve(&options)), outcome(program.solve(&options)));
            prop_assert_eq!(
                solver.brave_consequences(&options).unwrap(),
                program.brave_consequences(&options).unwrap()
            );
        }
    }
}

const PIGEONS: &str = "{ crowded }. 1 { in(P,1..6) } :- P = 1..7, crowded.
    :- in(P,H), in(Q,H), P < Q.";

fn crowd(solver: &Solver, options: Options) -> Summary {
    let options = options.assume(Symbol::constant("crowded"), true);
    solver.solve_with(&options, |_| ControlFlow::Continue(())).unwrap()
}

fn conflicts(summary: &Summary) -> u64 {
    summary.statistics().find(|&(name, _)| name == "conflicts").unwrap().1
}

#[test]
fn a_refutation_is_not_repeated() {
    let solver = PIGEONS.parse::<Program>().unwrap().solver();
    assert!(conflicts(&crowd(&solver, Options::new())) > 10);
    assert_eq!(solver.solve(&Options::new()).next().unwrap().unwrap().to_string(), "");
    let again = crowd(&solver, Options::new());
    assert_eq!((conflicts(&again), again.models(), again.is_exhausted()), (0, 0, true));
}

#[test]
fn an_interrupt_ends_one_request_only() {
    let solver = "{a;b}.".parse::<Program>().unwrap().solver();
    for threads in [1, 2] {
        let (interrupt, all) = (Interrupt::new(), Options::new().models(0).threads(threads));
        let mut answers = solver.solve(&all.clone().threads(1).interrupt(&interrupt));
        assert!(answers.next().unwrap().is_ok());
        interrupt.raise();
        assert!(matches!(answers.next(), Some(Err(Error::Interrupted(_)))));
        assert_eq!(solver.solve(&all).map(Result::unwrap).count(), 4);
    }
}

#[test]
fn iterators_of_one_solver_may_overlap_and_change_threads() {
    fn shared<T: Send + Sync>(value: T) -> T {
        value
    }
    let solver = shared("{a;b}.".parse::<Program>().unwrap().solver());
    let mut first = shared(solver.solve(&Options::new().models(0)));
    first.next().unwrap().unwrap();
    assert_eq!(solver.solve(&Options::new().models(0)).count(), 4);
    assert_eq!(std::thread::spawn(|| first.count()).join().unwrap(), 3);
}
