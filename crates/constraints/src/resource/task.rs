//! Tasks, their time windows, and the premises that speak of them.

use std::ops::Neg;

use acsolver_engine::Lit;

use super::Resource;
use crate::propagation::{Claim, Claims, Domains, Explainer, Note, View, Weight};

/// Stands for infinity. It lies beyond every bound, even with all durations added.
pub(crate) const FAR: i64 = 1 << 61;
/// The rules cut durations and demands off here, so that sums of them fit a word.
const LARGEST_AMOUNT: i64 = 1 << 38;

/// A view plus a constant, or a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Affine {
    pub(crate) view: Option<View>,
    pub(crate) offset: i64,
}

impl Affine {
    pub(crate) const fn constant(offset: i64) -> Self {
        Self { view: None, offset }
    }

    pub(crate) fn plus(self, amount: i64) -> Self {
        Self { offset: self.offset + amount, ..self }
    }

    #[inline]
    pub(crate) fn lower(self, domains: &impl Domains<i64>) -> i64 {
        let Some(view) = self.view else { return self.offset };
        domains.lower(view).to_word().map_or(-FAR, |lower| lower + self.offset)
    }

    #[inline]
    pub(crate) fn upper(self, domains: &impl Domains<i64>) -> i64 {
        -(-self).lower(domains)
    }

    /// States the premise that it is at least a value.
    pub(super) fn require(self, value: i64, why: &mut Explainer<'_, '_, i64>) {
        if let Some(view) = self.view {
            why.bound(view, value - self.offset);
        }
    }
}

impl Neg for Affine {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self { view: self.view.map(|view| !view), offset: -self.offset }
    }
}

/// While present, it takes `demand` from `start` until just before `start + duration`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Task {
    pub(crate) present: Lit,
    pub(crate) start: Affine,
    pub(crate) duration: Affine,
    pub(crate) demand: Affine,
}

impl Task {
    /// `None` if the task is absent, or may occupy nothing.
    #[inline]
    pub(super) fn window(
        &self,
        task: u32,
        domains: &impl Domains<i64>,
        is_mirrored: bool,
    ) -> Option<Window> {
        let presence = domains.value(self.present);
        let [duration, demand] =
            [self.duration, self.demand].map(|term| term.lower(domains).min(LARGEST_AMOUNT));
        let start = if is_mirrored { -self.start.plus(duration.max(0)) } else { self.start };
        (presence != Some(false) && duration > 0 && demand > 0).then(|| Window {
            task,
            present: self.present,
            is_present: presence.is_some(),
            start,
            est: start.lower(domains),
            lst: start.upper(domains),
            duration,
            demand,
        })
    }
}

/// A task at one time of the search, with its earliest and latest start.
#[derive(Clone, Copy)]
pub(super) struct Window {
    pub(super) task: u32,
    pub(super) present: Lit,
    pub(super) is_present: bool,
    pub(super) start: Affine,
    pub(super) est: i64,
    pub(super) lst: i64,
    pub(super) duration: i64,
    pub(super) demand: i64,
}

impl Window {
    /// The earliest completion time.
    pub(super) fn ect(&self) -> i64 {
        self.est + self.duration
    }

    /// The latest completion time.
    pub(super) fn lct(&self) -> i64 {
        self.lst + self.duration
    }

    pub(super) fn energy(&self) -> i128 {
        i128::from(self.duration) * i128::from(self.demand)
    }

    /// The claim that the task does not fit.
    pub(super) fn exclusion(&self) -> Claim<i64> {
        if self.is_present { Claim::Conflict } else { Claim::Literal(!self.present) }
    }

    /// Claims what follows if the task, when present, cannot start before a time.
    pub(super) fn push(&self, est: i64, note: Note, claims: &mut Claims<i64>) {
        if est > self.lst {
            claims.push((self.exclusion(), note));
        } else if let Some(view) = self.start.view
            && self.is_present
            && est > self.est.max(-FAR / 2)
        {
            claims.push((Claim::Bound(view, est - self.start.offset), note));
        }
    }
}

/// The premises of a claim about a resource.
pub(super) struct Reason<'a, 'b, 'c> {
    pub(super) resource: &'a Resource,
    pub(super) why: &'a mut Explainer<'b, 'c, i64>,
}

impl Reason<'_, '_, '_> {
    /// The task has the duration and the demand of its window, and is present if that says so.
    pub(super) fn occupies(&mut self, window: &Window) {
        let task = &self.resource.tasks[window.task as usize];
        if window.is_present {
            self.why.literal(task.present);
        }
        task.duration.require(window.duration, self.why);
        task.demand.require(window.demand, self.why);
    }

    pub(super) fn starts_from(&mut self, window: &Window, time: i64) {
        window.start.require(time, self.why);
    }

    pub(super) fn starts_by(&mut self, window: &Window, time: i64) {
        (-window.start).require(-time, self.why);
    }

    /// The task occupies its demand somewhere between two times.
    pub(super) fn lies_within(&mut self, window: &Window, from: i64, to: i64) {
        self.occupies(window);
        self.starts_from(window, from);
        self.starts_by(window, to - window.duration);
    }
}
