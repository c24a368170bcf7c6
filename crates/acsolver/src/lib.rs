#![doc = include_str!("../README.md")]

mod answer;
mod answers;
mod atoms;
mod consequences;
mod context;
mod equivalence;
mod error;
mod explain;
mod gantt;
mod grounding;
mod loader;
mod options;
mod parameters;
mod picture;
mod program;
mod query;
mod shown;
mod solver;
mod start;
mod statement;
mod summary;
mod symbol;
mod syntax;
mod timeline;
mod tree;
mod verify;

use acsolver_search as search;
use parameters::STACK;

pub use acsolver_ir::{Interrupt, Location, Number, Severity};
pub use acsolver_parser::Dialect;
pub use answer::{Answer, AppliedRule, Binding, Value};
pub use answers::Answers;
pub use consequences::Propagation;
pub use equivalence::Counterexample;
pub use error::{Diagnostic, Error};
pub use explain::{Clash, Explanation, Overload, Reason, ReasonKind};
pub use gantt::Gantt;
pub use grounding::Grounding;
pub use loader::Loader;
pub use options::Options;
pub use program::Program;
pub use query::{Reply, Truth, World};
pub use search::{Bounds, Extreme, OptMode, OptStrategy, Optimum, Progress, Range, Supports};
pub use solver::Solver;
pub use statement::Statement;
pub use summary::{Summary, Verdict};
pub use symbol::Symbol;
#[doc(hidden)]
pub use {acsolver_ir::WarningClass, acsolver_parser::decode, atoms::read_atoms};

/// Runs `work` with room for the recursion over source text, whatever thread the caller is on.
fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK / 8, STACK, work)
}
