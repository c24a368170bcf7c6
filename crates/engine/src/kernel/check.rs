//! Scans of the whole state, for the feature `checked`.

use super::Kernel;
use crate::Lit;

impl Kernel {
    /// Panics unless every clause is true, or has two literals that nobody needs to decide.
    pub(crate) fn check_model(&self) {
        let check = |clause: &[Lit]| {
            let open = clause.iter().filter(|&&lit| self.assignment.is_free(lit)).count();
            let holds = clause.iter().any(|&lit| self.assignment.is_true(lit));
            assert!(holds || open >= 2, "the model violates {clause:?}");
        };
        self.watches.all_binaries().for_each(|clause| check(&clause));
        self.clauses.all().for_each(|clause| check(self.clauses.lits(clause)));
        for (position, lit) in self.assignment.trail.iter().enumerate() {
            assert_eq!(self.assignment.position(lit.var()), position);
        }
    }
}
