//! What a search gives back.

use acsolver_engine::Solver;
use acsolver_ir::Number;
use acsolver_ir::ground::Literal;
use acsolver_ir::linear::Constraint;

use crate::bounds::Bounds;
use crate::range::Range;

/// An answer, borrowed from the solver that stands at it.
#[doc(hidden)]
pub struct Solution<'a> {
    pub(crate) solver: &'a Solver,
    /// The truth of each atom, where the values are not the solver's and helper atoms follow them.
    pub(crate) revised: Option<Vec<bool>>,
    /// The value of each variable of the compiled program.
    pub values: Vec<Number>,
    /// By falling priority. Empty if there are no costs, or they are ignored.
    pub costs: Vec<Number>,
    /// The applied cr-rules, as ascending indices.
    pub support: Vec<usize>,
    /// An instance of the assumed question that holds.
    pub instance: Option<usize>,
    /// On request: constraints each solution of which, within the sorts, gives an answer set
    /// with this regular part and no greater costs.
    pub store: Vec<Constraint>,
    /// On request: the range of each value variable under the store.
    pub ranges: Vec<Range>,
    /// Whether the costs are known to be optimal.
    pub optimal: bool,
}

impl Solution<'_> {
    #[inline]
    pub fn holds(&self, literal: Literal) -> bool {
        match &self.revised {
            Some(atoms) => atoms[literal.atom().index()] != literal.is_negative(),
            None => self.solver.holds(literal),
        }
    }
}

/// What optimisation has proved. A `level` is an index into the costs; those before it are optimal.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Optimum {
    /// The costs of the last answer are optimal.
    Attained,
    /// Answers come arbitrarily close to a cost, but none reaches it.
    Limit {
        /// Which cost.
        level: usize,
        /// The limit.
        value: Number,
    },
    /// A cost has no lower bound.
    Unbounded {
        /// Which cost.
        level: usize,
    },
}

/// How a search ended.
#[derive(Clone, Debug, Default)]
#[doc(hidden)]
pub struct Summary {
    /// The number of solutions that the sink received.
    pub models: u64,
    /// How many of them were marked as optimal.
    pub optimal_models: u64,
    /// Whether the search ran to its end: with no solutions, there is no answer set.
    pub exhausted: bool,
    pub interrupted: bool,
    /// Whether it stopped because the bounds were as close as the request asked.
    pub within_gap: bool,
    pub bounds: Option<Bounds>,
    /// The least costs of any solution.
    pub costs: Vec<Number>,
    pub optimum: Option<Optimum>,
    pub statistics: Vec<(&'static str, u64)>,
}
