//! Long chains and wide rules, on which recursion or quadratic work would not finish.

use acsolver_engine::{Objective, Optimization, Options, Outcome, Strategy};
use acsolver_ir::ground::{Atom, Body, Edge, Head};

use crate::families::{count, deny, derive};
use crate::generate::{blank, solver};

const SIZE: usize = 300_000;

#[test]
fn a_long_loop_needs_outside_support() {
    let (mut program, atoms) = blank(SIZE);
    let (switch, ring) = atoms.split_first().unwrap();
    program.add_rule(Head::Choice(&[*switch]), Body::Conjunction(&[]));
    derive(&mut program, ring[0], &[switch.positive()]);
    for (at, &atom) in ring.iter().enumerate() {
        derive(&mut program, atom, &[ring[(at + 1) % ring.len()].positive()]);
        derive(&mut program, atom, &[ring[(at + 2) % ring.len()].positive()]);
    }
    assert_eq!(count(&mut solver(&program, &Options::default())), 2);
}

#[test]
fn many_small_loops_are_all_unfounded() {
    let (mut program, atoms) = blank(SIZE);
    for pair in atoms.chunks(2) {
        derive(&mut program, pair[0], &[pair[1].positive()]);
        derive(&mut program, pair[1], &[pair[0].positive()]);
    }
    assert_eq!(count(&mut solver(&program, &Options::default())), 1);
}

#[test]
fn a_long_ring_of_edges_must_be_cut() {
    let (mut program, atoms) = blank(1);
    program.add_rule(Head::Choice(&atoms), Body::Conjunction(&[]));
    let edge = |from| Edge { from, to: (from + 1) % SIZE as u32, condition: atoms[0].positive() };
    program.edges = (0..SIZE as u32).rev().map(edge).collect();
    assert_eq!(count(&mut solver(&program, &Options::default())), 1);
}

#[test]
fn a_wide_disjunction_has_a_model_for_each_atom() {
    let (mut program, atoms) = blank(1000);
    program.add_rule(Head::Disjunction(&atoms), Body::Conjunction(&[]));
    let mut solver = solver(&program, &Options::default());
    assert!(solver.var_count() < 4000);
    assert_eq!(count(&mut solver), 1000);
}

#[test]
fn a_wide_aggregate_counts_to_its_bound() {
    let (mut program, atoms) = blank(SIZE / 3);
    program.add_rule(Head::Choice(&atoms), Body::Conjunction(&[]));
    let literals: Vec<_> = atoms.iter().copied().map(Atom::negative).collect();
    let body =
        Body::Weight { bound: 70_001, literals: &literals, weights: &vec![1; literals.len()] };
    program.add_rule(Head::Disjunction(&[]), body);
    let mut solver = solver(&program, &Options::default());
    assert_eq!(solver.solve(&[]).unwrap(), Outcome::Model);
    assert!(literals.iter().filter(|&&literal| solver.holds(literal)).count() <= 70_000);
}

#[test]
fn independent_parts_are_optimised_together() {
    let (mut program, atoms) = blank(SIZE / 10);
    program.add_rule(Head::Choice(&atoms), Body::Conjunction(&[]));
    atoms.chunks(2).for_each(|pair| deny(&mut program, &[pair[0].negative(), pair[1].negative()]));
    let mut solver = solver(&program, &Options::default());
    let cost = |atom: &Atom| (solver.lit(atom.positive()), 1 + atom.index() as i64 % 5);
    let costs: Vec<_> = atoms.iter().map(cost).collect();
    let least: i64 = costs.chunks(2).map(|pair| pair[0].1.min(pair[1].1)).sum();
    let objective = Objective::new(&mut solver, &[costs]);
    let mut optimization = Optimization::new(&mut solver, &objective, &[], Strategy::default());
    while optimization.next(&mut solver).unwrap() == Outcome::Model {}
    assert_eq!(optimization.best(), Some(&[least.into()][..]));
}
