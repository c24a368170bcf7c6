//! Containers and random numbers, which know nothing of solving.

mod random;
mod table;

pub use random::Random;
pub use table::Table;
