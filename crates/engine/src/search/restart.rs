//! Restarts, which keep the decisions that would be made again.
//!
//! The schedules are those of Luby, Sinclair and Zuckerman (1993) and of moving averages of glue
//! (Biere and Fröhlich, 2015). Reusing the trail is from van der Tak, Ramos and Heule (2011).

use crate::Solver;
use crate::config::Restarts;
use crate::parameters::{RECENT_GLUE_WINDOW, RESTART_MARGIN, USUAL_GLUE_WINDOW};

/// An exponential moving average that starts as a plain one.
#[derive(Default)]
struct Average {
    value: f64,
    count: f64,
}

impl Average {
    fn update(&mut self, sample: f64, window: f64) {
        self.count = (self.count + 1.0).min(window);
        self.value += (sample - self.value) / self.count;
    }
}

#[derive(Default)]
pub(super) struct Schedule {
    /// The conflicts since the last restart.
    conflicts: u64,
    /// The state of Knuth's reluctant doubling; `1 << exponent` is the current term of Luby's sequence.
    run: u64,
    exponent: u32,
    recent_glue: Average,
    usual_glue: Average,
}

impl Schedule {
    pub(super) fn observe(&mut self, glue: u32) {
        self.conflicts += 1;
        self.recent_glue.update(glue.into(), RECENT_GLUE_WINDOW);
        self.usual_glue.update(glue.into(), USUAL_GLUE_WINDOW);
    }

    fn advance(&mut self) {
        self.conflicts = 0;
        if (self.run + 1).trailing_zeros() == self.exponent {
            (self.run, self.exponent) = (self.run + 1, 0);
        } else {
            self.exponent += 1;
        }
    }
}

impl Solver {
    pub(super) fn is_restart_due(&self) -> bool {
        let schedule = &self.search.restarts;
        match self.search.modes.current.restarts {
            Restarts::Luby(unit) => schedule.conflicts >= unit << schedule.exponent,
            Restarts::Glue(least) => {
                schedule.conflicts >= least
                    && schedule.recent_glue.value > RESTART_MARGIN * schedule.usual_glue.value
            }
        }
    }

    pub(super) fn restart(&mut self) {
        self.search.restarts.advance();
        self.kernel.counters.restarts += 1;
        let mut level = self.search.assumptions.len() as u32;
        while level < self.kernel.assignment.level() && self.is_preferred_level(level + 1) {
            level += 1;
        }
        let kernel = &mut self.kernel;
        let Some(next) = kernel.order.next(&kernel.assignment) else { return };
        while level < kernel.assignment.level()
            && kernel.order.precedes(kernel.assignment.decision(level + 1).var(), next)
        {
            level += 1;
        }
        self.backtrack(level);
        if let Some(exchange) = &self.exchange {
            exchange.import(&mut self.kernel);
        }
    }
}
