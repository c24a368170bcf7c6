//! Deletion of learnt clauses, in three tiers.
//!
//! The lower a clause's glue, the longer it may lie unused. Of the others, the worse part by glue
//! and length goes. The interval has a ceiling, so memory stays flat however long a search runs.
//!
//! The tiers, and the alternating modes of `mode`, follow Oh (2015).

use std::cmp::Reverse;

use crate::Solver;
use crate::config::Config;
use crate::kernel::Meta;
use crate::parameters::{REDUCE_PERCENT, TIER_1, TIER_2};

pub(super) struct Schedule {
    reductions: u32,
    next: u64,
}

impl Schedule {
    pub(super) fn new(config: &Config) -> Self {
        Self { reductions: 0, next: config.parameters.reduce_interval }
    }
}

impl Solver {
    pub(super) fn is_reduction_due(&self) -> bool {
        self.kernel.counters.conflicts >= self.search.reductions.next
    }

    pub(super) fn reduce(&mut self) {
        let (clauses, parameters) = (&mut self.kernel.clauses, self.config.parameters);
        let mut candidates: Vec<_> = clauses.learnt().collect();
        candidates.retain(|&clause| {
            let meta = clauses.meta(clause);
            clauses.set_meta(clause, meta.with_life(meta.life().saturating_sub(1)));
            let idle = Meta::FULL_LIFE - meta.life();
            let grace = match meta.glue() {
                glue if glue <= TIER_1 => parameters.tier_1_grace,
                glue if glue <= TIER_2 => parameters.tier_2_grace,
                _ => 0,
            };
            idle >= grace
        });
        candidates.sort_by_cached_key(|&clause| {
            Reverse((clauses.meta(clause).glue(), clauses.len(clause)))
        });
        candidates.truncate(candidates.len() * REDUCE_PERCENT / 100);
        self.kernel.counters.deleted += candidates.len() as u64;
        self.kernel.delete(&candidates);
        let schedule = &mut self.search.reductions;
        schedule.reductions += 1;
        let count = f64::from(schedule.reductions + 1);
        let growth = count.powf(parameters.reduce_exponent).min(parameters.max_reduce_growth);
        let interval = (parameters.reduce_interval as f64 * growth) as u64;
        schedule.next = self.kernel.counters.conflicts + interval;
    }
}
