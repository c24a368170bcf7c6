//! Backward subsumption and self-subsuming resolution.
//!
//! After Eén and Biere (2005).

use super::formula::Formula;
use crate::parameters::MAX_SUBSUME_OCCURRENCES;

impl Formula<'_> {
    /// Tries every clause, for about this many steps.
    pub(super) fn subsume_all(&mut self, steps: u64) {
        let end = self.steps.saturating_add(steps);
        for clause in 0..self.clauses.len() as u32 {
            if self.steps > end || self.should_stop() {
                break;
            }
            self.subsume_with(clause);
        }
        self.subsume_fresh();
    }

    /// Tries the clauses that have been added or strengthened, and applies the units.
    pub(super) fn subsume_fresh(&mut self) {
        self.propagate();
        while let Some(clause) = self.fresh.pop().filter(|_| !self.should_stop()) {
            self.subsume_with(clause);
            self.propagate();
        }
    }

    /// Removes the clauses that contain this one, and strengthens those that do but for one sign.
    fn subsume_with(&mut self, index: u32) {
        let clause = self.clauses[index as usize];
        let count = |lit: &crate::Lit| self.counts[lit.index()] + self.counts[(!*lit).index()];
        let rarest = self.lits(index).iter().copied().min_by_key(count);
        let Some(rarest) = rarest.filter(|lit| count(lit) <= MAX_SUBSUME_OCCURRENCES) else {
            return;
        };
        self.set_marks(index, true);
        for lit in [rarest, !rarest] {
            self.steps += self.occurrences[lit.index()].len() as u64;
            for at in 0..self.occurrences[lit.index()].len() {
                let other = self.occurrences[lit.index()][at];
                let candidate = self.clauses[other as usize];
                if other == index
                    || candidate.len < clause.len
                    || clause.signature & !candidate.signature != 0
                {
                    continue;
                }
                self.steps += u64::from(candidate.len);
                let lits = self.lits(other).iter().copied();
                let shared = lits.clone().filter(|lit| self.marks[lit.index()]).count() as u32;
                if shared == clause.len {
                    self.remove(other);
                } else if shared + 1 == clause.len
                    && let Some(opposite) = lits.clone().find(|&lit| self.marks[(!lit).index()])
                {
                    self.strengthen(other, opposite);
                }
            }
        }
        self.set_marks(index, false);
    }
}
