//! The tuning parameters and limits of this crate, each with its unit and its sensible range.
//!
//! No tuning parameter changes what a program means. The limits are promised in `docs/limits.md`
//! and `docs/dialects.md`, so their ranges start at the promise.

acsolver_ir::parameters! {
    // Speed

    /// A deeper fact is left to the grammar, which checks the nesting.
    SCANNED_DEPTH: usize = 32, "levels" in 1..=100;
    /// So is a fact with a longer decimal.
    SCANNED_DECIMAL: usize = 40, "bytes" in 3..=1000;
    /// The scanner of facts keeps constants up to this length in a table of its own.
    CACHED_CONSTANT: usize = 12, "bytes" in 4..=32;
    /// A longer chain of an associative operator is balanced, which keeps its tree low.
    BALANCED_CHAIN: usize = 64, "operands" in 2..=1000;

    // Stack

    /// What any stage may use without recursing over source text.
    BASE_STACK: usize = 2 << 20, "bytes" in 1 << 20..=4 << 20;
    /// What one level of a syntax tree may take, in an unoptimised build too.
    STACK_PER_LEVEL: usize = 32 << 10, "bytes" in 16 << 10..=128 << 10;

    // SPARC

    /// A larger range, record or union is not enumerated.
    LISTED_SORT: u128 = 10_000, "members" in 0..=1_000_000;
    /// A rule is not copied more often to unfold a sort; the sort's own predicate stands in.
    MAX_CASES: usize = 128, "alternatives" in 1..=1000;
    /// So many are visited for one term, before their predicates stand in.
    UNFOLDED_SORTS: usize = 2000, "sorts" in 1..=4000;
    /// So much of a range in an atom is checked against its sort. The rest is filtered.
    CHECKED_VALUES: usize = 10_000, "values from each end" in 1..=1_000_000;

    // Limits

    /// How deep brackets, prefix operators and includes may nest.
    MAX_NESTING: usize = 1000, "levels" in 1000..=2000;
    /// No term or formula is a taller tree, give or take a few levels. One level of nesting, such
    /// as `f(1 + -X)`, can take several of the tree.
    MAX_DEPTH: usize = 4096, "levels" in 4096..=8192;
    /// A longer decimal is an error, since reducing it could not be interrupted.
    MAX_DIGITS: usize = 10_000, "digits" in 10_000..=100_000;
    /// lparse's `mod` copies its divisor, so a larger one is an error.
    LARGEST_DIVISOR: usize = 200, "subterms" in 200..=1000;
    /// So many weight declarations may be tried in a row for one literal, with those that it is
    /// tied to.
    MAX_WEIGHT_CASES: usize = 1000, "declarations" in 1000..=4096;
    /// What a concatenation or a range of identifiers may make in SPARC. They are always listed.
    MAX_NAMES: usize = 1_000_000, "names" in 1_000_000..=100_000_000;
        /// A larger table is an error. For a workbook, this holds of the text of its sheets too.
    MAX_TABLE: usize = 100 << 20, "bytes" in 100 << 20..=1 << 30;
    /// The header of a table is among its first so many rows that are not empty.
    HEADER_ROWS: usize = 100, "rows" in 100..=10_000;
        /// The error for a missing column lists no more.
    LISTED_HEADERS: usize = 30, "headers" in 1..=1000;
        /// A cell with a larger exponent is no number.
    MAX_EXPONENT: u32 = 400, "powers of ten" in 400..=4000;
    /// One run reports no more.
    MAX_ERRORS: usize = 20, "errors" in 2..=1000;
}
