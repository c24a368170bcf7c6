//! Removing what is fixed from the clauses.

use crate::Lit;
use crate::kernel::{Clauses, Kernel, Meta, Reason};

impl Kernel {
    /// Propagates the clauses at the root. Returns false if there is nothing left to simplify for.
    pub(super) fn settle(&mut self) -> bool {
        self.inconsistent = self.inconsistent || self.propagate().is_err();
        !self.inconsistent && !self.interrupt.is_raised()
    }

    /// Makes a literal true at the root.
    pub(super) fn fix(&mut self, lit: Lit) {
        match self.assignment.value(lit) {
            None => self.assignment.assign(lit, Reason::Unit),
            Some(value) => self.inconsistent |= !value,
        }
    }
}

/// A new set of clauses, in the making.
#[derive(Default)]
pub(super) struct Rebuild {
    binaries: Vec<[Lit; 2]>,
    clauses: Clauses,
    units: Vec<Lit>,
    lits: Vec<Lit>,
}

impl Rebuild {
    /// Adds a clause without its false literals, unless it is true.
    pub(super) fn add(&mut self, clause: &[Lit], meta: Meta, kernel: &Kernel) {
        if clause.iter().any(|&lit| kernel.assignment.is_true(lit)) {
            return;
        }
        self.lits.clear();
        self.lits.extend(clause.iter().filter(|&&lit| kernel.assignment.is_free(lit)));
        match self.lits[..] {
            [] => self.units.push(Lit::FALSE),
            [only] => self.units.push(only),
            [first, second] => self.binaries.push([first.min(second), first.max(second)]),
            _ => _ = self.clauses.push(&self.lits, meta),
        }
    }

    pub(super) fn install(mut self, kernel: &mut Kernel) {
        self.binaries.sort_unstable();
        self.binaries.dedup();
        kernel.replace_clauses(&self.binaries, self.clauses);
        self.units.iter().for_each(|&unit| kernel.fix(unit));
    }
}

/// Drops true clauses, false literals and repeated binary clauses, and moves learnt clauses behind
/// the others. Longer clauses that are `redundant` go too.
pub(super) fn sweep(kernel: &mut Kernel, redundant: impl Fn(&[Lit]) -> bool) {
    let mut rebuild = Rebuild::default();
    kernel.watches.all_binaries().for_each(|clause| rebuild.add(&clause, Meta::PERMANENT, kernel));
    let clauses = &kernel.clauses;
    let permanent = clauses.all().filter(|&clause| !clauses.meta(clause).has(Meta::LEARNT));
    for clause in permanent.chain(clauses.learnt()) {
        if kernel.interrupt.is_raised() {
            return;
        }
        if !redundant(clauses.lits(clause)) {
            rebuild.add(clauses.lits(clause), clauses.meta(clause), kernel);
        }
    }
    rebuild.install(kernel);
}
