//! Other ways to ask a predicate than with all arguments fixed. An answer with an argument left
//! free rules out all its wrong values in one lemma, where a derivation may rule out only one.
//!
//! Which of them end cannot be known, so they take turns, and each waits in proportion to its cost.

use rustc_hash::FxHashMap;

use crate::formula::PredicateId;

const FIRST_BUDGET: u64 = 100_000;
const LAST_BUDGET: u64 = 1_600_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Mode {
    /// This argument is free, and the others are fixed.
    Output(usize),
    /// This argument is bounded, and the others are free.
    Bounded(usize),
}

#[derive(Default)]
pub(super) struct Modes {
    /// The step count from which a mode may be tried again, and its budget.
    turns: FxHashMap<(PredicateId, Mode), (u64, u64)>,
    /// The steps that all modes have taken, which do not count as waiting.
    spent: u64,
}

impl Modes {
    /// The mode whose turn it is, with its budget, for a call with variables at these positions.
    pub(super) fn due(
        &self,
        callee: PredicateId,
        positions: &[usize],
        now: u64,
    ) -> Option<(Mode, u64)> {
        let outputs =
            positions.iter().rev().filter(|_| positions.len() > 1).map(|&p| Mode::Output(p));
        let modes = outputs.chain(positions.iter().map(|&p| Mode::Bounded(p)));
        let turns = modes
            .map(|mode| (mode, *self.turns.get(&(callee, mode)).unwrap_or(&(0, FIRST_BUDGET))));
        let (mode, (due, budget)) = turns.min_by_key(|(_, turn)| turn.0)?;
        (due + self.spent <= now).then_some((mode, budget))
    }

    pub(super) fn record(
        &mut self,
        callee: PredicateId,
        mode: Mode,
        (start, end): (u64, u64),
        success: bool,
    ) {
        let (due, budget) = self.turns.entry((callee, mode)).or_insert((0, FIRST_BUDGET));
        self.spent += end - start;
        *due = end - self.spent + (end - start) / if success { 4 } else { 1 };
        if !success {
            *budget = LAST_BUDGET.min(*budget * 4);
        }
    }
}
