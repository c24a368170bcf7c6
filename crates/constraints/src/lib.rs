#![doc = include_str!("../README.md")]

mod arithmetic;
mod atoms;
mod components;
mod delta;
mod domain;
mod earliest;
mod forms;
mod lattice;
mod list_scheduler;
mod parameters;
mod polyhedron;
mod propagation;
mod refiner;
mod resource;
mod scheduling;
mod simplex;
mod store;
mod structure;
mod theory;

pub use acsolver_engine as engine;
pub use acsolver_ir as ir;
pub use arithmetic::Arithmetic;
#[doc(hidden)]
pub use list_scheduler::ListScheduler;
pub use refiner::{Candidate, Lemma, Refiner, Verdict};
#[doc(hidden)]
pub use resource::Overload;
#[doc(hidden)]
pub use scheduling::ScheduledTask;
pub use store::{Extreme, Optimum, Store};
#[doc(hidden)]
pub use structure::Structure;
