//! Random programs, and the glue between them and the solver.

use acsolver_engine::{Enumeration, Lit, Options, Outcome, Solver};
use acsolver_ir::Interrupt;
use acsolver_ir::ground::{Atom, Body, Edge, Head, Heuristic, Literal, Modifier, Program};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::reference::Set;

pub(crate) const ATOMS: usize = 9;

pub(crate) fn config(cases: u32) -> Config {
    let number = |name| std::env::var(name).ok().and_then(|text| text.parse::<u32>().ok());
    Config {
        cases: number("PROPTEST_CASES").unwrap_or(cases),
        rng_seed: RngSeed::Fixed(number("ENGINE_SEED").unwrap_or(1).into()),
        failure_persistence: None,
        ..Config::default()
    }
}

pub(crate) fn options() -> impl Strategy<Value = Options> {
    (0..3u64, 0..5usize, prop::bool::weighted(0.8)).prop_map(|(seed, preset, stress)| {
        Options::default().seed(seed).preset(preset).stress(stress)
    })
}

fn atom() -> impl Strategy<Value = Atom> {
    (1..=ATOMS).prop_map(Atom::from_index)
}

pub(crate) fn literal() -> impl Strategy<Value = Literal> {
    prop_oneof![
        30 => atom().prop_map(Atom::positive),
        15 => atom().prop_map(Atom::negative),
        1 => prop_oneof![Just(Literal::TRUE), Just(Literal::FALSE)],
    ]
}

#[derive(Clone, Debug)]
struct Rule {
    is_choice: bool,
    head: Vec<Atom>,
    body: Vec<(Literal, i64)>,
    bound: Option<i64>,
}

fn rule() -> impl Strategy<Value = Rule> {
    let head = prop_oneof![
        8 => (Just(false), vec(atom(), 1)),
        4 => (Just(true), vec(atom(), 0..4)),
        3 => (Just(false), vec(atom(), 2..4)),
        1 => (Just(false), vec(atom(), 0..30)),
        2 => (Just(false), vec((1..4usize).prop_map(Atom::from_index), 2..4)),
        1 => (Just(false), vec(atom(), 0)),
    ];
    let body = prop_oneof![
        1 => (vec((literal(), Just(1)), 0), Just(None)),
        8 => (vec((literal(), Just(1)), 1..4), Just(None)),
        2 => (vec((literal(), 0..4i64), 0..6), (-1..7i64).prop_map(Some)),
        1 => (vec((literal(), 1..4i64), 8..16), (3..14i64).prop_map(Some)),
    ];
    (head, body).prop_map(|((is_choice, head), (body, bound))| Rule {
        is_choice,
        head,
        body,
        bound,
    })
}

fn edge() -> impl Strategy<Value = Edge> {
    (0..5u32, 0..5u32, literal()).prop_map(|(from, to, condition)| Edge { from, to, condition })
}

fn heuristic() -> impl Strategy<Value = Heuristic> {
    use Modifier::{Factor, False, Init, Level, Sign, True};
    let modifier = prop::sample::select(&[Level, Sign, Factor, Init, True, False][..]);
    (atom(), modifier, -2..3i64, 0..2i64, literal()).prop_map(
        |(atom, modifier, value, priority, condition)| Heuristic {
            atom,
            modifier,
            value,
            priority,
            condition,
        },
    )
}

pub(crate) fn blank(atoms: usize) -> (Program, Vec<Atom>) {
    let mut program = Program::default();
    let atoms = (0..atoms).map(|_| program.add_atom()).collect();
    (program, atoms)
}

/// Programs over `ATOMS` atoms with rules of every kind.
pub(crate) fn program() -> impl Strategy<Value = Program> {
    let edges = prop_oneof![4 => Just(Vec::new()), 1 => vec(edge(), 1..10)];
    let heuristics = prop_oneof![4 => Just(Vec::new()), 1 => vec(heuristic(), 1..8)];
    (vec(atom(), 0..10), vec(rule(), 0..20), edges, heuristics).prop_map(
        |(free, rules, edges, heuristics)| {
            let (mut program, _) = blank(ATOMS);
            program.add_rule(Head::Choice(&free), Body::Conjunction(&[]));
            for Rule { is_choice, head, body, bound } in rules {
                let (literals, weights): (Vec<_>, Vec<_>) = body.into_iter().unzip();
                let (literals, weights) = (&literals[..], &weights[..]);
                let body = bound.map_or(Body::Conjunction(literals), |bound| Body::Weight {
                    bound,
                    literals,
                    weights,
                });
                program.add_rule(
                    if is_choice { Head::Choice(&head) } else { Head::Disjunction(&head) },
                    body,
                );
            }
            (program.edges, program.heuristics) = (edges, heuristics);
            program
        },
    )
}

pub(crate) fn solver(program: &Program, options: &Options) -> Solver {
    Solver::new(program, options, &Interrupt::new()).unwrap()
}

pub(crate) fn lits(solver: &Solver, literals: &[Literal]) -> Vec<Lit> {
    literals.iter().map(|&literal| solver.lit(literal)).collect()
}

/// The first atoms of the model at which the solver stands.
pub(crate) fn model(solver: &Solver, atoms: usize) -> Set {
    (0..=atoms).map(|atom| Set::from(solver.holds(Atom::from_index(atom).positive())) << atom).sum()
}

/// The models that are left, in ascending order.
pub(crate) fn drain(mut enumeration: Enumeration, solver: &mut Solver, atoms: usize) -> Vec<Set> {
    let mut models = Vec::new();
    while enumeration.next(solver).unwrap() == Outcome::Model {
        models.push(model(solver, atoms));
    }
    assert!(enumeration.is_exhausted());
    models.sort_unstable();
    models
}

pub(crate) fn counter(solver: &Solver, name: &str) -> u64 {
    solver.statistics().into_iter().find(|counter| counter.0 == name).map_or(0, |counter| counter.1)
}
