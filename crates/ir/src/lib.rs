#![doc = include_str!("../README.md")]

mod diagnostic;
#[doc(hidden)]
pub mod global;
mod graph;
pub mod ground;
pub mod hybrid;
mod interrupt;
pub mod linear;
mod number;
mod parameters;
mod source;
mod term;

#[doc(hidden)]
pub use diagnostic::WarningClass;
pub use diagnostic::{Diagnostic, Failure, Severity};
#[doc(hidden)]
pub use graph::Graph;
#[doc(hidden)]
pub use interrupt::Relay;
pub use interrupt::{Interrupt, Interrupted};
pub use number::Number;
#[doc(hidden)]
pub use number::gcd;
pub use source::{FileId, Location, Sources, Span};
pub use term::{Name, Signature, Term, TermView, Terms};

/// The last arm of a match that lists every variant of another crate's `#[non_exhaustive]` enum.
///
/// Our crates pin each other's versions, so the arm is never taken. The compiler demands it, and
/// clippy's `wildcard_enum_match_arm` names the match as soon as the enum gains a variant.
#[doc(hidden)]
#[cold]
#[track_caller]
pub fn unknown_variant() -> ! {
    unreachable!("the crates of acsolver disagree about the variants of an enum")
}
