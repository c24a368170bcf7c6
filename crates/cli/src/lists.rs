//! Lists as text.

use std::fmt::{self, Display};

/// The items with a separator between them.
pub(crate) fn joined<T: Display>(items: &[T], separator: &'static str) -> impl Display {
    fmt::from_fn(move |f| {
        let separators = std::iter::once("").chain(std::iter::repeat(separator));
        separators.zip(items).try_for_each(|(separator, item)| write!(f, "{separator}{item}"))
    })
}
