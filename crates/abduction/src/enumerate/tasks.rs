//! The work that busy members give to idle ones.
//!
//! Models that are known to be answers are divided by guiding paths: a member that lists them gives
//! away the outermost branch that it has not visited. So nothing is divided while all are busy, and
//! the parts are disjoint, on the literals that tell answers apart if there is a projection.

use std::sync::atomic::{AtomicIsize, AtomicUsize, Ordering};

use acsolver_engine::Lit;
use crossbeam::channel::{Receiver, Sender, unbounded};
use crossbeam::utils::CachePadded;

use super::Support;
use super::cube::Cube;

pub(super) enum Task {
    Branch(Branch),
    Cube(Cube),
}

/// The models in which some literals hold.
pub(super) struct Branch {
    pub(super) assumptions: Vec<Lit>,
    /// The support that they all have, if it is known.
    pub(super) support: Option<Support>,
}

pub(super) struct Tasks {
    /// `None` says that a member has left, and that the next should too.
    sender: Sender<Option<Task>>,
    receiver: Receiver<Option<Task>>,
    /// The members that wait, less the tasks that do.
    demand: CachePadded<AtomicIsize>,
    /// The tasks that are not finished. The first is the whole search.
    open: CachePadded<AtomicUsize>,
}

impl Tasks {
    pub(super) fn new() -> Self {
        let (sender, receiver) = unbounded();
        Self { sender, receiver, demand: Default::default(), open: CachePadded::new(1.into()) }
    }

    pub(super) fn begin(&self) {
        self.open.fetch_add(1, Ordering::SeqCst);
    }

    /// Returns whether that was the last.
    pub(super) fn end(&self) -> bool {
        self.open.fetch_sub(1, Ordering::SeqCst) == 1
    }

    /// Waits for a task, which counts as begun.
    pub(super) fn next(&self) -> Option<Task> {
        self.demand.fetch_add(1, Ordering::Relaxed);
        self.receiver.recv().ok()?
    }

    /// Releases one member from waiting.
    pub(super) fn dismiss(&self) {
        self.send(None);
    }

    pub(super) fn are_wanted(&self) -> bool {
        self.demand.load(Ordering::Relaxed) > 0
    }

    pub(super) fn give(&self, task: Task) {
        self.demand.fetch_sub(1, Ordering::Relaxed);
        self.begin();
        self.send(Some(task));
    }

    fn send(&self, task: Option<Task>) {
        self.sender.send(task).expect("the receiver is held beside the sender");
    }
}
