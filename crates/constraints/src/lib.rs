//! Exact solvers for difference logic and linear integer and rational arithmetic.
#![allow(dead_code, unused_variables)]

mod api;
mod refiner;

pub use api::*;
pub use refiner::{Candidate, Lemma, Refiner, Verdict};
