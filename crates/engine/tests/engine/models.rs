//! Models, assumptions, cores and projection on random programs.

use std::collections::BTreeSet;

use acsolver_engine::{Enumeration, Outcome};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::generate::{ATOMS, config, drain, literal, lits, model, options, program, solver};
use crate::reference::{Set, holds, is_maximal, satisfying, stable_models};

proptest! {
    #![proptest_config(config(2000))]

    #[test]
    fn enumeration_gives_each_stable_model_once(program in program(), options in options()) {
        let mut solver = solver(&program, &options);
        let expected = stable_models(&program);
        prop_assert_eq!(solver.solve(&[]).unwrap() == Outcome::Model, !expected.is_empty());
        for _ in 0..2 {
            prop_assert_eq!(&drain(Enumeration::new(&mut solver, &[]), &mut solver, ATOMS), &expected);
        }
    }

    #[test]
    fn assumptions_give_a_model_or_a_core(
        program in program(),
        options in options(),
        steps in vec((0..6usize, vec(literal(), 0..4)), 1..8),
    ) {
        let (mut solver, models) = (solver(&program, &options), stable_models(&program));
        let mut assumed = Vec::new();
        for (kept, added) in steps {
            assumed.truncate(kept);
            assumed.extend(added);
            let assumptions = lits(&solver, &assumed);
            if solver.solve(&assumptions).unwrap() == Outcome::Model {
                prop_assert!(satisfying(&models, &assumed).contains(&model(&solver, ATOMS)));
            } else {
                prop_assert!(solver.core().iter().all(|lit| assumptions.contains(lit)));
                let mut core = assumed.clone();
                core.retain(|&literal| solver.core().contains(&solver.lit(literal)));
                prop_assert_eq!(satisfying(&models, &core), [0; 0]);
            }
        }
    }

    #[test]
    fn projection_gives_each_restriction_once(
        program in program(),
        options in options(),
        assumed in vec(literal(), 0..3),
        shown in vec(literal(), 0..7),
    ) {
        let (mut solver, models) = (solver(&program, &options), satisfying(&stable_models(&program), &assumed));
        let (assumptions, projection) = (lits(&solver, &assumed), lits(&solver, &shown));
        let found = drain(Enumeration::projected(&mut solver, &assumptions, &projection), &mut solver, ATOMS);
        prop_assert!(found.iter().all(|model| models.contains(model)));
        let mask = shown.iter().fold(0, |mask, literal| mask | 1 << literal.atom().index());
        let restrict = |models: &[Set]| {
            let mut restricted: Vec<Set> = models.iter().map(|model| model & mask).collect();
            restricted.sort_unstable();
            restricted
        };
        let mut expected = restrict(&models);
        expected.dedup();
        prop_assert_eq!(restrict(&found), expected);
    }

    #[test]
    fn branches_that_are_split_off_partition_the_models(
        program in program(),
        options in options(),
        shown in proptest::option::of(vec(literal(), 0..7)),
        mut splits in any::<u64>(),
    ) {
        let mask = shown.as_ref().map_or(!0, |shown| {
            shown.iter().fold(0, |mask, literal| mask | 1 << literal.atom().index())
        });
        let (mut branches, mut found) = (vec![Vec::new()], Vec::new());
        while let Some(branch) = branches.pop() {
            let mut solver = solver(&program, &options);
            let mut models = match shown.as_ref().map(|shown| lits(&solver, shown)) {
                Some(projection) => Enumeration::projected(&mut solver, &branch, &projection),
                None => Enumeration::new(&mut solver, &branch),
            };
            while !models.is_exhausted() {
                solver.set_conflict_budget(Some(1));
                if models.next(&mut solver).unwrap() == Outcome::Model {
                    found.push(model(&solver, ATOMS) & mask);
                }
                branches.extend((splits & 1 == 1).then(|| models.split(&solver)).flatten());
                splits >>= 1;
            }
        }
        found.sort_unstable();
        let expected = BTreeSet::from_iter(stable_models(&program).iter().map(|model| model & mask));
        prop_assert_eq!(found, Vec::from_iter(expected));
    }

    #[test]
    fn constraints_can_be_added_at_a_model(
        program in program(),
        options in options(),
        steps in vec((literal(), vec((literal(), -3..4i64), 0..14), -6..4i64, any::<bool>()), 1..6),
    ) {
        let (mut solver, mut models) = (solver(&program, &options), stable_models(&program));
        for (condition, terms, bound, is_huge) in steps {
            if solver.solve(&[]).unwrap() != Outcome::Model {
                break;
            }
            let found = model(&solver, ATOMS);
            prop_assert!(models.contains(&found));
            let scale = if is_huge { 1 << 60 } else { 1 };
            let scaled: Vec<_> = terms.iter().map(|&(literal, weight)| (solver.lit(literal), weight * scale)).collect();
            let differs = (1..=ATOMS).map(|atom| acsolver_ir::ground::Atom::from_index(atom).positive());
            let differs: Vec<_> = differs.map(|atom| if holds(found, atom) { !atom } else { atom }).collect();
            solver.add_weight_constraint(solver.lit(condition), &scaled, bound * scale);
            solver.add_clause(&lits(&solver, &differs));
            let sum = |model| terms.iter().filter(|term| holds(model, term.0)).map(|term| term.1).sum::<i64>();
            models.retain(|&model| model != found && (!holds(model, condition) || sum(model) >= bound));
        }
        prop_assert_eq!(drain(Enumeration::new(&mut solver, &[]), &mut solver, ATOMS), models);
    }

    #[test]
    fn preferred_literals_give_a_maximal_model(
        program in program(),
        options in options(),
        rounds in vec(vec(literal(), 0..7), 1..4),
    ) {
        let (mut solver, models) = (solver(&program, &options), stable_models(&program));
        for preferred in rounds.into_iter().filter(|_| !models.is_empty()) {
            solver.set_preferred(&lits(&solver, &preferred));
            prop_assert_eq!(solver.solve(&[]).unwrap(), Outcome::Model);
            let found = model(&solver, ATOMS);
            prop_assert!(models.contains(&found));
            prop_assert!(is_maximal(found, &models, &preferred));
        }
    }

    #[test]
    fn propagation_is_sound(program in program(), options in options(), assumed in vec(literal(), 0..4)) {
        let (mut solver, models) = (solver(&program, &options), satisfying(&stable_models(&program), &assumed));
        if solver.propagate(&lits(&solver, &assumed)).unwrap() {
            for atom in (1..=ATOMS).map(|atom| acsolver_ir::ground::Atom::from_index(atom).positive()) {
                let value = solver.assignment().value(solver.lit(atom));
                prop_assert!(models.iter().all(|&model| value != Some(!holds(model, atom))));
            }
        } else {
            prop_assert_eq!(models, [0; 0]);
        }
    }
}
