//! The product against the reference, on a fixed sample of each family of programs.
//! The feature `checked` triples the sample, and `cargo xtask differential` tries as many as you like.

use std::cell::Cell;
use std::ops::ControlFlow;

use acsolver::{Options, Program};
use acsolver_tests::{Family, Outcome, compare};
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{Config, RngSeed, TestCaseError, TestRunner};

fn agrees(family: Family, cases: u32) {
    let cases = if cfg!(feature = "checked") { cases } else { cases / 3 };
    let rng_seed = RngSeed::Fixed(family as u64);
    let config = Config { cases, rng_seed, failure_persistence: None, ..Config::default() };
    let coherent = Cell::new(0);
    let result = TestRunner::new(config).run(&family.strategy(), |case| {
        let outcome = compare(&case, None).map_err(|it| TestCaseError::fail(it.to_string()))?;
        coherent
            .set(coherent.get() + u32::from(matches!(outcome, Outcome::Agreed { coherent: true })));
        Ok(())
    });
    result.unwrap_or_else(|fault| panic!("{fault}"));
    let least = cases / if family == Family::Incoherent { 10 } else { 3 };
    assert!(coherent.get() > least, "only {} programs have answer sets", coherent.get());
}

macro_rules! families {
    ($($name:ident: $family:ident * $cases:literal,)*) => {
        $(#[test]
        fn $name() {
            agrees(Family::$family, $cases);
        })*
    };
}

families! {
    ground: Ground * 400,
    loops: Loops * 300,
    search: Search * 80,
    optimise: Optimise * 300,
    variables: Variables * 200,
    formula: Formula * 300,
    difference: Difference * 150,
    linear: Linear * 150,
    rational: Rational * 80,
    defined: Defined * 100,
    costs: Costs * 100,
    restoring: Restoring * 200,
    prefer: Prefer * 200,
    everything: Everything * 80,
    incoherent: Incoherent * 60,
    resources: Resources * 30,
    globals: Globals * 30,
    steps: Steps * 40,
    shops: Shops * 40,
    chains: Chains * 100,
}

/// Agreement says nothing about a technique that never runs on programs of this size.
#[test]
fn the_generated_programs_reach_the_scheduling_techniques() {
    let shops = ["machines", "shared capacities", "neighbourhoods", "improving neighbourhoods"];
    let wanted = [(Family::Shops, &shops[..]), (Family::Chains, &["choices among differences"])];
    for (family, counters) in wanted {
        let (mut runner, mut idle) = (TestRunner::deterministic(), counters.to_vec());
        for _ in 0..200 {
            let text = family.strategy().new_tree(&mut runner).unwrap().current().to_string();
            // Structure is to be found in ordinary rules.
            if idle.is_empty() || text.contains("#disjoint") || text.contains("#cumulative") {
                continue;
            }
            let (program, options) =
                (text.parse::<Program>().unwrap(), Options::new().stress(true));
            let summary = program.solve_with(&options, |_| ControlFlow::Continue(())).unwrap();
            idle.retain(|name| !summary.statistics().any(|it| it.0 == *name && it.1 > 0));
        }
        assert!(idle.is_empty(), "{family:?} never counts {idle:?}");
    }
}
