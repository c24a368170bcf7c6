//! Finds a shortest round trip through eight towns, and prints each better one on the way.

use acsolver_engine::ir::ground::{Atom, Body, Head, Program};
use acsolver_engine::ir::{Failure, Interrupt};
use acsolver_engine::{Objective, Optimization, Options, Outcome, Solver, Strategy};

const TOWNS: [(i64, i64); 8] = [(0, 0), (7, 2), (3, 9), (1, 4), (9, 8), (5, 5), (2, 1), (8, 5)];

struct Road {
    from: usize,
    to: usize,
    taken: Atom,
}

impl Road {
    fn length(&self) -> i64 {
        let (from, to) = (TOWNS[self.from], TOWNS[self.to]);
        (from.0 - to.0).abs() + (from.1 - to.1).abs()
    }
}

fn at_most_one<'a>(program: &mut Program, roads: impl Iterator<Item = &'a Road>) {
    let literals: Vec<_> = roads.map(|road| road.taken.positive()).collect();
    let two = Body::Weight { bound: 2, literals: &literals, weights: &vec![1; literals.len()] };
    program.add_rule(Head::Disjunction(&[]), two);
}

/// One road leaves and enters each town, and all towns are reached from the first.
fn encode() -> (Program, Vec<Road>) {
    let mut program = Program::default();
    let reached = TOWNS.map(|_| program.add_atom());
    let mut roads = Vec::new();
    for from in 0..TOWNS.len() {
        for to in (0..TOWNS.len()).filter(|&to| to != from) {
            let taken = program.add_atom();
            program.add_rule(Head::Choice(&[taken]), Body::Conjunction(&[]));
            let body = [taken.positive(), reached[from].positive()];
            let body = if from == 0 { &body[..1] } else { &body[..] };
            program.add_rule(Head::Disjunction(&[reached[to]]), Body::Conjunction(body));
            roads.push(Road { from, to, taken });
        }
    }
    for (town, reached) in reached.iter().enumerate() {
        program.add_rule(Head::Disjunction(&[]), Body::Conjunction(&[reached.negative()]));
        at_most_one(&mut program, roads.iter().filter(|road| road.from == town));
        at_most_one(&mut program, roads.iter().filter(|road| road.to == town));
    }
    (program, roads)
}

pub(crate) fn main() -> Result<(), Failure> {
    let (program, roads) = encode();
    let mut solver = Solver::new(&program, &Options::default(), &Interrupt::new())?;
    let lengths =
        roads.iter().map(|road| (solver.lit(road.taken.positive()), road.length())).collect();
    let objective = Objective::new(&mut solver, &[lengths]);
    let mut optimization = Optimization::new(&mut solver, &objective, &[], Strategy::default());
    while optimization.next(&mut solver)? == Outcome::Model {
        let taken = roads.iter().filter(|road| solver.holds(road.taken.positive()));
        let taken: Vec<_> = taken.map(|road| (road.from, road.to)).collect();
        println!("length {}: {taken:?}", objective.costs(&solver)[0]);
    }
    println!("no trip is shorter");
    Ok(())
}
