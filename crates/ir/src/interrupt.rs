//! Cancellation, through which time and memory limits act too.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The work stopped because its [`Interrupt`] was raised.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("interrupted")]
pub struct Interrupted;

/// A flag that any thread can raise to stop the work that polls it. Clones share the flag.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<Flag>);

#[derive(Debug, Default)]
struct Flag {
    raised: AtomicBool,
    parent: Option<Interrupt>,
    budget: Option<Budget>,
    /// Unless this is set, raising takes no lock, and is safe in a signal handler.
    has_followers: AtomicBool,
    followers: Mutex<Vec<Interrupt>>,
}

/// Steps of work, after which a flag raises itself.
#[derive(Debug)]
struct Budget {
    limit: u64,
    spent: AtomicU64,
}

/// Raises one interrupt with another, until it is dropped.
#[doc(hidden)]
#[derive(Debug)]
pub struct Relay {
    leader: Interrupt,
    follower: Interrupt,
}

impl Interrupt {
    /// A flag that is not raised.
    pub fn new() -> Self {
        Self::default()
    }

    /// A flag that is raised with this one, and can also be raised alone.
    pub fn child(&self) -> Self {
        Self(Arc::new(Flag { parent: Some(self.clone()), ..Flag::default() }))
    }

    /// A child that raises itself once more than `limit` steps are charged to it. Unlike a clock,
    /// it stops the same work at the same place on every machine.
    #[doc(hidden)]
    pub fn with_budget(&self, limit: u64) -> Self {
        let budget = Some(Budget { limit, spent: AtomicU64::new(0) });
        Self(Arc::new(Flag { parent: Some(self.clone()), budget, ..Flag::default() }))
    }

    /// Counts steps of work against the budget, if there is one. Each `check` counts as a step.
    #[doc(hidden)]
    #[inline]
    pub fn charge(&self, steps: u64) {
        if let Some(budget) = &self.0.budget
            && budget.spent.fetch_add(steps, Ordering::Relaxed) + steps > budget.limit
        {
            self.raise();
        }
    }

    /// The steps that have been charged to the budget.
    #[doc(hidden)]
    pub fn spent(&self) -> u64 {
        self.0.budget.as_ref().map_or(0, |budget| budget.spent.load(Ordering::Relaxed))
    }

    /// Asks the work to stop. The flag stays raised.
    pub fn raise(&self) {
        // With the opposite order in `relay_to`, one of the two sees what the other has done.
        let was_raised = self.0.raised.swap(true, Ordering::SeqCst);
        if !was_raised && self.0.has_followers.load(Ordering::SeqCst) {
            self.followers().iter().for_each(Self::raise);
        }
    }

    /// Lets this flag stop work that outlives it, and that polls `follower`.
    #[doc(hidden)]
    pub fn relay_to(&self, follower: &Self) -> Relay {
        for leader in self.with_ancestors() {
            leader.followers().push(follower.clone());
            leader.0.has_followers.store(true, Ordering::SeqCst);
            if leader.0.raised.load(Ordering::SeqCst) {
                follower.raise();
            }
        }
        Relay { leader: self.clone(), follower: follower.clone() }
    }

    fn with_ancestors(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |interrupt| interrupt.0.parent.as_ref())
    }

    fn followers(&self) -> MutexGuard<'_, Vec<Self>> {
        self.0.followers.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether the work should stop.
    #[inline]
    pub fn is_raised(&self) -> bool {
        self.0.raised.load(Ordering::Relaxed) || self.0.parent.as_ref().is_some_and(Self::is_raised)
    }

    /// Fails if the work should stop.
    #[inline]
    pub fn check(&self) -> Result<(), Interrupted> {
        self.charge(1);
        if self.is_raised() { Err(Interrupted) } else { Ok(()) }
    }
}

impl Drop for Relay {
    fn drop(&mut self) {
        for leader in self.leader.with_ancestors() {
            leader.followers().retain(|other| !Arc::ptr_eq(&other.0, &self.follower.0));
        }
    }
}

#[test]
fn a_relay_passes_on_what_an_ancestor_raises_until_it_is_dropped() {
    let (parent, [early, late, later]) = (Interrupt::new(), [(); 3].map(|()| Interrupt::new()));
    let child = parent.child();
    drop(child.relay_to(&early));
    let _relay = child.relay_to(&late);
    parent.raise();
    drop(child.relay_to(&later));
    assert_eq!([early, late, later].map(|it| it.is_raised()), [false, true, true]);
}
