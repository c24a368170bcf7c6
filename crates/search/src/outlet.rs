//! Hands the answers of any number of threads to the caller, one at a time.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::{Mutex, MutexGuard, PoisonError};

use acsolver_engine::parallel::lock;
use acsolver_ir::{Failure, Number};

use crate::run::{Occasion, Prepared, Run};
use crate::solution::Solution;
use crate::space::Space;
use crate::tally::Tally;

/// Makes an answer of a solution. Several threads may do that at once.
pub(crate) type Reader<'a, A> = dyn Fn(&Solution<'_>) -> Result<A, Failure> + Sync + 'a;
/// Receives the answers, one at a time, but from any thread.
pub(crate) type Sink<'a, A> = dyn FnMut(A) -> ControlFlow<()> + Send + 'a;

pub(crate) struct Delivery<'a, A> {
    pub(crate) tally: Tally,
    sink: &'a mut Sink<'a, A>,
}

pub(crate) struct Outlet<'a, A> {
    pub(crate) run: &'a Run,
    read: &'a Reader<'a, A>,
    delivery: Mutex<Delivery<'a, A>>,
}

impl<'a, A> Outlet<'a, A> {
    pub(crate) fn new(run: &'a Run, read: &'a Reader<'a, A>, sink: &'a mut Sink<'a, A>) -> Self {
        Self { run, read, delivery: Mutex::new(Delivery { tally: Tally::default(), sink }) }
    }

    /// The answer of a model that is being listed, to be delivered later.
    pub(crate) fn prepare(
        &self,
        space: &mut Space,
        values: Vec<Number>,
        support: Option<&[usize]>,
    ) -> Result<Prepared<A>, Failure> {
        self.run.prepare(space, values, support, Occasion::Listing, self.read)
    }

    /// Reports the model at which the space stands, with these values.
    pub(crate) fn report(
        &self,
        space: &mut Space,
        values: Vec<Number>,
        occasion: Occasion,
    ) -> Result<ControlFlow<()>, Failure> {
        Ok(self.deliver([self.run.prepare(space, values, None, occasion, self.read)?]))
    }

    /// Reports answers, and breaks once the caller or the request has had enough.
    pub(crate) fn deliver(
        &self,
        answers: impl IntoIterator<Item = Prepared<A>>,
    ) -> ControlFlow<()> {
        let Delivery { tally, sink } = &mut *self.lock();
        for prepared in answers {
            if let Some(answer) = tally.admit(self.run, prepared) {
                tally.is_closed |= sink(answer).is_break();
            }
        }
        if tally.is_closed { Break(()) } else { Continue(()) }
    }

    pub(crate) fn lock(&self) -> MutexGuard<'_, Delivery<'a, A>> {
        lock(&self.delivery)
    }

    pub(crate) fn into_tally(self) -> Tally {
        self.delivery.into_inner().unwrap_or_else(PoisonError::into_inner).tally
    }
}
