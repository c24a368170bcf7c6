//! Every strategy of optimisation, on random programs and objectives.

use acsolver_engine::{Enumeration, Objective, Optimization, Outcome, Strategy};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::strategy::Strategy as _;

use crate::generate::{ATOMS, config, drain, literal, lits, model, options, program, solver};
use crate::reference::{holds, satisfying, stable_models};

pub(crate) const STRATEGIES: &[Strategy] =
    &[Strategy::Interleaved, Strategy::BranchAndBound, Strategy::CoreGuided];

proptest! {
    #![proptest_config(config(3000))]

    #[test]
    fn optimization_ends_at_the_optimum(
        program in program(),
        options in options(),
        strategy in prop::sample::select(STRATEGIES),
        levels in vec(vec((literal(), prop_oneof![9 => -4..9i64, 1 => any::<i64>().boxed()]), 0..12), 0..4),
        assumed in vec(literal(), 0..2),
        concludes in any::<bool>(),
        budget in prop::option::of(1..4u64),
    ) {
        let (mut solver, all) = (solver(&program, &options), stable_models(&program));
        let (mut models, assumptions) = (satisfying(&all, &assumed), lits(&solver, &assumed));
        let costs = |model| -> Vec<i128> {
            let paid = |terms: &Vec<(_, i64)>| terms.iter().filter(|term| holds(model, term.0)).map(|term| i128::from(term.1)).sum();
            levels.iter().map(paid).collect()
        };
        let translate = |terms: &Vec<_>| terms.iter().map(|&(literal, weight)| (solver.lit(literal), weight)).collect();
        let translated: Vec<_> = levels.iter().map(translate).collect();
        let objective = Objective::new(&mut solver, &translated);
        let mut optimization = Optimization::new(&mut solver, &objective, &assumptions, strategy);
        let mut best = None;
        loop {
            solver.set_conflict_budget(budget);
            match optimization.next(&mut solver).unwrap() {
                Outcome::Exhausted => break,
                Outcome::Paused => continue,
                Outcome::Model => {}
            }
            let found = model(&solver, ATOMS);
            prop_assert!(models.contains(&found));
            prop_assert_eq!(objective.costs(&solver), costs(found));
            prop_assert!(best.is_none_or(|best| costs(found) < best));
            best = Some(costs(found));
        }
        prop_assert_eq!(&best, &models.iter().map(|&model| costs(model)).min());
        prop_assert_eq!(optimization.best(), best.as_deref());
        solver.set_conflict_budget(None);
        let optimal = if concludes {
            optimization.conclude(&mut solver)
        } else {
            optimization.finish(&mut solver);
            assumptions.into_iter().chain(best.iter().map(|best| objective.at_most(&mut solver, best))).collect()
        };
        models.retain(|&model| Some(costs(model)) == best);
        prop_assert_eq!(drain(Enumeration::new(&mut solver, &optimal), &mut solver, ATOMS), models);
        prop_assert_eq!(drain(Enumeration::new(&mut solver, &[]), &mut solver, ATOMS), all);
    }
}
