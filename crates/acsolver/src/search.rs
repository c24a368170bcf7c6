//! From a compiled program to its stream of solutions.
//!
//! A [`Space`] is the engine with the theories of one problem. Abduction narrows it to the answer
//! sets, and only then is it narrowed by what the request assumes, so that neither assumptions nor
//! costs cause a cr-rule to be applied. Everything else here works on such a space.

mod answer_sets;
mod costs;
mod descent;
mod listing;
mod optimise;
mod portfolio;
mod reasoning;
mod reporter;
mod request;
mod solution;
mod solve;
mod space;
mod store;
mod team;
mod valuations;
mod varying;

use acsolver_ir::ground::{Atom, Literal};
use acsolver_ir::hybrid;

use crate::{Optimum, Range};
pub(crate) use acsolver_constraints::Extreme;
pub(crate) use reasoning::{Reasoning, consequences, propagated, ranges};
pub(crate) use request::Request;
pub use request::{OptMode, OptStrategy, Supports};
pub(crate) use solution::{Solution, Summary};
pub(crate) use solve::solve;
pub(crate) use space::Space;
pub(crate) use team::thread_index;

/// A program that is ready to be solved.
pub(crate) struct Problem {
    /// What the grounder made, without its ground part.
    pub(crate) hybrid: hybrid::Program,
    pub(crate) compiled: acsolver_clp::Compiled,
    /// The atoms that join the conditions of a shown term, with each of those.
    pub(crate) merged: Vec<(Atom, Literal)>,
}

impl Problem {
    /// Whether helper atoms may vary while the regular atoms stay the same.
    fn is_hybrid(&self) -> bool {
        let program = self.compiled.program();
        !(program.domains.is_empty()
            && program.implications.is_empty()
            && self.hybrid.conditions.is_empty())
    }
}
