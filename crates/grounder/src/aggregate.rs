//! Aggregates, conditional literals and conditional heads.
//!
//! One whose positive literals are all complete is [`Nested`]: its elements are joined when the
//! body reaches it. One on a positive loop is a [`Collection`], which gathers its elements round
//! by round, and is translated when its component is complete.

mod collection;
mod conditional;
mod elements;
mod nested;
mod saturation;
mod semijoin;
mod split;
mod summary;
mod values;

pub(crate) use collection::Collection;
pub(crate) use elements::Elements;
pub(crate) use nested::Nested;
pub(crate) use semijoin::{Candidates, add_semijoins};
pub(crate) use split::split;
