//! Gathers the answers of each thread in batches.
//!
//! Where answers come microseconds apart, taking turns at the outlet would cost more than finding
//! them. A timer hands over the answers that are left waiting.

use std::ops::ControlFlow::{self, Continue};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard};
use std::time::Duration;

use acsolver_engine::parallel::{lock, worker_index};
use crossbeam::channel::{RecvTimeoutError, bounded};
use crossbeam::utils::CachePadded;

use crate::outlet::Outlet;
use crate::parameters::{BATCH_GROWTH, BATCH_WAIT, LARGEST_BATCH};
use crate::run::Prepared;

struct Batch<A> {
    answers: Vec<Prepared<A>>,
    found: usize,
}

pub(crate) struct Batches<'a, 'o, A> {
    outlet: &'a Outlet<'o, A>,
    by_thread: Vec<CachePadded<Mutex<Batch<A>>>>,
    /// Whether the timer runs, without which no answer may wait.
    is_timed: AtomicBool,
}

impl<'a, 'o, A: Send> Batches<'a, 'o, A> {
    /// Runs a listing on so many threads. `stop` is called if the outlet closes between two answers.
    pub(crate) fn during<T>(
        outlet: &'a Outlet<'o, A>,
        threads: usize,
        stop: impl Fn() + Send,
        list: impl FnOnce(&Self) -> T,
    ) -> T {
        let empty = |_| Mutex::new(Batch { answers: Vec::new(), found: 0 }).into();
        let by_thread = (0..threads).map(empty).collect();
        let batches = &Self { outlet, by_thread, is_timed: false.into() };
        let result = std::thread::scope(|scope| {
            let (_running, ended) = bounded::<()>(0);
            let timer = move || {
                let wait = Duration::from_millis(BATCH_WAIT);
                while ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                    if batches.flush().is_break() {
                        stop();
                    }
                }
            };
            let is_timed =
                threads > 1 && std::thread::Builder::new().spawn_scoped(scope, timer).is_ok();
            batches.is_timed.store(is_timed, Ordering::Relaxed);
            list(batches)
        });
        let _ = batches.flush();
        result
    }

    pub(crate) fn add(&self, answer: Prepared<A>) -> ControlFlow<()> {
        let mut batch = self.batch(worker_index());
        batch.answers.push(answer);
        batch.found += 1;
        let may_wait = self.is_timed.load(Ordering::Relaxed);
        if may_wait && batch.answers.len() < LARGEST_BATCH.min(batch.found / BATCH_GROWTH) {
            return Continue(());
        }
        self.outlet.deliver(batch.answers.drain(..))
    }

    fn batch(&self, thread: usize) -> MutexGuard<'_, Batch<A>> {
        lock(&self.by_thread[thread % self.by_thread.len()])
    }

    fn flush(&self) -> ControlFlow<()> {
        (0..self.by_thread.len())
            .try_for_each(|thread| self.outlet.deliver(self.batch(thread).answers.drain(..)))
    }
}
