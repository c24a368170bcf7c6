//! Checks acsolver against the definitions, on generated programs.
//!
//! [`Family`] generates programs. [`compare`] solves one with a slow reference solver that shares
//! no logic with the product, and then with the product in many ways.

mod clingo;
mod compare;
mod generate;
mod model;
mod problem;
mod reference;

pub use clingo::Clingo;
pub use compare::{Fault, Outcome, compare};
pub use generate::{Case, Family};
