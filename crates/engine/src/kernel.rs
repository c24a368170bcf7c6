//! The propositional state that the search and the theories both act on.

mod assignment;
mod attach;
#[cfg(feature = "checked")]
mod check;
mod clauses;
mod collect;
mod extension;
mod heap;
mod order;
mod parking;
mod phases;
mod propagate;
mod queue;
mod reason;
mod watches;

use acsolver_ir::{Failure, Interrupt};

pub use assignment::Assignment;
pub(crate) use attach::Deferred;
pub(crate) use clauses::{ClauseRef, Clauses, Meta};
pub(crate) use phases::Rephase;
pub(crate) use reason::Reason;

use crate::statistics::Counters;
use crate::{Lit, Var};

/// A clause whose literals are all false.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Conflict {
    Binary([Lit; 2]),
    Ternary([Lit; 3]),
    Clause(ClauseRef),
    /// The literals are in [`Kernel::violated`].
    Violated,
}

/// A conflict that a theory has reported, and the search has not yet taken over.
#[derive(Clone, Copy)]
pub(crate) enum Report {
    /// The literals are in [`Kernel::violated`].
    Violated,
    /// The theory has implied a false literal.
    Implied { lit: Lit, token: u32 },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Status {
    Active,
    Frozen,
    Eliminated,
}

#[derive(Default)]
pub(crate) struct Kernel {
    pub(crate) assignment: Assignment,
    pub(crate) clauses: Clauses,
    pub(crate) watches: watches::Watches,
    pub(crate) parking: parking::Parking,
    pub(crate) order: order::Order,
    pub(crate) phases: phases::Phases,
    pub(crate) status: Vec<Status>,
    pub(crate) extension: extension::Extension,
    /// The length of the part of the trail that the clauses have seen.
    propagated: usize,
    /// Reasons that are no clauses: each is a length, and then false literals.
    pub(crate) stored: Vec<Lit>,
    late: Vec<attach::Late>,
    pub(crate) deferred: Vec<Deferred>,
    pub(crate) report: Option<Report>,
    pub(crate) violated: Vec<Lit>,
    /// There is no model, under any assumptions.
    pub(crate) inconsistent: bool,
    pub(crate) failure: Option<Failure>,
    pub(crate) interrupt: Interrupt,
    pub(crate) counters: Counters,
    scratch: Vec<Lit>,
}

impl Kernel {
    /// A kernel with only the variable of [`Lit::TRUE`].
    pub(crate) fn new(interrupt: &Interrupt) -> Self {
        let mut kernel = Self { interrupt: interrupt.clone(), ..Self::default() };
        kernel.new_var(Status::Frozen, false);
        kernel.assignment.assign(Lit::TRUE, Reason::Unit);
        kernel
    }

    /// A variable that is tried false first.
    pub(crate) fn new_var(&mut self, status: Status, decidable: bool) -> Var {
        let var = self.assignment.add_var();
        self.watches.add_var();
        self.phases.add_var();
        self.order.add_var();
        self.status.push(status);
        if decidable {
            self.order.include(var);
        }
        var
    }

    pub(crate) fn vars(&self) -> impl DoubleEndedIterator<Item = Var> + use<> {
        (0..self.assignment.var_count()).map(Var::from_index)
    }

    pub(crate) fn is_propagated(&self) -> bool {
        self.propagated == self.assignment.trail.len()
    }

    /// The variable that the heuristic would decide.
    #[inline]
    pub(crate) fn next_var(&mut self) -> Option<Var> {
        // Emptying the heap at each model would take most of the time of an enumeration.
        let settled = self.assignment.trail.len() + self.extension.var_count();
        if settled == self.assignment.var_count() {
            None
        } else {
            self.order.next(&self.assignment)
        }
    }

    pub(crate) fn open_level(&mut self) {
        let (trail, stored) = (self.assignment.trail.len() as u32, self.stored.len() as u32);
        self.assignment.frames.push(assignment::Frame { trail, stored });
    }

    pub(crate) fn decide(&mut self, lit: Lit) {
        self.open_level();
        self.assignment.assign(lit, Reason::Decision);
    }

    /// Undoes the levels above `level`, which is below the current one. The theories and the late
    /// implications are left to the caller.
    pub(crate) fn unassign_above(&mut self, level: u32, save_phases: bool) {
        let frame = self.assignment.frames[level as usize];
        let keep = frame.trail as usize;
        let undone = &self.assignment.trail[keep..];
        for &lit in undone {
            let at = lit.var().positive().index();
            self.assignment.values[at..at + 2].fill(0);
        }
        if save_phases {
            undone.iter().for_each(|&lit| self.phases.save(lit));
        }
        self.order.release(undone);
        self.assignment.trail.truncate(keep);
        self.assignment.frames.truncate(level as usize);
        self.stored.truncate(frame.stored as usize);
        self.propagated = self.propagated.min(keep);
    }

    /// Keeps true literals as a reason, until the current level is undone.
    pub(crate) fn store_reason(&mut self, reason: &[Lit]) -> Reason {
        match *reason {
            [only] => return Reason::Binary(!only),
            [first, second] => return Reason::Ternary([!first, !second]),
            _ => {}
        }
        let offset = u32::try_from(self.stored.len()).expect("reasons fit in 16 GB");
        self.stored.push(Lit(reason.len() as u32));
        self.stored.extend(reason.iter().map(|&lit| !lit));
        Reason::Stored(offset)
    }

    /// The false literals that made a variable's value follow. A theory's must have been stored.
    #[inline(always)]
    pub(crate) fn antecedents(&self, var: Var) -> &[Lit] {
        let reason = &self.assignment.origins[var.index()].reason;
        match reason.unpack() {
            Reason::Binary(_) => &reason.0[1..],
            Reason::Ternary(_) => &reason.0,
            Reason::Clause(clause) => &self.clauses.lits(clause)[1..],
            Reason::Stored(offset) => {
                &self.stored[offset as usize + 1..][..self.stored[offset as usize].index()]
            }
            Reason::Decision | Reason::Unit => &[],
            Reason::Theory { .. } => unreachable!("the reason has been fetched"),
        }
    }

    pub(crate) fn conflict_lits<'a>(&'a self, conflict: &'a Conflict) -> &'a [Lit] {
        match conflict {
            Conflict::Binary(lits) => lits,
            Conflict::Ternary(lits) => lits,
            Conflict::Clause(clause) => self.clauses.lits(*clause),
            Conflict::Violated => &self.violated,
        }
    }
}
