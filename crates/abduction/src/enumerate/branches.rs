//! Divides the models that are known to be answers among the members, by guiding paths.
//!
//! A member that lists answers gives the outermost branch that it has not visited to one that is
//! idle. So nothing is divided while all are busy, and the parts are disjoint, on the literals
//! that tell answers apart if there is a projection.

use std::sync::atomic::{AtomicIsize, AtomicUsize, Ordering};

use acsolver_engine::Lit;
use crossbeam::channel::{Receiver, Sender, unbounded};
use crossbeam::utils::CachePadded;

use super::Support;

/// The models in which some literals hold.
pub(super) struct Branch {
    pub(super) assumptions: Vec<Lit>,
    /// The support that they all have, if it is known.
    pub(super) support: Option<Support>,
}

pub(super) struct Branches {
    /// `None` says that a member has left, and that the next should too.
    sender: Sender<Option<Branch>>,
    receiver: Receiver<Option<Branch>>,
    /// The members that wait, less the branches that do.
    demand: CachePadded<AtomicIsize>,
    /// The tasks that are not finished. The first is the whole search.
    tasks: CachePadded<AtomicUsize>,
}

impl Branches {
    pub(super) fn new() -> Self {
        let (sender, receiver) = unbounded();
        Self { sender, receiver, demand: Default::default(), tasks: CachePadded::new(1.into()) }
    }

    pub(super) fn begin_task(&self) {
        self.tasks.fetch_add(1, Ordering::SeqCst);
    }

    /// Returns whether that was the last.
    pub(super) fn end_task(&self) -> bool {
        self.tasks.fetch_sub(1, Ordering::SeqCst) == 1
    }

    /// Waits for a branch, which is a task that has begun.
    pub(super) fn next(&self) -> Option<Branch> {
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

    pub(super) fn give(&self, branch: Branch) {
        self.demand.fetch_sub(1, Ordering::Relaxed);
        self.begin_task();
        self.send(Some(branch));
    }

    fn send(&self, branch: Option<Branch>) {
        self.sender.send(branch).expect("the receiver is held beside the sender");
    }
}
