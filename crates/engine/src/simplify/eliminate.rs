//! Bounded variable elimination: replaces a variable's clauses by their resolvents, if those are
//! hardly more. Where the variable is the output of a gate, only the gate's clauses are resolved
//! with the others. Frozen variables stay.
//!
//! After Eén and Biere (2005).

use super::formula::Formula;
use crate::kernel::{Kernel, Status};
use crate::parameters::{
    ELIMINATION_GROWTH, ELIMINATION_PASSES, MAX_ELIMINATION_GROWTH, MAX_RESOLUTIONS, MAX_RESOLVENT,
};
use crate::util::Table;
use crate::{Lit, Var};

/// Later rounds allow more clauses for each variable.
pub(super) fn eliminate(kernel: &mut Kernel, round: u32, budget: u64) {
    let Some(mut formula) = Formula::load(kernel, budget) else { return };
    let growth = (ELIMINATION_GROWTH * round as usize).min(MAX_ELIMINATION_GROWTH);
    formula.subsume_all(budget / 4);
    for _ in 0..ELIMINATION_PASSES {
        let mut candidates: Vec<Var> = formula.kernel.vars().collect();
        candidates.retain(|&var| {
            std::mem::take(&mut formula.touched[var.index()]) && formula.is_candidate(var)
        });
        candidates.sort_by_cached_key(|&var| formula.pairs(var));
        for var in candidates {
            if formula.should_stop() {
                break;
            }
            if formula.is_candidate(var) {
                formula.try_eliminate(var, growth);
                formula.subsume_fresh();
            }
        }
    }
    formula.store();
}

impl Formula<'_> {
    fn pairs(&self, var: Var) -> u64 {
        u64::from(self.counts[var.positive().index()])
            * u64::from(self.counts[var.negative().index()])
    }

    fn is_candidate(&self, var: Var) -> bool {
        self.kernel.status[var.index()] == Status::Active
            && self.kernel.assignment.is_free(var.positive())
            && self.pairs(var) <= MAX_RESOLUTIONS
    }

    fn try_eliminate(&mut self, var: Var, growth: usize) {
        let mut pivot = var.positive();
        let (mut with, mut against) = (self.containing(pivot), self.containing(!pivot));
        // The values of eliminated variables are computed from those of their neighbours.
        let mut neighbours = with.iter().chain(&against).flat_map(|&clause| self.lits(clause));
        if !neighbours.all(|lit| self.kernel.order.is_decidable(lit.var())) {
            return;
        }
        let mut gate = self.find_gate(pivot, &mut with, &mut against);
        if gate.is_none() {
            (pivot, with, against) = (!pivot, against, with);
            gate = self.find_gate(pivot, &mut with, &mut against);
        }
        let limit = with.len() + against.len() + growth;
        let mut resolvents = Table::default();
        for (at, &clause) in with.iter().enumerate() {
            let partners = match gate {
                Some(inputs) if at == 0 => &against[inputs..],
                Some(inputs) => &against[..inputs],
                None => &against[..],
            };
            if !self.resolve(clause, partners, pivot, &mut resolvents) || resolvents.len() > limit {
                return;
            }
        }
        for (pivot, clauses) in [(pivot, with), (!pivot, against)] {
            for clause in clauses {
                let lits = smallvec::SmallVec::<[Lit; 16]>::from_slice(self.lits(clause));
                self.kernel.extension.save(pivot, &lits);
                self.remove(clause);
            }
        }
        self.kernel.mark_eliminated(var);
        resolvents.rows().for_each(|resolvent| self.add(resolvent));
    }

    /// Looks for clauses that make `output` a conjunction. Moves the long one to the front of `with`
    /// and the binary ones to the front of `against`, and returns the number of those.
    fn find_gate(&mut self, output: Lit, with: &mut [u32], against: &mut [u32]) -> Option<usize> {
        let input = |this: &Self, clause: u32| match *this.lits(clause) {
            [first, second] => Some(if first == !output { second } else { first }),
            _ => None,
        };
        let inputs: smallvec::SmallVec<[Lit; 16]> =
            against.iter().filter_map(|&clause| input(self, clause)).collect();
        inputs.iter().for_each(|&lit| self.marks[(!lit).index()] = true);
        let is_gate = |&clause: &u32| {
            self.lits(clause).iter().all(|&lit| lit == output || self.marks[lit.index()])
        };
        let found = with.iter().position(is_gate);
        inputs.iter().for_each(|&lit| self.marks[(!lit).index()] = false);
        with.swap(0, found?);
        self.set_marks(with[0], true);
        let mut count = 0;
        for at in 0..against.len() {
            if input(self, against[at]).is_some_and(|lit| self.marks[(!lit).index()]) {
                against.swap(count, at);
                count += 1;
            }
        }
        self.set_marks(with[0], false);
        Some(count)
    }

    /// Adds the resolvents that are no tautologies. Returns false if one is too long.
    fn resolve(
        &mut self,
        clause: u32,
        partners: &[u32],
        pivot: Lit,
        resolvents: &mut Table<Lit>,
    ) -> bool {
        self.set_marks(clause, true);
        let mut fits = true;
        for &partner in partners {
            self.steps += u64::from(self.clauses[partner as usize].len);
            let added = self.lits(partner).iter().copied().filter(|&lit| lit != !pivot);
            if added.clone().any(|lit| self.marks[(!lit).index()]) {
                continue;
            }
            let kept = self.lits(clause).iter().copied().filter(|&lit| lit != pivot);
            let row = resolvents.push(kept.chain(added.filter(|lit| !self.marks[lit.index()])));
            if resolvents[row].len() > MAX_RESOLVENT {
                fits = false;
                break;
            }
        }
        self.steps += u64::from(self.clauses[clause as usize].len);
        self.set_marks(clause, false);
        fits
    }
}
