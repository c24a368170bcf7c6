//! The tuning parameters and limits of this crate, each with its unit and its sensible range.
//!
//! No tuning parameter changes an answer. The limits are promised in `docs/limits.md`, so their
//! ranges start at the promise. A *step* is one row or value that a join tries.

acsolver_ir::parameters! {
    // Join orders

    /// A costlier body is ordered again from each generator that could start it.
    REORDERED_COST: f64 = 4000.0, "estimated steps" in 0.0..=1e6;
    /// A longer body is ordered only once.
    REORDERED_CONJUNCTS: usize = 64, "conjuncts" in 0..=1000;
    /// Another order must cost less than this, since the estimates are rough.
    REORDERING_GAIN: f64 = 0.9, "shares of the best cost so far" in 0.5..=1.0;
    /// So many are compared for the next place in an order, and tried as its start.
    COMPARED_GENERATORS: usize = 16, "generators" in 2..=256;
    /// What a filter is taken to let pass.
    SELECTIVITY: f64 = 0.5, "shares of the instances" in 0.01..=1.0;
    /// The length that an interval with variable ends is taken to have.
    ASSUMED_INTERVAL: f64 = 8.0, "values" in 1.0..=1000.0;
    /// An interval is taken to keep so many values at least, whatever narrows it.
    ASSUMED_NARROWED_INTERVAL: f64 = 1000.0, "values" in 1.0..=1e6;
    /// What a generator counts as if it shares no variable with those before it.
    CROSS_PRODUCT_PENALTY: f64 = 4.0, "multiples of its rows" in 1.0..=100.0;

    // Joins

    /// So many may each scan a relation once, before an index is built for them.
    SCANS_BEFORE_INDEX: u32 = 2, "plans" in 0..=100;
    /// A rule with more gets no early projection, whose keys would be as long.
    PROJECTED_VARIABLES: usize = 64, "variables" in 0..=1000;
    /// From so many on, an early projection is given up unless a fifth of its keys repeat.
    PROJECTION_TRIAL: u32 = 1 << 16, "distinct keys" in 1000..=1 << 24;
    /// So many are searched for comparisons that narrow an interval.
    NARROWING_CONJUNCTS: usize = 64, "conjuncts" in 16..=1000;
    /// A longer constant interval is narrowed by bounds propagation when its rule is lowered.
    NARROWED_INTERVAL: i64 = 256, "values" in 0..=100_000;
    /// A longer interval is narrowed by bounds propagation each time that it starts.
    PROPAGATED_INTERVAL: i64 = 500, "values" in 0..=100_000;
    /// Bounds propagation ends so long after it last found a new bound. Without a limit, `X < Y, Y
    /// < X` would creep through the whole range.
    TIGHTENING_ROUNDS: u32 = 4, "rounds" in 2..=100;
    /// A conditional literal that gives more enters bodies through a helper atom.
    INLINED_LITERALS: usize = 4, "literals" in 1..=32;

    // Recursion

    /// With more pairs of a literal and a head, the patterns are partitioned before they are
    /// unified.
    COMPARED_PATTERNS: usize = 16, "pairs for each pattern" in 1..=256;
    /// With more, and no partition that helps, every literal is taken to match every head.
    UNPARTITIONED_PATTERNS: usize = 256, "pairs for each pattern" in 16..=10_000;
    /// So many are tried for that partition.
    PARTITION_PLACES: usize = 24, "places in a term" in 1..=256;
    /// A plan is made anew when its recursive relations have grown so much.
    REPLANNING_GROWTH: u64 = 4, "multiples of their size" in 2..=100;
    /// A rule with more keeps no plans, which would take quadratic room.
    KEPT_PLANS: usize = 64, "recursive literals" in 1..=1000;
    /// With more over one predicate, a new row wakes only those that it can match.
    DISPATCHED_LITERALS: usize = 16, "recursive literals" in 0..=1000;

    // Storage

    /// A relation with so many lists its rows by function symbol, so that an index need not read
    /// all.
    DIRECTORY_INDEXES: usize = 32, "indexes" in 1..=1000;
    /// The first size of a hash table of tuples.
    SMALLEST_TABLE: usize = 8, "entries, a power of two" in 8..=1024;
    /// A smaller hash table stays in the cache, so prefetching gains nothing.
    CACHED_TABLE: usize = 1 << 15, "entries" in 1 << 10..=1 << 22;
    /// So many have their places in a large hash table loaded together.
    PREFETCHED_TUPLES: usize = 64, "tuples" in 8..=256;
    /// The work between two looks at the interrupt.
    POLL_INTERVAL: u64 = 1024, "steps" in 1..=100_000;
    /// The least work between two audits, which report progress and look for full tables.
    AUDIT_INTERVAL: u64 = 1 << 18, "steps" in 1024..=1 << 24;
    /// What each statement adds to that interval, since an audit reads them all.
    AUDIT_STEPS_PER_STATEMENT: u64 = 256, "steps" in 16..=4096;

    // AC(C)

    /// An equation fixes a constraint variable only while substituting it gives no larger term.
    LARGEST_SUBSTITUTION: usize = 200, "subterms" in 200..=1000;
    /// Once so many defined rules are copied, calls within copies share theirs: there may be
    /// exponentially many.
    MOST_COPIED_RULES: usize = 5000, "rules" in 5000..=1_000_000;
    /// A defined predicate with more is copied only as far as a ground argument of the call can
    /// match.
    INDEXED_RULES: usize = 16, "rules" in 0..=1000;
    /// A `#count` of so many constraint variables asks for each value whether it is taken. Telling
    /// each pair apart would make a hard search.
    COUNTED_BY_VALUE: usize = 8, "tuples" in 2..=100;
    /// It does so only while that takes no more.
    MOST_VALUE_PAIRS: usize = 50_000, "pairs of a tuple and a value" in 0..=10_000_000;

    // Messages

    /// What a message quotes of a ground term.
    QUOTED_BYTES: usize = 60, "bytes" in 20..=1000;
    /// Only so many suggest another predicate, since each looks at all.
    SUGGESTIONS: usize = 20, "warnings" in 0..=1000;
    /// A longer name is not compared letter by letter.
    LONGEST_COMPARED_NAME: usize = 100, "bytes" in 20..=1000;
    /// A regular sort of so many numbers is worth leaving unground.
    LARGE_SORT: i64 = 1000, "values" in 100..=1_000_000;
        /// So is one of so many, if a mixed predicate seems to take its value from it.
    LARGE_MIXED_SORT: i64 = 20, "values" in 2..=100;
    /// No more atoms are reported as lying outside their sorts.
    ILL_SORTED_WARNINGS: usize = 20, "warnings" in 1..=1000;
    /// A new warning is compared with so many, so that repetitions take little room until all are
    /// sorted.
    RECENT_WARNINGS: usize = 64, "warnings" in 1..=1000;

    // Limits

    /// An interval that gives a variable more is an error.
    LONGEST_INTERVAL: i128 = 100_000_000, "values" in 100_000_000..=u32::MAX as i128;
    /// A longer denominator is an error, which keeps each operation short.
    DENOMINATOR_BITS: u32 = 1 << 15, "bits, a power of two" in 1 << 15..=1 << 20;
    /// A constant without a single value is copied to each use, so a larger one is an error.
    LARGEST_UNEVALUATED: usize = 1000, "subterms" in 1000..=4096;
    /// Each unsorted variable that equals a `#min` or `#max` doubles the copies of its statement.
    MOST_EXTREMA: usize = 10, "variables" in 10..=16;
    /// A larger constraint sort cannot be shown.
    LARGEST_SHOWN_SORT: i64 = 100_000, "values" in 100_000..=100_000_000;
    /// Grounding ends when a table is so full. The rest outlasts the time between two audits.
    FULL_TABLE: f64 = 0.75, "shares of its 32-bit numbers" in 0.75..=0.9;
}
