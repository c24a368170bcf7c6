//! Whether the clauses that block models have become the main cost of finding more.
//!
//! A program's own clauses take a tick or two for each propagated literal, and blocks add to that by
//! making the watch lists long. So do the lemmas of a hard search, which its conflicts give away.
//! The costs are totals, since whoever drops the blocks may have to refute again what they stood for.

use crate::Solver;

const FEWEST_MODELS: u64 = 1000;
const TICKS_PER_PROPAGATION: u64 = 8;
const CONFLICTS_PER_MODEL: u64 = 16;
/// Blocks are worth a sweep at this number, and one more for so many words of the clauses.
const FEWEST_BLOCKS: usize = 128;
const WORDS_PER_BLOCK: usize = 64;

#[derive(Default)]
pub(super) struct Gauge {
    models: u64,
    /// The ticks, propagations and conflicts at the first model.
    start: Option<[u64; 3]>,
}

#[doc(hidden)]
impl Solver {
    /// To be asked once for each model that is found and blocked.
    pub fn is_clogged(&mut self) -> bool {
        let (gauge, counters) = (&mut self.search.gauge, &self.kernel.counters);
        let now = [counters.ticks, counters.propagations, counters.conflicts];
        let start = gauge.start.get_or_insert(now);
        let [ticks, propagations, conflicts] = std::array::from_fn(|at| now[at] - start[at]);
        gauge.models += 1;
        if self.config.stress {
            // Early, late or never, in about equal parts.
            return self.search.random.fraction() * (gauge.models as f64) < 0.2;
        }
        // To do without the blocks, each model must be checked against all preferred literals.
        let checks = gauge.models * self.search.preferred.len() as u64;
        gauge.models >= FEWEST_MODELS
            && ticks > TICKS_PER_PROPAGATION * propagations + checks
            && conflicts < CONFLICTS_PER_MODEL * gauge.models
    }

    /// How many blocks are worth a sweep of the clauses that it has now.
    pub fn bearable_blocks(&self) -> usize {
        let words = self.kernel.clauses.size() + self.kernel.watches.size();
        if self.config.stress { 1 } else { FEWEST_BLOCKS + words / WORDS_PER_BLOCK }
    }
}
