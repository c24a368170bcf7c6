//! The library as its users call it.

mod anytime;
mod candidates;
mod enumeration;
mod equivalence;
mod explanation;
mod incremental;
mod language;
mod optimising;
mod queries;
mod solving;
mod stores;
mod symbols;

use acsolver::{Loader, Options};

fn loader(text: &str) -> Loader {
    Loader::new().text("test.lp", text)
}

/// All answers, sorted.
fn answers_with(loader: Loader, options: Options) -> Vec<String> {
    let answers = loader.load().unwrap().solve(&options.models(0).verify(true));
    let mut answers: Vec<_> = answers.map(|answer| answer.unwrap().to_string()).collect();
    answers.sort();
    answers
}

fn answers(text: &str) -> Vec<String> {
    answers_with(loader(text), Options::new())
}

/// The same cases in every run.
fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}
