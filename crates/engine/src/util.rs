//! Containers and random numbers, which know nothing of solving.

mod random;
mod table;

pub(crate) use random::Random;
pub(crate) use table::Table;
