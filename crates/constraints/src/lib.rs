#![doc = include_str!("../README.md")]

macro_rules! knob { ($n:literal, $d:expr) => {{ static K: std::sync::OnceLock<i64> = std::sync::OnceLock::new(); *K.get_or_init(|| std::env::var($n).map_or($d, |v| v.parse().unwrap())) }} }
mod arithmetic;
mod atoms;
mod delta;
mod domain;
mod earliest;
mod forms;
mod lattice;
mod network;
mod polyhedron;
mod refiner;
mod sets;
mod simplex;
mod store;
mod theory;

pub use arithmetic::Arithmetic;
pub use refiner::{Candidate, Lemma, Refiner, Verdict};
pub use store::{Extreme, Optimum, Store};
