//! Lazy, lifted explanations.
//!
//! A deduction usually has slack: weaker bounds would have served. The slack is spent on going back
//! to earlier entries of the trail, so that reasons are short and lie on low levels. A bound without
//! a literal is replaced by its own reason.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use acsolver_engine::{Assignment, Context, Lit, Stop};
use smallvec::SmallVec;

use super::checker::Step;
use super::queue::Deduction;
use super::trail::{Cause, ROOT, View};
use super::{Claim, Domains, Propagation, WORD_LIMIT, Weight};
use crate::parameters::LITERALS_PER_CONFLICT;

/// Why a literal was implied.
#[derive(Clone)]
pub(super) enum Inference<W> {
    /// The bound of an entry.
    Bound { entry: u32, slack: W },
    /// The sum of two bounds.
    Pair { entries: [u32; 2], slack: W },
    /// A propagator has claimed this literal, or with none a conflict.
    Deduction { index: u32, lit: Option<Lit> },
}

/// A reason under construction.
struct Explanation<'a, W> {
    reason: &'a mut Vec<Lit>,
    assignment: &'a Assignment,
    /// Only literals before this position of the engine's trail may be used.
    position: usize,
    /// Entries that propagators have caused. Latest first, so that each is expanded once.
    postponed: BinaryHeap<(u32, Reverse<W>)>,
    /// The bounds that were expanded for want of a literal, on views that are to get them.
    missing: Vec<(View, W)>,
    /// With the feature `checked`, the claims that were expanded.
    steps: Vec<Step<W>>,
}

/// The domains as they were when a claim was made, and the place for its premises.
pub(crate) struct Explainer<'a, 'b, W> {
    propagation: &'a Propagation<W>,
    deduction: Deduction,
    out: &'a mut Explanation<'b, W>,
}

impl<W: Weight> Domains<W> for Explainer<'_, '_, W> {
    fn lower(&self, view: View) -> &W {
        self.propagation.trail.value(view, self.entry(view))
    }

    fn value(&self, lit: Lit) -> Option<bool> {
        let assignment = self.out.assignment;
        let is_early = |_: &bool| assignment.position(lit.var()) < self.deduction.position as usize;
        assignment.value(lit).filter(is_early)
    }
}

impl<W: Weight> Explainer<'_, '_, W> {
    fn entry(&self, view: View) -> u32 {
        self.propagation.trail.entry_before(view, self.deduction.time)
    }

    /// The premise that a literal is true.
    pub(crate) fn literal(&mut self, lit: Lit) {
        debug_assert_eq!(self.value(lit), Some(true), "a premise held at the time");
        if lit != Lit::TRUE {
            self.out.reason.push(lit);
            self.out.steps.last_mut().into_iter().for_each(|step| step.literals.push(lit));
        }
    }

    /// The premise `view >= value`.
    pub(crate) fn bound(&mut self, view: View, value: W) {
        let slack = self.lower(view).minus(&value);
        debug_assert!(slack >= W::ZERO, "a premise held at the time");
        self.propagation.require(self.entry(view), slack, self.out);
        self.record(view, value);
    }

    /// The premise that a sum with positive coefficients is at least `least`. The latest bounds are
    /// the first to be weakened.
    pub(crate) fn sum(&mut self, terms: impl Iterator<Item = (View, i64)>, least: i128) {
        let trail = &self.propagation.trail;
        let word = |bound: &W| i128::from(bound.to_word().expect("a sum uses true bounds only"));
        let (mut slack, mut needed) = (-least, SmallVec::<[_; 16]>::new());
        for (view, coefficient) in terms {
            let (entry, coefficient) = (self.entry(view), i128::from(coefficient));
            slack += coefficient * word(trail.value(view, entry));
            needed.extend((entry != ROOT).then_some((entry, view, coefficient)));
        }
        debug_assert!(slack >= 0, "a premise held at the time");
        needed.sort_unstable_by(|a, b| b.cmp(a));
        for (entry, _, coefficient) in &mut needed {
            let allowed = (slack / *coefficient).min(WORD_LIMIT.into());
            let mut left = W::from_word(allowed as i64);
            *entry = trail.weaken(*entry, &mut left);
            slack -= *coefficient * (allowed - word(&left));
        }
        for (entry, view, coefficient) in needed {
            let allowed = W::from_word((slack / coefficient).min(WORD_LIMIT.into()) as i64);
            let spent = allowed.minus(&self.propagation.require(entry, allowed.clone(), self.out));
            slack -= coefficient * word(&spent);
            self.record(view, trail.value(view, entry).minus(&spent));
        }
    }

    #[inline]
    fn record(&mut self, view: View, value: W) {
        if let Some(step) = self.out.steps.last_mut() {
            step.bounds.push((view, value));
        }
    }
}

impl<W: Weight> Propagation<W> {
    /// Appends the reason of a literal, given the index in its token.
    pub(crate) fn explain(
        &mut self,
        lit: Lit,
        index: u32,
        assignment: &Assignment,
        reason: &mut Vec<Lit>,
    ) {
        self.counters.explained += 1;
        self.unfold(self.inferences[index as usize].clone(), Some(lit), assignment, reason);
    }

    /// Reports that the bounds of a variable have crossed.
    pub(super) fn refute_crossing(&mut self, view: View, cx: &mut Context<'_>) -> Stop {
        let slack = self.lower(view).plus(self.lower(!view)).minus(&W::STEP);
        let entries = [view, !view].map(|view| self.trail.latest[view.index()]);
        self.refute(Inference::Pair { entries, slack }, cx)
    }

    /// Reports an inference as a conflict.
    pub(super) fn refute(&mut self, inference: Inference<W>, cx: &mut Context<'_>) -> Stop {
        self.counters.conflicts += 1;
        let mut nogood = Vec::new();
        self.unfold(inference, None, cx, &mut nogood);
        cx.conflict(&nogood)
    }

    fn unfold(
        &mut self,
        inference: Inference<W>,
        implied: Option<Lit>,
        assignment: &Assignment,
        reason: &mut Vec<Lit>,
    ) {
        let start = reason.len();
        let assigned = implied.filter(|&lit| assignment.is_true(lit));
        let mut out = Explanation {
            reason,
            assignment,
            position: assigned.map_or(usize::MAX, |lit| assignment.position(lit.var())),
            postponed: BinaryHeap::new(),
            missing: std::mem::take(&mut self.missing_literals),
            steps: Vec::new(),
        };
        match inference {
            Inference::Bound { entry, slack } => _ = self.require(entry, slack, &mut out),
            Inference::Pair { entries: [a, b], slack } => {
                let rest = self.require(a.max(b), slack, &mut out);
                self.require(a.min(b), rest, &mut out);
            }
            Inference::Deduction { index, lit } => {
                self.expand(index, lit.map_or(Claim::Conflict, Claim::Literal), &mut out);
            }
        }
        let mut last = ROOT;
        while let Some((index, Reverse(slack))) = out.postponed.pop() {
            let entry = &self.trail.entries[index as usize];
            if let Cause::Deduction(deduction) = entry.cause
                && std::mem::replace(&mut last, index) != index
            {
                self.expand(
                    deduction,
                    Claim::Bound(entry.view, entry.value.minus(&slack)),
                    &mut out,
                );
            }
        }
        self.missing_literals = out.missing;
        if cfg!(feature = "checked") {
            self.check_reason(&out.reason[start..], implied, &out.steps, assignment);
        }
    }

    fn expand(&self, deduction: u32, claim: Claim<W>, out: &mut Explanation<'_, W>) {
        let deduction = self.queue.deductions[deduction as usize];
        if cfg!(feature = "checked") {
            out.steps.push(Step::new(deduction.propagator, claim.clone()));
        }
        let mut why = Explainer { propagation: self, deduction, out };
        self.queue.get(deduction.propagator).explain(&claim, deduction.note, &mut why);
    }

    /// Explains the bound of an entry, less at most `slack`. Returns the slack that is left.
    fn require(&self, mut index: u32, mut slack: W, out: &mut Explanation<'_, W>) -> W {
        loop {
            index = self.trail.weaken(index, &mut slack);
            let Some(entry) = self.trail.entries.get(index as usize) else { return slack };
            if let Some(lit) =
                self.thresholds.literal_for(entry, &slack, out.position, out.assignment)
            {
                out.reason.push(lit);
                return W::ZERO;
            }
            if entry.guard != Lit::TRUE {
                out.reason.push(entry.guard);
            }
            if self.thresholds.learns(entry.view)
                && !matches!(entry.cause, Cause::Guard)
                && out.missing.len() < LITERALS_PER_CONFLICT
            {
                out.missing.push((entry.view, entry.value.minus(&slack)));
            }
            match entry.cause {
                Cause::Guard => return slack,
                Cause::Arc(source) => index = source,
                Cause::Deduction(_) => {
                    out.postponed.push((index, Reverse(slack)));
                    return W::ZERO;
                }
            }
        }
    }
}
