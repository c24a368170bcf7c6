//! Problems with hundreds of conflicts, which reach learning, deletion and inprocessing in earnest.

use acsolver_engine::{Enumeration, Objective, Optimization, Options, Outcome, Solver};
use acsolver_ir::ground::{Atom, Body, Edge, Head, Literal, Program};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::generate::{blank, config, counter, drain, lits, model, options, solver};
use crate::optimization::STRATEGIES;
use crate::reference::{Set, holds};
use crate::theory::{Parity, STYLES};

pub(crate) fn deny(program: &mut Program, literals: &[Literal]) {
    program.add_rule(Head::Disjunction(&[]), Body::Conjunction(literals));
}

pub(crate) fn derive(program: &mut Program, head: Atom, body: &[Literal]) {
    program.add_rule(Head::Disjunction(&[head]), Body::Conjunction(body));
}

fn at_most(program: &mut Program, count: i64, atoms: impl Iterator<Item = Atom>) {
    let literals: Vec<_> = atoms.map(Atom::positive).collect();
    let body =
        Body::Weight { bound: count + 1, literals: &literals, weights: &vec![1; literals.len()] };
    program.add_rule(Head::Disjunction(&[]), body);
}

/// Each row has a true cell, and no column has more than `capacity`.
pub(crate) fn matching(rows: usize, columns: usize, capacity: i64) -> (Program, Vec<Atom>) {
    let (mut program, cells) = blank(rows * columns);
    program.add_rule(Head::Choice(&cells), Body::Conjunction(&[]));
    for row in cells.chunks(columns) {
        deny(&mut program, &row.iter().map(|cell| cell.negative()).collect::<Vec<_>>());
    }
    for column in 0..columns {
        at_most(&mut program, capacity, cells.iter().copied().skip(column).step_by(columns));
    }
    (program, cells)
}

pub(crate) fn count(solver: &mut Solver) -> usize {
    drain(Enumeration::new(solver, &[]), solver, 0).len()
}

fn configurations() -> impl Iterator<Item = Options> {
    (0..8).map(|index| Options::default().preset(index / 2).stress(index % 2 == 0))
}

#[test]
fn pigeons_do_not_fit() {
    for options in configurations() {
        assert_eq!(solver(&matching(7, 6, 1).0, &options).solve(&[]).unwrap(), Outcome::Exhausted);
        assert_eq!(solver(&matching(7, 3, 2).0, &options).solve(&[]).unwrap(), Outcome::Exhausted);
    }
}

#[test]
fn stress_reaches_every_technique() {
    let mut solver = solver(&matching(7, 6, 1).0, &Options::default().stress(true));
    solver.solve(&[]).unwrap();
    for name in ["restarts", "deleted clauses", "vivified clauses", "eliminated variables"] {
        assert!(counter(&solver, name) > 0, "{name}");
    }
}

#[test]
fn eight_queens_have_92_placements() {
    let (mut program, cells) = matching(8, 8, 1);
    for diagonal in 0..15 {
        let on = |test: fn(usize, usize) -> usize| {
            (0..64).filter(move |at| test(at / 8, at % 8) == diagonal)
        };
        at_most(&mut program, 1, on(|row, column| row + column).map(|at| cells[at]));
        at_most(&mut program, 1, on(|row, column| row + 7 - column).map(|at| cells[at]));
    }
    for options in configurations() {
        assert_eq!(count(&mut solver(&program, &options)), 92);
    }
}

#[test]
fn a_complete_graph_on_seven_nodes_has_720_round_trips() {
    let (mut program, arcs) = matching(7, 7, 1);
    let reached: Vec<_> = (0..7).map(|_| program.add_atom()).collect();
    let mut by_edges = program.clone();
    derive(&mut program, reached[0], &[]);
    for (at, arc) in arcs.iter().enumerate() {
        let (from, to) = (at / 7, at % 7);
        derive(&mut program, reached[to], &[reached[from].positive(), arc.positive()]);
        deny(&mut program, &[reached[to].negative()]);
        if at == 0 || to != 0 {
            by_edges.edges.push(Edge {
                from: from as u32,
                to: to as u32,
                condition: arc.positive(),
            });
        }
    }
    for options in configurations() {
        assert_eq!(count(&mut solver(&program, &options)), 720);
        assert_eq!(count(&mut solver(&by_edges, &options)), 720);
    }
}

const INPUTS: usize = 13;

fn input() -> impl Strategy<Value = Literal> {
    let literal = |(atom, sign)| {
        if sign { Atom::from_index(atom).positive() } else { Atom::from_index(atom).negative() }
    };
    (1..=INPUTS, any::<bool>()).prop_map(literal)
}

fn all_hold(set: Set, literals: &[Literal]) -> bool {
    literals.iter().all(|&literal| holds(set, literal))
}

proptest! {
    #![proptest_config(config(120))]

    /// Each requirement is a disjunction of conjunctions over free atoms.
    #[test]
    fn circuits_have_the_models_of_their_formulas(
        requirements in vec(vec(vec(input(), 1..4), 3..6), 10..40),
        parities in vec((vec(input(), 3..7), prop::sample::select(STYLES)), 0..3),
        terms in vec((input(), 1..20i64), 5..25),
        strategy in prop::sample::select(STRATEGIES),
        options in options(),
    ) {
        let (mut program, inputs) = blank(INPUTS);
        program.add_rule(Head::Choice(&inputs), Body::Conjunction(&[]));
        for alternatives in &requirements {
            let met = program.add_atom();
            alternatives.iter().for_each(|body| derive(&mut program, met, body));
            deny(&mut program, &[met.negative()]);
        }
        let mut solver = solver(&program, &options);
        for (literals, style) in &parities {
            let lits = lits(&solver, literals);
            Parity::add(&mut solver, lits, *style);
        }
        let is_model = |&set: &Set| {
            requirements.iter().all(|bodies| bodies.iter().any(|body| all_hold(set, body)))
                && parities.iter().all(|parity| parity.0.iter().filter(|&&literal| holds(set, literal)).count() % 2 == 1)
        };
        let models: Vec<Set> = (1..2 << INPUTS).step_by(2).filter(is_model).collect();
        let cost = |set| terms.iter().filter(|term| holds(set, term.0)).map(|term| i128::from(term.1)).sum::<i128>();
        let level = terms.iter().map(|&(literal, weight)| (solver.lit(literal), weight)).collect();
        let objective = Objective::new(&mut solver, &[level]);
        let mut optimization = Optimization::new(&mut solver, &objective, &[], strategy);
        while optimization.next(&mut solver).unwrap() == Outcome::Model {
            prop_assert!(is_model(&model(&solver, INPUTS)));
        }
        prop_assert_eq!(optimization.best().map(|best| best[0]), models.iter().map(|&set| cost(set)).min());
        prop_assert_eq!(drain(Enumeration::new(&mut solver, &[]), &mut solver, INPUTS), models);
    }

    /// By saturation: the first atoms for which some term holds whatever the others are.
    #[test]
    fn head_cycles_decide_quantified_formulas(terms in vec(vec(input(), 3), 20..70), options in options()) {
        const OUTER: usize = 5;
        let (mut program, inputs) = blank(INPUTS);
        let complements: Vec<_> = inputs.iter().map(|_| program.add_atom()).collect();
        let saturated = program.add_atom();
        for (at, (&atom, &complement)) in inputs.iter().zip(&complements).enumerate() {
            program.add_rule(Head::Disjunction(&[atom, complement]), Body::Conjunction(&[]));
            if at >= OUTER {
                derive(&mut program, atom, &[saturated.positive()]);
                derive(&mut program, complement, &[saturated.positive()]);
            }
        }
        let positive = |l: &Literal| if l.is_negative() { complements[l.atom().index() - 1].positive() } else { *l };
        terms.iter().for_each(|term| derive(&mut program, saturated, &term.iter().map(positive).collect::<Vec<_>>()));
        deny(&mut program, &[saturated.negative()]);
        let is_valid = |&outer: &Set| {
            (0..1 << (INPUTS - OUTER)).all(|inner| terms.iter().any(|term| all_hold(outer | inner << (OUTER + 1), term)))
        };
        let expected: Vec<Set> = (1..2 << OUTER).step_by(2).filter(is_valid).collect();
        let mut solver = solver(&program, &options);
        prop_assert_eq!(drain(Enumeration::new(&mut solver, &[]), &mut solver, OUTER), expected);
    }
}
