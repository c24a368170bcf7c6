//! From a conflict to the backjump and the new clause.
//!
//! In place of a long backjump the search may undo a single level, as in chronological backtracking
//! (Nadel and Ryvchin, 2018). Unlike theirs, the trail stays in the order of levels: see
//! `kernel::attach`.

use crate::Lit;
use crate::Solver;
use crate::config::Signs;
use crate::kernel::{Conflict, Deferred, Meta, Reason};
use crate::parameters::{GUIDED_DECAY, MAX_REASSUMED, STEP_BACK_TICKS};

impl Solver {
    /// Learns a clause, backjumps and asserts it. Returns the level of the conflict.
    pub(crate) fn learn_from(&mut self, conflict: Conflict) -> u32 {
        self.kernel.counters.conflicts += 1;
        let level_of = |lit: &Lit| self.kernel.assignment.level_of(lit.var());
        let level = self.kernel.conflict_lits(&conflict).iter().map(level_of).max().unwrap_or(0);
        if level == 0 {
            self.kernel.inconsistent = true;
            return 0;
        }
        self.backtrack(level);
        let Self { kernel, theories, search, .. } = self;
        let mode = search.modes.current;
        if mode.signs == Signs::Target {
            kernel.phases.observe(&kernel.assignment.trail[..kernel.assignment.end_of(level - 1)]);
        }
        let bump_reasons = mode.signs == Signs::Target;
        let glue = search.analyzer.analyze(conflict, bump_reasons, kernel, theories);
        let decay = mode.decay.unwrap_or(GUIDED_DECAY);
        kernel.order.bump_all(&mut search.analyzer.involved, decay, &kernel.assignment);
        search.restarts.observe(glue);
        let clause = std::mem::take(&mut search.analyzer.clause);
        kernel.counters.learnt_lits += clause.len() as u64;
        if let Some(exchange) = &self.exchange {
            exchange.export(&clause, glue);
        }
        self.assert_clause(&clause, Meta::learnt(glue));
        self.search.analyzer.clause = clause;
        level
    }

    /// Backjumps for a false clause whose first literal is alone on the greatest level, and whose
    /// second is of the next one, and adds it.
    fn assert_clause(&mut self, clause: &[Lit], meta: Meta) {
        let level_of = |lit: &Lit| self.kernel.assignment.level_of(lit.var());
        let due = clause.get(1).map_or(0, level_of);
        let top = level_of(&clause[0]);
        let kept = (top - 1).min(self.search.assumptions.len() as u32);
        let is_preferred = self.is_preferred_level(top);
        let keeps = due > 0 && (is_preferred || kept > due + MAX_REASSUMED);
        let target = if keeps { due.max(kept) } else { due };
        let steps = self.may_step_back(top, target);
        self.backtrack(if due > 0 && steps { top - 1 } else { target });
        // A late implication may have come back with the backjump, in either sign.
        if self.kernel.assignment.is_false(clause[0]) {
            // The two would clash on each level in turn, down to where both are due.
            if let Some(other) = self.kernel.late_due(!clause[0]) {
                self.backtrack(other.max(target));
            }
            self.kernel.insert(clause, meta);
        } else {
            self.kernel.attach_and_imply(clause, meta);
        }
    }

    /// Whether to undo one level in place of a long backjump, and so keep decisions that would mostly
    /// be made again. The conflict may then recur on each level in turn, so the search jumps after
    /// all once it has spent more without a decision than redoing those levels would take.
    fn may_step_back(&self, top: u32, target: u32) -> bool {
        let assignment = &self.kernel.assignment;
        let undone = (assignment.end_of(top - 1) - assignment.end_of(target)) as u64;
        let spent = self.kernel.counters.ticks - self.search.decided_at;
        top - target > self.config.parameters.max_jump && spent < STEP_BACK_TICKS * undone
    }

    /// Adds a clause that was false when it was deferred. Returns it if it is a conflict to analyse.
    pub(super) fn integrate(&mut self, Deferred { mut lits, meta }: Deferred) -> Option<Conflict> {
        if !lits.iter().all(|&lit| self.kernel.assignment.is_false(lit)) {
            self.kernel.insert(&lits, meta);
            return None;
        }
        lits.sort_unstable_by_key(|lit| self.kernel.assignment.position(lit.var()));
        lits.iter().for_each(|&lit| self.search.preferred.postpone(lit));
        self.kernel.choose_watches(&mut lits);
        let level_at =
            |at: usize| lits.get(at).map_or(0, |lit| self.kernel.assignment.level_of(lit.var()));
        if level_at(0) == 0 {
            self.kernel.inconsistent = true;
            None
        } else if level_at(0) > level_at(1) {
            self.kernel.counters.conflicts += 1;
            self.assert_clause(&lits, meta);
            None
        } else {
            Some(match self.kernel.attach(&lits, meta) {
                Reason::Clause(clause) => Conflict::Clause(clause),
                _ => Conflict::Binary([lits[0], lits[1]]),
            })
        }
    }
}
