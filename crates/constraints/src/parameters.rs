//! The tuning of this crate. No value here bears on an answer, only on the time that it takes.
//!
//! Each comment ends with the unit and the range in which the value makes sense.

// Bound propagation.

/// After this many moves by propagators in one round, a bound may be creeping. Moves, 1 to 100.
pub(crate) const FREE_MOVES: u32 = 4;
/// Long chains need more moves, so these are lent for each view. Moves, 0 to 1,000.
pub(crate) const MOVES_ON_CREDIT: usize = 64;
/// A creeping bound still moves if its range is this short, or loses an eighth. Values, 1 to 2^16.
pub(crate) const SHORT_RANGE: i64 = 1024;
/// Up to this range, each bound that a propagator gives gets a literal. Values, 0 to 4,096.
pub(crate) const FEW_VALUES: i64 = 256;
/// Edges that become active at once are sorted topologically from this many on. Edges, 2 to 10^4.
pub(crate) const EDGE_BATCH: usize = 512;
/// Optional scans of a list of atoms stop after this many. Atoms, 1 to 1,000.
pub(crate) const ATOM_SCAN: usize = 32;

// Learning over bounds.

/// Explanations start to get bound literals after this many. Conflicts, 0 to 1,000.
pub(crate) const CONFLICTS_BEFORE_LITERALS: u64 = 10;
/// The most bound literals that one conflict makes. Literals, 1 to 10^4.
pub(crate) const LITERALS_PER_CONFLICT: usize = 256;
/// A view with this many bound literals gets no more from explanations. Literals, 1 to 10^5.
pub(crate) const LITERALS_PER_VIEW: usize = 4096;
/// A cycle through this many choices among differences is learnt step by step. Arcs, 2 to 100.
pub(crate) const STEPS_OF_LONG_CYCLE: usize = 4;

// Disequalities.

/// Variables with a larger range get no value literals. Values, 2 to 10^4.
pub(crate) const MOST_ENCODED_VALUES: i64 = 512;
/// Nor do those with more values than this for each of their disequalities. Values, 1 to 100.
pub(crate) const VALUES_PER_DISEQUALITY: usize = 2;

// The simplex and integer branching.

/// Splitting alone decides sums over variables with at most this range. Values, 2 to 10^5.
pub(crate) const SPLITTABLE_RANGE: i64 = 1024;
/// After this many conflicts over bounds, small integers get the simplex too. Conflicts, 0 to 10^5.
pub(crate) const CONFLICTS_BEFORE_SIMPLEX: u64 = 300;
/// In a schedule, the simplex is called after this many that find no solution. Dives, 0 to 100.
pub(crate) const DIVES_BEFORE_SIMPLEX: u64 = 16;
/// The simplex skips one more fixpoint for this many runs that pivot in vain. Runs, 1 to 10^4.
pub(crate) const SIMPLEX_RUNS_PER_SKIP: u64 = 64;
/// It also does for this many conflicts in a row that others find. Conflicts, 1 to 10^4.
pub(crate) const SIMPLEX_CONFLICTS_PER_SKIP: u64 = 16;
/// The most that it skips in a row. Fixpoints, 0 to 10^5.
pub(crate) const SIMPLEX_MOST_SKIPS: u64 = 1000;
/// If it skips this many, its solution is too old to guide decisions. Fixpoints, 0 to 100.
pub(crate) const SIMPLEX_STALE_SKIPS: u64 = 8;
/// A check turns to the primal method after this many, and two for each violated row. Pivots, 0 to 1,000.
pub(crate) const PIVOTS_BEFORE_PRIMAL: u64 = 20;
/// After this many steps of length 0 in a row, Bland's rule takes over. Pivots, 0 to 1,000.
pub(crate) const DEGENERATE_PIVOTS: u32 = 30;
/// A variable that has been branched on this often may be creeping. Branches, 1 to 100.
pub(crate) const REPEATED_BRANCHES: u32 = 3;
/// What a branch costs beyond its pivots. Entries of the tableau, 0 to 10^5.
pub(crate) const BRANCH_WORK: u64 = 1000;
/// A wider form most likely leaves room for a cube, as if it had no bounds. Values, 1 to 10^6.
pub(crate) const NARROW_WIDTH: i64 = 1000;

// Resources.

/// Up to this depth the resource rules always run, as bounds are refuted there. Levels, 0 to 100.
pub(crate) const EAGER_LEVELS: u32 = 4;
/// Deeper, a costly rule skips one more call for this many that find no conflict. Calls, 1 to 1,000.
pub(crate) const RESOURCE_CALLS_PER_SKIP: u32 = 2;
/// The most that it skips in a row. Calls, 0 to 10^4.
pub(crate) const RESOURCE_MOST_SKIPS: u32 = 400;
/// A written machine with at most this many gets a literal for each order at once. Tasks, 0 to 200.
pub(crate) const TASKS_WITH_ORDER_LITERALS: usize = 32;
/// A written all-different with at most this many gets its disequalities too. Values, 0 to 500.
pub(crate) const VALUES_WITH_DISEQUALITIES: usize = 100;
/// One in this many overloads of a shared capacity becomes a clause. Overloads, 1 to 1,000.
pub(crate) const OVERLOADS_PER_LEMMA: u64 = 16;

// Finding structure.

/// The longest chain of clauses that may show two tasks to be apart. Resolution steps, 1 to 10.
pub(crate) const RESOLUTION_DEPTH: usize = 5;
/// The work for one pair of tasks. Clauses visited, 10 to 10^5.
pub(crate) const RESOLUTION_EFFORT: usize = 2000;
/// The work to show that one of some literals holds. Clauses visited, 10 to 10^6.
pub(crate) const PROBING_EFFORT: usize = 20_000;
/// The work for all such proofs together, for each clause. Clauses visited, 1 to 10^4.
pub(crate) const PROBING_EFFORT_PER_CLAUSE: usize = 50;
/// The most cases of one choice among differences. Cases, 2 to 10^4.
pub(crate) const MOST_CASES: usize = 256;
/// The work of covering the pairs by cliques, for each pair. Lookups, 1 to 1,000.
pub(crate) const CLIQUE_EFFORT_PER_PAIR: usize = 40;
