//! The numbers that tune abduction. None of them changes the answers.
//!
//! A *pause* is the engine's unit of search between two looks at other workers, and a *tick* its
//! estimate of one cache line visited.

acsolver_engine::parameters! {
    // The search for one support.

    /// Pauses: the shortest turn of the direct search, and of shrinking.
    const SHORTEST_TURN: usize = 4, in 1..=1000;
    /// Pauses that the direct search can save up, unless one support costs more by shrinking.
    const LONGEST_TURN: usize = 256, in 1..=100_000;
    /// Conflicts of [`Backend::refutes`](crate::Backend::refutes).
    const SHORT_SEARCH: u64 = 3000, in 1..=1_000_000;

    // Cubes.

    /// A factor. A cube is split without a search if it has so many times its limit of blocks.
    const INHERITED_BLOCKS: usize = 4, in 1..=100;
    /// Literals of patch lemmas that a solver keeps beyond the cube in which it learnt them.
    const KEPT_LEMMA_LITERALS: usize = 100_000, in 0..=100_000_000;

    // Answers with several supports.

    /// Repetitions for each answer at which projection takes over from going support by support.
    const REPEATS_PER_ANSWER: usize = 8, in 1..=1000;
    /// Repetitions that are borne in any case, since projection takes two more solvers.
    const FREE_REPEATS: usize = 64, in 0..=100_000;

    // Choosing among answer sets.

    /// Supports that are added to the union after each check of minimality.
    const UNION_STEP: usize = 32, in 1..=10_000;
    /// The sum of the supports' sizes at which the union is given up.
    const UNION_LIMIT: usize = 50_000, in 1..=100_000_000;
    /// Verdicts of "undominated" that are remembered.
    const UNDOMINATED_CACHE: usize = 1 << 16, in 0..=1 << 30;

    struct Parameters {
        /// Conflicts for which each exact search of the opening runs before candidates are sought.
        opening_conflicts: u64 = 300, in 0..=1_000_000, stress 0;
        /// Conflicts of the core-guided search for the fewest rules, before a guide takes over.
        core_conflicts: u64 = 1000, in 0..=1_000_000, stress 1;
        /// Conflicts of the first attempts to drop a rule from a candidate.
        shrink_conflicts: u64 = 100, in 0..=1_000_000, stress 1;

        /// Supports that a worker finds before it may go over to cubes.
        supports_before_cubes: u64 = 1000, in 1..=1_000_000, stress 2;
        /// Ticks for each propagated literal. More show that blocks have made watch lists long.
        ticks_per_propagation: u64 = 8, in 0..=1000, stress 0;
        /// Ticks for each cr-rule: what the check of a support's minimality costs in a cube.
        ticks_per_check: u64 = 1, in 0..=1000, stress 0;
        /// Conflicts for each support. With more, it is learnt clauses that make the lists long.
        conflicts_per_support: u64 = 16, in 1..=1_000_000, stress 1_000_000;
        /// Blocks that a cube may have before it is split.
        cube_blocks: usize = 128, in 1..=1_000_000, stress 1;
        /// It may have one more for so many words of the solver's clauses.
        words_per_block: usize = 64, in 1..=1 << 30, stress 1 << 30;
    }
}

impl Parameters {
    /// The preset that goes with a solver's own.
    pub(crate) fn of(solver: &mut impl crate::Backend) -> &'static Self {
        Self::preset(solver.engine().is_some_and(|engine| engine.is_stressed()))
    }
}
