//! The engine's own theories: all that a ground program needs beyond clauses.

mod acyclicity;
mod costs;
mod domain;
mod loops;
mod minimality;
mod sum;
mod unfounded;
mod weights;

pub(crate) use acyclicity::add_edges;
pub(crate) use costs::Costs;
pub(crate) use domain::{add_heuristics, separate_heuristic_atoms};
pub(crate) use loops::{Element, Loops, Support, add_loops};
pub(crate) use sum::positive_terms;
pub(crate) use weights::Weights;
