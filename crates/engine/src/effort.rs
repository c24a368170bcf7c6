//! What a caller needs to share one solver's time among searches of its own.

use crate::Solver;

impl Solver {
    /// The work so far, on a clock that runs alike on every machine.
    #[doc(hidden)]
    pub fn ticks(&self) -> u64 {
        self.kernel.counters.ticks
    }

    /// Counts work that the caller has done for the solver.
    #[doc(hidden)]
    pub fn add_ticks(&mut self, ticks: u64) {
        self.kernel.counters.ticks += ticks;
    }
}
