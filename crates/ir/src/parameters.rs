//! The form of a table of parameters, and the table of this crate.

/// Declares constants with their units, and checks when they are compiled that each lies in its range.
#[doc(hidden)]
#[macro_export]
macro_rules! parameters {
    ($($(#[$doc:meta])* $name:ident: $type:ty = $value:expr, $unit:literal in $range:expr;)*) => {$(
        $(#[$doc])*
        #[doc = concat!("\n\nIn ", $unit, ".")]
        pub(crate) const $name: $type = {
            let range: std::ops::RangeInclusive<$type> = $range;
            assert!($value >= *range.start() && $value <= *range.end());
            $value
        };
    )*};
}

parameters! {
    /// What a message quotes at most on either side of the start of a span.
    QUOTED_SOURCE: usize = 2000, "bytes" in 100..=100_000;
}
