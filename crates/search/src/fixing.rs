//! A propagator that makes many literals true on one decision level.
//!
//! As assumptions they would take a level each, with a fixpoint of all theories in between, and as
//! binary clauses they would stay behind in the watch lists.

use acsolver_engine::{Assignment, Context, Event, Lit, Stop, Theory};

/// Implies a list of literals wherever its guard holds.
pub(crate) struct Fixing {
    guard: Lit,
    lits: Vec<Lit>,
}

impl Fixing {
    pub(crate) fn new() -> Self {
        Self { guard: Lit::FALSE, lits: Vec::new() }
    }

    /// Starts over with a fresh guard. Clauses may have been learnt from the last one, so that must
    /// be false for good.
    pub(crate) fn replace(&mut self, guard: Lit, lits: Vec<Lit>, cx: &mut Context<'_>) {
        debug_assert!(cx.level() == 0 && cx.is_false(self.guard));
        lits.iter().for_each(|lit| cx.freeze(lit.var()));
        cx.watch(guard, 0);
        *self = Self { guard, lits };
    }

    pub(crate) fn guard(&self) -> Lit {
        self.guard
    }
}

impl Theory for Fixing {
    fn propagate(&mut self, events: &[Event], cx: &mut Context<'_>) -> Result<(), Stop> {
        if events.iter().any(|event| event.lit == self.guard) {
            self.lits.iter().try_for_each(|&lit| cx.imply(lit, 0))?;
        }
        Ok(())
    }

    fn explain(&mut self, _: Lit, _: u32, _: &Assignment, reason: &mut Vec<Lit>) {
        reason.push(self.guard);
    }

    fn undo(&mut self, _: u32) {}
}
