//! What a search gives back.

use acsolver_engine::Solver;
use acsolver_ir::Number;
use acsolver_ir::ground::{Atom, Literal};
use acsolver_ir::linear::Constraint;

use crate::bounds::Bounds;
use crate::range::Range;

/// An answer, borrowed from the solver that stands at it.
#[doc(hidden)]
pub struct Solution<'a> {
    pub(crate) truth: Truth<'a>,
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

/// Where a solution has its atoms from.
pub(crate) enum Truth<'a> {
    Solver(&'a Solver),
    /// Its own list, as where the values are not the solver's and helper atoms follow them.
    Atoms(Vec<bool>),
}

impl Solution<'_> {
    #[inline]
    pub fn holds(&self, literal: Literal) -> bool {
        match &self.truth {
            Truth::Atoms(atoms) => atoms[literal.atom().index()] != literal.is_negative(),
            Truth::Solver(solver) => solver.holds(literal),
        }
    }
}

/// A [`Solution`] that has outlived its solver's model.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct Candidate {
    atoms: Vec<bool>,
    values: Vec<Number>,
    pub(crate) costs: Vec<Number>,
    pub(crate) support: Vec<usize>,
    pub(crate) instance: Option<usize>,
    store: Vec<Constraint>,
    ranges: Vec<Range>,
}

impl Candidate {
    pub(crate) fn new(solution: &Solution<'_>, atoms: usize) -> Self {
        Self {
            atoms: (0..atoms).map(|it| solution.holds(Atom::from_index(it).positive())).collect(),
            values: solution.values.clone(),
            costs: solution.costs.clone(),
            support: solution.support.clone(),
            instance: solution.instance,
            store: solution.store.clone(),
            ranges: solution.ranges.clone(),
        }
    }

    pub fn into_solution(self) -> Solution<'static> {
        let Self { atoms, values, costs, support, instance, store, ranges } = self;
        let truth = Truth::Atoms(atoms);
        Solution { truth, values, costs, support, instance, store, ranges, optimal: false }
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
    /// After an interrupt before any solution: the best whose support is not proved minimal.
    pub candidate: Option<Candidate>,
    pub statistics: Vec<(&'static str, u64)>,
}
