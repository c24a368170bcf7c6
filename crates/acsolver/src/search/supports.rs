//! Lists the answers of a program with cr-rules support by support, on several threads.
//!
//! Where answers come microseconds apart, taking turns at the reporter would cost more than finding
//! them. So each thread gathers batches, and a timer hands over those that are left waiting.

use std::num::NonZeroUsize;
use std::ops::ControlFlow::{self, Continue};
use std::sync::{Mutex, MutexGuard};
use std::time::Duration;

use acsolver_abduction::{Abduction, Answers};
use acsolver_ir::{Failure, Interrupt};
use crossbeam::channel::{RecvTimeoutError, bounded};
use crossbeam::utils::CachePadded;

use super::Space;
use super::portfolio::lock;
use super::reporter::Reporter;
use crate::Answer;

const LARGEST_BATCH: usize = 256;
/// A batch has at most one answer for so many that its thread has found.
const GROWTH: usize = 64;
const LONGEST_WAIT: Duration = Duration::from_millis(20);

#[derive(Default)]
struct Batch {
    answers: Vec<Answer>,
    found: usize,
}

struct Batches<'a, 'r> {
    reporter: &'a Reporter<'r>,
    by_thread: Vec<CachePadded<Mutex<Batch>>>,
}

/// Returns whether no answer is left. `stop` is the interrupt of the abduction.
pub(super) fn list(
    abduction: Abduction<'_, Space>,
    reporter: &Reporter<'_>,
    stop: &Interrupt,
) -> Result<bool, Failure> {
    let problem = reporter.problem;
    let regular: Vec<_> = problem.hybrid.regular.iter().map(|atom| atom.positive()).collect();
    let answers = match problem.is_hybrid() {
        true => Answers::Projected(&regular),
        false => Answers::Determined(&regular),
    };
    let cores = || (reporter.wanted() != 1).then(|| std::thread::available_parallelism().ok())?;
    let threads = reporter.request.threads.or_else(cores).unwrap_or(NonZeroUsize::MIN);
    let by_thread = (0..threads.get()).map(|_| Default::default()).collect();
    let batches = &Batches { reporter, by_thread };
    let report = std::thread::scope(|scope| {
        let (_running, ended) = bounded::<()>(0);
        let timer = move || {
            while ended.recv_timeout(LONGEST_WAIT) == Err(RecvTimeoutError::Timeout) {
                if batches.flush().is_break() {
                    stop.raise();
                }
            }
        };
        let is_timed =
            threads.get() > 1 && std::thread::Builder::new().spawn_scoped(scope, timer).is_ok();
        abduction.enumerate(answers, threads, |space, support| {
            Ok(batches.add(reporter.prepare(space, support)?, is_timed))
        })
    });
    let _ = batches.flush();
    let report = report?;
    reporter.count(report.statistics);
    if !report.complete && !reporter.is_closed() {
        stop.check()?;
    }
    Ok(report.complete && !reporter.is_closed())
}

impl Batches<'_, '_> {
    fn batch(&self, thread: usize) -> MutexGuard<'_, Batch> {
        lock(&self.by_thread[thread % self.by_thread.len()])
    }

    fn add(&self, answer: Answer, may_wait: bool) -> ControlFlow<()> {
        let mut batch = self.batch(rayon::current_thread_index().map_or(0, |index| index + 1));
        batch.answers.push(answer);
        batch.found += 1;
        if may_wait && batch.answers.len() < LARGEST_BATCH.min(batch.found / GROWTH) {
            return Continue(());
        }
        self.reporter.list_all(batch.answers.drain(..))
    }

    fn flush(&self) -> ControlFlow<()> {
        (0..self.by_thread.len())
            .try_for_each(|thread| self.reporter.list_all(self.batch(thread).answers.drain(..)))
    }
}
