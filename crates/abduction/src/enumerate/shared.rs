//! What the workers of an enumeration have in common.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use acsolver_engine::parallel::{WorkQueue, lock};
use acsolver_engine::{Exchange, Lit};
use acsolver_ir::ground::Literal;
use acsolver_ir::{Failure, Interrupted};
use rustc_hash::FxHashSet;

use super::cube::Cube;
use super::found::FoundSupports;
use crate::abduction::Regime;
use crate::parameters::{FREE_REPEATS, REPEATS_PER_ANSWER};
use crate::rules::Support;
use crate::{Abduction, Backend};

/// A part of an enumeration.
pub(super) enum Part {
    /// A place among the workers that search for all supports side by side, with its end of their
    /// channel for learnt clauses.
    Portfolio(Option<Exchange>),
    Cube(Cube),
    Branch(Branch),
}

/// The models in which a guiding path holds.
#[derive(Default)]
pub(super) struct Branch {
    pub(super) path: Vec<Lit>,
    /// The support that they all have, if it is known.
    pub(super) support: Option<Support>,
}

/// The answers so far, as bit sets. It is used only where two supports may share an answer.
#[derive(Default)]
struct Seen {
    answers: FxHashSet<Box<[u64]>>,
    repeats: usize,
}

pub(super) struct Shared<'a, S> {
    pub(super) abduction: Abduction<'a, S>,
    /// The literals that tell answers apart, and whether other atoms may vary under them.
    pub(super) identity: Vec<Literal>,
    pub(super) is_projected: bool,
    pub(super) queue: WorkQueue<Part>,
    pub(super) found: FoundSupports,
    seen: Mutex<Seen>,
    is_outnumbered: AtomicBool,
    /// Whether the workers have started again, to find the unseen answers by projection.
    pub(super) by_projection: bool,
}

impl<'a, S: Backend> Shared<'a, S> {
    pub(super) fn new(
        abduction: Abduction<'a, S>,
        identity: Vec<Literal>,
        is_projected: bool,
        workers: usize,
    ) -> Self {
        let queue = match abduction.regime {
            Regime::Subset if workers == 1 => WorkQueue::new(Part::Portfolio(None)),
            Regime::Subset => {
                let ends = Exchange::among(workers).into_iter();
                WorkQueue::of(
                    ends.map(|end| Part::Portfolio(Some(end.over(abduction.common_vars)))),
                )
            }
            Regime::Standard | Regime::Fewest(_) => WorkQueue::new(Part::Branch(Branch::default())),
        };
        let (found, seen, is_outnumbered, by_projection) = Default::default();
        Self {
            abduction,
            identity,
            is_projected,
            queue,
            found,
            seen,
            is_outnumbered,
            by_projection,
        }
    }

    /// A solver in which no support is blocked.
    pub(super) fn solver(&self, worker: usize) -> Result<S, Failure> {
        match self.by_projection {
            true => self.abduction.solver(worker, &self.abduction.stop),
            false => self.abduction.candidates(worker, &self.abduction.stop),
        }
    }

    /// Fails if the workers should leave their parts.
    #[inline]
    pub(super) fn check(&self) -> Result<(), Interrupted> {
        if self.queue.is_cancelled() { Err(Interrupted) } else { self.abduction.stop.check() }
    }

    /// Records an answer, and tells whether it is new.
    pub(super) fn is_new(&self, answer: Box<[u64]>) -> bool {
        let mut seen = lock(&self.seen);
        let new = seen.answers.insert(answer);
        seen.repeats += usize::from(!new);
        let allowed = FREE_REPEATS + REPEATS_PER_ANSWER * seen.answers.len();
        if !self.by_projection && seen.repeats > allowed {
            self.is_outnumbered.store(true, Relaxed);
            self.queue.cancel();
        }
        new
    }

    /// Whether the workers are to leave because supports far outnumber answers.
    pub(super) fn is_outnumbered(&self) -> bool {
        self.is_outnumbered.load(Relaxed)
    }

    /// If that is why the workers have left, sets up their new start and returns true.
    pub(super) fn go_over_to_projection(&mut self) -> bool {
        let is_due = std::mem::take(self.is_outnumbered.get_mut())
            && !self.abduction.stop.is_raised()
            && !self.queue.is_complete();
        if is_due {
            self.by_projection = true;
            self.queue = WorkQueue::new(Part::Branch(Branch::default()));
        }
        is_due
    }
}
