#![doc = include_str!("../README.md")]

mod arithmetic;
mod atoms;
mod delta;
mod domain;
mod earliest;
mod forms;
mod lattice;
mod propagation;
mod parameters;
mod polyhedron;
mod refiner;
mod resource;
mod components;
mod simplex;
mod store;
mod theory;

pub use acsolver_engine as engine;
pub use acsolver_ir as ir;
pub use arithmetic::Arithmetic;
pub use refiner::{Candidate, Lemma, Refiner, Verdict};
pub use store::{Extreme, Optimum, Store};
