//! The example programs lie beside this package's manifest, and its tests solve each of them.

/// Runs the programs of the manual's page on the library.
#[cfg(doctest)]
#[doc = include_str!("../../docs/library.md")]
struct LibraryPage;

/// Runs the programs that the released documentation shows.
#[cfg(doctest)]
#[doc = include_str!("../tests/released/pages.md")]
struct ReleasedPages;
