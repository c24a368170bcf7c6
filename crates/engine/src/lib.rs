//! A conflict-driven solver for the stable models of ground programs, modulo theories.
#![allow(dead_code)]

mod api;
mod lit;
mod options;
mod theory;

pub use api::*;
pub use lit::{Lit, Var};
pub use options::Options;
pub use theory::{Event, Stop, Theory, TheoryId};
