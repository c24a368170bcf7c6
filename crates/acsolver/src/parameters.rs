//! The numbers that tune this crate. None of them changes an answer.
//!
//! Each has its unit, and the range in which it makes sense. The measures of a picture are with the
//! code that draws it.

/// Bytes of stack for recursion over source text of the deepest allowed nesting. At least 32 MiB.
pub(crate) const STACK: usize = 32 << 20;

/// Reference counts that the answers of one search are spread over, so that threads seldom share
/// one. 1 to 256.
pub(crate) const HANDLES: usize = 16;

/// Facts that may be false can make grounding much larger, or endless. `explain` gives an attempt
/// this many times the steps that the program took as it stands. 2 to 100.
pub(crate) const SOFT_FACTS_FACTOR: u64 = 30;

/// The steps that such an attempt gets at least. Each may take 100 bytes. 10^5 to 10^7.
pub(crate) const SOFT_FACTS_LEAST_STEPS: u64 = 1 << 20;

/// Conflicts that `explain` spends on single instances where switching those hides a resource from
/// the solver, before it takes the resource's statements whole. 100 to 10^6.
pub(crate) const INSTANCE_CONFLICTS: u64 = 5_000;

/// Conflicts that `explain` spends on a minimal set where an overload already tells why. A few jobs
/// less may still not fit, for no reason but a pigeonhole. 10^4 to 10^7.
pub(crate) const OVERLOAD_CONFLICTS: u64 = 50_000;

/// Theory conflicts that an explanation looks for. 1 to 1,000.
pub(crate) const CONFLICTS_SOUGHT: usize = 48;

/// Theory conflicts after the first that an explanation prints, as their sums. 0 to 10.
pub(crate) const CONFLICTS_PRINTED: usize = 4;

/// Instances of one statement up to which an explanation gives each a line. 1 to 20.
pub(crate) const UNFOLDED_INSTANCES: usize = 6;

/// Characters in a line of the jobs of an overload. 40 to 200.
pub(crate) const LINE_WIDTH: usize = 78;
