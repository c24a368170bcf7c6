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
mod source;
mod term;

pub use diagnostic::{Diagnostic, Failure, Severity};
#[doc(hidden)]
pub use graph::Graph;
pub use interrupt::{Interrupt, Interrupted};
pub use number::Number;
#[doc(hidden)]
pub use number::gcd;
pub use source::{FileId, Location, Sources, Span};
pub use term::{Name, Signature, Term, TermView, Terms};
