//! The tuning parameters of this crate, each with its unit and the range in which it makes sense.
//!
//! A *step* is about the cost of making one node of a formula. Budgets count steps and not time,
//! so a program always compiles to the same result. No parameter changes an answer: where one method
//! runs out of its budget the next takes over, and after the last comes a located error. Tests
//! reach those later methods by putting one low ceiling on all budgets.

acsolver_ir::parameters! {
    // Formulas

    /// A longer conjunction stays nested in its parent, so that a chain of them takes linear space.
    FLATTENED_OPERANDS: usize = 24, "operands" in 0..=10_000;
    /// A larger operand is not simplified by its siblings, which would undo its sharing.
    RESTRICTED_SIZE: u32 = 48, "leaves" in 0..=10_000;
    /// A conjunction is not distributed over a larger disjunction, which could undo its sharing.
    DISTRIBUTED_SIZE: u32 = 100_000, "leaves" in 1_000..=10_000_000;
    /// A comparison with at most so many is split into its cases, which keeps `|x - y| < 5` within
    /// difference logic.
    EAGER_SPLITS: u32 = 2, "piecewise terms" in 0..=8;
    /// An inequality on a nest of at most so many maxima or minima is split into its operands.
    EXTREMUM_SPLITS: u32 = 1_000, "piecewise terms" in 0..=100_000;
    /// A predicate with a larger body stays behind its calls until the body is needed.
    INLINED_SIZE: u32 = 48, "leaves" in 0..=10_000;
    /// A longer conjunction is not searched for redundant bounds, which takes quadratic time.
    TRIMMED_CONJUNCTS: usize = 12, "conjuncts" in 0..=100;
    /// A larger formula keeps its redundancy.
    SIMPLIFIED_SIZE: u32 = 256, "leaves" in 2..=10_000;
    /// For writing a formula as an irredundant disjunction of conjunctions.
    MINIMISING_BUDGET: u64 = 15_000, "steps" in 0..=1_000_000;
    /// For the sweep that looks for a smaller formula over one integer.
    NORMALISING_BUDGET_PER_LEAF: u64 = 300, "steps" in 0..=100_000;
    /// The most that this sweep gets, however large the formula is.
    NORMALISING_BUDGET: u64 = 300_000, "steps" in 0..=100_000_000;

    // Quantifier elimination

    /// For an elimination that may also be left to the solver or to refinement.
    PROJECTION_BUDGET: u64 = 20_000, "steps" in 0..=10_000_000;
    /// What each leaf of the body adds to that budget.
    PROJECTION_BUDGET_PER_LEAF: u64 = 20, "steps" in 0..=1_000;
    /// The elimination of an integer gives up beyond so many test points.
    TEST_POINTS: usize = 1 << 20, "points" in 1_000..=1 << 24;
    /// A product is split on a factor with at most so many. The manual promises 4,096.
    FACTOR_VALUES: usize = 4_096, "values" in 4_096..=100_000;
    /// An argument of a recursive call with at most so many is eliminated by trying each.
    ARGUMENT_VALUES: usize = 16, "values" in 0..=1_000;

    // Closing recursion

    /// For one method of closing a recursive component. Each component that stays open halves it.
    CLOSING_BUDGET: u64 = 400_000, "steps" in 20_000..=100_000_000;
    /// Where that halving ends.
    LEAST_CLOSING_BUDGET: u64 = 20_000, "steps" in 0..=400_000;
    /// What each predicate of the component adds to that budget.
    CLOSING_BUDGET_PER_PREDICATE: u64 = 2_000, "steps" in 0..=1_000_000;
    /// A larger union of intervals is not merged into the predicates that call it.
    MERGED_UNION_SIZE: u32 = 4_000, "leaves" in 0..=1_000_000;
    /// A recursion is swept once for each truth assignment of at most so many regular literals.
    SWEPT_LITERALS: usize = 8, "literals" in 0..=16;
    /// The longest cycle that is solved for a negative loop. A call under negation counts twice.
    CYCLE_LENGTH: usize = 8, "calls" in 1..=64;
    /// So many atoms of each predicate are evaluated in search of a negative loop.
    LOOP_PROBES: usize = 2_500, "ground atoms" in 1..=1_000_000;
    /// For evaluating one of those atoms.
    PROBE_BUDGET: u64 = 10_000, "steps" in 100..=1_000_000;
    /// Before a ranking is sought, a predicate is cut out of the call graph if that makes at most
    /// so many.
    COMPOSED_CALLS: usize = 16, "calls" in 0..=1_000;

    // Tabling

    /// So many goals may wait for each other.
    CALL_DEPTH: usize = 600_000, "goals" in 1_000..=10_000_000;
    /// A goal with free arguments whose answer still grows after so many is taken to diverge.
    DIVERGENCE_BUDGET: u64 = 150_000, "steps" in 1_000..=10_000_000;
    /// That budget is so much larger for a goal with bounded arguments, and again on a second try.
    DIVERGENCE_FACTOR: u64 = 30, "times" in 2..=1_000;
    /// From this depth on, a recursion is also tried with those arguments free that change from
    /// call to call.
    GENERALISING_DEPTH: usize = 200, "goals" in 2..=100_000;
    /// How far up the stack the previous call of the same predicate is sought.
    GENERALISING_WINDOW: usize = 32, "goals" in 1..=1_000;
    /// For answering that more general goal.
    GENERALISING_BUDGET: u64 = 40_000, "steps" in 0..=10_000_000;
    /// So many values of a variable are tried one by one where each gives a formula and not a truth
    /// value.
    SYMBOLIC_VALUES: i64 = 64, "values" in 1..=10_000;
    /// How often bounds are propagated through the comparisons around a call.
    BOUND_PASSES: usize = 3, "passes" in 1..=100;
    /// A finished answer with at most so many loses those that the others subsume.
    PRUNED_CASES: usize = 24, "cases" in 0..=1_000;
    /// For finding those cases.
    PRUNING_BUDGET: u64 = 20_000, "steps" in 0..=10_000_000;
    /// A case with at most so many solutions is stored as those, which are the cheapest to compare.
    CASE_POINTS: usize = 8, "points" in 0..=1_000;

    // Acceleration

    /// The first goal of a cycle is accelerated once its answer has grown in more rounds than this.
    LEADER_ACCELERATION_ROUND: u32 = 2, "rounds" in 0..=100;
    /// Likewise for the other goals of the cycle.
    ACCELERATION_ROUND: u32 = 5, "rounds" in 0..=100;
    /// An answer that has grown so often is searched for translations that alternate.
    COMPOUND_ROUND: u32 = 7, "rounds" in 1..=100;
    /// For that search.
    COMPOUND_BUDGET: u64 = 100_000, "steps" in 0..=10_000_000;
    /// That search follows so many maximal runs of one translation each.
    COMPOUND_RUNS: usize = 64, "runs" in 8..=1_000;
    /// A run whose length needs more counts as endless.
    ENDLESS_RUN_BITS: u32 = 40, "bits" in 1..=62;
    /// The most that are kept for one goal.
    TRANSLATIONS: usize = 16, "translations" in 1..=1_000;
    /// For finding the translations of a goal.
    CYCLE_BUDGET: u64 = 40_000, "steps" in 0..=10_000_000;
    /// For applying any number of iterations of one translation to an answer.
    ACCELERATION_BUDGET: u64 = 40_000, "steps" in 0..=10_000_000;

    // Emitting

    /// A query with deeper terms is translated at once, by code that guards its stack.
    SHALLOW_DEPTH: usize = 8, "levels" in 1..=100;
    /// A larger formula is copied onto one guard only. Other guards share an atom for it.
    COPIED_SIZE: u32 = 8, "leaves" in 0..=100;
    /// For resolving the recursive calls of one condition.
    SPECIALISING_BUDGET: u64 = 300_000, "steps" in 0..=100_000_000;
    /// For all conditions together in which that fails.
    FAILED_SPECIALISING_BUDGET: u64 = 600_000, "steps" in 0..=100_000_000;
    /// For splitting the products of one condition on the values of their factors.
    PRODUCT_BUDGET: u64 = 4_000_000, "steps" in 100_000..=100_000_000;
    /// For writing the condition of a task without calls and quantifiers, where a `#cumulative`
    /// becomes its defining formula.
    PRESENCE_BUDGET: u64 = 50_000, "steps" in 0..=10_000_000;
    /// For unfolding the calls of one condition.
    UNFOLDING_BUDGET: u64 = 600_000, "steps" in 0..=100_000_000;
    /// For eliminating a negated quantifier, which is otherwise left to refinement.
    UNIVERSAL_BUDGET: u64 = 400_000, "steps" in 0..=100_000_000;
    /// A larger result is harder to search through than the quantifier is to evaluate on
    /// candidates.
    UNIVERSAL_SIZE: u32 = 4_000, "leaves" in 0..=1_000_000;

    // Refinement

    /// For evaluating one formula on one candidate. Beyond it, the run ends with an error.
    EVALUATION_BUDGET: u64 = 40_000_000, "steps" in 1_000_000..=1_000_000_000;
    /// A search over an unbounded sort that rejects so many in a row is taken not to end.
    REJECTIONS: u64 = 20_000, "candidates" in 100..=100_000_000;
    /// So is one whose rejections in a row take so many steps.
    REJECTION_BUDGET: u64 = 40_000_000, "steps" in 1_000_000..=1_000_000_000;
    /// What evaluation has remembered is dropped at this size.
    MEMO_SIZE: usize = 4_000_000, "nodes and goals" in 1_000..=100_000_000;
    /// So much of a derivation is replayed on symbolic arguments to make a lemma.
    REPLAYED_STEPS: u32 = 400, "calls and quantifiers" in 0..=100_000;
    /// A negated quantifier with more is not replayed, since each of its cases would have to be.
    REPLAYED_CASES: usize = 64, "cases" in 0..=10_000;
    /// For one replay, with the evaluations that it needs.
    REPLAY_BUDGET: u64 = 3_000_000, "steps" in 0..=100_000_000;
    /// For the first call of a predicate with an argument left free. Each failure multiplies it by
    /// four.
    PATTERN_BUDGET: u64 = 100_000, "steps" in 1_000..=1_600_000;
    /// Where that growth ends.
    LAST_PATTERN_BUDGET: u64 = 1_600_000, "steps" in 100_000..=100_000_000;

    // Checking and messages

    /// For deciding one query as it is written, before the checker turns to the compiler's
    /// formulas.
    INTERPRETING_BUDGET: usize = 20_000, "steps" in 0..=100_000_000;
    /// The checker tries each value of a local variable whose sort has at most so many.
    INTERPRETED_VALUES: usize = 2_000, "values" in 0..=1_000_000;
    /// So many are named in one message.
    NAMED_PREDICATES: usize = 6, "predicates" in 1..=100;
    /// A trace gives only the size of a larger formula.
    TRACED_SIZE: u32 = 200, "leaves" in 1..=100_000;
}
