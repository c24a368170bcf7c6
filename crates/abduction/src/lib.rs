#![doc = include_str!("../README.md")]

mod abduction;
mod backend;
mod census;
mod enumerate;
mod fewest;
mod minimality;
mod patches;
mod preferences;
mod rules;

pub use abduction::{Abduction, Role, Supports};
pub use acsolver_engine as engine;
pub use acsolver_ir as ir;
pub use backend::{Backend, Referee, Step};
pub use enumerate::{Answers, Report};
pub use rules::CrRules;
