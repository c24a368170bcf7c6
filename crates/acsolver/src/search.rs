//! From a compiled program to its stream of solutions.
#![allow(dead_code, unused_variables, unreachable_pub, missing_docs)]

mod request;
mod solution;

use std::ops::ControlFlow;

use acsolver_ir::ground::Literal;
use acsolver_ir::hybrid::{self, Expression};
use acsolver_ir::{Diagnostic, Failure, Interrupt, Span};

pub(crate) use request::Request;
pub use request::{OptMode, OptStrategy, Supports};
pub(crate) use solution::{Extreme, Optimum, Range, Solution, Summary};

/// A program that is ready to be solved.
pub(crate) struct Problem {
    /// What the grounder made, without its ground part.
    pub(crate) hybrid: hybrid::Program,
    pub(crate) compiled: acsolver_clp::Compiled,
}

/// Receives the solutions, one at a time, but from any thread.
pub(crate) type Sink<'a> = dyn FnMut(&Solution<'_>) -> ControlFlow<()> + Send + 'a;

fn unsupported<T>() -> Result<T, Failure> {
    Err(Diagnostic::error(Span::NONE, "solving is not supported yet").into())
}

/// Streams the solutions. An interrupt is no failure: the summary records it.
pub(crate) fn solve(
    problem: &Problem,
    request: &Request,
    interrupt: &Interrupt,
    sink: &mut Sink<'_>,
) -> Result<Summary, Failure> {
    unsupported()
}

/// In how many answer sets a consequence holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reasoning {
    Brave,
    Cautious,
}

/// For each literal, whether it is a consequence; `None` if there is no answer set.
/// The request's assumptions choose among the answer sets; costs do not.
pub(crate) fn consequences(
    problem: &Problem,
    request: &Request,
    interrupt: &Interrupt,
    literals: &[Literal],
    reasoning: Reasoning,
) -> Result<Option<Vec<bool>>, Failure> {
    unsupported()
}

/// The truth of each literal as far as it follows without search; `None` on a conflict.
pub(crate) fn propagated(
    problem: &Problem,
    request: &Request,
    interrupt: &Interrupt,
    literals: &[Literal],
) -> Result<Option<Vec<Option<bool>>>, Failure> {
    unsupported()
}

/// For each linear term, its range over the answer sets in which its condition holds, if any.
pub(crate) fn ranges(
    problem: &Problem,
    request: &Request,
    interrupt: &Interrupt,
    terms: &[(Literal, &Expression)],
) -> Result<Vec<Option<Range>>, Failure> {
    unsupported()
}

/// The engine with the theories of one problem. Its models are the views: the selectors of
/// cr-rules are free.
pub(crate) struct Space {}

impl Space {
    /// `keep` lists the literals that will be assumed, beyond those of the request.
    pub(crate) fn new(
        problem: &Problem,
        request: &Request,
        keep: &[Literal],
        interrupt: &Interrupt,
    ) -> Result<Self, Failure> {
        unsupported()
    }

    /// `None` if a model satisfies the literals, and else some of them that no model satisfies.
    pub(crate) fn refute(&mut self, literals: &[Literal]) -> Result<Option<Vec<Literal>>, Failure> {
        unsupported()
    }

    /// Whether a literal holds in the model that was just found.
    pub(crate) fn holds(&self, literal: Literal) -> bool {
        false
    }
}
