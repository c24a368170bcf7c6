#![doc = include_str!("../README.md")]

mod abduction;
mod backend;
mod enumerate;
mod fewest;
mod guide;
mod minimality;
mod parameters;
mod patches;
mod preferences;
mod rules;
mod shrink;
mod union;

pub use abduction::{Abduction, Role, Supports};
pub use acsolver_engine as engine;
pub use acsolver_ir as ir;
pub use backend::{Backend, Referee, Step};
pub use enumerate::{Answers, Report};
pub use rules::CrRules;
#[doc(hidden)]
pub use {enumerate::Listing, guide::Guide};
