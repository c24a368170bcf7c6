//! Deletion of learnt clauses, in three tiers.
//!
//! The lower a clause's glue, the longer it may lie unused. Of the others, the worse part by glue
//! and length goes. The interval has a ceiling, so memory stays flat however long a search runs.

use std::cmp::Reverse;

use crate::Solver;
use crate::config::Config;
use crate::kernel::Meta;

/// The greatest glue of the first tier, and of the second.
pub(crate) const TIER_1: u32 = 2;
pub(crate) const TIER_2: u32 = 6;
/// The interval grows to at most this multiple of the first.
const MAX_GROWTH: f64 = 30.0;

pub(super) struct Schedule {
    reductions: u32,
    next: u64,
}

impl Schedule {
    pub(super) fn new(config: &Config) -> Self {
        Self { reductions: 0, next: config.reduce_interval }
    }
}

impl Solver {
    pub(super) fn is_reduction_due(&self) -> bool {
        self.kernel.counters.conflicts >= self.search.reductions.next
    }

    pub(super) fn reduce(&mut self) {
        let clauses = &mut self.kernel.clauses;
        let mut candidates: Vec<_> = clauses.learnt().collect();
        candidates.retain(|&clause| {
            let meta = clauses.meta(clause);
            clauses.set_meta(clause, meta.with_life(meta.life().saturating_sub(1)));
            let idle = Meta::FULL_LIFE - meta.life();
            let grace = match meta.glue() {
                _ if self.config.stress => 0,
                glue if glue <= TIER_1 => Meta::FULL_LIFE,
                glue if glue <= TIER_2 => 2,
                _ => 0,
            };
            idle >= grace
        });
        candidates.sort_by_cached_key(|&clause| {
            Reverse((clauses.meta(clause).glue(), clauses.len(clause)))
        });
        candidates.truncate(candidates.len() * 3 / 4);
        self.kernel.counters.deleted += candidates.len() as u64;
        self.kernel.delete(&candidates);
        let schedule = &mut self.search.reductions;
        schedule.reductions += 1;
        let count = f64::from(schedule.reductions + 1);
        // A search that may keep only a few clauses would never end.
        let growth = if self.config.stress { count } else { count.sqrt().min(MAX_GROWTH) };
        let interval = (self.config.reduce_interval as f64 * growth) as u64;
        schedule.next = self.kernel.counters.conflicts + interval;
    }
}
