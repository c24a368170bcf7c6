//! Streams the answer sets, each once, from any number of threads.
//!
//! Workers take the parts of an enumeration from one queue. Supports that are minimal by inclusion
//! are first found with [`blocking`] clauses, and [cube by cube](conquer) once those clauses have
//! become the main cost. The answers of one support, and all answers where the solver's models are
//! just the answer sets, are divided by guiding paths.

mod blocking;
mod conquer;
mod cube;
mod found;
mod lister;
mod mcs;
mod shared;
mod turns;
mod worker;

use std::num::NonZeroUsize;
use std::sync::{Mutex, OnceLock};

use acsolver_engine::parallel::{self, lock};
use acsolver_ir::Failure;
use acsolver_ir::ground::Literal;

use crate::{Abduction, Backend, Step};
use shared::Shared;
use worker::Worker;

/// What tells answers apart.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Answers<'a> {
    /// These literals, which together with the selectors determine all other atoms.
    Determined(&'a [Literal]),
    /// These literals, though the other atoms may vary.
    Projected(&'a [Literal]),
}

/// How an enumeration ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// Whether every answer was visited. If not, the visitor or the interrupt ended it.
    pub complete: bool,
    /// The counters of the workers' solvers, one solver after another.
    pub statistics: Vec<(&'static str, u64)>,
}

impl<'a, S: Backend> Abduction<'a, S> {
    /// Calls `visit` once for each answer, with a solver that stands at it and one of its supports.
    ///
    /// The calls come from up to `threads` threads at once, and a few may follow one that breaks.
    /// The answers do not depend on the number of threads; with one, neither does their order.
    pub fn enumerate(
        self,
        answers: Answers<'_>,
        threads: NonZeroUsize,
        visit: impl Fn(&mut S, &[usize]) -> Step + Sync,
    ) -> Result<Report, Failure> {
        let _span = tracing::info_span!("supports", threads).entered();
        let mut shared = self.share(answers, threads.get());
        let (statistics, failure) = (Mutex::new(Vec::new()), OnceLock::new());
        loop {
            let stop = &shared.abduction.stop;
            parallel::run(threads.get(), |index| {
                let _leaving = shared.queue.cancel_on_drop();
                let ended = Worker::new(&shared, index).and_then(|mut worker| {
                    let ended = worker.resume(&shared, &mut |solver, support| {
                        visit(solver, support).inspect(|flow| {
                            if flow.is_break() {
                                stop.raise();
                            }
                        })
                    });
                    lock(&statistics).extend(worker.statistics());
                    ended
                });
                match ended {
                    Ok(_) | Err(Failure::Interrupted(_)) if shared.is_outnumbered() => return,
                    Ok(_) | Err(Failure::Interrupted(_)) => {}
                    Err(other) => drop(failure.set(other)),
                }
                // Others may be building a solver, or be in a search that does not pause.
                stop.raise();
            });
            if !shared.go_over_to_projection() {
                break;
            }
        }
        let complete = shared.queue.is_complete();
        match failure.into_inner() {
            Some(failure) if !complete => Err(failure),
            _ => Ok(Report { complete, statistics: std::mem::take(&mut lock(&statistics)) }),
        }
    }

    /// The answers of [`enumerate`](Self::enumerate) on one thread, for a caller that pulls them.
    #[doc(hidden)]
    pub fn into_listing(self, answers: Answers<'_>) -> Result<Listing<'a, S>, Failure> {
        let shared = self.share(answers, 1);
        Ok(Listing { worker: Worker::new(&shared, 0)?, shared, statistics: Vec::new() })
    }

    fn share(self, answers: Answers<'_>, workers: usize) -> Shared<'a, S> {
        let (Answers::Determined(identity) | Answers::Projected(identity)) = answers;
        Shared::new(self, identity.to_vec(), matches!(answers, Answers::Projected(_)), workers)
    }
}

/// An enumeration that its caller drives.
pub struct Listing<'a, S> {
    shared: Shared<'a, S>,
    worker: Worker<S>,
    /// The counters of a worker that has been replaced.
    statistics: Vec<(&'static str, u64)>,
}

/// Only the engine can go on with a listing of models that has been broken off.
impl<S: Backend + std::borrow::BorrowMut<acsolver_engine::Solver>> Listing<'_, S> {
    /// What `read` makes of the next answer and one of its supports.
    pub fn next<T>(
        &mut self,
        mut read: impl FnMut(&mut S, &[usize]) -> Result<T, Failure>,
    ) -> Result<Option<T>, Failure> {
        let mut answer = None;
        loop {
            let ended = self.worker.resume(&self.shared, &mut |solver, support| {
                answer = Some(read(solver, support)?);
                Ok(std::ops::ControlFlow::Break(()))
            });
            match ended {
                Err(Failure::Interrupted(_)) if self.shared.go_over_to_projection() => {
                    let worker = Worker::new(&self.shared, 0)?;
                    self.statistics
                        .extend(std::mem::replace(&mut self.worker, worker).statistics());
                }
                ended => return ended.map(|_| answer),
            }
        }
    }

    /// The counters of its solvers, one after another.
    pub fn statistics(&self) -> Vec<(&'static str, u64)> {
        [self.statistics.clone(), self.worker.statistics()].concat()
    }
}
