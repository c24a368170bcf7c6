//! What solvers on several threads have in common: a pool, a queue of guiding paths, and a channel
//! for learnt clauses. Only our own crates use it.

mod exchange;
mod paths;
mod pool;
mod queue;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub use exchange::Exchange;
pub use paths::GuidingPaths;
pub use pool::{race, run, worker_index};
pub use queue::WorkQueue;

/// Locks a mutex even if a worker has panicked with it; the pool passes that panic on.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
