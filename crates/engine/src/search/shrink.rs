//! Shrinking: replaces the literals that a learnt clause has on one level by their unique
//! implication point, where that needs no new literal from a lower level.
//!
//! After Fleury and Biere (2021).

use std::cmp::Reverse;

use super::analyze::{Analyzer, Marks};
use crate::Lit;
use crate::kernel::Kernel;
use crate::theories::Theories;

impl Analyzer {
    pub(super) fn shrink(&mut self, kernel: &mut Kernel, theories: &mut Theories) {
        let mut clause = std::mem::take(&mut self.clause);
        clause[1..].sort_unstable_by_key(|lit| Reverse(kernel.assignment.position(lit.var())));
        let (mut start, mut kept) = (1, 1);
        while start < clause.len() {
            let level_of = |lit: &Lit| kernel.assignment.level_of(lit.var());
            let level = level_of(&clause[start]);
            let end =
                start + clause[start..].iter().take_while(|lit| level_of(lit) == level).count();
            if let Some(point) =
                self.implication_point(&clause[start..end], level, kernel, theories)
            {
                if self.marks.see(point.var()) {
                    self.involved.push(point.var());
                }
                clause[kept] = point;
                kept += 1;
            } else {
                clause.copy_within(start..end, kept);
                kept += end - start;
            }
            start = end;
        }
        clause.truncate(kept);
        self.clause = clause;
    }

    /// One false literal that can stand for the several of a level.
    fn implication_point(
        &mut self,
        block: &[Lit],
        level: u32,
        kernel: &mut Kernel,
        theories: &mut Theories,
    ) -> Option<Lit> {
        if block.len() < 2 {
            return None;
        }
        self.frontier.clear();
        for lit in block {
            self.marks.set(lit.var(), Marks::QUEUED);
            self.frontier.push(kernel.assignment.position(lit.var()) as u32);
        }
        loop {
            let lit = kernel.assignment.trail[self.frontier.pop()? as usize];
            if self.frontier.is_empty() {
                return Some(!lit);
            }
            theories.fetch_reason(lit.var(), kernel);
            for at in 0..kernel.antecedents(lit.var()).len() {
                let cause = kernel.antecedents(lit.var())[at].var();
                if kernel.assignment.level_of(cause) == level {
                    if !self.marks.has(cause, Marks::QUEUED) {
                        self.marks.set(cause, Marks::QUEUED);
                        self.frontier.push(kernel.assignment.position(cause) as u32);
                    }
                } else if !self.is_covered(cause, kernel)
                    && (self.marks.has(cause, Marks::POISON)
                        || !self.may_follow(cause, kernel)
                        || !self.follows(cause, kernel, theories))
                {
                    return None;
                }
            }
        }
    }
}
