//! What a search gives back.

use acsolver_engine::Solver;
use acsolver_ir::Number;
use acsolver_ir::ground::Literal;
use acsolver_ir::linear::Constraint;

use crate::{Optimum, Range};

/// An answer, borrowed from the solver that stands at it.
pub(crate) struct Solution<'a> {
    pub(super) solver: &'a Solver,
    /// The truth of each atom, where the values are not the solver's and helper atoms follow them.
    pub(super) revised: Option<Vec<bool>>,
    /// The value of each variable of the compiled program.
    pub(crate) values: Vec<Number>,
    /// By falling priority. Empty if there are no costs, or they are ignored.
    pub(crate) costs: Vec<Number>,
    /// The applied cr-rules, as ascending indices.
    pub(crate) support: Vec<usize>,
    /// An instance of the assumed question that holds.
    pub(crate) instance: Option<usize>,
    /// On request: constraints each solution of which, within the sorts, gives an answer set
    /// with this regular part and no greater costs.
    pub(crate) store: Vec<Constraint>,
    /// On request: the range of each value variable under the store.
    pub(crate) ranges: Vec<Range>,
    /// Whether the costs are known to be optimal.
    pub(crate) optimal: bool,
}

impl Solution<'_> {
    #[inline]
    pub(crate) fn holds(&self, literal: Literal) -> bool {
        match &self.revised {
            Some(atoms) => atoms[literal.atom().index()] != literal.is_negative(),
            None => self.solver.holds(literal),
        }
    }
}

/// How a search ended.
#[derive(Clone, Debug, Default)]
pub(crate) struct Summary {
    /// The number of solutions that the sink received.
    pub(crate) models: u64,
    /// How many of them were marked as optimal.
    pub(crate) optimal_models: u64,
    /// Whether the search ran to its end: with no solutions, there is no answer set.
    pub(crate) exhausted: bool,
    pub(crate) interrupted: bool,
    /// The least costs of any solution.
    pub(crate) costs: Vec<Number>,
    pub(crate) optimum: Option<Optimum>,
    pub(crate) statistics: Vec<(&'static str, u64)>,
}
