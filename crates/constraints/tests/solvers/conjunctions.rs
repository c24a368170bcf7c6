//! The questions that a store answers.

use acsolver_constraints::{Extreme, Optimum, Store};
use acsolver_ir::linear::{Domain, Interval, Linear, Relation};
use acsolver_ir::{Interrupt, Interrupted, Number};
use proptest::prelude::*;

use crate::generate::{System, compare, config, differences, integers, systems, var};
use crate::oracle::{self, assert_solution};

fn store(system: &System) -> Store {
    let (domains, ends) = system.declared();
    let mut store = Store::new(domains);
    store.extend(ends.into_iter().chain(system.constraints.iter().cloned()));
    store
}

fn opposite(extreme: Extreme) -> Extreme {
    match extreme {
        Extreme::Attained(value) => Extreme::Attained(-value),
        Extreme::Limit(value) => Extreme::Limit(-value),
        Extreme::Unbounded => Extreme::Unbounded,
    }
}

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn solves_what_has_a_solution(system in systems(6)) {
        let solution = store(&system).solve(&Interrupt::new())?;
        prop_assert_eq!(solution.is_some(), oracle::is_feasible(&system.domains, &system.constraints));
        if let Some(values) = solution {
            assert_solution(&system.domains, &system.constraints, &values);
        }
    }

    #[test]
    fn differences_get_their_earliest_solution(system in differences(5)) {
        let mut solutions = oracle::points(&system.domains);
        solutions.retain(|point| system.constraints.iter().all(|c| c.holds(point)));
        prop_assert_eq!(store(&system).solve(&Interrupt::new())?, solutions.into_iter().min());
    }

    #[test]
    fn minima_are_exact(system in systems(4)) {
        let System { domains, constraints, term, .. } = &system;
        let optimum = store(&system).minimum(term, &Interrupt::new())?;
        if let Optimum::Attained(value, values) | Optimum::Limit(value, values) = &optimum {
            assert_solution(domains, constraints, values);
            prop_assert_eq!(term.evaluate(values) == *value, matches!(optimum, Optimum::Attained(..)));
        }
        let found = (optimum != Optimum::Infeasible).then(|| optimum.into());
        prop_assert_eq!(found, oracle::minimum(domains, constraints, term));
    }
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn ranges_are_exact(system in systems(4)) {
        let variables: Vec<_> = (0..system.domains.len()).map(var).collect();
        let least = |term: Linear| oracle::minimum(&system.domains, &system.constraints, &term);
        let range = |&x| {
            Some([least(Linear::from(x))?, opposite(least(Linear::from(x).scaled(&(-1).into()))?)])
        };
        let expected: Option<Vec<_>> = variables.iter().map(range).collect();
        prop_assert_eq!(store(&system).ranges(&variables, &Interrupt::new())?, expected);
    }

    #[test]
    fn entailment_is_exact(mut system in systems(5)) {
        let claim = system.constraints.pop().unwrap();
        let entailed = store(&system).entails(&claim, &Interrupt::new())?;
        system.constraints.push(claim.negated());
        prop_assert_eq!(entailed, !oracle::is_feasible(&system.domains, &system.constraints));
    }

    #[test]
    fn simplifying_keeps_the_solutions_and_nothing_redundant(system in systems(6)) {
        let mut store = Store::new(system.domains.clone());
        store.extend(system.constraints.iter().cloned());
        store.simplify(&Interrupt::new())?;
        let kept = store.constraints();
        let entails = |premises: &[_], claim: &acsolver_ir::linear::Constraint| {
            !oracle::is_feasible(&system.domains, &[premises, &[claim.negated()]].concat())
        };
        prop_assert!(system.constraints.iter().all(|claim| entails(kept, claim)));
        for (index, claim) in kept.iter().enumerate() {
            prop_assert!(entails(&system.constraints, claim));
            prop_assert!(!entails(&[&kept[..index], &kept[index + 1..]].concat(), claim));
        }
    }
}

#[test]
fn opposite_bounds_become_an_equality() -> Result<(), Interrupted> {
    let mut store = Store::new(vec![integers(None, None); 2]);
    store.extend([compare(&[2, -2], Relation::Less, 8), compare(&[-1, 1], Relation::Less, -2)]);
    store.simplify(&Interrupt::new())?;
    assert_eq!(store.constraints(), [compare(&[1, -1], Relation::Equal, 3)]);
    Ok(())
}

#[test]
fn variables_without_a_least_value_stay_near_zero() -> Result<(), Interrupted> {
    let free = integers(None, None);
    let mut store = Store::new(vec![free.clone(), integers(Some(0), None), free.clone(), free]);
    store.extend([
        compare(&[1, -1], Relation::Less, -2),
        compare(&[0, 0, 1, -1], Relation::Equal, 7),
    ]);
    assert_eq!(store.solve(&Interrupt::new())?, Some([-3, 0, 7, 0].map(Number::from).into()));
    Ok(())
}

#[test]
fn empty_domains_have_no_solution() -> Result<(), Interrupted> {
    let reversed = Interval { low: Some(Number::ONE), high: Some(Number::ZERO) };
    for domain in [Domain::Integers([].into()), Domain::Rationals(reversed)] {
        assert_eq!(Store::new(vec![domain]).solve(&Interrupt::new())?, None);
    }
    Ok(())
}

#[test]
fn an_interrupt_stops_every_question() {
    let (store, interrupt) = (Store::new(vec![integers(None, None)]), Interrupt::new());
    interrupt.raise();
    assert_eq!(store.solve(&interrupt), Err(Interrupted));
    assert_eq!(store.maximum(&var(0).into(), &interrupt), Err(Interrupted));
}
