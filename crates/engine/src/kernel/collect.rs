//! Garbage collection of clauses.

use super::{ClauseRef, Clauses, Kernel, Meta, Reason};
use crate::Lit;

impl Kernel {
    /// Calls `visit` with each reference to a clause that conflict analysis may follow.
    fn for_each_reason(&mut self, mut visit: impl FnMut(&mut Clauses, &mut ClauseRef)) {
        for at in self.assignment.end_of(0)..self.assignment.trail.len() {
            let var = self.assignment.trail[at].var();
            if let Reason::Clause(mut clause) = self.assignment.reason(var) {
                visit(&mut self.clauses, &mut clause);
                self.assignment.set_reason(var, Reason::Clause(clause));
            }
        }
        for late in &mut self.late {
            if let Reason::Clause(clause) = &mut late.reason {
                visit(&mut self.clauses, clause);
            }
        }
    }

    /// Deletes those of `garbage` that are not reasons. The cost is that of the clauses behind the
    /// first of them, so the program's own clauses are seldom touched.
    pub(crate) fn delete(&mut self, garbage: &[ClauseRef]) {
        let Some(&first) = garbage.iter().min() else { return };
        for &clause in garbage {
            self.clauses.set_flag(clause, Meta::GARBAGE, true);
        }
        self.for_each_reason(|clauses, &mut clause| {
            if clause >= first {
                let meta = clauses.meta(clause).with(Meta::GARBAGE, false);
                clauses.set_meta(clause, meta.with(Meta::LOCKED, true));
            }
        });
        let mut swept = vec![false; self.watches.lists.len()];
        for clause in self.clauses.starting_at(first) {
            for &lit in &self.clauses.lits(clause)[..2] {
                if !std::mem::replace(&mut swept[lit.index()], true) {
                    self.watches.retain(lit, |watched| watched < first);
                }
            }
        }
        let moves = self.clauses.compact(first);
        self.for_each_reason(|_, clause| {
            if let Ok(at) = moves.binary_search_by_key(clause, |&(old, _)| old) {
                *clause = moves[at].1;
            }
        });
        for clause in self.clauses.starting_at(first) {
            self.watches.attach(clause, self.clauses.lits(clause));
        }
        self.watches.defragment();
    }

    /// Replaces all clauses, at the root. Their fixed literals must be yet to be propagated.
    pub(crate) fn replace_clauses(&mut self, binaries: &[[Lit; 2]], clauses: Clauses) {
        debug_assert!(self.assignment.level() == 0 && self.late.is_empty());
        self.clauses = clauses;
        self.watches.rebuild(binaries, &self.clauses);
    }
}
