//! Problems that are too large for the reference solver, each kind with an exhaustive solver of its
//! own. At their size the propagators have something to infer, and the search has to learn.

pub(crate) mod chain;
pub(crate) mod shop;

use std::collections::BTreeMap;
use std::fmt::Display;

use crate::model::Ratio;
use crate::reference::{TooLarge, product};

/// The option that is picked for each item.
pub(crate) type Selection = Vec<usize>;

/// A problem that picks an option for each item, and gives values. It prints as a program that shows
/// `pick(Item,Option)` and `at(Index,Value)`, and projects on the former.
pub(crate) trait Problem: Display {
    /// Each selection that has a solution, with its least cost.
    fn optima(&self) -> Result<BTreeMap<Selection, Ratio>, TooLarge>;

    /// The cost of a solution, or `None` if it is none.
    fn cost(&self, selection: &Selection, values: &[Ratio]) -> Option<Ratio>;

    /// Whether the program has an objective.
    fn has_costs(&self) -> bool;

    /// Whether the program pays its costs in cr-rules instead.
    fn costs_are_supports(&self) -> bool {
        false
    }
}

/// Every selection from so many options for each item.
fn selections(options: impl Iterator<Item = usize>) -> Vec<Selection> {
    product(options.map(|count| (0..count).collect()))
}
