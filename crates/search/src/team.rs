//! Lists answers on several threads.
//!
//! Where answers come microseconds apart, taking turns at the reporter would cost more than finding
//! them. So each thread gathers batches, and a timer hands over those that are left waiting.

use std::num::NonZeroUsize;
use std::ops::ControlFlow::{self, Continue};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard};
use std::time::Duration;

use acsolver_abduction::{Abduction, Answers, CrRules, Role, Step};
use acsolver_ir::{Failure, Interrupt};
use crossbeam::channel::{RecvTimeoutError, bounded};
use crossbeam::utils::CachePadded;

use crate::portfolio::lock;
use crate::reporter::{Answer, Reporter};
use crate::valuations::list_valuations;
use crate::{Space, Supports, listing};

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
    /// Whether the timer runs, without which no answer may wait.
    is_timed: AtomicBool,
}

/// Tells the threads of a team apart: the first is the caller's, and the rest are a pool.
pub fn thread_index() -> usize {
    rayon::current_thread_index().map_or(0, |index| index + 1)
}

/// Lists the answers support by support, and returns whether none is left. `stop` is the interrupt
/// of the abduction.
pub(crate) fn by_supports(
    abduction: Abduction<'_, Space>,
    reporter: &Reporter<'_>,
    stop: &Interrupt,
) -> Result<bool, Failure> {
    let problem = reporter.problem;
    let identity = listing::identity(problem, reporter.request);
    let answers = match problem.is_hybrid() || reporter.request.project {
        true => Answers::Projected(&identity),
        false => Answers::Determined(&identity),
    };
    let cores = || (reporter.wanted() != 1).then(|| std::thread::available_parallelism().ok())?;
    let threads = reporter.request.threads.or_else(cores).unwrap_or(NonZeroUsize::MIN);
    list(abduction, answers, threads, reporter, stop, |space, support, batches| {
        Ok(batches.add(reporter.prepare(space, support.to_vec())?))
    })
}

/// Lists the answers of a space, and returns whether none is left. `build` makes a space with the
/// same models for each further thread.
pub(crate) fn by_branches(
    space: Space,
    threads: NonZeroUsize,
    reporter: &Reporter<'_>,
    interrupt: &Interrupt,
    build: impl Fn(usize, &Interrupt) -> Result<Space, Failure> + Send + Sync,
) -> Result<bool, Failure> {
    let projection = listing::projection(&space, reporter.problem, reporter.request);
    let part = listing::part(&space, projection.as_deref(), reporter);
    let answers = projection.as_deref().map_or(Answers::Determined(&[]), Answers::Projected);
    // The cr-rules have had their say in the spaces, so no more are to be applied.
    let (rules, first, stop) = (CrRules::new(), Mutex::new(Some(space)), interrupt.child());
    let abduction = Abduction::new(&rules, Supports::Subset, &stop, |role, stop| match role {
        Role::Member(member @ 1..) => build(member, stop),
        _ => Ok(lock(&first).take().expect("without cr-rules, a member has one solver")),
    })?;
    list(abduction, answers, threads, reporter, &stop, |space, _, batches| match &part {
        Some(part) => list_valuations(space, reporter, part),
        None => Ok(batches.add(reporter.prepare(space, reporter.support(space))?)),
    })
}

fn list(
    abduction: Abduction<'_, Space>,
    answers: Answers<'_>,
    threads: NonZeroUsize,
    reporter: &Reporter<'_>,
    stop: &Interrupt,
    visit: impl Fn(&mut Space, &[usize], &Batches<'_, '_>) -> Step + Sync,
) -> Result<bool, Failure> {
    let by_thread = (0..threads.get()).map(|_| Default::default()).collect();
    let batches = &Batches { reporter, by_thread, is_timed: false.into() };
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
        batches.is_timed.store(is_timed, Ordering::Relaxed);
        abduction.enumerate(answers, threads, |space, support| visit(space, support, batches))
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

    fn add(&self, answer: Answer) -> ControlFlow<()> {
        let mut batch = self.batch(thread_index());
        batch.answers.push(answer);
        batch.found += 1;
        let may_wait = self.is_timed.load(Ordering::Relaxed);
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
