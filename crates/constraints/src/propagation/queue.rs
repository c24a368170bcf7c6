//! Runs the propagators that changes have woken, and applies their claims.
//!
//! Propagators can push bounds around a cycle in small steps, for as long as the domains are large.
//! Such creeping is cut off, so a round may stop short of the fixpoint.

use std::any::Any;
use std::collections::VecDeque;

use acsolver_engine::{Context, Lit, Stop};

use super::explain::Inference;
use super::propagator::{Claim, Claims, Current, Note, Priority, Propagator};
use super::trail::{Cause, View};
use super::{Item, Propagation, TAG_BITS, WORD_LIMIT, Weight};
use crate::parameters::{FREE_MOVES, MOVES_ON_CREDIT, SHORT_RANGE};

struct Slot<W> {
    propagator: Box<dyn Propagator<W>>,
    priority: Priority,
    is_queued: bool,
}

/// A claim that has been used, with the time at which it was made.
#[derive(Clone, Copy)]
pub(super) struct Deduction {
    pub(super) propagator: u32,
    /// The number of entries on the trail of bounds.
    pub(super) time: u32,
    /// The number of literals on the engine's trail.
    pub(super) position: u32,
    pub(super) note: Note,
}

pub(super) struct Queue<W> {
    slots: Vec<Slot<W>>,
    /// The propagators that each view wakes when its lower bound rises.
    watchers: Vec<Vec<u32>>,
    /// The woken propagators, by priority.
    woken: [VecDeque<u32>; 2],
    claims: Claims<W>,
    pub(super) deductions: Vec<Deduction>,
    /// The literals that this round has claimed, each with its deduction.
    literals: Vec<(Lit, u32)>,
    /// For each view, the last round in which propagators moved it, and how often.
    moves: Vec<(u64, u32)>,
    round: u64,
    /// The moves made on credit that free moves have not paid back.
    debt: usize,
    last_conflicting: Option<u32>,
}

impl<W: Weight> Queue<W> {
    pub(super) fn new() -> Self {
        Self {
            slots: Vec::new(),
            watchers: Vec::new(),
            woken: Default::default(),
            claims: Vec::new(),
            deductions: Vec::new(),
            literals: Vec::new(),
            moves: Vec::new(),
            round: 0,
            debt: 0,
            last_conflicting: None,
        }
    }

    pub(super) fn grow(&mut self, views: usize) {
        self.watchers.resize_with(views, Vec::new);
        self.moves.resize(views, (0, 0));
    }

    pub(super) fn get(&self, propagator: u32) -> &dyn Propagator<W> {
        &*self.slots[propagator as usize].propagator
    }

    #[inline]
    pub(super) fn has_work(&self, priority: Priority) -> bool {
        !self.woken[priority as usize].is_empty()
    }

    #[inline]
    pub(super) fn wake(&mut self, propagator: u32) {
        let slot = &mut self.slots[propagator as usize];
        if !std::mem::replace(&mut slot.is_queued, true) {
            self.woken[slot.priority as usize].push_back(propagator);
        }
    }

    pub(super) fn clear(&mut self) {
        for propagator in self.woken.iter_mut().flat_map(|queue| queue.drain(..)) {
            self.slots[propagator as usize].is_queued = false;
        }
    }

    /// Forgets all but the first deductions.
    pub(super) fn truncate(&mut self, deductions: usize) {
        self.deductions.truncate(deductions);
        self.literals.clear();
    }

    /// Counts a move of a view, and tells whether it has moved too often in this round.
    fn creeps(&mut self, view: View) -> bool {
        let (round, count) = &mut self.moves[view.index()];
        *count = if *round == self.round { count.saturating_add(1) } else { 1 };
        *round = self.round;
        if *count <= FREE_MOVES {
            self.debt = self.debt.saturating_sub(1);
            return false;
        }
        let affordable = self.debt < MOVES_ON_CREDIT * self.moves.len();
        self.debt += usize::from(affordable);
        !affordable
    }

    fn record(&mut self, deduction: Deduction) -> u32 {
        self.deductions.push(deduction);
        self.deductions.len() as u32 - 1
    }
}

impl<W: Weight> Propagation<W> {
    /// Adds a propagator that the lower bounds of some views wake. Activating its item does too.
    pub(crate) fn add_propagator(
        &mut self,
        propagator: impl Propagator<W>,
        priority: Priority,
        views: impl IntoIterator<Item = View>,
    ) -> u32 {
        let index = self.queue.slots.len() as u32;
        for view in views {
            let watchers = &mut self.queue.watchers[view.index()];
            if watchers.last() != Some(&index) {
                watchers.push(index);
            }
        }
        let propagator = Box::new(propagator);
        self.queue.slots.push(Slot { propagator, priority, is_queued: false });
        self.queue.wake(index);
        self.add_item(Item::Propagator(index))
    }

    /// The last propagator that has claimed a conflict, if it is of a type.
    pub(crate) fn last_conflicting<P: Any>(&self) -> Option<&P> {
        (self.queue.get(self.queue.last_conflicting?) as &dyn Any).downcast_ref()
    }

    /// Activates an item whenever a literal becomes true.
    pub(crate) fn activate_on(&self, lit: Lit, item: u32, cx: &mut Context<'_>) {
        cx.watch(lit, item << TAG_BITS | self.tag);
    }

    /// Runs the propagators that the entries from `next` on concern, until no bound moves.
    pub(super) fn run_propagators(
        &mut self,
        mut next: usize,
        up_to: Priority,
        cx: &mut Context<'_>,
    ) -> Result<(), Stop> {
        if self.queue.slots.is_empty() {
            return Ok(());
        }
        self.queue.round += 1;
        loop {
            for entry in &self.trail.entries[next..] {
                for index in 0..self.queue.watchers[entry.view.index()].len() {
                    self.queue.wake(self.queue.watchers[entry.view.index()][index]);
                }
            }
            next = self.trail.entries.len();
            let queues = &mut self.queue.woken[..=up_to as usize];
            let Some(index) = queues.iter_mut().find_map(VecDeque::pop_front) else {
                return Ok(());
            };
            let slot = &mut self.queue.slots[index as usize];
            slot.is_queued = false;
            cx.poll()?;
            let domains = Current { lower: &self.trail.lower, assignment: cx };
            slot.propagator.propagate(&domains, &mut self.queue.claims);
            if !self.queue.claims.is_empty() {
                let mut claims = std::mem::take(&mut self.queue.claims);
                let result = self.apply(index, claims.drain(..), cx);
                self.queue.claims = claims;
                result?;
            }
        }
    }

    fn apply(
        &mut self,
        propagator: u32,
        claims: impl Iterator<Item = (Claim<W>, Note)>,
        cx: &mut Context<'_>,
    ) -> Result<(), Stop> {
        let (time, position) = (self.trail.entries.len() as u32, cx.trail().len() as u32);
        for (claim, note) in claims {
            let deduction = Deduction { propagator, time, position, note };
            match claim {
                Claim::Bound(view, value) => {
                    if self.is_worth_raising(view, &value) {
                        let cause = Cause::Deduction(self.queue.record(deduction));
                        self.raise(view, value, Lit::TRUE, cause, None, cx)?;
                    }
                }
                Claim::Literal(lit) => {
                    let index = self.queue.record(deduction);
                    self.queue.literals.push((lit, index));
                }
                Claim::Conflict => {
                    self.queue.last_conflicting = Some(propagator);
                    let index = self.queue.record(deduction);
                    return Err(self.refute(Inference::Deduction { index, lit: None }, cx));
                }
            }
        }
        Ok(())
    }

    /// Whether a bound is new, fits the weights, and is no small step of a creeping view.
    #[inline]
    fn is_worth_raising(&mut self, view: View, value: &W) -> bool {
        if value <= self.lower(view)
            || !value.is_bound()
            || value.to_word().is_some_and(|word| word.abs() > WORD_LIMIT)
        {
            return false;
        }
        if !self.queue.creeps(view) {
            return true;
        }
        let [low, high, new] = [self.lower(view), self.lower(!view), value].map(W::to_word);
        let (Some(low), Some(high), Some(new)) = (low, high, new) else { return false };
        -high - low <= SHORT_RANGE.max((new - low).saturating_mul(8))
    }

    pub(super) fn imply_claimed_literals(&mut self, cx: &mut Context<'_>) -> Result<(), Stop> {
        while let Some((lit, index)) = self.queue.literals.pop() {
            if !cx.is_true(lit) {
                self.imply(lit, Inference::Deduction { index, lit: Some(lit) }, cx)?;
            }
        }
        Ok(())
    }
}
