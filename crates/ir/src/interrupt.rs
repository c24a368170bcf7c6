//! Cancellation, through which time and memory limits act too.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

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
}

/// Steps of work, after which a flag raises itself.
#[derive(Debug)]
struct Budget {
    limit: u64,
    spent: AtomicU64,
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
        self.0.raised.store(true, Ordering::Relaxed);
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
