//! The solver as a theory sees it.

use std::ops::Deref;

use acsolver_ir::{Failure, Interrupt};

use crate::kernel::{Kernel, Reason, Report, Status};
use crate::theories::{Subscription, check_reason};
use crate::{Assignment, Lit, Stop, Var};

/// What a theory can do. It dereferences to the [`Assignment`], and no method backtracks.
pub struct Context<'a> {
    pub(crate) kernel: &'a mut Kernel,
    pub(crate) subscription: &'a mut Subscription,
    pub(crate) slot: u16,
}

impl Deref for Context<'_> {
    type Target = Assignment;
    #[inline]
    fn deref(&self) -> &Assignment {
        &self.kernel.assignment
    }
}

impl Context<'_> {
    /// Asks for an event whenever `lit` becomes true, for good, and freezes its variable. A literal
    /// may have many watches. If it is true already the event comes with the next `propagate`, and
    /// again whenever `undo` takes back the level of delivery while the literal stays true.
    pub fn watch(&mut self, lit: Lit, payload: u32) {
        self.kernel.freeze(lit.var());
        self.subscription.watch(lit, payload, &self.kernel.assignment);
    }

    /// Protects a variable from elimination.
    pub fn freeze(&mut self, var: Var) {
        self.kernel.freeze(var);
    }

    /// A fresh variable. Unless it is `decidable` the search never branches on it, and it may be
    /// unassigned in a model; the theory then vouches that the clauses on it can be satisfied.
    pub fn new_var(&mut self, decidable: bool) -> Var {
        self.kernel.new_var(Status::Frozen, decidable)
    }

    /// Lets the search branch on a variable from now on.
    pub fn make_decidable(&mut self, var: Var) {
        self.kernel.freeze(var);
        self.kernel.order.include(var);
    }

    /// Makes `lit` true at the current level, to be explained on demand with `token`. Does nothing
    /// if it is true; a conflict if it is false.
    #[inline]
    pub fn imply(&mut self, lit: Lit, token: u32) -> Result<(), Stop> {
        match self.value(lit) {
            Some(true) => {}
            None => self.kernel.assignment.assign(lit, Reason::Theory { slot: self.slot, token }),
            Some(false) => {
                self.kernel.report.get_or_insert(Report::Implied { lit, token });
                return Err(Stop(()));
            }
        }
        Ok(())
    }

    /// Like `imply`, with the true literals of the reason given at once. No clause is made.
    pub fn imply_because(&mut self, lit: Lit, reason: &[Lit]) -> Result<(), Stop> {
        self.imply_all_because(std::iter::once(lit), reason)
    }

    /// Implies several literals for one reason, which is stored once.
    pub(crate) fn imply_all_because(
        &mut self,
        lits: impl Iterator<Item = Lit>,
        reason: &[Lit],
    ) -> Result<(), Stop> {
        check_reason(self.slot, Lit::FALSE, reason, self);
        let mut stored = None;
        for lit in lits {
            if self.is_false(lit) {
                let stop = self.conflict(reason);
                self.kernel.violated.push(lit);
                return Err(stop);
            }
            if self.is_free(lit) {
                let stored = match self.level() {
                    0 => Reason::Unit,
                    _ => *stored.get_or_insert_with(|| self.kernel.store_reason(reason)),
                };
                self.kernel.assignment.assign(lit, stored);
            }
        }
        Ok(())
    }

    /// Reports true literals that cannot all hold. They may all be of lower levels, or none.
    pub fn conflict(&mut self, nogood: &[Lit]) -> Stop {
        check_reason(self.slot, Lit::FALSE, nogood, self);
        self.kernel.violated.clear();
        self.kernel.violated.extend(nogood.iter().map(|&lit| !lit));
        self.kernel.report = Some(Report::Violated);
        Stop(())
    }

    /// Adds a clause for good, whatever the values of its literals. If it is unit its literal is
    /// implied now, and again after backtracking for as long as it stays unit. If it is false the
    /// result is `Err`; the clause is kept, and more clauses may be added before returning.
    pub fn add_clause(&mut self, clause: &[Lit]) -> Result<(), Stop> {
        self.kernel.add_clause(clause, false).then_some(()).ok_or(Stop(()))
    }

    /// Like `add_clause`, for a clause that the theory can find again, and that may be deleted.
    pub fn add_lemma(&mut self, clause: &[Lit]) -> Result<(), Stop> {
        self.kernel.add_clause(clause, true).then_some(()).ok_or(Stop(()))
    }

    /// Raises a variable's activity, as if it had taken part in a conflict.
    #[doc(hidden)]
    pub fn bump(&mut self, var: Var) {
        self.kernel.order.bump(var, &self.kernel.assignment);
    }

    /// Makes `lit` the sign in which its variable is tried next.
    pub fn set_phase(&mut self, lit: Lit) {
        self.kernel.phases.set(lit);
    }

    /// The number of conflicts so far.
    #[doc(hidden)]
    pub fn conflicts(&self) -> u64 {
        self.kernel.counters.conflicts
    }

    /// The solver's interrupt.
    pub fn interrupt(&self) -> &Interrupt {
        &self.kernel.interrupt
    }

    /// Fails the search if the interrupt is raised.
    #[inline]
    pub fn poll(&mut self) -> Result<(), Stop> {
        self.kernel.interrupt.check().map_err(|interrupted| self.fail(interrupted.into()))
    }

    /// Ends the search: this and every later call of the solver returns `failure`.
    pub fn fail(&mut self, failure: Failure) -> Stop {
        self.kernel.failure.get_or_insert(failure);
        Stop(())
    }
}
