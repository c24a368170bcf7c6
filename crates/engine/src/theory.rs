//! The interface through which other solvers take part in the search.
//!
//! It is that of DPLL(T) with lazy explanations (Nieuwenhuis, Oliveras and Tinelli, 2006).

use std::any::Any;
use std::marker::PhantomData;

use crate::{Assignment, Context, Lit};

/// A watched literal has become true.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Event {
    /// The literal.
    pub lit: Lit,
    /// What was given to [`Context::watch`].
    pub payload: u32,
}

/// Proof that the [`Context`] has recorded a conflict or a failure. Return it at once.
#[derive(Debug)]
pub struct Stop(pub(crate) ());

/// The handle of a theory within the solver that it was added to.
#[derive(Debug)]
pub struct TheoryId<T>(pub(crate) usize, pub(crate) PhantomData<fn() -> T>);

impl<T> Clone for TheoryId<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for TheoryId<T> {}

/// A solver for constraints that clauses do not express.
///
/// The trail is in the order of levels, and all theories reach a common fixpoint before each
/// decision. Clauses propagate first, then the theories in the order in which they were added;
/// after any implication the round starts again.
///
/// A theory may mention only *frozen* variables: those that it watches or has passed to
/// [`Context::freeze`], and all that were made after translation. Others may be eliminated, and
/// then stay unassigned during search.
pub trait Theory: Any + Send {
    /// Takes in the watched literals that have become true, in the order of the trail, and draws
    /// consequences. It is called when there are events or [`has_work`](Self::has_work) holds.
    ///
    /// Each true watched literal is delivered once, the theory's own implications included. After
    /// an `Err` the current level is always undone, so the remaining events can be dropped.
    ///
    /// Tag changes of state with [`Assignment::level`]: levels without events are skipped.
    fn propagate(&mut self, events: &[Event], cx: &mut Context<'_>) -> Result<(), Stop>;

    /// Whether to call [`propagate`](Self::propagate) even without events. It is asked in every
    /// round, so it must be cheap, and `propagate` must end it in finitely many calls.
    fn has_work(&self) -> bool {
        false
    }

    /// Appends to `reason` true literals that together imply `lit`, for which [`Context::imply`]
    /// was called with `token`. They must all have been true at the time of that call.
    ///
    /// It may be asked many times, until the level of that call is undone. If `lit` was false, it
    /// is asked as soon as the theory has returned, before any [`undo`](Self::undo).
    fn explain(&mut self, lit: Lit, token: u32, assignment: &Assignment, reason: &mut Vec<Lit>);

    /// Takes back what was done at levels above `level`. It may be left out if the theory was not
    /// called at such a level.
    fn undo(&mut self, level: u32);

    /// Judges an assignment at a fixpoint, in which every decidable variable has a value and which
    /// the earlier theories have accepted.
    ///
    /// To reject it, report a conflict or add a false clause. To split, make a decidable variable
    /// or imply a literal; the search then goes on and asks again. Doing neither accepts it.
    fn check(&mut self, cx: &mut Context<'_>) -> Result<(), Stop> {
        let _ = cx;
        Ok(())
    }

    /// May replace the heuristic's next decision by an unassigned literal, such as the sign of
    /// `proposed` that the theory's current solution satisfies. The first theory to answer wins.
    /// Assumptions, preferred literals and signs set by `#heuristic` are not offered.
    fn decide(&mut self, proposed: Lit, assignment: &Assignment) -> Option<Lit> {
        let _ = (proposed, assignment);
        None
    }

    /// Appends counters to those of [`Solver::statistics`](crate::Solver::statistics).
    fn statistics(&self, statistics: &mut Vec<(&'static str, u64)>) {
        let _ = statistics;
    }
}
