//! Parsers for AC(C), clingo, lparse and SPARC programs, and for aspif.

pub mod aspif;
pub mod ast;
mod decode;
mod dialect;
mod facts;
mod grammar;
mod lower;
mod program;
mod reader;
mod split;
mod syntax_error;

pub use decode::{Decoded, decode};
pub use dialect::Dialect;
pub use program::{Options, Parsed, parse};
