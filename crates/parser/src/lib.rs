#![doc = include_str!("../README.md")]

pub mod aspif;
pub mod ast;
mod complement;
mod constants;
mod construct;
mod decode;
mod detect;
mod dialect;
mod facts;
mod grammar;
mod lower;
mod lparse;
mod parameters;
mod program;
mod reader;
mod sparc;
mod split;
#[doc(hidden)]
pub mod stack;
mod syntax_error;
mod table;

pub use acsolver_ir as ir;
#[doc(hidden)]
pub use complement::Complement;
pub use decode::{Decoded, decode};
pub use dialect::Dialect;
pub use program::{Options, Parsed, parse};
