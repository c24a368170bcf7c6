//! Assumptions and their cores.
//!
//! Assumptions are the first decisions, and a core is read off the reasons of the first that is
//! false (Eén and Sörensson, 2003).

use acsolver_ir::Failure;

use super::Goal;
use crate::kernel::Reason;
use crate::{Lit, Solver};

impl Solver {
    /// Replaces the assumptions, keeping the levels that the old and the new ones share.
    pub(crate) fn assume(&mut self, assumptions: &[Lit]) {
        let old = &self.search.assumptions;
        if old == assumptions {
            return;
        }
        let shared = old.iter().zip(assumptions).take_while(|(old, new)| old == new).count();
        self.backtrack(shared as u32);
        self.search.assumptions.truncate(shared);
        self.search.assumptions.extend_from_slice(&assumptions[shared..]);
        assumptions[shared..].iter().for_each(|lit| self.kernel.freeze(lit.var()));
    }

    /// After a core: skips the assumption that failed, and propagates the rest up to the next that
    /// is false. Returns whether there is one, and so a new core.
    pub(crate) fn next_core(&mut self) -> Result<bool, Failure> {
        self.search.assumptions[self.search.refuted - 1] = Lit::TRUE;
        self.run(Goal::Consequences)?;
        Ok(!self.search.core.is_empty())
    }

    /// Opens the level of the next assumption. Returns false if that is false.
    pub(super) fn decide_assumption(&mut self, goal: Goal) -> bool {
        let index = self.kernel.assignment.level() as usize;
        let lit = self.search.assumptions[index];
        self.kernel.counters.ticks += 1;
        match self.kernel.assignment.value(lit) {
            None => self.kernel.decide(lit),
            Some(true) => self.kernel.open_level(),
            Some(false) => {
                self.search.refuted = index + 1;
                if goal != Goal::Branch {
                    self.extract_core(lit);
                }
                return false;
            }
        }
        true
    }

    /// Collects a false assumption, and those from which its complement follows.
    fn extract_core(&mut self, failed: Lit) {
        let Self { kernel, theories, search, .. } = self;
        let (marks, height) = (&mut search.analyzer.marks, kernel.stored.len());
        marks.reserve(kernel.assignment.var_count());
        search.core.push(failed);
        let mut open = vec![failed];
        while let Some(lit) = open.pop() {
            let var = lit.var();
            if kernel.assignment.level_of(var) == 0 || !marks.see(var) {
                continue;
            }
            if kernel.assignment.reason(var) == Reason::Decision {
                search.core.push(!lit);
            }
            theories.fetch_reason(var, kernel);
            open.extend_from_slice(kernel.antecedents(var));
            kernel.counters.ticks += 1;
        }
        marks.clear();
        theories.forget_fetched(height, kernel);
    }
}
