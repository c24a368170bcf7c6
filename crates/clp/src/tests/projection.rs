//! Projection, normalising and satisfiability against brute force.

use acsolver_ir::hybrid::{Expression, Goal, Operator, Query};
use acsolver_ir::linear::{Domain, Interval, Relation, Variable};
use acsolver_ir::{Interrupt, Number};

use super::build::*;
use super::reference::{Atoms, World, tuples};
use super::{Dice, for_random};
use crate::formula::{Dag, Flags, Formula, Substitution};
use crate::periodic::normalised;
use crate::project::project_all;
use crate::satisfy::satisfiable;
use crate::translate::{self, Callees};

pub(super) const RELATIONS: [Relation; 6] = [
    Relation::Less,
    Relation::LessEqual,
    Relation::Equal,
    Relation::NotEqual,
    Relation::GreaterEqual,
    Relation::Greater,
];

pub(super) fn term(dice: &mut Dice, leaves: &[Expression], depth: u32) -> Expression {
    let below = |dice: &mut Dice| term(dice, leaves, depth.saturating_sub(1));
    match if depth == 0 { 0 } else { dice.between(0, 9) } {
        0..=2 => dice.pick(leaves),
        3 => sum(below(dice), below(dice)),
        4 => sum(below(dice), number(dice.between(-6, 6))),
        5 => sum(times(dice.between(-3, 3), below(dice)), dice.pick(leaves)),
        6 => binary(below(dice), Operator::Quotient, number(dice.pick(&[2, 3, 5, -2]))),
        7 | 8 => binary(below(dice), Operator::Remainder, number(dice.pick(&[2, 3, 4, 7, 12, -3]))),
        _ if dice.one_in(2) => {
            binary(below(dice), dice.pick(&[Operator::Maximum, Operator::Minimum]), below(dice))
        }
        _ => Expression::Absolute(Box::new(below(dice))),
    }
}

/// A conjunction in which disjunctions are negated conjunctions.
fn goals(dice: &mut Dice, atom: &dyn Fn(&mut Dice) -> Goal, depth: u32) -> Vec<Goal> {
    let goal = |dice: &mut Dice| match depth > 0 && dice.one_in(3) {
        true => Goal::Not(Vec::new(), goals(dice, atom, depth - 1)),
        false => atom(dice),
    };
    (0..dice.between(1, 3)).map(|_| goal(dice)).collect()
}

pub(super) fn sort(dice: &mut Dice, size: i64) -> Domain {
    let low = dice.pick(&[0, 0, 1, -size / 2]);
    match dice.one_in(5) {
        true => Domain::Integers([range(low, low + 1), range(low + 3, low + size)].into()),
        false => integers(low, low + size),
    }
}

/// Checks a query at the given points. It is compiled as `compiled`, which means the same.
fn compare(domains: &[Domain], points: &[Vec<Number>], query: &Query, compiled: &Query) {
    let mut dag = Dag::new(domains.iter().cloned(), &Interrupt::new());
    let formula = translate::query(&mut dag, &Callees::default(), compiled, &[]).unwrap();
    let formula =
        dag.within(3_000_000, |dag| project_all(dag, formula)).expect("a projection within reason");
    assert!(!dag.has(formula, Flags::UNRESOLVED));
    let normal = normalised(&mut dag, formula).unwrap();
    let mut any = false;
    for values in points {
        let expected = World { values, truth: &|_| true }.holds(query, &Atoms::new());
        let pairs = values
            .iter()
            .enumerate()
            .map(|(i, value)| (Variable::from_index(i), value.clone().into()));
        let mut at = Substitution::new(&dag, pairs);
        let found = [formula, normal].map(|formula| dag.substitute(formula, &mut at));
        assert_eq!(found, [Formula::from(expected); 2], "at {values:?}");
        any |= expected;
    }
    if let Some(satisfiable) = dag.attempt(100_000, |dag| satisfiable(dag, formula)).unwrap() {
        let exhaustive = domains.iter().all(|domain| matches!(domain, Domain::Integers(_)));
        assert!(satisfiable == any || satisfiable && !exhaustive);
    }
}

#[test]
fn integers_are_projected_exactly() {
    let generate = |dice: &mut Dice| {
        let (free, bound) = dice.pick(&[(1, 1), (1, 1), (2, 1), (1, 2)]);
        let size = if free + bound > 2 { 9 } else { 40 };
        let leaves: Vec<_> = (0..free)
            .map(value)
            .chain((0..bound as u32).flat_map(|i| [local(i), local(i)]))
            .collect();
        let atom = |dice: &mut Dice| {
            let right =
                if dice.one_in(2) { number(dice.between(-2, 8)) } else { term(dice, &leaves, 1) };
            Goal::Compare(term(dice, &leaves, 2), dice.pick(&RELATIONS), right)
        };
        let sorts: Vec<_> = (0..free + bound).map(|_| sort(dice, size)).collect();
        (sorts[..free].to_vec(), query(&sorts[free..], goals(dice, &atom, 2)))
    };
    for_random(700, generate, |(domains, query)| {
        compare(&domains, &tuples(&domains), &query, &query)
    });
}

#[test]
fn unbounded_integers_are_projected_exactly() {
    // All bounds and periods are small, so a witness lies in the window if there is any.
    let generate = |dice: &mut Dice| {
        let atom = |dice: &mut Dice| {
            let line = sum(
                times(dice.pick(&[-2, -1, 1, 3]), local(0)),
                times(dice.between(-1, 2), value(0)),
            );
            let left = match dice.one_in(2) {
                true => binary(line, Operator::Remainder, number(dice.pick(&[2, 3, 4, 12]))),
                false => line,
            };
            Goal::Compare(left, dice.pick(&RELATIONS), number(dice.between(-5, 5)))
        };
        goals(dice, &atom, 2)
    };
    for_random(400, generate, |goals| {
        let (domains, all) = ([integers(-8, 8)], Domain::Integers([Interval::default()].into()));
        compare(
            &domains,
            &tuples(&domains),
            &query(&[integers(-50, 50)], goals.clone()),
            &query(&[all], goals),
        );
    });
}

#[test]
fn rationals_and_mixtures_are_projected_exactly() {
    // Slopes stay within 4 and values are halves, so the reference's grid meets every interval.
    let generate = |dice: &mut Dice| {
        let mixed = dice.one_in(3);
        let atom = |dice: &mut Dice| {
            let line = |dice: &mut Dice| {
                let whole = if mixed { times(dice.between(-1, 1), local(1)) } else { number(0) };
                Expression::Sum(vec![
                    times(dice.between(-2, 2), local(0)),
                    times(dice.between(-1, 1), value(0)),
                    whole,
                ])
            };
            let right = match dice.between(0, 5) {
                0 => Expression::Absolute(Box::new(line(dice))),
                1 => binary(line(dice), Operator::Quotient, number(1)),
                2 => return Goal::Member(line(dice), integers(-2, 3)),
                _ => number(dice.between(-3, 3)),
            };
            Goal::Compare(line(dice), dice.pick(&RELATIONS), right)
        };
        query(
            &[Domain::Rationals(range(-2, 2)), integers(-2, 3)][..1 + usize::from(mixed)],
            goals(dice, &atom, 2),
        )
    };
    let points: Vec<_> =
        (-6..=6).map(|halves| vec![Number::from(halves) / Number::from(2)]).collect();
    for_random(200, generate, |query| {
        compare(&[Domain::Rationals(range(-3, 3))], &points, &query, &query)
    });
}
