//! The theories of a solver, each with its watches and its own cursor into the trail.
//!
//! Unit propagation knows nothing of them: events are gathered only once it has reached a fixpoint.

use std::any::Any;
use std::marker::PhantomData;

use crate::kernel::{Kernel, Reason, Report};
use crate::{Assignment, Context, Event, Lit, Theory, TheoryId, Var};

/// What a theory has asked to be told, and how much it has been told.
#[derive(Default)]
pub(crate) struct Subscription {
    /// For each literal, the start and length of its payloads. The capacity is the next power of two.
    lists: Vec<(u32, u32)>,
    payloads: Vec<u32>,
    /// The length of the part of the trail that has been delivered.
    cursor: usize,
    /// The level at which a new theory caught up with the trail below, and its cursor before that.
    caught_up: Option<(u32, usize)>,
    /// Events for literals that the cursor had passed when they were watched.
    owed: Vec<Event>,
    /// Such events that were delivered above their literals' levels, with the level of delivery.
    paid: Vec<(u32, Event)>,
}

impl Subscription {
    pub(crate) fn watch(&mut self, lit: Lit, payload: u32, assignment: &Assignment) {
        if assignment.is_true(lit) && assignment.position(lit.var()) < self.cursor {
            self.owed.push(Event { lit, payload });
        }
        if lit.index() >= self.lists.len() {
            self.lists.resize(lit.index() + 1, (0, 0));
        }
        let (start, len) = &mut self.lists[lit.index()];
        if *len == 0 || len.is_power_of_two() {
            let end = self.payloads.len();
            self.payloads.extend_from_within(*start as usize..(*start + *len) as usize);
            self.payloads.resize(end + (2 * *len as usize).max(1), 0);
            *start = u32::try_from(end).expect("fewer than 2^32 watches");
        }
        self.payloads[(*start + *len) as usize] = payload;
        *len += 1;
    }

    /// Gathers the undelivered events, and tells whether the theory must be called for them.
    #[inline]
    fn gather(&mut self, assignment: &Assignment, events: &mut Vec<Event>) -> bool {
        events.clear();
        if !self.owed.is_empty() {
            self.pay(assignment, events);
        }
        if assignment.frames.last().is_some_and(|frame| self.cursor < frame.trail as usize) {
            self.caught_up = Some((assignment.level(), self.cursor));
        }
        let fresh = &assignment.trail[self.cursor..];
        self.cursor = assignment.trail.len();
        if !self.lists.is_empty() {
            for &lit in fresh {
                if let Some(&(start, len @ 1..)) = self.lists.get(lit.index()) {
                    let payloads = &self.payloads[start as usize..][..len as usize];
                    events.extend(payloads.iter().map(|&payload| Event { lit, payload }));
                }
            }
        }
        !events.is_empty()
    }

    fn pay(&mut self, assignment: &Assignment, events: &mut Vec<Event>) {
        self.owed.sort_by_key(|event| assignment.position(event.lit.var()));
        let level = assignment.level();
        let early = self.owed.iter().filter(|event| assignment.level_of(event.lit.var()) < level);
        self.paid.extend(early.map(|&event| (level, event)));
        events.append(&mut self.owed);
    }

    fn rewind(&mut self, assignment: &Assignment) {
        self.cursor = self.cursor.min(assignment.trail.len());
        if let Some((_, cursor)) = self.caught_up.take_if(|(level, _)| *level > assignment.level())
        {
            self.cursor = self.cursor.min(cursor);
        }
        while let Some((_, event)) = self.paid.pop_if(|(level, _)| *level > assignment.level()) {
            self.owed.push(event);
        }
        let is_passed =
            |lit: Lit| assignment.is_true(lit) && assignment.position(lit.var()) < self.cursor;
        self.owed.retain(|event| is_passed(event.lit));
    }
}

struct Slot {
    theory: Box<dyn Theory>,
    subscription: Subscription,
    /// The greatest level at which the theory may hold state.
    level: u32,
}

#[derive(Default)]
pub(crate) struct Theories {
    slots: Vec<Slot>,
    events: Vec<Event>,
    explanation: Vec<Lit>,
    /// The variables whose lazy reasons have been replaced by stored ones, with the lazy ones.
    fetched: Vec<(Var, Reason)>,
}

impl Theories {
    pub(crate) fn add<T: Theory>(&mut self, theory: T) -> TheoryId<T> {
        assert!(self.slots.len() < usize::from(u16::MAX), "fewer than 2^16 theories");
        let theory = Box::new(theory);
        self.slots.push(Slot { theory, subscription: Subscription::default(), level: 0 });
        TheoryId(self.slots.len() - 1, PhantomData)
    }

    pub(crate) fn get<T: Theory>(&self, id: TheoryId<T>) -> &T {
        let theory: &dyn Any = &*self.slots[id.0].theory;
        theory.downcast_ref().expect("the handle is one of this solver")
    }

    /// Calls a theory from outside the search. A conflict becomes a deferred clause.
    pub(crate) fn with<T: Theory, R>(
        &mut self,
        id: TheoryId<T>,
        kernel: &mut Kernel,
        call: impl FnOnce(&mut T, &mut Context<'_>) -> R,
    ) -> R {
        let (theory, mut cx) = self.slots[id.0].enter(id.0, kernel);
        let theory: &mut dyn Any = theory;
        let result =
            call(theory.downcast_mut().expect("the handle is one of this solver"), &mut cx);
        self.complete_report(id.0, kernel);
        if kernel.report.take().is_some() {
            let clause = std::mem::take(&mut kernel.violated);
            kernel.add_clause(&clause, false);
        }
        result
    }

    /// Calls the theories that have something to do, up to the first that changes the kernel.
    /// Returns false if none had anything to do.
    pub(crate) fn propagate(&mut self, kernel: &mut Kernel) -> bool {
        let mut called = false;
        for index in 0..self.slots.len() {
            let slot = &mut self.slots[index];
            let has_events = slot.subscription.gather(&kernel.assignment, &mut self.events);
            if !has_events && !slot.theory.has_work() {
                continue;
            }
            kernel.counters.ticks += 1 + self.events.len() as u64;
            let height = kernel.assignment.trail.len();
            let (theory, mut cx) = slot.enter(index, kernel);
            let stopped = theory.propagate(&self.events, &mut cx).is_err();
            slot.check_implications(height, &kernel.assignment);
            if stopped || kernel.report.is_some() || !kernel.is_propagated() {
                self.complete_report(index, kernel);
                return true;
            }
            called |= slot.theory.has_work() || !slot.subscription.owed.is_empty();
            called |= !kernel.deferred.is_empty() || kernel.failure.is_some();
            if called {
                break;
            }
        }
        called
    }

    /// Whether every theory accepts a total assignment.
    pub(crate) fn check(&mut self, kernel: &mut Kernel) -> bool {
        for index in 0..self.slots.len() {
            let slot = &mut self.slots[index];
            let height = kernel.assignment.trail.len();
            let (theory, mut cx) = slot.enter(index, kernel);
            let stopped = theory.check(&mut cx).is_err();
            slot.check_implications(height, &kernel.assignment);
            let accepted = !stopped
                && !slot.theory.has_work()
                && slot.subscription.owed.is_empty()
                && kernel.report.is_none()
                && kernel.deferred.is_empty()
                && kernel.failure.is_none()
                && kernel.is_propagated()
                && kernel.next_var().is_none();
            if !accepted {
                self.complete_report(index, kernel);
                return false;
            }
        }
        true
    }

    /// Spells out a conflict that a theory has reported by implying a false literal.
    fn complete_report(&mut self, index: usize, kernel: &mut Kernel) {
        if let Some(Report::Implied { lit, token }) = kernel.report {
            kernel.violated.clear();
            self.slots[index].theory.explain(lit, token, &kernel.assignment, &mut kernel.violated);
            check_reason(index as u16, lit, &kernel.violated, &kernel.assignment);
            kernel.violated.iter_mut().for_each(|lit| *lit = !*lit);
            kernel.violated.push(lit);
            kernel.report = Some(Report::Violated);
        }
    }

    pub(crate) fn decide(&mut self, proposed: Lit, assignment: &Assignment) -> Lit {
        let mut answers =
            self.slots.iter_mut().filter_map(|slot| slot.theory.decide(proposed, assignment));
        answers.find(|&lit| assignment.is_free(lit)).unwrap_or(proposed)
    }

    /// Follows the assignment back to its level.
    pub(crate) fn undo(&mut self, assignment: &Assignment) {
        let level = assignment.level();
        for slot in &mut self.slots {
            slot.subscription.rewind(assignment);
            if slot.level > level {
                slot.level = level;
                slot.theory.undo(level);
            }
        }
    }

    /// Makes [`Kernel::antecedents`] work for an assigned variable, until `forget_fetched`.
    #[inline]
    pub(crate) fn fetch_reason(&mut self, var: Var, kernel: &mut Kernel) {
        if let Reason::Theory { slot, token } = kernel.assignment.reason(var) {
            self.explain(var, slot, token, kernel);
        }
    }

    fn explain(&mut self, var: Var, slot: u16, token: u32, kernel: &mut Kernel) {
        let assignment = &kernel.assignment;
        let lit = var.lit(assignment.is_true(var.positive()));
        self.explanation.clear();
        self.slots[usize::from(slot)].theory.explain(lit, token, assignment, &mut self.explanation);
        check_reason(slot, lit, &self.explanation, assignment);
        kernel.counters.ticks += 1 + self.explanation.len() as u64 / 2;
        let stored = kernel.store_reason(&self.explanation);
        if let Reason::Stored(_) = stored {
            self.fetched.push((var, Reason::Theory { slot, token }));
        }
        kernel.assignment.set_reason(var, stored);
    }

    /// Frees the fetched reasons, which lie on the kernel's stack above `height`.
    pub(crate) fn forget_fetched(&mut self, height: usize, kernel: &mut Kernel) {
        for (var, lazy) in self.fetched.drain(..) {
            kernel.assignment.set_reason(var, lazy);
        }
        kernel.stored.truncate(height);
    }

    pub(crate) fn statistics(&self, statistics: &mut Vec<(&'static str, u64)>) {
        self.slots.iter().for_each(|slot| slot.theory.statistics(statistics));
    }
}

/// Panics, in builds that check, unless a reason was all true before the literal that it implies.
/// A literal that is not true itself is that of a conflict.
#[inline]
pub(crate) fn check_reason(slot: u16, lit: Lit, reason: &[Lit], assignment: &Assignment) {
    if cfg!(any(debug_assertions, feature = "checked")) {
        let end = if assignment.is_true(lit) { assignment.position(lit.var()) } else { usize::MAX };
        let is_earlier = |&it: &Lit| assignment.is_true(it) && assignment.position(it.var()) < end;
        assert!(
            reason.iter().all(is_earlier),
            "theory {slot} explains {lit:?} by {reason:?}, which were not all true before it"
        );
    }
}

impl Slot {
    /// With the feature `checked`, asks for the reason of each lazy implication above a height of
    /// the trail. Conflict analysis asks for only a few of them.
    #[inline]
    fn check_implications(&mut self, height: usize, assignment: &Assignment) {
        if !cfg!(feature = "checked") {
            return;
        }
        let mut reason = Vec::new();
        for &lit in &assignment.trail[height..] {
            if let Reason::Theory { slot, token } = assignment.reason(lit.var()) {
                reason.clear();
                self.theory.explain(lit, token, assignment, &mut reason);
                check_reason(slot, lit, &reason, assignment);
            }
        }
    }

    fn enter<'a>(
        &'a mut self,
        index: usize,
        kernel: &'a mut Kernel,
    ) -> (&'a mut dyn Theory, Context<'a>) {
        self.level = kernel.assignment.level();
        let cx = Context { kernel, subscription: &mut self.subscription, slot: index as u16 };
        (&mut *self.theory, cx)
    }
}
