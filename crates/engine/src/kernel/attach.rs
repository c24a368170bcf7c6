//! Adding a clause under any assignment, without backtracking.
//!
//! A clause that has been unit since a lower level implies its literal at the current one, which
//! keeps the trail in order. The implication is then *late*: backtracking repeats it for as long as
//! its reason stands. A false clause is *deferred* until the search can backtrack for it.

use super::{Kernel, Meta, Reason};
use crate::Lit;

pub(super) struct Late {
    lit: Lit,
    pub(super) reason: Reason,
    /// The greatest level in the reason.
    due: u32,
    /// A level at which the literal is true. It ascends along the list.
    holds_at: u32,
}

pub(crate) struct Deferred {
    pub(crate) lits: Vec<Lit>,
    pub(crate) meta: Meta,
}

impl Kernel {
    /// Adds a clause, freezing its variables. Returns false if it is false, and was deferred.
    pub(crate) fn add_clause(&mut self, clause: &[Lit], learnt: bool) -> bool {
        clause.iter().for_each(|lit| self.freeze(lit.var()));
        let meta = if learnt { Meta::learnt(self.estimate_glue(clause)) } else { Meta::PERMANENT };
        self.insert(clause, meta)
    }

    fn estimate_glue(&self, clause: &[Lit]) -> u32 {
        let mut levels = [0u64; 4];
        let mut open = 0;
        for &lit in clause {
            let level = self.assignment.level_of(lit.var()) as usize;
            if self.assignment.is_free(lit) {
                open += 1;
            } else if level > 0 {
                levels[level / 64 % 4] |= 1 << (level % 64);
            }
        }
        open + levels.iter().map(|word| word.count_ones()).sum::<u32>()
    }

    /// Like `add_clause`, for variables that are known not to be eliminated.
    pub(crate) fn insert(&mut self, clause: &[Lit], meta: Meta) -> bool {
        let mut lits = std::mem::take(&mut self.scratch);
        lits.clear();
        lits.extend_from_slice(clause);
        let mut holds = true;
        if self.normalize(&mut lits) {
            self.choose_watches(&mut lits);
            holds = lits.first().is_some_and(|&lit| !self.assignment.is_false(lit));
            if holds {
                self.attach_and_imply(&lits, meta);
            } else {
                self.deferred.push(Deferred { lits: lits.clone(), meta });
            }
        }
        self.scratch = lits;
        holds
    }

    /// Sorts a clause and drops repeated and fixed literals. Returns false if it always holds.
    pub(crate) fn normalize(&self, lits: &mut Vec<Lit>) -> bool {
        if lits.iter().any(|&lit| self.assignment.is_fixed(lit)) {
            return false;
        }
        lits.retain(|&lit| !self.assignment.is_fixed(!lit));
        lits.sort_unstable();
        lits.dedup();
        !lits.windows(2).any(|pair| pair[0] == !pair[1])
    }

    /// Brings to the front the two literals that backtracking will leave false the shortest.
    pub(crate) fn choose_watches(&self, lits: &mut [Lit]) {
        let rank = |lit: Lit| match self.assignment.value(lit) {
            Some(false) => self.assignment.level_of(lit.var()),
            None => u32::MAX / 2,
            // The longer it stays true, the longer the clause goes unvisited.
            Some(true) => u32::MAX - self.assignment.level_of(lit.var()),
        };
        for front in 0..lits.len().min(2) {
            let best = (front..lits.len()).rev().max_by_key(|&at| rank(lits[at]));
            lits.swap(front, best.unwrap_or(front));
        }
    }

    /// Stores and watches a clause, and returns it as a reason for its first literal.
    pub(crate) fn attach(&mut self, lits: &[Lit], meta: Meta) -> Reason {
        match *lits {
            [_] => Reason::Unit,
            [first, second] => {
                self.watches.add_binary([first, second]);
                Reason::Binary(second)
            }
            _ => {
                let clause = self.clauses.push(lits, meta);
                self.watches.attach(clause, lits);
                Reason::Clause(clause)
            }
        }
    }

    /// Attaches a clause whose watches are chosen, and whose first literal is not false.
    pub(crate) fn attach_and_imply(&mut self, lits: &[Lit], meta: Meta) {
        let reason = self.attach(lits, meta);
        let due = match lits.get(1) {
            None => 0,
            Some(&second) if self.assignment.is_false(second) => {
                self.assignment.level_of(second.var())
            }
            Some(_) => return,
        };
        let lit = lits[0];
        if self.assignment.is_free(lit) {
            self.assignment.assign(lit, reason);
        }
        if self.assignment.level_of(lit.var()) > due {
            self.late.push(Late { lit, reason, due, holds_at: self.assignment.level() });
        }
    }

    /// The lowest level at which a late implication is missing.
    pub(crate) fn earliest_due(&self) -> Option<u32> {
        self.late.iter().map(|late| late.due).min()
    }

    /// The level since which a literal is due, if it is a late implication of the current one.
    pub(crate) fn late_due(&self, lit: Lit) -> Option<u32> {
        let level = self.assignment.level();
        let current = self.late.iter().rev().take_while(|late| late.holds_at == level);
        current.filter(|late| late.lit == lit).map(|late| late.due).min()
    }

    /// Repeats the late implications that backtracking has taken away.
    pub(crate) fn repeat_late_implications(&mut self) {
        let level = self.assignment.level();
        if self.late.last().is_none_or(|late| late.holds_at <= level) {
            return;
        }
        let first = self.late.partition_point(|late| late.holds_at <= level);
        let mut kept = first;
        for at in first..self.late.len() {
            let Late { lit, reason, due, .. } = self.late[at];
            if due <= level && self.assignment.is_free(lit) {
                if let Reason::Clause(clause) = reason {
                    let lits = self.clauses.lits_mut(clause);
                    if lits[0] != lit {
                        lits.swap(0, 1);
                    }
                    debug_assert_eq!(lits[0], lit);
                }
                self.assignment.assign(lit, reason);
            }
            if due < level {
                self.late[kept] = Late { lit, reason, due, holds_at: level };
                kept += 1;
            }
        }
        self.late.truncate(kept);
    }
}
