//! The settings that callers choose.

/// How a [`Solver`](crate::Solver) searches. No setting changes the set of models.
#[derive(Clone, Debug)]
pub struct Options {
    pub(crate) seed: u64,
    pub(crate) preset: usize,
    pub(crate) stress: bool,
    pub(crate) elimination: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { seed: 0, preset: 0, stress: false, elimination: true }
    }
}

impl Options {
    /// Seeds the random choices. Equal seeds and equal calls give equal runs.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// The configuration for the worker of a portfolio with this index; 0 is the default.
    /// Variables are numbered alike under every preset.
    #[must_use]
    pub fn preset(mut self, index: usize) -> Self {
        self.preset = index;
        self
    }

    /// Restarts, deletes clauses and simplifies every few conflicts, so that tests on small
    /// programs reach that code.
    #[must_use]
    #[doc(hidden)]
    pub fn stress(mut self, stress: bool) -> Self {
        self.stress = stress;
        self
    }

    /// Whether a search that proves hard may eliminate variables that are not frozen. On by default.
    #[must_use]
    #[doc(hidden)]
    pub fn elimination(mut self, elimination: bool) -> Self {
        self.elimination = elimination;
        self
    }
}
