//! Chains with a choice among differences at each step, which must not take 2^n conflicts.

use acsolver_engine::{Outcome, Random};
use acsolver_ir::Number;
use acsolver_ir::ground::{Body, Head, Literal};
use acsolver_ir::linear::{Domain, Interval, Linear, Program};

use crate::generate::integers;
use crate::resources::{at_most, constant, pick, point};
use crate::search::{choices, demand, start};

const STEPS: usize = 30;

/// A path through layers of two nodes, with a length for each arc. Returns the shortest, too.
fn layers(seed: u64, domain: &Domain) -> (Program, i64) {
    let mut random = Random::new(seed);
    let (mut program, atoms) = choices(STEPS + 1, vec![domain.clone(); STEPS + 1]);
    let node = |layer: usize, side: usize| [atoms[layer].positive(), atoms[layer].negative()][side];
    let mut shortest = [0, 0];
    for layer in 0..STEPS {
        let mut next = [i64::MAX; 2];
        for [from, to] in [[0, 0], [0, 1], [1, 0], [1, 1]] {
            let (length, arc) = (pick(&mut random, 1, 9), program.ground.add_atom());
            let body = [node(layer, from), node(layer + 1, to)];
            program.ground.add_rule(Head::Disjunction(&[arc]), Body::Conjunction(&body));
            demand(
                &mut program,
                arc.positive(),
                at_most(&point(layer, length), &point(layer + 1, 0)),
            );
            next[to] = next[to].min(shortest[from] + length);
        }
        shortest = next;
    }
    (program, shortest[0].min(shortest[1]))
}

#[test]
fn the_shortest_path_is_found_and_proved_on_every_kind_of_domain() {
    let rationals = |low| Domain::Rationals(Interval { low, high: None });
    let domains = [
        integers(Some(0), Some(1000)),
        integers(Some(0), None),
        integers(None, None),
        rationals(Some(Number::ZERO)),
        rationals(None),
    ];
    for (seed, domain) in domains.iter().enumerate() {
        for (is_relative, slack) in [(false, -1), (false, 0), (true, -1), (true, 0)] {
            let (mut program, shortest) = layers(seed as u64, domain);
            let mut deadline = point(0, shortest + slack);
            if !is_relative {
                demand(&mut program, Literal::TRUE, at_most(&constant(0), &point(0, 0)));
                deadline = constant(shortest + slack);
            }
            demand(&mut program, Literal::TRUE, at_most(&point(STEPS, 0), &deadline));
            let (mut solver, _) = start(&program, 0);
            solver.set_conflict_budget(Some(10 * (STEPS * STEPS) as u64));
            let expected = if slack < 0 { Outcome::Exhausted } else { Outcome::Model };
            assert_eq!(solver.solve(&[]).unwrap(), expected, "{domain:?}, relative: {is_relative}");
        }
    }
}

#[test]
fn even_steps_do_not_reach_an_odd_level() {
    for (level, expected) in [(3 * STEPS + 1, Outcome::Exhausted), (3 * STEPS, Outcome::Model)] {
        let (mut program, atoms) = choices(STEPS, vec![integers(Some(0), None); STEPS + 1]);
        let mut equate = |guard, left, right| {
            demand(&mut program, guard, at_most(&left, &right));
            demand(&mut program, guard, at_most(&right, &left));
        };
        equate(Literal::TRUE, point(0, 0), constant(0));
        equate(Literal::TRUE, point(STEPS, 0), constant(level as i64));
        for (step, atom) in atoms.iter().enumerate() {
            equate(atom.positive(), point(step, 4), point(step + 1, 0));
            equate(atom.negative(), point(step, 2), point(step + 1, 0));
        }
        let (mut solver, _) = start(&program, 0);
        solver.set_conflict_budget(Some(10 * (STEPS * STEPS) as u64));
        assert_eq!(solver.solve(&[]).unwrap(), expected);
    }
}

#[test]
fn a_chain_of_truncating_divisions_finds_its_input() {
    // A debt grows by a hundredth, rounded down, and shrinks by the same payment each time.
    let (payment, quotient) = (STEPS + 1, |step: usize| STEPS + 2 + step);
    let (mut program, _) = choices(0, vec![integers(None, None); 2 * STEPS + 2]);
    let mut between = |low: &Linear, term: &Linear, room: i64| {
        demand(&mut program, Literal::TRUE, at_most(low, term));
        demand(
            &mut program,
            Literal::TRUE,
            at_most(term, &low.plus(&Number::ONE, &constant(room))),
        );
    };
    between(&constant(5_000_000), &point(0, 0), 0);
    between(&constant(-1000), &point(STEPS, 0), 1000);
    for step in 0..STEPS {
        between(&point(quotient(step), 0).scaled(&100.into()), &point(step, 0), 99);
        let owed = point(step, 0).plus(&Number::ONE, &point(quotient(step), 0));
        between(&owed, &point(step + 1, 0).plus(&Number::ONE, &point(payment, 0)), 0);
    }
    let (mut solver, arithmetic) = start(&program, 0);
    solver.set_conflict_budget(Some(STEPS as u64));
    assert_eq!(solver.solve(&[]).unwrap(), Outcome::Model);
    let payment = arithmetic.values(&solver)[payment].to_i64().unwrap();
    let left = (0..STEPS).fold(5_000_000, |debt: i64, _| debt + debt.div_euclid(100) - payment);
    assert!((-1000..=0).contains(&left));
}
