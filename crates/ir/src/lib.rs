//! The vocabulary that acsolver's stages share.
//!
//! After parsing, a program passes through three forms, from the last of these to the first:
//!
//! 1. [`ground::Program`]: propositional rules, which the engine solves.
//! 2. [`linear::Program`]: such rules, with primitive constraints that hang on their literals.
//! 3. [`hybrid::Program`]: what the grounder makes, with constraints still quantified and defined
//!    predicates still to be unfolded.

mod diagnostic;
pub mod ground;
pub mod hybrid;
mod interrupt;
pub mod linear;
mod number;
mod source;
mod term;

pub use diagnostic::{Diagnostic, Failure, Severity};
pub use interrupt::{Interrupt, Interrupted};
pub use number::Number;
pub use source::{FileId, Location, Sources, Span};
pub use term::{Name, Signature, Term, TermView, Terms};
