//! The permanent clauses with full occurrence lists, as subsumption and elimination need them.
//!
//! Removed clauses leave the lists lazily. Units are fixed in the kernel, and applied here by
//! `propagate`.

use smallvec::SmallVec;

use super::root::Rebuild;
use crate::Lit;
use crate::kernel::{Kernel, Meta, Status};

#[derive(Clone, Copy)]
pub(super) struct Clause {
    start: u32,
    /// 0 once it is removed.
    pub(super) len: u32,
    /// A bit for each variable, modulo the width.
    pub(super) signature: u32,
}

pub(super) struct Formula<'a> {
    pub(super) kernel: &'a mut Kernel,
    pub(super) clauses: Vec<Clause>,
    lits: Vec<Lit>,
    pub(super) occurrences: Vec<SmallVec<[u32; 4]>>,
    /// The number of clauses with each literal that are not removed.
    pub(super) counts: Vec<u32>,
    /// Variables that have lost a clause since they were last tried.
    pub(super) touched: Vec<bool>,
    /// Clauses that are yet to be tried for subsuming others.
    pub(super) fresh: Vec<u32>,
    pub(super) marks: Vec<bool>,
    /// The work so far, in visits to clauses and literals.
    pub(super) steps: u64,
    budget: u64,
    applied: usize,
}

pub(super) fn signature(lits: &[Lit]) -> u32 {
    lits.iter().fold(0, |bits, lit| bits | 1 << (lit.var().index() % 32))
}

impl<'a> Formula<'a> {
    /// Copies the clauses of a kernel that is at a fixpoint at the root, unless it is interrupted.
    pub(super) fn load(kernel: &'a mut Kernel, budget: u64) -> Option<Self> {
        let (assignment, vars) = (&kernel.assignment, kernel.assignment.var_count());
        let (mut clauses, mut lits) = (Vec::new(), Vec::<Lit>::new());
        let mut copy = |clause: &[Lit]| {
            if !clause.iter().any(|&lit| assignment.is_true(lit)) {
                let start = lits.len();
                lits.extend(clause.iter().filter(|&&lit| assignment.is_free(lit)));
                let (len, signature) = ((lits.len() - start) as u32, signature(&lits[start..]));
                clauses.push(Clause { start: start as u32, len, signature });
            }
        };
        kernel.watches.all_binaries().for_each(|clause| copy(&clause));
        let permanent =
            kernel.clauses.all().filter(|&clause| !kernel.clauses.meta(clause).has(Meta::LEARNT));
        permanent.for_each(|clause| copy(kernel.clauses.lits(clause)));
        let mut counts = vec![0; 2 * vars];
        lits.iter().for_each(|lit| counts[lit.index()] += 1);
        let mut occurrences: Vec<_> =
            counts.iter().map(|&count| SmallVec::with_capacity(count as usize)).collect();
        for (index, clause) in (0..).zip(&clauses) {
            kernel.interrupt.check().ok()?;
            for lit in &lits[clause.start as usize..][..clause.len as usize] {
                occurrences[lit.index()].push(index);
            }
        }
        Some(Self {
            applied: assignment.trail.len(),
            kernel,
            fresh: Vec::new(),
            clauses,
            lits,
            occurrences,
            counts,
            touched: vec![true; vars],
            marks: vec![false; 2 * vars],
            steps: 0,
            budget,
        })
    }

    pub(super) fn should_stop(&self) -> bool {
        self.steps > self.budget || self.kernel.inconsistent || self.kernel.interrupt.is_raised()
    }

    #[inline]
    pub(super) fn lits(&self, clause: u32) -> &[Lit] {
        let Clause { start, len, .. } = self.clauses[clause as usize];
        &self.lits[start as usize..][..len as usize]
    }

    pub(super) fn set_marks(&mut self, clause: u32, on: bool) {
        let Clause { start, len, .. } = self.clauses[clause as usize];
        self.lits[start as usize..][..len as usize]
            .iter()
            .for_each(|lit| self.marks[lit.index()] = on);
    }

    /// The clauses with a literal.
    pub(super) fn containing(&mut self, lit: Lit) -> SmallVec<[u32; 16]> {
        let list = &mut self.occurrences[lit.index()];
        self.steps += list.len() as u64;
        if list.len() > self.counts[lit.index()] as usize {
            list.retain(|clause| self.clauses[*clause as usize].len > 0);
        }
        SmallVec::from_slice(list)
    }

    pub(super) fn add(&mut self, lits: &[Lit]) {
        if lits.len() < 2 {
            return self.kernel.fix(lits.first().copied().unwrap_or(Lit::FALSE));
        }
        let index = self.clauses.len() as u32;
        let (start, len) = (self.lits.len() as u32, lits.len() as u32);
        self.clauses.push(Clause { start, len, signature: signature(lits) });
        self.lits.extend_from_slice(lits);
        for lit in lits {
            self.occurrences[lit.index()].push(index);
            self.counts[lit.index()] += 1;
        }
        self.fresh.push(index);
    }

    pub(super) fn remove(&mut self, clause: u32) {
        let clause = &mut self.clauses[clause as usize];
        for lit in &self.lits[clause.start as usize..][..std::mem::take(&mut clause.len) as usize] {
            self.counts[lit.index()] -= 1;
            self.touched[lit.var().index()] = true;
        }
    }

    /// Replaces a clause by one without `lit`.
    pub(super) fn strengthen(&mut self, clause: u32, lit: Lit) {
        let rest: SmallVec<[Lit; 16]> =
            self.lits(clause).iter().copied().filter(|&other| other != lit).collect();
        self.steps += rest.len() as u64;
        self.remove(clause);
        self.add(&rest);
    }

    /// Applies the new units, as far as the budget goes; `store` applies the rest.
    pub(super) fn propagate(&mut self) {
        while let Some(&lit) =
            self.kernel.assignment.trail.get(self.applied).filter(|_| !self.should_stop())
        {
            self.applied += 1;
            self.containing(lit).into_iter().for_each(|clause| self.remove(clause));
            self.containing(!lit).into_iter().for_each(|clause| self.strengthen(clause, !lit));
        }
    }

    /// Puts the clauses back, with the learnt ones that have no eliminated variable.
    pub(super) fn store(self) {
        let (mut rebuild, kernel) = (Rebuild::default(), &*self.kernel);
        for clause in (0..self.clauses.len() as u32).map(|clause| self.lits(clause)) {
            if !clause.is_empty() {
                rebuild.add(clause, Meta::PERMANENT, kernel);
            }
        }
        for clause in kernel.clauses.learnt() {
            let lits = kernel.clauses.lits(clause);
            if lits.iter().all(|lit| kernel.status[lit.var().index()] != Status::Eliminated) {
                rebuild.add(lits, kernel.clauses.meta(clause), kernel);
            }
        }
        rebuild.install(self.kernel);
    }
}
