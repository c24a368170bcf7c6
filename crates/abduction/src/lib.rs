#![doc = include_str!("../README.md")]

mod abduction;
mod backend;
mod engine;
mod enumerate;
mod fewest;
mod minimality;
mod patches;
mod preferences;
mod rules;

pub use abduction::{Abduction, Role, Supports};
pub use backend::{Backend, Referee, Step};
pub use enumerate::{Answers, Report};
pub use rules::CrRules;
