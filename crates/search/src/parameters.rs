//! The tuning of this crate. No value changes the set of answers.
//!
//! *Work* is counted in the engine's ticks, which run alike on every machine.

acsolver_engine::parameters! {
    /// Answers that a thread hands over at once, at most.
    const LARGEST_BATCH: usize = 256, in 1..=100_000;
    /// A batch has at most one answer for so many that its thread has found.
    const BATCH_GROWTH: usize = 64, in 1..=100_000;
    /// Milliseconds that an answer waits in a batch at most.
    const BATCH_WAIT: u64 = 20, in 1..=1000;
    /// Microseconds between two looks at the interrupt while a thread waits to join a race.
    const RACE_POLL: u64 = 500, in 1..=100_000;
    /// A round of probing ends once the values in doubt are the gap divided by this.
    const PROBING_RESOLUTION: i64 = 16, in 2..=1000;
    /// The same for the round that only propagates, whose probes are cheap.
    const FINE_RESOLUTION: i64 = 1 << 16, in 2..=1 << 40;
    /// Conflicts of a probe in the first round that searches.
    const FIRST_PROBE: u64 = 20, in 1..=100_000;
    /// Neighbourhoods between the first tries of two kinds that are not favoured.
    const ARM_DELAY: u64 = 5, in 0..=10_000;
    /// How much such a kind is explored, as a fraction of a favoured one.
    const LATE_ARM_SHARE: f64 = 0.5, in 0.001..=1.0;
    /// Atoms, variables or tasks that a kind of neighbourhood releases at least.
    const LEAST_RELEASED: f64 = 2.0, in 1.0..=100.0;
    /// How many it releases at most in its first try.
    const FIRST_RELEASED: f64 = 100.0, in 1.0..=1e6;
    /// Factor by which its budget may grow if the least size is too hard.
    const LARGEST_EFFORT: f64 = 2.0, in 1.0..=1000.0;
    /// The list scheduler's units of effort that take about as long as a tick.
    const EFFORT_PER_TICK: u64 = 4, in 1..=1000;

    struct Parameters {
        /// Conflicts between two looks at what other workers and techniques have found.
        slice: u64 = 100, in 1..=1 << 40, stress 1;
        /// Conflicts that a step of a binary search may take at least.
        bisection_conflicts: u64 = 500, in 1..=1 << 40, stress 2;
        /// Such a step may also take all conflicts so far, divided by this.
        bisection_divisor: u64 = 20, in 1..=1 << 40, stress 20;
        /// Conflicts that may go into improving a model within its store.
        polish_conflicts: u64 = 50, in 0..=1 << 40, stress 50;
        /// Work that this counts as, for each variable.
        polish_work: u64 = 8, in 0..=1000, stress 0;
        /// Models that go without that at most, where it has not paid lately.
        polish_backoff: u32 = 63, in 0..=1 << 20, stress 1;

        /// Conflicts of the dive for a first schedule, and of judging a proposed one.
        dive_conflicts: u64 = 100, in 1..=1 << 40, stress 2;
        /// Work that the complete search does alone after the first answer.
        head_start: u64 = 3_000_000, in 0..=1 << 40, stress 0;
        /// Work of a turn, at least.
        turn: u64 = 100_000, in 1..=1 << 40, stress 1;
        /// Work that an answer counts as, for each variable: reading it runs on no clock.
        answer_work: u64 = 4, in 0..=1 << 40, stress 0;
        /// Work of neighbourhood search for each unit of the complete search, while it pays.
        neighbourhood_weight: f64 = 16.0, in 0.01..=1000.0, stress 8.0;
        /// The same for annealing.
        annealing_weight: f64 = 64.0, in 0.01..=1000.0, stress 2.0;
        /// The same for either once it has long stalled.
        least_weight: f64 = 0.04, in 0.001..=1.0, stress 1.0;
        /// Work without any improvement after which such a weight is halved.
        patience: u64 = 2_000_000, in 1..=1 << 40, stress 100;
        /// Work until such weights are at their full, on the smallest problem.
        ramp: u64 = 80_000_000, in 1..=1 << 40, stress 1;
        /// The same on a program without constraints, of any size. Its ticks pass faster.
        propositional_ramp: u64 = 200_000_000, in 1..=1 << 40, stress 1;
        /// Variables of a problem with constraints on which they are from the start.
        large_problem: usize = 5000, in 1..=1 << 30, stress 1;
        /// Work of one call of the list scheduler.
        annealing_slice: u64 = 100_000, in 1..=1 << 30, stress 50;
        /// Work of annealing between two proposals, as a multiple of the work of the first.
        proposal_spacing: u64 = 12, in 0..=1000, stress 0;
        /// Work that goes into the lower bound, as a fraction of the other techniques'.
        probing_share: f64 = 0.04, in 0.001..=1.0, stress 0.5;
        /// The same if the request stops at a gap.
        probing_share_for_gap: f64 = 0.3, in 0.001..=1.0, stress 0.5;

        /// Conflicts for one neighbourhood, while the search improves.
        neighbourhood_conflicts: u64 = 50, in 1..=1 << 40, stress 2;
        /// Fruitless neighbourhoods in a row that add as many conflicts again.
        neighbourhood_patience: u64 = 50, in 1..=1 << 40, stress 4;
        /// Fraction of the answer that a kind of neighbourhood releases at first.
        first_size: f64 = 0.1, in 0.001..=0.999, stress 0.5;
        /// Least relative change of that fraction after a neighbourhood.
        least_size_step: f64 = 0.08, in 0.001..=1.0, stress 0.08;
        /// Weight of its past in the moving averages of a kind of neighbourhood.
        reward_decay: f64 = 0.9, in 0.0..=0.999, stress 0.9;
        /// Fraction of the work that is spread evenly over the kinds.
        exploration: f64 = 0.15, in 0.001..=1.0, stress 1.0;
        /// Atoms that a region takes from one rule or variable at most.
        region_fanout: usize = 32, in 1..=1 << 30, stress 2;

        /// Conflicts of one try to complete a start hint.
        repair_conflicts: u64 = 1000, in 1..=1 << 40, stress 2;
        /// Parts of a hint that are given up singly, before whole classes are.
        repair_rounds: usize = 1000, in 0..=1 << 30, stress 3;

        /// Variables that requests may leave behind in a kept solver before it is built anew.
        leftover_variables: usize = 100_000, in 1..=1 << 30, stress 200;
        /// Milliseconds before further threads join the search for how many cr-rules are needed.
        race_delay: u64 = 50, in 0..=1000, stress 0;
    }
}
