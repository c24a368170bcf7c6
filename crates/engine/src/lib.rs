#![doc = include_str!("../README.md")]

mod config;
mod context;
mod effort;
mod enumerate;
mod inspect;
mod kernel;
mod lit;
mod optimize;
mod options;
#[doc(hidden)]
pub mod parallel;
mod parameters;
mod propagators;
mod search;
mod simplify;
mod solver;
mod statistics;
mod theories;
mod theory;
mod translate;
mod util;

pub use acsolver_ir as ir;
pub use context::Context;
pub use enumerate::Enumeration;
pub use kernel::Assignment;
pub use lit::{Lit, Var};
pub use optimize::{Objective, Optimization, Strategy};
pub use options::Options;
pub use parallel::Exchange;
pub use solver::{Outcome, Solver};
#[doc(hidden)]
pub use statistics::Work;
pub use theory::{Event, Stop, Theory, TheoryId};
#[doc(hidden)]
pub use translate::unread_atoms;
#[doc(hidden)]
pub use util::{Random, Table};
