#![doc = include_str!("../README.md")]

mod answer_sets;
mod costs;
mod descent;
mod listing;
mod mus;
mod optimise;
mod portfolio;
mod propositional;
mod range;
mod reasoning;
mod reporter;
mod request;
mod solution;
mod solve;
mod space;
mod store;
mod team;
mod theory_conflicts;
mod valuations;
mod varying;

use acsolver_ir::ground::{Atom, Literal};
use acsolver_ir::hybrid;

pub use range::{Extreme, Range};
pub use request::{OptMode, OptStrategy, Supports};
pub use solution::Optimum;
#[doc(hidden)]
pub use {
    acsolver_clp as clp, acsolver_ir as ir,
    reasoning::{Reasoning, consequences, propagated, ranges},
    request::Request,
    solution::{Solution, Summary},
    solve::solve,
    space::Space,
    team::thread_index,
};
#[doc(hidden)]
pub use {
    mus::{Mus, Soft, minimal_unsatisfiable_subset},
    propositional::find_model,
    theory_conflicts::theory_conflicts,
};

/// A program that is ready to be solved.
#[doc(hidden)]
pub struct Problem {
    /// What the grounder made, without its ground part.
    pub hybrid: hybrid::Program,
    pub compiled: acsolver_clp::Compiled,
    /// The atoms that join the conditions of a shown term, with each of those.
    pub merged: Vec<(Atom, Literal)>,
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
