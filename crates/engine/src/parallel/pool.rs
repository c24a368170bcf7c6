//! Runs workers side by side. Worker 0 is the calling thread, so one worker starts no thread.

use std::sync::{Mutex, OnceLock};

use acsolver_ir::Interrupt;

use super::lock;

/// In bytes. Workers evaluate defined predicates, which recurses on their source text.
const STACK_SIZE: usize = 16 << 20;

/// Calls `work` with the index of each worker, and returns once all have.
///
/// If the system refuses the threads, only worker 0 runs. It must be able to finish alone.
pub fn run(workers: usize, work: impl Fn(usize) + Sync) {
    let builder = rayon::ThreadPoolBuilder::new().stack_size(STACK_SIZE);
    match (workers > 1).then(|| builder.num_threads(workers - 1).build()) {
        Some(Ok(pool)) => pool.in_place_scope(|scope| {
            let work = &work;
            (1..workers).for_each(|worker| scope.spawn(move |_| work(worker)));
            work(0);
        }),
        _ => work(0),
    }
}

/// Runs `task` on one worker for each interrupt. The first result is returned, and raises the other
/// workers' interrupts; their results go to `discard`.
pub fn race<T: Send>(
    stops: &[Interrupt],
    task: impl Fn(usize) -> T + Sync,
    discard: impl Fn(T) + Sync,
) -> T {
    let (winner, result) = (OnceLock::new(), Mutex::new(None));
    run(stops.len(), |worker| {
        let finished = task(worker);
        if winner.set(worker).is_err() {
            return discard(finished);
        }
        let losers = stops.iter().enumerate().filter(|&(other, _)| other != worker);
        losers.for_each(|(_, stop)| stop.raise());
        *lock(&result) = Some(finished);
    });
    lock(&result).take().expect("worker 0 always runs")
}

/// A number that tells the threads of a pool apart, for buffers of their own. It need not be the
/// index that the thread's work was given.
pub fn worker_index() -> usize {
    rayon::current_thread_index().map_or(0, |index| index + 1)
}
