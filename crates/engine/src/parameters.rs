//! The numbers that tune the engine. None of them changes the set of models.
//!
//! A *tick* is an estimate of one cache line visited: a clock that runs alike on every machine.
//! The *glue* of a clause is the number of decision levels among its literals (its LBD).

/// Declares a crate's table of parameters. Each has a value and a range, which is checked when the
/// crate is compiled. Those in the struct also have a value in the preset `STRESS`.
#[doc(hidden)]
#[macro_export]
macro_rules! parameters {
    (
        $($(#[$doc:meta])* const $name:ident: $type:ty = $value:expr, in $low:literal ..= $high:expr;)*
        $(struct Parameters {
            $($(#[$field_doc:meta])* $field:ident: $field_type:ty = $usual:expr,
                in $least:literal ..= $most:expr, stress $stress:expr;)*
        })?
    ) => {
        $(
            $(#[$doc])*
            pub(crate) const $name: $type = $value;
            const _: () = assert!(matches!($name, $low..) && $name <= $high);
        )*
        $(
            /// The parameters that differ between presets.
            pub(crate) struct Parameters {
                $($(#[$field_doc])* pub(crate) $field: $field_type,)*
            }

            impl Parameters {
                const USUAL: Self = Self { $($field: $usual,)* }.checked();
                /// Makes rare steps frequent, so that tests on small programs reach them.
                const STRESS: Self = Self { $($field: $stress,)* }.checked();

                pub(crate) fn preset(stress: bool) -> &'static Self {
                    if stress { &Self::STRESS } else { &Self::USUAL }
                }

                const fn checked(self) -> Self {
                    $(assert!(matches!(self.$field, $least..) && self.$field <= $most);)*
                    self
                }
            }
        )?
    };
}

parameters! {
    // Translation.

    /// Atoms. A longer disjunction is shifted through chains, in linear size.
    const MAX_PLAIN_SHIFT: usize = 8, in 2..=100;
    /// Clauses. An inequality that equals at most so many is replaced by them.
    const MAX_SUM_CLAUSES: usize = 16, in 1..=1000;
    /// Literals. "At most one of so many", without a condition, is replaced by binary clauses.
    const MAX_PAIRWISE: usize = 24, in 2..=1000;

    // Propagation.

    /// Clauses. A literal in more ternary ones has them watched as longer ones are.
    const MAX_TERNARIES: u32 = 100, in 0..=100_000;
    /// Literals. The loop clauses of an unfounded set are learnt if they have no more in all.
    const MAX_LOOP_LITERALS: usize = 1000, in 0..=1_000_000;

    /// Words of a watch list from which its clauses are parked, in a solver with preferred literals.
    const PARKING_LENGTH: u32 = 128, in 2..=1_000_000;
    /// Scans of such a list between two parkings. Parking a clause costs about as much as these.
    const PARKING_SCANS: u8 = 64, in 1..=254;

    // Decisions and restarts.

    /// Factors for each conflict: the decay of the scores in the greedy mode.
    const GREEDY_DECAY: f64 = 0.92, in 0.5..=0.999;
    /// The same in the stable mode.
    const STABLE_DECAY: f64 = 0.95, in 0.5..=0.999;
    /// The same in the focused mode, when `#heuristic` rules out its queue.
    const GUIDED_DECAY: f64 = 0.85, in 0.5..=0.999;
    /// Conflicts: the window of the moving average of recent glue.
    const RECENT_GLUE_WINDOW: f64 = 33.0, in 1.0..=1e3;
    /// Conflicts: the window of the usual glue.
    const USUAL_GLUE_WINDOW: f64 = 1e4, in 1e3..=1e6;
    /// A factor. The focused mode restarts when recent glue exceeds the usual by it.
    const RESTART_MARGIN: f64 = 1.1, in 1.0..=2.0;
    /// Levels. A backjump over more saves the phases in every mode.
    const LONG_JUMP: u32 = 160, in 0..=100_000;
    /// Models: the window of the average number of literals that flipping a decision implies.
    const FLIP_WINDOW: f64 = 64.0, in 1.0..=1e4;

    // Learning.

    /// Reasons: how deep the minimisation of a learnt clause looks.
    const MAX_MINIMIZE_DEPTH: usize = 500, in 0..=100_000;
    /// A factor. Reasons are bumped too unless that multiplies the bumped variables by more.
    const MAX_REASON_BUMPS: usize = 3, in 1..=100;
    /// Ticks for each literal that a backjump would undo: what stepping back may cost in its place.
    const STEP_BACK_TICKS: u64 = 8, in 0..=1000;
    /// Assumptions. A backjump undoes at most so many that the conflict does not force it to.
    const MAX_REASSUMED: u32 = 1, in 0..=1000;

    // Deletion of learnt clauses.

    /// The greatest glue of the first tier.
    const TIER_1: u32 = 2, in 1..=TIER_2;
    /// The greatest glue of the second tier.
    const TIER_2: u32 = 6, in 1..=254;
    /// Percent of the unused clauses that a reduction deletes.
    const REDUCE_PERCENT: usize = 75, in 10..=100;

    // Inprocessing.

    /// Ticks of search for each tick of vivification.
    const VIVIFICATION_RATIO: u64 = 10, in 1..=1000;
    /// Clauses. One is not tried for subsumption if even its rarest variable is in more.
    const MAX_SUBSUME_OCCURRENCES: u32 = 200, in 1..=100_000;
    /// Literals. A variable with a longer resolvent is not eliminated.
    const MAX_RESOLVENT: usize = 40, in 2..=1000;
    /// The greatest product of an eliminated variable's positive and negative occurrences.
    const MAX_RESOLUTIONS: u64 = 4000, in 1..=1_000_000;
    /// Clauses: how many more each round lets the elimination of one variable add.
    const ELIMINATION_GROWTH: usize = 4, in 0..=MAX_ELIMINATION_GROWTH;
    /// Clauses: the most that it may ever add.
    const MAX_ELIMINATION_GROWTH: usize = 8, in 0..=100;
    /// Passes over the variables in one round of elimination.
    const ELIMINATION_PASSES: usize = 4, in 1..=100;

    // Optimisation.

    /// A factor. Before the first model, phases that avoid costs get so many times the ticks of
    /// those that incur them.
    const OBJECTIVE_PHASE_RATIO: u64 = 16, in 1..=1000;
    /// Conflicts for one attempt to drop a literal from a core.
    const CORE_SHRINK_CONFLICTS: u64 = 100, in 1..=100_000;
    /// Ticks for shrinking one core.
    const CORE_SHRINK_TICKS: u64 = 1_000_000, in 0..=1_000_000_000;
    /// Literals: the largest further core that is taken without shrinking.
    const MAX_UNSHRUNK_CORE: usize = 8, in 0..=1000;

    // Clause sharing.

    /// The greatest glue of a shared clause.
    const MAX_SHARED_GLUE: u32 = 4, in 0..=100;
    /// Literals of a shared clause.
    const MAX_SHARED_LENGTH: usize = 40, in 1..=1000;
    /// Clauses that may wait for one worker. Further ones are dropped.
    const INBOX_CAPACITY: usize = 4096, in 1..=1_000_000;

    struct Parameters {
        /// Conflicts: the unit of Luby's sequence in the greedy mode.
        greedy_restart: u64 = 100, in 1..=100_000, stress 1;
        /// The same in the stable mode.
        stable_restart: u64 = 512, in 1..=100_000, stress 1;
        /// Conflicts: the fewest between two restarts of the focused mode.
        focused_restart: u64 = 2, in 1..=1000, stress 1;
        /// Conflicts of the first mode in the first round.
        mode_interval: u64 = 2000, in 1..=1_000_000, stress 2;
        /// Conflicts before the first rephasing.
        rephase_interval: u64 = 1000, in 1..=1_000_000, stress 3;
        /// Levels. A backjump over more may give way to chronological backtracking.
        max_jump: u32 = 100, in 1..=100_000, stress 2;

        /// Conflicts before the first reduction.
        reduce_interval: u64 = 1000, in 1..=1_000_000, stress 2;
        /// The interval grows with this power of the number of reductions.
        reduce_exponent: f64 = 0.5, in 0.0..=1.0, stress 1.0;
        /// A factor: the most that it grows. With a short first interval it needs room, since a
        /// search that may keep only a few clauses would never end.
        max_reduce_growth: f64 = 30.0, in 1.0..=1e9, stress 1e9;
        /// Reductions for which a clause of the first tier may lie unused.
        tier_1_grace: u32 = 15, in 0..=15, stress 0;
        /// The same for the second tier.
        tier_2_grace: u32 = 2, in 0..=15, stress 0;

        /// Conflicts before the first round of inprocessing.
        simplify_interval: u64 = 2000, in 0..=1_000_000, stress 0;
        /// Ticks of search, for each word of the clauses, before the first elimination.
        elimination_wait: u64 = 5, in 0..=1000, stress 0;
        /// The same between two removals of what is fixed.
        sweep_wait: u64 = 20, in 0..=1000, stress 0;
        /// Conflicts before the first vivification, which slows down searches that end sooner.
        vivification_wait: u64 = 50_000, in 0..=10_000_000, stress 0;
        /// Ticks that an elimination gets however short the search has been.
        least_elimination: u64 = 0, in 0..=1_000_000_000, stress 1_000_000_000;
        /// The same for a vivification.
        least_vivification: u64 = 0, in 0..=1_000_000, stress 1000;

        /// Ticks: the least first turn of an optimisation. Each turn is a quarter longer.
        first_turn: u64 = 200_000, in 4..=1_000_000_000, stress 20;
        /// Ticks of that turn for each variable, if that is more.
        turn_per_variable: u64 = 20, in 0..=1000, stress 0;
        /// Conflicts after which a worker attends to the others.
        pause_interval: u64 = 64, in 1..=100_000, stress 1;
    }
}
