//! The numbers that tune this crate, each after its unit. None of them changes the set of solutions.

acsolver_engine::parameters! {
    // Bound propagation.

    /// Moves. After this many moves by propagators in one round, a bound may be creeping.
    const FREE_MOVES: u32 = 4, in 1..=100;
    /// Moves. Long chains need more moves, so these are lent for each view.
    const MOVES_ON_CREDIT: usize = 64, in 0..=1_000;
    /// Values. A creeping bound still moves if its range is this short, or loses an eighth.
    const SHORT_RANGE: i64 = 1024, in 1..=65_536;
    /// Values. Up to this range, each bound that a propagator gives gets a literal.
    const FEW_VALUES: i64 = 256, in 0..=4_096;
    /// Edges. Edges that become active at once are sorted topologically from this many on.
    const EDGE_BATCH: usize = 512, in 2..=10_000;
    /// Atoms. Optional scans of a list of atoms stop after this many.
    const ATOM_SCAN: usize = 32, in 1..=1_000;

    // Learning over bounds.

    /// Conflicts. Explanations start to get bound literals after this many.
    const CONFLICTS_BEFORE_LITERALS: u64 = 10, in 0..=1_000;
    /// Literals. The most bound literals that one conflict makes.
    const LITERALS_PER_CONFLICT: usize = 256, in 1..=10_000;
    /// Literals. A view with this many bound literals gets no more from explanations.
    const LITERALS_PER_VIEW: usize = 4096, in 1..=100_000;
    /// Arcs. A cycle through this many choices among differences is learnt step by step.
    const STEPS_OF_LONG_CYCLE: usize = 4, in 2..=100;
    /// Conflicts. Deciding steps in order takes turns of this length with the engine's own order.
    const CHRONOLOGICAL_TURN: u64 = 1000, in 1..=1_000_000;

    // Disequalities.

    /// Values. Variables with a larger range get no value literals.
    const MOST_ENCODED_VALUES: i64 = 512, in 2..=10_000;
    /// Values. Nor do those with more values than this for each of their disequalities.
    const VALUES_PER_DISEQUALITY: usize = 2, in 1..=100;

    // The simplex and integer branching.

    /// Values. Splitting alone decides sums over variables with at most this range.
    const SPLITTABLE_RANGE: i64 = 1024, in 2..=100_000;
    /// Conflicts. After this many conflicts over bounds, small integers get the simplex too.
    const CONFLICTS_BEFORE_SIMPLEX: u64 = 300, in 0..=100_000;
    /// Dives. In a schedule, the simplex is called after this many that find no solution.
    const DIVES_BEFORE_SIMPLEX: u64 = 16, in 0..=100;
    /// Runs. The simplex skips one more fixpoint for this many runs that pivot in vain.
    const SIMPLEX_RUNS_PER_SKIP: u64 = 64, in 1..=10_000;
    /// Conflicts. It also does for this many conflicts in a row that others find.
    const SIMPLEX_CONFLICTS_PER_SKIP: u64 = 16, in 1..=10_000;
    /// Fixpoints. The most that it skips in a row.
    const SIMPLEX_MOST_SKIPS: u64 = 1000, in 0..=100_000;
    /// Fixpoints. If it skips this many, its solution is too old to guide decisions.
    const SIMPLEX_STALE_SKIPS: u64 = 8, in 0..=100;
    /// Pivots. A check turns to the primal method after this many, and two for each violated row.
    const PIVOTS_BEFORE_PRIMAL: u64 = 20, in 0..=1_000;
    /// Pivots. After this many steps of length 0 in a row, Bland's rule takes over.
    const DEGENERATE_PIVOTS: u32 = 30, in 0..=1_000;
    /// Branches. A variable that has been branched on this often may be creeping.
    const REPEATED_BRANCHES: u32 = 3, in 1..=100;
    /// Variables. A component with this many is rounded by propagation, ever more seldom.
    const FEWEST_FOR_ROUNDING: usize = 20, in 2..=10_000;
    /// Doublings of the distance from the rounded value, in which that looks for one that fits.
    const ROUNDING_DOUBLINGS: u32 = 8, in 0..=60;
    /// Entries of the tableau. What a branch costs beyond its pivots.
    const BRANCH_WORK: u64 = 1000, in 0..=100_000;
    /// Values. A wider form most likely leaves room for a cube, as if it had no bounds.
    const NARROW_WIDTH: i64 = 1000, in 1..=1_000_000;

    // Resources.

    /// Levels. Up to this depth the resource rules always run, as bounds are refuted there.
    const EAGER_LEVELS: u32 = 4, in 0..=100;
    /// Calls. Deeper, a costly rule skips one more call for this many that find no conflict.
    const RESOURCE_CALLS_PER_SKIP: u32 = 2, in 1..=1_000;
    /// Calls. The most that it skips in a row.
    const RESOURCE_MOST_SKIPS: u32 = 400, in 0..=10_000;
    /// Tasks. A written machine with at most this many gets a literal for each order at once.
    const TASKS_WITH_ORDER_LITERALS: usize = 32, in 0..=200;
    /// Values. A written all-different with at most this many gets its disequalities too.
    const VALUES_WITH_DISEQUALITIES: usize = 100, in 0..=500;
    /// Overloads. One in this many overloads of a shared capacity becomes a clause.
    const OVERLOADS_PER_LEMMA: u64 = 16, in 1..=1_000;

    // Annealing over lists of activities.

    /// Activities. The non-delay rule looks at so many that are ready, those with the longest tails.
    const MOST_READY: usize = 256, in 1..=100_000;
    /// Units of cost that weigh as much as one unit of time by which a deadline is missed.
    const VIOLATION_PRICE: f64 = 1e4, in 1.0..=1e12;
    /// Moves for each activity: the length of the first annealing.
    const FIRST_ANNEALING: u64 = 100, in 1..=100_000;
    /// The share of the worsening moves that is accepted when an annealing starts.
    const FIRST_ACCEPTANCE: f64 = 0.15, in 0.001..=0.9;
    /// The same when it ends.
    const LAST_ACCEPTANCE: f64 = 0.005, in 0.0001..=0.9;

    // The slow twins of the feature `checked`. Beyond these, a reason gets the benefit of the doubt.

    /// Constraints and views of a propagation whose reasons are derived again as a whole.
    const LARGEST_REDERIVED: usize = 400, in 0..=1_000_000;
    /// Inequalities at any stage of Fourier-Motzkin elimination.
    const MOST_ELIMINATED_ROWS: usize = 200, in 0..=100_000;
    /// Placements of tasks in the search through their orders.
    const MOST_PLACEMENTS: u32 = 5000, in 1..=10_000_000;

    // Finding structure.

    /// Literals. Longer clauses are no part of the definition of one pair of tasks.
    const LONGEST_CLAUSE: usize = 8, in 3..=100;
    /// Resolution steps. The longest chain of clauses that may show two tasks to be apart.
    const RESOLUTION_DEPTH: usize = 6, in 1..=10;
    /// Clauses visited. The work for one pair of tasks.
    const RESOLUTION_EFFORT: usize = 2000, in 10..=100_000;
    /// Clauses visited. The work to show that one of some literals holds.
    const PROBING_EFFORT: usize = 20_000, in 10..=1_000_000;
    /// Clauses visited. The work for all such proofs together, for each clause.
    const PROBING_EFFORT_PER_CLAUSE: usize = 50, in 1..=10_000;
    /// Cases. The most cases of one choice among differences.
    const MOST_CASES: usize = 256, in 2..=10_000;
    /// Lookups. The work of covering the pairs by cliques, for each pair.
    const CLIQUE_EFFORT_PER_PAIR: usize = 40, in 1..=1_000;
}
