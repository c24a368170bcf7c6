//! Gates with constant folding and structural hashing, and the clauses that define them.
//!
//! A gate may be given its output, which it then equals; otherwise it reuses a literal if it can.
//! Clauses are only collected here, so that all watch lists can be laid out at once.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::sums::SumGates;
use crate::Lit;
use crate::kernel::{Clauses, Kernel, Meta, Reason, Status};
use crate::propagators::positive_terms;
use crate::util::Table;

pub(super) struct Circuit<'a> {
    pub(super) kernel: &'a mut Kernel,
    binaries: Vec<[Lit; 2]>,
    clauses: Clauses,
    /// The output and then the inputs of each disjunction.
    disjunctions: Table<Lit>,
    /// The hash and the row of each disjunction.
    disjunction_index: HashTable<(u32, u32)>,
    sums: SumGates,
}

/// Spreads a short hash over the bits that a table looks at.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl<'a> Circuit<'a> {
    pub(super) fn new(kernel: &'a mut Kernel) -> Self {
        Self {
            kernel,
            binaries: Vec::new(),
            clauses: Clauses::default(),
            disjunctions: Table::default(),
            disjunction_index: HashTable::new(),
            sums: SumGates::default(),
        }
    }

    /// Hands the clauses to the kernel, and returns the sums, which are yet to be posted.
    pub(super) fn finish(mut self) -> SumGates {
        for (stronger, weaker) in self.sums.ladder() {
            self.implication(stronger, weaker);
        }
        drop((self.disjunctions, self.disjunction_index));
        self.kernel.replace_clauses(&self.binaries, self.clauses);
        self.sums
    }

    /// A literal that is tried false first.
    pub(super) fn fresh(&mut self) -> Lit {
        self.kernel.new_var(Status::Active, false).positive()
    }

    pub(super) fn is_false(&self, lit: Lit) -> bool {
        self.kernel.assignment.is_false(lit)
    }

    /// Sorts a clause and drops repeated and false literals. Returns false if it always holds.
    #[inline]
    fn normalize(&self, lits: &mut Vec<Lit>) -> bool {
        let (assignment, mut holds) = (&self.kernel.assignment, false);
        lits.retain(|&lit| {
            holds |= assignment.is_true(lit);
            assignment.is_free(lit)
        });
        if holds {
            return false;
        }
        lits.sort_unstable();
        if lits.windows(2).all(|pair| pair[0].var() != pair[1].var()) {
            return true;
        }
        lits.dedup();
        lits.windows(2).all(|pair| pair[0] != !pair[1])
    }

    #[inline]
    pub(super) fn clause(&mut self, lits: &mut Vec<Lit>) {
        if self.normalize(lits) {
            match lits[..] {
                [] => self.unit(Lit::FALSE),
                [only] => self.unit(only),
                [first, second] => self.binaries.push([first, second]),
                _ => _ = self.clauses.push(lits, Meta::PERMANENT),
            }
        }
    }

    pub(super) fn unit(&mut self, lit: Lit) {
        match self.kernel.assignment.value(lit) {
            None => self.kernel.assignment.assign(lit, Reason::Unit),
            Some(value) => self.kernel.inconsistent |= !value,
        }
    }

    #[inline]
    pub(super) fn implication(&mut self, from: Lit, to: Lit) {
        match (self.kernel.assignment.value(from), self.kernel.assignment.value(to)) {
            (Some(false), _) | (_, Some(true)) => {}
            (Some(true), _) => self.unit(to),
            (_, Some(false)) => self.unit(!from),
            _ if from == to => {}
            _ if from == !to => self.unit(to),
            _ => self.binaries.push([!from, to]),
        }
    }

    /// `value`, or `output` once that has been made to equal it.
    fn deliver(&mut self, value: Lit, output: Option<Lit>) -> Lit {
        let Some(output) = output else { return value };
        self.implication(value, output);
        self.implication(output, value);
        output
    }

    /// The disjunction of `lits`, which are used up. A new variable is tried so that it is false.
    pub(super) fn or(&mut self, lits: &mut Vec<Lit>, output: Option<Lit>) -> Lit {
        if !self.normalize(lits) {
            return self.deliver(Lit::TRUE, output);
        }
        if lits.len() < 2 {
            return self.deliver(lits.first().copied().unwrap_or(Lit::FALSE), output);
        }
        let hash = FxBuildHasher.hash_one(&lits[..]) as u32;
        let gates = &self.disjunctions;
        let is_same =
            |&(other, row): &(u32, u32)| other == hash && gates[row as usize][1..] == lits[..];
        if let Some(&(_, row)) = self.disjunction_index.find(spread(hash), is_same) {
            return self.deliver(gates[row as usize][0], output);
        }
        let output = output.unwrap_or_else(|| self.fresh());
        let row = self.disjunctions.push(std::iter::once(output).chain(lits.iter().copied()));
        self.disjunction_index
            .insert_unique(spread(hash), (hash, row as u32), |entry| spread(entry.0));
        lits.iter().for_each(|&lit| self.implication(lit, output));
        lits.push(!output);
        self.clause(lits);
        output
    }

    /// The conjunction of `lits`, which are used up. A new variable is tried so that it is true.
    pub(super) fn and(&mut self, lits: &mut Vec<Lit>, output: Option<Lit>) -> Lit {
        lits.iter_mut().for_each(|lit| *lit = !*lit);
        !self.or(lits, output.map(|output| !output))
    }

    /// Whether the weights of the true literals reach the bound. Their total fits in an `i64`.
    pub(super) fn at_least(
        &mut self,
        mut terms: Vec<(Lit, i128)>,
        bound: i128,
        output: Option<Lit>,
    ) -> Lit {
        let bound = bound - positive_terms(&mut terms, &self.kernel.assignment);
        let total: i128 = terms.iter().map(|term| term.1).sum();
        let lightest = terms.last().map_or(0, |term| term.1);
        let lits = || terms.iter().map(|term| term.0).collect();
        if bound <= 0 || bound > total {
            return self.deliver(Lit::FALSE.negate_if(bound <= 0), output);
        } else if lightest >= bound {
            return self.or(&mut lits(), output);
        } else if total - lightest < bound {
            return self.and(&mut lits(), output);
        }
        let key = (self.sums.intern(&terms), bound as i64);
        if let Some(&known) = self.sums.outputs.get(&key) {
            return self.deliver(known, output);
        }
        let output = output.unwrap_or_else(|| !self.fresh());
        self.sums.outputs.insert(key, output);
        output
    }
}
