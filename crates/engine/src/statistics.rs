//! The counters of a search.

macro_rules! counters {
    ($($(#[$doc:meta])* $field:ident $(=> $name:literal)?,)*) => {
        #[derive(Default)]
        pub(crate) struct Counters {
            $($(#[$doc])* pub(crate) $field: u64,)*
        }

        impl Counters {
            /// Those that have a name.
            pub(crate) fn list(&self) -> Vec<(&'static str, u64)> {
                vec![$($(($name, self.$field),)?)*]
            }
        }
    };
}

counters! {
    choices => "choices",
    conflicts => "conflicts",
    propagations => "propagations",
    restarts => "restarts",
    learnt_lits => "learnt literals",
    deleted => "deleted clauses",
    vivified => "vivified clauses",
    imported => "imported clauses",
    /// An estimate of the cache lines visited: a clock that runs alike on every machine.
    ticks,
}

/// The counters by which a caller can tell where a search spends its time.
#[derive(Clone, Copy, Debug)]
pub struct Work {
    /// An estimate of the cache lines visited.
    pub ticks: u64,
    /// Propagated literals.
    pub propagations: u64,
    /// Conflicts.
    pub conflicts: u64,
}
