#![doc = include_str!("../README.md")]

mod answer_sets;
mod batches;
mod bounds;
mod candidates;
mod costs;
mod cursor;
mod fixing;
mod levels;
mod listing;
mod mus;
mod optimise;
mod outlet;
mod parameters;
mod plan;
mod portfolio;
mod problem;
mod propositional;
mod range;
mod reasoning;
mod request;
mod resources;
mod run;
mod solution;
mod solver;
mod space;
mod start;
mod statistics;
mod store;
mod supports;
mod tally;
mod theory_conflicts;
mod threads;
mod valuations;
mod varying;
mod worker;

pub use bounds::{Bounds, Progress};
pub use range::{Extreme, Range};
pub use request::{OptMode, OptStrategy, Supports};
pub use solution::Optimum;
#[doc(hidden)]
pub use {
    acsolver_clp as clp,
    acsolver_constraints::Structure,
    acsolver_engine::parallel::worker_index,
    acsolver_ir as ir,
    cursor::Cursor,
    mus::{Mus, Soft, minimal_unsatisfiable_subset},
    problem::Problem,
    propositional::find_model,
    reasoning::{Reasoning, propagated},
    request::{Request, Start},
    resources::{overload, structure},
    solution::{Solution, Summary},
    solver::Solver,
    space::Space,
    theory_conflicts::theory_conflicts,
};
