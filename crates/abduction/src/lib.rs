//! Minimal abductive supports and preferences for CR-Prolog, in parallel.

/// Which sets of cr-rules count as minimal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Supports {
    /// Those of which no proper subset restores coherence.
    #[default]
    Subset,
    /// Those with the fewest rules.
    Cardinality,
}
