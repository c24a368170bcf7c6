//! The bounds of the variables, each change with its cause.

use std::ops::Not;

use acsolver_engine::Lit;
use acsolver_ir::linear::Variable;

use super::Weight;

/// A variable or its negation. An upper bound is a lower bound of the negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct View(u32);

impl View {
    pub(crate) fn new(variable: Variable, negated: bool) -> Self {
        Self((variable.index() as u32) << 1 | u32::from(negated))
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    pub(crate) fn variable(self) -> Variable {
        Variable::from_index(self.index() >> 1)
    }

    pub(crate) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }
}

impl Not for View {
    type Output = Self;
    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// In place of an entry: the bound at level 0, which needs no reason.
pub(super) const ROOT: u32 = u32::MAX;

/// What raised a bound, together with the entry's guard.
#[derive(Clone, Copy)]
pub(super) enum Cause {
    Guard,
    /// An arc from the bound of this entry.
    Arc(u32),
    /// This claim of a propagator.
    Deduction(u32),
}

pub(super) struct Entry<W> {
    pub(super) view: View,
    pub(super) value: W,
    /// The entry of the same view that this one replaces.
    pub(super) previous: u32,
    pub(super) guard: Lit,
    pub(super) cause: Cause,
}

pub(super) struct Trail<W> {
    pub(super) lower: Vec<W>,
    pub(super) root: Vec<W>,
    /// The latest entry of each view.
    pub(super) latest: Vec<u32>,
    pub(super) entries: Vec<Entry<W>>,
}

impl<W: Weight> Trail<W> {
    pub(super) fn new() -> Self {
        Self { lower: Vec::new(), root: Vec::new(), latest: Vec::new(), entries: Vec::new() }
    }

    pub(super) fn grow(&mut self, views: usize) {
        self.lower.resize(views, W::BOTTOM);
        self.root.resize(views, W::BOTTOM);
        self.latest.resize(views, ROOT);
    }

    /// Records a greater bound, and returns its entry.
    #[inline]
    pub(super) fn push(&mut self, view: View, value: W, guard: Lit, cause: Cause) -> u32 {
        let entry = self.entries.len() as u32;
        let previous = std::mem::replace(&mut self.latest[view.index()], entry);
        self.lower[view.index()] = value.clone();
        self.entries.push(Entry { view, value, previous, guard, cause });
        entry
    }

    /// The bound that one of a view's entries gives.
    #[inline]
    pub(super) fn value(&self, view: View, entry: u32) -> &W {
        self.entries.get(entry as usize).map_or(&self.root[view.index()], |entry| &entry.value)
    }

    /// The latest entry of a view among the first `time` ones.
    pub(super) fn entry_before(&self, view: View, time: u32) -> u32 {
        let mut entry = self.latest[view.index()];
        while entry != ROOT && entry >= time {
            entry = self.entries[entry as usize].previous;
        }
        entry
    }

    /// Steps back to the earliest entry of the view that is at most `slack` weaker, and takes what
    /// that costs from `slack`.
    #[inline]
    pub(super) fn weaken(&self, mut entry: u32, slack: &mut W) -> u32 {
        while let Some(current) = self.entries.get(entry as usize) {
            let step = current.value.minus(self.value(current.view, current.previous));
            if step > *slack {
                break;
            }
            *slack = slack.minus(&step);
            entry = current.previous;
        }
        entry
    }

    pub(super) fn truncate(&mut self, length: usize) {
        while self.entries.len() > length {
            let Some(Entry { view, previous, .. }) = self.entries.pop() else { break };
            self.lower[view.index()] = self.value(view, previous).clone();
            self.latest[view.index()] = previous;
        }
    }

    /// Makes the current bounds those of level 0.
    pub(super) fn commit(&mut self) {
        for entry in self.entries.drain(..) {
            self.root[entry.view.index()] = entry.value;
            self.latest[entry.view.index()] = ROOT;
        }
    }
}
