//! Lazy, lifted explanations.
//!
//! A deduction usually has slack: weaker bounds would have served. The slack is spent on going back
//! to earlier entries of the trail, so that reasons are short and lie on low levels.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use acsolver_engine::{Assignment, Context, Lit, Stop};

use super::audit::audit_reason;
use super::trail::{Cause, ROOT, View};
use super::{Network, Weight};

/// Why a literal was implied.
#[derive(Clone)]
pub(super) enum Inference<W> {
    /// The bound of an entry.
    Bound { entry: u32, slack: W },
    /// The sum of two bounds.
    Pair { entries: [u32; 2], slack: W },
    /// A sum that the first `time` entries violate.
    Sum { sum: u32, time: u32 },
}

/// A reason under construction.
pub(super) struct Explanation<'a, W> {
    pub(super) reason: &'a mut Vec<Lit>,
    assignment: &'a Assignment,
    /// Only literals before this position of the engine's trail may be used.
    position: usize,
    /// Entries that sums have caused. Latest first, so that each is expanded once.
    postponed: BinaryHeap<(u32, Reverse<W>)>,
}

impl<W: Weight> Network<W> {
    /// Appends the reason of a literal, given the index in its token.
    pub(crate) fn explain(
        &mut self,
        lit: Lit,
        index: u32,
        assignment: &Assignment,
        reason: &mut Vec<Lit>,
    ) {
        self.counters.explained += 1;
        let position =
            if assignment.is_true(lit) { assignment.position(lit.var()) } else { usize::MAX };
        self.unfold(self.inferences[index as usize].clone(), position, assignment, reason);
    }

    /// Reports that the bounds of a variable have crossed.
    pub(super) fn refute_crossing(&mut self, view: View, cx: &mut Context<'_>) -> Stop {
        let slack = self.lower(view).plus(self.lower(!view)).minus(&W::STEP);
        let entries = [view, !view].map(|view| self.trail.latest[view.index()]);
        self.refute(Inference::Pair { entries, slack }, Vec::new(), cx)
    }

    /// Reports a conflict between an inference and some literals.
    pub(super) fn refute(
        &mut self,
        inference: Inference<W>,
        mut nogood: Vec<Lit>,
        cx: &mut Context<'_>,
    ) -> Stop {
        self.counters.conflicts += 1;
        self.unfold(inference, usize::MAX, cx, &mut nogood);
        cx.conflict(&nogood)
    }

    fn unfold(
        &self,
        inference: Inference<W>,
        position: usize,
        assignment: &Assignment,
        reason: &mut Vec<Lit>,
    ) {
        let start = reason.len();
        let mut out = Explanation { reason, assignment, position, postponed: BinaryHeap::new() };
        match inference {
            Inference::Bound { entry, slack } => _ = self.require(entry, slack, &mut out),
            Inference::Pair { entries: [a, b], slack } => {
                let rest = self.require(a.max(b), slack, &mut out);
                self.require(a.min(b), rest, &mut out);
            }
            Inference::Sum { sum, time } => self.require_violation(sum, time, None, &mut out),
        }
        let mut last = ROOT;
        while let Some((index, Reverse(slack))) = out.postponed.pop() {
            let entry = &self.trail.entries[index as usize];
            if let Cause::Sum(sum) = entry.cause
                && std::mem::replace(&mut last, index) != index
            {
                out.reason.push(entry.guard);
                let denied = W::STEP.minus(&entry.value.minus(&slack));
                self.require_violation(sum, index, Some((!entry.view, denied)), &mut out);
            }
        }
        if cfg!(feature = "checked") {
            audit_reason(&reason[start..], position, assignment);
        }
    }

    /// Explains the bound of an entry, less at most `slack`. Returns the slack that is left.
    pub(super) fn require(&self, mut index: u32, mut slack: W, out: &mut Explanation<'_, W>) -> W {
        loop {
            index = self.trail.weaken(index, &mut slack);
            let Some(entry) = self.trail.entries.get(index as usize) else { return slack };
            if let Some(lit) =
                self.thresholds.literal_for(entry, &slack, out.position, out.assignment)
            {
                out.reason.push(lit);
                return W::ZERO;
            }
            match entry.cause {
                Cause::Guard => {
                    out.reason.push(entry.guard);
                    return slack;
                }
                Cause::Arc(source) => {
                    if entry.guard != Lit::TRUE {
                        out.reason.push(entry.guard);
                    }
                    index = source;
                }
                Cause::Sum(_) => {
                    out.postponed.push((index, Reverse(slack)));
                    return W::ZERO;
                }
            }
        }
    }
}
