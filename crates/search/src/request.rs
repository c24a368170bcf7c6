//! What is asked of a search.

use std::num::NonZeroUsize;

pub use acsolver_abduction::Supports;
use acsolver_ir::Number;
use acsolver_ir::ground::Literal;
use acsolver_ir::hybrid::Instance;
use acsolver_ir::linear::Variable;

use crate::bounds::Progress;
use crate::parameters::Parameters;
use crate::problem::Problem;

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
    /// Both of the others and large neighbourhood search, in turns.
    #[default]
    Interleaved,
    /// From above: each answer bounds the next.
    BranchAndBound,
    /// From below, by relaxing unsatisfiable cores.
    CoreGuided,
}

/// An earlier answer, or part of one, to start from. It need not fit the program.
#[derive(Clone, Debug, Default)]
#[doc(hidden)]
pub struct Start {
    /// What makes its atoms hold.
    pub shown: Vec<Literal>,
    /// What keeps other atoms from holding. These are trusted less.
    pub missing: Vec<Literal>,
    pub values: Vec<(Variable, Number)>,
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
    /// Whether consequences are those of the answers within `bound`, and not of all.
    pub bounds_consequences: bool,
    pub strategy: OptStrategy,
    /// Optimising stops once [`Bounds::gap`](crate::Bounds::gap) is at most this.
    pub gap: Option<Number>,
    pub start: Option<Start>,
    pub progress: Option<Progress>,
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
    pub(crate) fn parameters(&self) -> &'static Parameters {
        Parameters::preset(self.stress)
    }

    /// The instances of the assumed question.
    pub(crate) fn instances<'a>(&self, problem: &'a Problem) -> &'a [Instance] {
        self.question.map_or(&[], |index| &problem.hybrid.questions[index].instances)
    }
}
