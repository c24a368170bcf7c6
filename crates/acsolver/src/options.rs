//! The settings of one search.

use std::num::NonZeroUsize;
use std::sync::Arc;

use crate::search::Request;
use crate::{Interrupt, Number, OptMode, OptStrategy, Progress, Supports, Symbol};

/// How to solve a [`Program`](crate::Program). The defaults are those of the command line.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    /// Complete but for what depends on the program.
    pub(crate) request: Request,
    pub(crate) supports: Option<Supports>,
    pub(crate) assumptions: Vec<(Symbol, bool)>,
    pub(crate) start: Option<Arc<[Symbol]>>,
    pub(crate) verify: bool,
    pub(crate) costs_only: bool,
    pub(crate) interrupt: Interrupt,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// How many answers to find; 0 is all. The default is one, or until the optimum is proved.
    pub fn models(mut self, count: u64) -> Self {
        self.request.models = Some(count);
        self
    }

    /// What to do about costs.
    pub fn opt_mode(mut self, mode: OptMode) -> Self {
        self.request.opt_mode = mode;
        self
    }

    /// Keeps only the answers whose costs are at most these, compared by falling priority.
    pub fn cost_bound(mut self, bound: impl IntoIterator<Item = Number>) -> Self {
        self.request.bound = bound.into_iter().collect();
        self
    }

    /// How to reach the optimum of costs over regular atoms.
    pub fn opt_strategy(mut self, strategy: OptStrategy) -> Self {
        self.request.strategy = strategy;
        self
    }

    /// Stops optimising once [`Bounds::gap`](crate::Bounds::gap) is at most so many percent.
    pub fn gap(mut self, percent: Number) -> Self {
        self.request.gap = Some(percent);
        self
    }

    /// Starts from the atoms of an earlier answer, mixed ones included. They are only a hint: what
    /// no longer fits is repaired or ignored, and the set of answers stays the same.
    pub fn start(mut self, atoms: impl IntoIterator<Item = Symbol>) -> Self {
        self.start = Some(atoms.into_iter().collect());
        self
    }

    /// Shows the bounds of an optimisation through a handle while it runs.
    pub fn progress(mut self, progress: &Progress) -> Self {
        self.request.progress = Some(progress.clone());
        self
    }

    /// Tells answers apart only by the atoms of `#project`, or else by the shown regular ones.
    pub fn project(mut self, project: bool) -> Self {
        self.request.project = project;
        self
    }

    /// Lists every answer set, not one for each regular part. The sorts must be finite.
    pub fn all_values(mut self, all_values: bool) -> Self {
        self.request.all_values = all_values;
        self
    }

    /// Keeps only the answer sets in which a regular atom has this truth value.
    /// It applies no cr-rule, and needs no new grounding.
    pub fn assume(mut self, atom: Symbol, truth: bool) -> Self {
        self.assumptions.push((atom, truth));
        self
    }

    /// Which supports are minimal. The default is by inclusion, and by cardinality for SPARC.
    pub fn supports(mut self, supports: Supports) -> Self {
        self.supports = Some(supports);
        self
    }

    /// Fills [`Answer::constraints`](crate::Answer::constraints).
    pub fn constraints(mut self, constraints: bool) -> Self {
        self.request.store = constraints;
        self
    }

    /// Fills [`Value::range`](crate::Value::range).
    pub fn ranges(mut self, ranges: bool) -> Self {
        self.request.ranges = ranges;
        self
    }

    /// Leaves everything but the costs out of the answers, for callers that only count them.
    pub fn costs_only(mut self, costs_only: bool) -> Self {
        self.costs_only = costs_only;
        self
    }

    /// Keeps consequences to the answers within [`cost_bound`](Self::cost_bound).
    #[doc(hidden)]
    pub fn bound_consequences(mut self, bound: bool) -> Self {
        self.request.bounds_consequences = bound;
        self
    }

    /// Checks each answer against the ground program, with code that takes no part in the search.
    pub fn verify(mut self, verify: bool) -> Self {
        self.verify = verify;
        self
    }

    /// How many threads search. The set of answers never depends on it, and with one thread runs
    /// repeat exactly. The default, 0, is one, except that enumerating supports uses every core.
    pub fn threads(mut self, count: usize) -> Self {
        self.request.threads = NonZeroUsize::new(count);
        self
    }

    /// Seeds the random choices of the search.
    pub fn seed(mut self, seed: u64) -> Self {
        self.request.seed = seed;
        self
    }

    /// Restarts, deletes clauses and simplifies very often, so that tests on small programs reach
    /// that code. It changes no answer.
    #[doc(hidden)]
    pub fn stress(mut self, stress: bool) -> Self {
        self.request.stress = stress;
        self
    }

    /// Stops the search when the interrupt is raised.
    pub fn interrupt(mut self, interrupt: &Interrupt) -> Self {
        self.interrupt = interrupt.clone();
        self
    }
}
