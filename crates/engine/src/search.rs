//! The conflict-driven loop: propagate, learn from conflicts, do what is due, decide.
//!
//! Assumption `i` owns level `i + 1`, which is empty if the assumption was true already.
//!
//! The loop is that of GRASP (Marques-Silva and Sakallah, 1999), on the nogoods of a logic program
//! (Gebser, Kaufmann and Schaub, 2012).

mod analyze;
mod assumptions;
mod learn;
mod minimize;
mod mode;
mod preferred;
mod reduce;
mod restart;
mod shrink;

use acsolver_ir::Failure;

pub(crate) use preferred::Preferred;

use crate::config::{Config, Signs};
use crate::kernel::Conflict;
use crate::parameters::LONG_JUMP;
use crate::util::Random;
use crate::{Lit, Outcome, Solver};

/// What a run is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    /// A model or a core.
    Model,
    /// A model, or a short prefix of the assumptions that has none.
    Branch,
    /// The fixpoint of the assumptions; reaching it counts as a model.
    Consequences,
}

pub(crate) struct Search {
    pub(crate) assumptions: Vec<Lit>,
    pub(crate) core: Vec<Lit>,
    pub(crate) preferred: Preferred,
    /// After `Exhausted`: the length of a prefix of the assumptions that has no model.
    pub(crate) refuted: usize,
    pub(crate) conflict_limit: u64,
    pub(crate) tick_limit: u64,
    pub(crate) random: Random,
    /// The ticks at the last decision, other than an assumption.
    decided_at: u64,
    analyzer: analyze::Analyzer,
    modes: mode::Modes,
    restarts: restart::Schedule,
    reductions: reduce::Schedule,
}

impl Search {
    pub(crate) fn new(config: &Config) -> Self {
        Self {
            assumptions: Vec::new(),
            core: Vec::new(),
            preferred: Preferred::default(),
            refuted: 0,
            conflict_limit: u64::MAX,
            tick_limit: u64::MAX,
            random: Random::new(config.seed),
            decided_at: 0,
            analyzer: analyze::Analyzer::default(),
            modes: mode::Modes::new(config),
            restarts: restart::Schedule::default(),
            reductions: reduce::Schedule::new(config),
        }
    }
}

impl Solver {
    /// Searches under the current assumptions, from wherever the solver stands.
    pub(crate) fn run(&mut self, goal: Goal) -> Result<Outcome, Failure> {
        self.extended.take();
        self.unread_truth.take();
        self.search.core.clear();
        loop {
            let conflict = self.propagate_all()?;
            if self.kernel.inconsistent {
                self.search.refuted = 0;
                return Ok(Outcome::Exhausted);
            }
            let assumed = self.search.assumptions.len();
            if let Some(conflict) = conflict {
                let level = self.learn_from(conflict) as usize;
                if goal != Goal::Model && level <= assumed {
                    self.search.refuted = level;
                    return Ok(Outcome::Exhausted);
                }
            } else if goal != Goal::Consequences && self.is_out_of_budget() {
                return Ok(Outcome::Paused);
            } else if goal != Goal::Consequences && self.do_what_is_due() {
                continue;
            } else if (self.kernel.assignment.level() as usize) < assumed {
                if !self.decide_assumption(goal) {
                    return Ok(Outcome::Exhausted);
                }
            } else if goal == Goal::Consequences {
                return Ok(Outcome::Model);
            } else if !self.decide() && self.theories.check(&mut self.kernel) {
                #[cfg(feature = "checked")]
                self.kernel.check_model();
                return Ok(Outcome::Model);
            }
        }
    }

    fn is_out_of_budget(&self) -> bool {
        let counters = &self.kernel.counters;
        counters.conflicts >= self.search.conflict_limit || counters.ticks >= self.search.tick_limit
    }

    /// Runs one scheduled step, if any is due.
    fn do_what_is_due(&mut self) -> bool {
        if self.is_restart_due() {
            self.restart();
        } else if self.is_reduction_due() {
            self.reduce();
        } else if self.is_mode_switch_due() {
            self.switch_mode();
        } else if self.is_rephasing_due() {
            self.rephase();
        } else if self.is_simplification_due() {
            self.simplify();
        } else {
            return false;
        }
        true
    }

    /// Propagates clauses and theories until a common fixpoint, a conflict or inconsistency.
    pub(crate) fn propagate_all(&mut self) -> Result<Option<Conflict>, Failure> {
        loop {
            if let Some(failure) = &self.kernel.failure {
                return Err(failure.clone());
            }
            if self.kernel.inconsistent {
                return Ok(None);
            }
            if self.kernel.report.take().is_some() {
                return Ok(Some(Conflict::Violated));
            }
            self.kernel.interrupt.check()?;
            if let Some(clause) = self.kernel.deferred.pop() {
                match self.integrate(clause) {
                    Some(conflict) => return Ok(Some(conflict)),
                    None => continue,
                }
            }
            if let Err(conflict) = self.kernel.propagate() {
                return Ok(Some(conflict));
            }
            if !self.theories.propagate(&mut self.kernel) {
                return Ok(None);
            }
        }
    }

    /// Makes a decision, unless every decidable variable has a value.
    fn decide(&mut self) -> bool {
        let kernel = &mut self.kernel;
        self.search.decided_at = kernel.counters.ticks;
        if let Some(lit) = self.search.preferred.next(&kernel.assignment) {
            kernel.counters.choices += 1;
            kernel.decide(lit);
            return true;
        }
        let Some(var) = kernel.next_var() else { return false };
        let lit = match kernel.order.forced_sign(var) {
            Some(sign) => var.lit(sign),
            None => {
                let use_target = self.search.modes.current.signs == Signs::Target;
                self.theories.decide(kernel.phases.pick(var, use_target), &kernel.assignment)
            }
        };
        kernel.counters.choices += 1;
        kernel.decide(lit);
        true
    }

    /// Undoes the levels above `level`, if there are any.
    pub(crate) fn backtrack(&mut self, level: u32) {
        let current = self.kernel.assignment.level();
        if level >= current {
            return;
        }
        let save_phases =
            self.search.modes.current.signs != Signs::Initial || current - level > LONG_JUMP;
        self.kernel.unassign_above(level, save_phases);
        self.search.preferred.undo(level);
        self.theories.undo(&self.kernel.assignment);
        self.kernel.repeat_late_implications();
    }
}
