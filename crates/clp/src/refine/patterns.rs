//! More general calls of a predicate than the one with all arguments fixed.
//!
//! The answer of a call with an argument left free rules out all wrong values of that argument in one
//! lemma, where a derivation may rule out only one. Which call patterns terminate cannot be known,
//! so they are tried in turns. After each try a pattern waits for as many steps of other work as it
//! took, or a quarter of them if it succeeded, which bounds the share of time that is wasted.

use rustc_hash::FxHashMap;

use crate::formula::PredicateId;
use crate::parameters;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum CallPattern {
    /// This argument is free, and the others are fixed.
    Output(usize),
    /// This argument is bounded, and the others are free.
    Bounded(usize),
}

#[derive(Default)]
pub(super) struct CallPatterns {
    /// The step count from which a mode may be tried again, and its budget.
    schedule: FxHashMap<(PredicateId, CallPattern), (u64, u64)>,
    /// The steps that all patterns have taken, which do not count as waiting.
    spent: u64,
}

impl CallPatterns {
    /// The mode whose turn it is, with its budget, for a call with variables at these positions.
    pub(super) fn due(
        &self,
        callee: PredicateId,
        positions: &[usize],
        now: u64,
    ) -> Option<(CallPattern, u64)> {
        let outputs =
            positions.iter().rev().filter(|_| positions.len() > 1).map(|&p| CallPattern::Output(p));
        let patterns = outputs.chain(positions.iter().map(|&p| CallPattern::Bounded(p)));
        let turns = patterns.map(|mode| {
            (mode, *self.schedule.get(&(callee, mode)).unwrap_or(&(0, parameters::PATTERN_BUDGET)))
        });
        let (mode, (due, budget)) = turns.min_by_key(|(_, turn)| turn.0)?;
        (due + self.spent <= now).then_some((mode, budget))
    }

    pub(super) fn record(
        &mut self,
        callee: PredicateId,
        mode: CallPattern,
        (start, end): (u64, u64),
        success: bool,
    ) {
        let (due, budget) =
            self.schedule.entry((callee, mode)).or_insert((0, parameters::PATTERN_BUDGET));
        self.spent += end - start;
        *due = end - self.spent + (end - start) / if success { 4 } else { 1 };
        if !success {
            *budget = parameters::LAST_PATTERN_BUDGET.min(*budget * 4);
        }
    }
}
