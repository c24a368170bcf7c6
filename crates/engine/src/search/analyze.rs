//! Conflict analysis: resolution up to the first unique implication point.
//!
//! After Zhang et al. (2001). Glue is from Audemard and Simon (2009), and bumping the reasons of a
//! learnt clause from Liang et al. (2016).

use std::collections::BinaryHeap;

use crate::kernel::{ClauseRef, Conflict, Kernel, Meta, Reason};
use crate::parameters::{MAX_REASON_BUMPS, TIER_1};
use crate::theories::Theories;
use crate::{Lit, Var};

/// Flags on variables, which last for one analysis.
#[derive(Default)]
pub(super) struct Marks {
    flags: Vec<u8>,
    marked: Vec<Var>,
}

impl Marks {
    /// It took part in the conflict. Below the conflict's level, the clause implies its value.
    pub(super) const SEEN: u8 = 1;
    /// The clause implies its value.
    pub(super) const REMOVABLE: u8 = 2;
    /// Minimisation has failed on it.
    pub(super) const POISON: u8 = 4;
    /// Shrinking has reached it.
    pub(super) const QUEUED: u8 = 8;

    pub(super) fn reserve(&mut self, var_count: usize) {
        self.flags.resize(var_count, 0);
    }

    #[inline]
    pub(super) fn has(&self, var: Var, flags: u8) -> bool {
        self.flags[var.index()] & flags != 0
    }

    #[inline]
    pub(super) fn set(&mut self, var: Var, flag: u8) {
        let flags = &mut self.flags[var.index()];
        if *flags == 0 {
            self.marked.push(var);
        }
        *flags |= flag;
    }

    /// Marks a variable as seen, and tells whether that is new.
    #[inline]
    pub(super) fn see(&mut self, var: Var) -> bool {
        let is_new = !self.has(var, Self::SEEN);
        if is_new {
            self.set(var, Self::SEEN);
        }
        is_new
    }

    pub(super) fn clear(&mut self) {
        self.marked.drain(..).for_each(|var| self.flags[var.index()] = 0);
    }
}

/// The literals of the clause on one level.
#[derive(Clone, Copy)]
pub(super) struct Block {
    pub(super) count: u32,
    /// The least position in the trail among them.
    pub(super) earliest: u32,
}

const NO_BLOCK: Block = Block { count: 0, earliest: u32::MAX };

#[derive(Default)]
pub(super) struct Analyzer {
    pub(super) marks: Marks,
    /// The learnt clause: the asserted literal, and then one of the greatest level below it.
    pub(super) clause: Vec<Lit>,
    /// The variables to bump.
    pub(super) involved: Vec<Var>,
    pub(super) blocks: Vec<Block>,
    levels: Vec<u32>,
    /// For counting the levels of a clause: the `stamp` at which each was last met.
    level_stamps: Vec<u64>,
    stamp: u64,
    pub(super) path: Vec<(Var, u32)>,
    pub(super) frontier: BinaryHeap<u32>,
}

impl Analyzer {
    /// Derives the clause from a conflict with a literal of the current level, and returns its glue:
    /// the number of its levels below that one.
    pub(super) fn analyze(
        &mut self,
        conflict: Conflict,
        bump_reasons: bool,
        kernel: &mut Kernel,
        theories: &mut Theories,
    ) -> u32 {
        let levels = kernel.assignment.level() as usize + 1;
        if self.blocks.len() < levels {
            self.blocks.resize(levels, NO_BLOCK);
            self.level_stamps.resize(levels, 0);
        }
        self.marks.reserve(kernel.assignment.var_count());
        let height = kernel.stored.len();
        self.resolve(conflict, kernel, theories);
        self.involved.clone_from(&self.marks.marked);
        self.minimize(kernel, theories);
        self.shrink(kernel, theories);
        if bump_reasons {
            self.involve_reasons(kernel);
        }
        kernel.counters.ticks += 2 * (self.marks.marked.len() + self.clause.len()) as u64;
        theories.forget_fetched(height, kernel);
        self.marks.clear();
        self.levels.drain(..).for_each(|level| self.blocks[level as usize] = NO_BLOCK);
        let level_of = |at: &usize| kernel.assignment.level_of(self.clause[*at].var());
        if let Some(second) = (1..self.clause.len()).rev().max_by_key(level_of) {
            self.clause.swap(1, second);
        }
        let clause = std::mem::take(&mut self.clause);
        let glue = self.count_levels(&clause[1..], u32::MAX, kernel);
        self.clause = clause;
        glue
    }

    fn resolve(&mut self, conflict: Conflict, kernel: &mut Kernel, theories: &mut Theories) {
        self.clause.clear();
        self.clause.push(Lit::FALSE);
        if let Conflict::Clause(clause) = conflict {
            self.note_use(clause, kernel);
        }
        let mut open = self.take_in(kernel.conflict_lits(&conflict), kernel);
        for at in (0..kernel.assignment.trail.len()).rev() {
            let lit = kernel.assignment.trail[at];
            if !self.marks.has(lit.var(), Marks::SEEN) {
                continue;
            }
            open -= 1;
            if open == 0 {
                self.clause[0] = !lit;
                return;
            }
            if let Reason::Clause(clause) = kernel.assignment.reason(lit.var()) {
                self.note_use(clause, kernel);
            }
            theories.fetch_reason(lit.var(), kernel);
            open += self.take_in(kernel.antecedents(lit.var()), kernel);
        }
        unreachable!("a conflict has a literal of its own level");
    }

    /// Adds false literals to the resolvent, and counts the new ones of the current level.
    #[inline]
    fn take_in(&mut self, lits: &[Lit], kernel: &Kernel) -> u32 {
        let (current, mut open) = (kernel.assignment.level(), 0);
        for &lit in lits {
            if self.marks.has(lit.var(), Marks::SEEN) {
                continue;
            }
            let origin = &kernel.assignment.origins[lit.var().index()];
            if origin.level == 0 {
                continue;
            }
            self.marks.set(lit.var(), Marks::SEEN);
            if origin.level == current {
                open += 1;
                continue;
            }
            self.clause.push(lit);
            let block = &mut self.blocks[origin.level as usize];
            if block.count == 0 {
                self.levels.push(origin.level);
            }
            *block =
                Block { count: block.count + 1, earliest: block.earliest.min(origin.position) };
        }
        open
    }

    /// Prolongs the life of a learnt clause, and lowers its glue if it can.
    #[inline]
    fn note_use(&mut self, clause: ClauseRef, kernel: &mut Kernel) {
        let mut meta = kernel.clauses.meta(clause);
        if meta.has(Meta::LEARNT) {
            if meta.glue() > TIER_1 {
                let levels =
                    self.count_levels(kernel.clauses.lits(clause), meta.glue() + 1, kernel);
                meta = meta.with_glue(levels.saturating_sub(1));
            }
            kernel.clauses.set_meta(clause, meta.with_life(Meta::FULL_LIFE));
        }
    }

    /// The number of levels among assigned literals, or `limit` if that is less.
    fn count_levels(&mut self, lits: &[Lit], limit: u32, kernel: &Kernel) -> u32 {
        self.stamp += 1;
        self.level_stamps[0] = self.stamp;
        let mut count = 0;
        for lit in lits {
            let stamp = &mut self.level_stamps[kernel.assignment.level_of(lit.var()) as usize];
            count += u32::from(std::mem::replace(stamp, self.stamp) != self.stamp);
            if count == limit {
                break;
            }
        }
        count
    }

    /// Has the direct causes of the clause's literals bumped too, unless they are many.
    fn involve_reasons(&mut self, kernel: &Kernel) {
        let before = self.involved.len();
        for lit in &self.clause {
            if matches!(kernel.assignment.reason(lit.var()), Reason::Theory { .. }) {
                continue;
            }
            for cause in kernel.antecedents(lit.var()) {
                if kernel.assignment.level_of(cause.var()) > 0 && self.marks.see(cause.var()) {
                    self.involved.push(cause.var());
                }
            }
            if self.involved.len() > MAX_REASON_BUMPS * before {
                return self.involved.truncate(before);
            }
        }
    }
}
