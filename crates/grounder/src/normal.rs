//! Rewritings of the syntax tree that keep its meaning.

mod constants;
mod pools;

pub(crate) use constants::substitute_constants;
pub(crate) use pools::{alternatives, unpool};
