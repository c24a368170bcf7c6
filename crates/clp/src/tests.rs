//! Seeded comparisons with brute force, and programs whose size must not matter.

mod build;
mod programs;
mod projection;
mod random;
mod reference;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRng, TestRunner};

/// A source of small random choices.
struct Dice(TestRng);

impl Dice {
    fn between(&mut self, low: i64, high: i64) -> i64 {
        low + (self.0.next_u64() % (high - low + 1) as u64) as i64
    }

    fn one_in(&mut self, odds: i64) -> bool {
        self.between(1, odds) == 1
    }

    fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.between(0, options.len() as i64 - 1) as usize].clone()
    }
}

/// Checks random cases. `PROPTEST_CASES` and `PROPTEST_RNG_SEED` ask for more, or for others.
fn for_random<T: std::fmt::Debug>(
    cases: u32,
    generate: impl Fn(&mut Dice) -> T,
    check: impl Fn(T),
) {
    let mut config = Config { failure_persistence: None, ..Config::default() };
    if std::env::var_os("PROPTEST_CASES").is_none() {
        config.cases = cases;
    }
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(1);
    }
    let strategy = Just(()).prop_perturb(move |(), rng| generate(&mut Dice(rng)));
    let outcome = TestRunner::new(config).run(&strategy, |case| {
        check(case);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}
