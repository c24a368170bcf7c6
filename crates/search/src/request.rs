//! What is asked of a search.

use std::num::NonZeroUsize;

pub use acsolver_abduction::Supports;
use acsolver_ir::Number;
use acsolver_ir::ground::Literal;

/// What to do about costs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OptMode {
    /// Find better and better answers until one is proved optimal.
    #[default]
    Opt,
    /// Find the optimum, and then list the optimal answers.
    OptN,
    /// List answers with their costs.
    Enum,
    /// Solve as if there were no costs.
    Ignore,
}

/// How to reach the optimum of costs over regular atoms.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OptStrategy {
    /// Both of the others, in turns.
    #[default]
    Interleaved,
    /// From above: each answer bounds the next.
    BranchAndBound,
    /// From below, by relaxing unsatisfiable cores.
    CoreGuided,
}

/// The options of one search.
#[derive(Clone, Debug, Default)]
#[doc(hidden)]
pub struct Request {
    /// How many answers; 0 is all. `None` is one, or all if costs are optimised.
    /// Under [`OptMode::OptN`], only optimal answers count.
    pub models: Option<u64>,
    pub opt_mode: OptMode,
    /// Answers cost at most this, lexicographically. Missing priorities are unbounded.
    pub bound: Vec<Number>,
    pub strategy: OptStrategy,
    pub project: bool,
    pub all_values: bool,
    /// Only answer sets in which these hold.
    pub assumptions: Vec<Literal>,
    /// Only answer sets in which an instance of the question with this index holds.
    pub question: Option<usize>,
    pub supports: Supports,
    /// `None` is one thread, except that enumerating supports uses every core.
    pub threads: Option<NonZeroUsize>,
    pub seed: u64,
    /// Fill [`Solution::store`](super::Solution::store).
    pub store: bool,
    /// Fill [`Solution::ranges`](super::Solution::ranges).
    pub ranges: bool,
    /// The sink may ask for the truth of any atom, not just of what is shown or asked about.
    pub all_atoms: bool,
    /// The sink does not look at values, so they need not be the earliest.
    pub any_values: bool,
    /// Restart and delete clauses very often, so that small programs reach that code.
    pub stress: bool,
}

impl Request {
    /// Whether costs, if there are any, choose among the answers.
    pub(crate) fn bounds_costs(&self) -> bool {
        match self.opt_mode {
            OptMode::Opt | OptMode::OptN => true,
            OptMode::Enum => !self.bound.is_empty(),
            OptMode::Ignore => false,
        }
    }
}
