//! Parts of a search, which busy workers give to idle ones.
//!
//! A worker splits its part only while another waits, so nothing is divided as long as all are
//! busy. The search is complete once no part waits and none is being worked on.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, PoisonError};

use crossbeam::utils::CachePadded;

use super::lock;

/// The parts of one search. Any number of workers may come to it, at any time.
pub struct WorkQueue<T> {
    state: Mutex<State<T>>,
    changed: Condvar,
    /// Busy workers read these two at each model, so they are kept outside the lock.
    is_wanted: CachePadded<AtomicBool>,
    is_cancelled: AtomicBool,
}

struct State<T> {
    waiting: VecDeque<T>,
    /// The parts that wait or are being worked on.
    unfinished: usize,
    idle_workers: usize,
}

/// Cancels a search that is not complete when a worker leaves it, by a break, a failure or a panic.
/// The others would wait for that worker's part in vain.
pub struct CancelOnDrop<'a, T>(&'a WorkQueue<T>);

impl<T> WorkQueue<T> {
    /// A search that is not divided yet.
    pub fn new(whole: T) -> Self {
        Self::of([whole])
    }

    /// A search that starts as these parts.
    pub fn of(parts: impl IntoIterator<Item = T>) -> Self {
        let waiting = VecDeque::from_iter(parts);
        let state = Mutex::new(State { unfinished: waiting.len(), waiting, idle_workers: 0 });
        let (changed, is_wanted, is_cancelled) = Default::default();
        Self { state, changed, is_wanted, is_cancelled }
    }

    /// A guard for each worker to hold.
    pub fn cancel_on_drop(&self) -> CancelOnDrop<'_, T> {
        CancelOnDrop(self)
    }

    /// Waits for the oldest part, or until the search is complete or cancelled.
    pub fn take(&self) -> Option<T> {
        let mut state = lock(&self.state);
        state.idle_workers += 1;
        self.publish_demand(&state);
        let must_wait = |state: &mut State<T>| {
            state.waiting.is_empty() && state.unfinished > 0 && !self.is_cancelled()
        };
        state = self.changed.wait_while(state, must_wait).unwrap_or_else(PoisonError::into_inner);
        state.idle_workers -= 1;
        let part = if self.is_cancelled() { None } else { state.waiting.pop_front() };
        self.publish_demand(&state);
        part
    }

    /// Takes note that a part which was taken is searched, but for what was given away.
    pub fn finish(&self) {
        let mut state = lock(&self.state);
        state.unfinished -= 1;
        if state.unfinished == 0 {
            self.changed.notify_all();
        }
    }

    /// Adds a part that the caller has split off its own.
    pub fn give(&self, part: T) {
        let mut state = lock(&self.state);
        debug_assert!(state.unfinished > 0, "the giver has a part");
        state.waiting.push_back(part);
        state.unfinished += 1;
        self.publish_demand(&state);
        self.changed.notify_one();
    }

    /// Whether more workers wait than parts do.
    #[inline]
    pub fn is_wanted(&self) -> bool {
        self.is_wanted.load(Relaxed)
    }

    /// Ends the search: no more parts are handed out, and workers should drop theirs.
    pub fn cancel(&self) {
        let _state = lock(&self.state);
        self.is_cancelled.store(true, Relaxed);
        self.changed.notify_all();
    }

    /// Whether workers should drop their parts.
    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Relaxed)
    }

    /// Whether every part has been searched to its end.
    pub fn is_complete(&self) -> bool {
        lock(&self.state).unfinished == 0
    }

    fn publish_demand(&self, state: &State<T>) {
        self.is_wanted.store(state.idle_workers > state.waiting.len(), Relaxed);
    }
}

impl<T> Drop for CancelOnDrop<'_, T> {
    fn drop(&mut self) {
        if !self.0.is_complete() {
            self.0.cancel();
        }
    }
}
