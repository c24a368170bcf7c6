//! The threads of an enumeration, and what they have in common.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use acsolver_ir::Failure;
use rustc_hash::FxHashSet;

use super::tasks::Tasks;
use super::{Answers, Report};
use crate::{Abduction, Backend, Step};

/// Going by supports is given up once answers have come back this many times each.
const REPEATS: usize = 8;
/// That takes two more solvers, which a few repeats are not worth.
const FREE_REPEATS: usize = 64;

pub(super) type Visitor<'a, S> = dyn Fn(&mut S, &[usize]) -> Step + Sync + 'a;

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Why all members stop. The first reason counts.
enum Ending {
    Complete,
    /// The visitor has had enough, or the interrupt is raised.
    Dismissed,
    Failed(Failure),
}

/// The answers so far, as bit sets. It is used only where two supports may share an answer.
#[derive(Default)]
struct Seen {
    answers: FxHashSet<Box<[u64]>>,
    repeats: usize,
}

pub(super) struct Team<'a, S> {
    pub(super) abduction: &'a Abduction<'a, S>,
    pub(super) answers: Answers<'a>,
    pub(super) size: usize,
    pub(super) tasks: Tasks,
    visit: &'a Visitor<'a, S>,
    seen: Mutex<Seen>,
    /// Supports far outnumber answers. Members then leave between two answers.
    crowded: AtomicBool,
    /// Whether they have come back to find the rest, without going through its supports.
    pub(super) by_projection: bool,
    ending: Mutex<Option<Ending>>,
    statistics: Mutex<Vec<(&'static str, u64)>>,
}

impl<'a, S: Backend> Team<'a, S> {
    pub(super) fn new(
        abduction: &'a Abduction<'a, S>,
        answers: Answers<'a>,
        visit: &'a Visitor<'a, S>,
        size: usize,
    ) -> Self {
        let (seen, crowded, by_projection, ending, statistics) = Default::default();
        let tasks = Tasks::new();
        Self {
            abduction,
            answers,
            size,
            tasks,
            visit,
            seen,
            crowded,
            by_projection,
            ending,
            statistics,
        }
    }

    /// Runs `work` for each member, the first on this thread.
    pub(super) fn run(&self, work: impl Fn(usize) -> Result<(), Failure> + Sync) {
        let serve = |index: usize| {
            let _departure = Departure(self);
            work(index).unwrap_or_else(|failure| self.end(Ending::Failed(failure)));
        };
        acsolver_engine::parallel::run(self.size, serve);
    }

    /// A solver in which nothing is blocked: for the candidates, or by projection for the answer sets.
    pub(super) fn solver(&self, member: usize) -> Result<S, Failure> {
        match self.by_projection {
            true => self.abduction.solver(member, &self.abduction.stop),
            false => self.abduction.candidates(member, &self.abduction.stop),
        }
    }

    /// Takes in the counters of a solver that is done.
    pub(super) fn count(&self, solver: &S) {
        lock(&self.statistics).extend(solver.statistics());
    }

    pub(super) fn end_task(&self) {
        if self.tasks.end() {
            self.end(Ending::Complete);
        }
    }

    fn end(&self, ending: Ending) {
        lock(&self.ending).get_or_insert(ending);
        self.abduction.stop.raise();
    }

    /// Whether members should leave.
    pub(super) fn is_leaving(&self) -> bool {
        self.crowded.load(Ordering::Relaxed) || self.abduction.stop.is_raised()
    }

    /// Records an answer, and tells whether it is new.
    pub(super) fn is_new(&self, answer: Box<[u64]>) -> bool {
        let mut seen = lock(&self.seen);
        let new = seen.answers.insert(answer);
        seen.repeats += usize::from(!new);
        if !self.by_projection && seen.repeats > FREE_REPEATS + REPEATS * seen.answers.len() {
            self.crowded.store(true, Ordering::Relaxed);
        }
        new
    }

    pub(super) fn visit(&self, solver: &mut S, support: &[usize]) -> Step {
        self.abduction.interrupt.check()?;
        let flow = (self.visit)(solver, support)?;
        if flow.is_break() {
            self.end(Ending::Dismissed);
        }
        Ok(flow)
    }

    /// Whether the members have left because supports far outnumber answers. If so, they are to
    /// start again, and find the answers that are not seen yet by projection.
    pub(super) fn regroup(&mut self) -> bool {
        self.by_projection = self.crowded.swap(false, Ordering::Relaxed) && !self.is_leaving();
        self.tasks = Tasks::new();
        self.by_projection
    }

    pub(super) fn finish(self) -> Result<Report, Failure> {
        let ending = lock(&self.ending).take().unwrap_or(Ending::Dismissed);
        let complete = match ending {
            Ending::Complete => true,
            Ending::Dismissed | Ending::Failed(Failure::Interrupted(_)) => false,
            Ending::Failed(failure) => return Err(failure),
        };
        Ok(Report { complete, statistics: std::mem::take(&mut lock(&self.statistics)) })
    }
}

/// Keeps the others from waiting for a member that has left, even by a panic.
struct Departure<'a, S>(&'a Team<'a, S>);

impl<S> Drop for Departure<'_, S> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.abduction.stop.raise();
        }
        self.0.tasks.dismiss();
    }
}
