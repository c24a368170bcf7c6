//! Vivification: assumes a clause's literals false one by one, and keeps only those that the
//! resulting conflict needs.
//!
//! Clauses are sorted so that neighbours share their first literals, and with them decisions. Only
//! clauses propagate; the theories stay at the root and notice nothing.
//!
//! After Piette, Hamadi and Saïs (2008), and for learnt clauses Luo et al. (2017).

use std::cmp::Reverse;

use crate::kernel::{ClauseRef, Kernel, Meta, Reason};
use crate::parameters::{TIER_1, TIER_2};
use crate::util::Table;
use crate::{Lit, Var};

pub(super) fn vivify(kernel: &mut Kernel, budget: u64) {
    let end = kernel.counters.ticks + budget;
    let (clauses, sorted) = candidates(kernel);
    let mut order: Vec<usize> = (0..clauses.len()).collect();
    order.sort_by_key(|&at| (kernel.clauses.meta(clauses[at]).glue() > TIER_1, &sorted[at]));
    let mut vivifier =
        Vivifier { seen: vec![false; kernel.assignment.var_count()], ..Vivifier::default() };
    let mut garbage = Vec::new();
    for at in order {
        if kernel.counters.ticks >= end || kernel.inconsistent || kernel.interrupt.is_raised() {
            break;
        }
        let (clause, lits) = (clauses[at], &sorted[at]);
        kernel.clauses.set_flag(clause, Meta::VIVIFIED, true);
        if lits.iter().any(|&lit| kernel.assignment.is_fixed(lit)) {
            garbage.push(clause);
        } else if vivifier.shorten(lits, kernel) {
            kernel.counters.vivified += 1;
            undo_above(0, kernel);
            let meta = kernel.clauses.meta(clause);
            let glue = meta.glue().min(vivifier.clause.len().saturating_sub(1) as u32);
            kernel.insert(&vivifier.clause, meta.with_glue(glue));
            kernel.settle();
            garbage.push(clause);
        }
    }
    undo_above(0, kernel);
    kernel.delete(&garbage);
}

/// The good learnt clauses that have not been tried, each with its most frequent literals first.
fn candidates(kernel: &Kernel) -> (Vec<ClauseRef>, Table<Lit>) {
    let is_candidate = |meta: Meta| meta.glue() <= TIER_2 && !meta.has(Meta::VIVIFIED);
    let clauses: Vec<_> = kernel
        .clauses
        .learnt()
        .filter(|&clause| is_candidate(kernel.clauses.meta(clause)))
        .collect();
    let mut counts = vec![0u32; 2 * kernel.assignment.var_count()];
    for lit in clauses.iter().flat_map(|&clause| kernel.clauses.lits(clause)) {
        counts[lit.index()] += 1;
    }
    let (mut sorted, mut lits) = (Table::default(), Vec::new());
    for &clause in &clauses {
        lits.extend_from_slice(kernel.clauses.lits(clause));
        lits.sort_unstable_by_key(|&lit| (Reverse(counts[lit.index()]), lit));
        sorted.push(lits.drain(..));
    }
    (clauses, sorted)
}

fn undo_above(level: u32, kernel: &mut Kernel) {
    if level < kernel.assignment.level() {
        kernel.unassign_above(level, false);
    }
}

#[derive(Default)]
struct Vivifier {
    clause: Vec<Lit>,
    seen: Vec<bool>,
    reached: Vec<Var>,
}

impl Vivifier {
    /// Whether a proper subset of `lits` is implied. It is left in `self.clause`.
    fn shorten(&mut self, lits: &[Lit], kernel: &mut Kernel) -> bool {
        self.clause.clear();
        let mut level = 0;
        for &lit in lits {
            let assignment = &kernel.assignment;
            if assignment.is_false(lit) && assignment.level_of(lit.var()) <= level {
                continue;
            }
            if level < assignment.level() && assignment.decision(level + 1) == !lit {
                level += 1;
                continue;
            }
            undo_above(level, kernel);
            if kernel.assignment.is_true(lit) {
                self.clause.push(lit);
                self.add_decisions(&[lit], kernel);
                return self.clause.len() < lits.len();
            }
            kernel.decide(!lit);
            if let Err(conflict) = kernel.propagate() {
                self.add_decisions(kernel.conflict_lits(&conflict), kernel);
                undo_above(level, kernel);
                return self.clause.len() < lits.len();
            }
            level += 1;
        }
        false
    }

    /// Adds the complements of the decisions on which the values of `lits` rest.
    fn add_decisions(&mut self, lits: &[Lit], kernel: &Kernel) {
        let (mut causes, mut next) = (lits, 0);
        loop {
            for &lit in causes {
                let var = lit.var();
                if kernel.assignment.level_of(var) > 0
                    && !std::mem::replace(&mut self.seen[var.index()], true)
                {
                    self.reached.push(var);
                    if kernel.assignment.reason(var) == Reason::Decision {
                        self.clause.push(lit);
                    }
                }
            }
            let Some(&var) = self.reached.get(next) else { break };
            (causes, next) = (kernel.antecedents(var), next + 1);
        }
        self.reached.drain(..).for_each(|var| self.seen[var.index()] = false);
    }
}
