//! The gates of aggregates, which wait for the root to be propagated: most then turn out true or
//! false, and need one direction only.

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use acsolver_ir::Interrupted;
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::util::Table;
use crate::{Lit, Solver};

#[derive(Default)]
pub(super) struct SumGates {
    /// Each list of terms once, however many bounds it is compared with.
    terms: Table<(Lit, i64)>,
    /// The hash and the row of each list.
    index: HashTable<(u64, usize)>,
    /// For a row and a bound, the literal that holds if the true terms reach it.
    pub(super) outputs: BTreeMap<(usize, i64), Lit>,
}

impl SumGates {
    /// The row of terms whose weights fit in an `i64`.
    pub(super) fn intern(&mut self, terms: &[(Lit, i128)]) -> usize {
        let hash = FxBuildHasher.hash_one(terms);
        let terms = terms.iter().map(|&(lit, weight)| (lit, weight as i64));
        let is_same = |&(_, row): &(u64, usize)| self.terms[row].iter().copied().eq(terms.clone());
        let entry = self.index.entry(hash, is_same, |entry| entry.0);
        entry.or_insert_with(|| (hash, self.terms.push(terms))).get().1
    }

    /// Pairs of outputs on the same terms, of which the first implies the second.
    pub(super) fn ladder(&self) -> Vec<(Lit, Lit)> {
        let neighbours = self.outputs.iter().skip(1).zip(&self.outputs);
        let steps = neighbours.filter(|((upper, _), (lower, _))| upper.0 == lower.0);
        steps.map(|((_, &stronger), (_, &weaker))| (stronger, weaker)).collect()
    }

    pub(super) fn post(self, solver: &mut Solver) -> Result<(), Interrupted> {
        for ((row, bound), output) in self.outputs {
            solver.kernel.interrupt.check()?;
            let bound = i128::from(bound);
            for (condition, sign, bound) in [(output, 1, bound), (!output, -1, 1 - bound)] {
                if !solver.assignment().is_false(condition) {
                    let terms =
                        self.terms[row].iter().map(|term| (term.0, sign * i128::from(term.1)));
                    solver.add_sum(condition, terms.collect(), bound);
                }
            }
        }
        Ok(())
    }
}
