//! The fuzzer's seeds, damaged at random.

use std::fs;

use acsolver_ir::Terms;
use acsolver_parser::Dialect;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::{forced, invariants, read_with};

fn seeds(folder: &str) -> Vec<String> {
    let entries = fs::read_dir(format!("tests/seeds/{folder}"));
    let read = |entry: std::io::Result<fs::DirEntry>| fs::read_to_string(entry?.path());
    let mut seeds: Vec<_> = entries.unwrap().map(|entry| read(entry).unwrap()).collect();
    seeds.sort();
    seeds
}

/// Checks seeds in which a few short stretches are replaced by others.
fn mutate(seeds: &[String], check: impl Fn(&[u8])) {
    let all = seeds.concat().into_bytes();
    let edits = prop::collection::vec((any::<Index>(), 0..6usize, any::<Index>(), 0..8usize), 1..4);
    let config =
        Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    let outcome = TestRunner::new(config).run(&(any::<Index>(), edits), |(seed, edits)| {
        let mut text = seed.get(seeds).clone().into_bytes();
        for (at, removed, from, added) in edits {
            let (at, from) = (at.index(text.len()), from.index(all.len()));
            text.splice(at..text.len().min(at + removed), all[from..].iter().take(added).copied());
        }
        check(&text);
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn damaged_programs_give_located_errors() {
    for dialect in [Dialect::Native, Dialect::Lparse, Dialect::Sparc] {
        let seeds = seeds(&dialect.to_string());
        for seed in &seeds {
            read_with(seed, &mut Terms::default(), &forced(dialect))
                .unwrap_or_else(|e| panic!("{e}"));
        }
        mutate(&seeds, |bytes| invariants::program(bytes, dialect));
    }
}

#[test]
fn damaged_aspif_gives_located_errors() {
    mutate(&seeds("aspif"), invariants::ground_program);
}
