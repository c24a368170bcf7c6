//! Containers and graph algorithms that know nothing of solving.

mod components;
mod random;
mod table;

pub(crate) use components::strong_components;
pub(crate) use random::Random;
pub(crate) use table::Table;
