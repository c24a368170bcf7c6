//! Bound propagation for linear inequalities over machine integers.
//!
//! Propagation may stop short of its fixpoint where bounds creep, so it only ever prunes: a
//! complete answer needs splitting, or the simplex.

use std::collections::VecDeque;

use acsolver_engine::{Context, Lit, Stop};
use acsolver_ir::linear::Variable;

use super::explain::{Explanation, Inference};
use super::trail::{Cause, View};
use super::{Item, Network, WORD_LIMIT, Weight};

/// With coefficients up to this, 2^32 products with bounds add up within 128 bits.
pub(crate) const COEFFICIENT_LIMIT: i64 = 1 << 32;
/// After this many moves in one round, a bound may be creeping.
const FREE_MOVES: u32 = 4;
/// Long chains need more, so this many further moves for each view are given on credit.
const CREDIT: usize = 64;
/// A creeping bound still moves if the range is this short, or loses an eighth.
const SHORT_RANGE: i128 = 1024;

/// `guard -> sum of coefficient * view <= limit`, with positive coefficients.
struct Sum {
    terms: Box<[(View, i64)]>,
    limit: i64,
    guard: Lit,
    queued: bool,
}

#[derive(Default)]
pub(super) struct Sums {
    sums: Vec<Sum>,
    containing: Vec<Vec<u32>>,
    queue: VecDeque<u32>,
    /// Sums with open guards that this round has found violated.
    violated: Vec<u32>,
    /// For each view, the last round in which sums moved it, and how often.
    moves: Vec<(u64, u32)>,
    round: u64,
    /// The moves made on credit that free moves have not paid back.
    debt: usize,
}

impl Sums {
    pub(super) fn grow(&mut self, views: usize) {
        self.containing.resize_with(views, Vec::new);
        self.moves.resize(views, (0, 0));
    }

    pub(super) fn has_work(&self) -> bool {
        !self.queue.is_empty()
    }

    pub(super) fn enqueue(&mut self, sum: u32) {
        if !std::mem::replace(&mut self.sums[sum as usize].queued, true) {
            self.queue.push_back(sum);
        }
    }

    pub(super) fn clear_queue(&mut self) {
        for sum in self.queue.drain(..) {
            self.sums[sum as usize].queued = false;
        }
    }

    pub(super) fn forget_violated(&mut self) {
        self.violated.clear();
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
        let affordable = self.debt < CREDIT * self.moves.len();
        self.debt += usize::from(affordable);
        !affordable
    }
}

impl<W: Weight> Network<W> {
    /// Adds `guard -> sum of coefficient * view <= limit` and returns its item. The coefficients
    /// are positive, and the variables differ.
    pub(crate) fn add_sum(&mut self, terms: Box<[(View, i64)]>, limit: i64, guard: Lit) -> u32 {
        let sum = self.sums.sums.len() as u32;
        for (view, _) in &terms {
            self.sums.containing[view.index()].push(sum);
        }
        self.sums.sums.push(Sum { terms, limit, guard, queued: false });
        self.sums.enqueue(sum);
        self.add_item(Item::Sum(sum))
    }

    /// Runs the sums that the entries from `next` on concern, until no bound moves.
    pub(super) fn propagate_sums(
        &mut self,
        mut next: usize,
        cx: &mut Context<'_>,
    ) -> Result<(), Stop> {
        if self.sums.sums.is_empty() {
            return Ok(());
        }
        self.sums.round += 1;
        loop {
            for entry in &self.trail.entries[next..] {
                for index in 0..self.sums.containing[entry.view.index()].len() {
                    self.sums.enqueue(self.sums.containing[entry.view.index()][index]);
                }
            }
            next = self.trail.entries.len();
            let Some(sum) = self.sums.queue.pop_front() else { return Ok(()) };
            self.sums.sums[sum as usize].queued = false;
            cx.poll()?;
            self.propagate_sum(sum, cx)?;
        }
    }

    fn propagate_sum(&mut self, id: u32, cx: &mut Context<'_>) -> Result<(), Stop> {
        let sum = &self.sums.sums[id as usize];
        let (guard, truth) = (sum.guard, cx.value(sum.guard));
        if truth == Some(false) {
            return Ok(());
        }
        let (mut slack, mut unbounded) = (i128::from(sum.limit), None);
        for (index, &(view, coefficient)) in sum.terms.iter().enumerate() {
            match self.lower(view).to_word() {
                Some(lower) => slack -= i128::from(coefficient) * i128::from(lower),
                None if unbounded.is_none() => unbounded = Some(index),
                None => return Ok(()),
            }
        }
        let violated = unbounded.is_none() && slack < 0;
        if truth.is_none() {
            self.sums.violated.extend(violated.then_some(id));
            return Ok(());
        }
        if violated {
            let time = self.trail.entries.len() as u32;
            return Err(self.refute(Inference::Sum { sum: id, time }, vec![guard], cx));
        }
        if let Some(index) = unbounded {
            let (view, coefficient) = sum.terms[index];
            return self.cap(view, slack.div_euclid(coefficient.into()), id, cx);
        }
        let start = self.trail.entries.len() as u32;
        for index in 0..sum.terms.len() {
            let (view, coefficient) = self.sums.sums[id as usize].terms[index];
            // Arcs may have raised this bound meanwhile; the slack was measured before that.
            let lower = self.trail.value(view, self.trail.entry_before(view, start));
            let Some(lower) = lower.to_word().map(i128::from) else { continue };
            let range = self.lower(!view).to_word().map(|upper| -i128::from(upper) - lower);
            if range.is_none_or(|range| range * i128::from(coefficient) > slack) {
                self.cap(view, lower + slack / i128::from(coefficient), id, cx)?;
            }
        }
        Ok(())
    }

    /// Lowers the upper bound of a view, unless the step is too small to be worth taking.
    fn cap(&mut self, view: View, upper: i128, sum: u32, cx: &mut Context<'_>) -> Result<(), Stop> {
        if upper.abs() > i128::from(WORD_LIMIT) {
            return Ok(());
        }
        let value = W::from_word(-upper as i64);
        if value <= *self.lower(!view) {
            return Ok(());
        }
        if self.sums.creeps(view) {
            let [low, high] = [view, !view].map(|view| self.lower(view).to_word().map(i128::from));
            let Some((low, high)) = low.zip(high.map(|high| -high)) else { return Ok(()) };
            if high - low > SHORT_RANGE.max(8 * (high - upper)) {
                return Ok(());
            }
        }
        self.raise(!view, value, self.sums.sums[sum as usize].guard, Cause::Sum(sum), None, cx)
    }

    /// Falsifies the guards of the violated sums.
    pub(super) fn refute_sums(&mut self, cx: &mut Context<'_>) -> Result<(), Stop> {
        let time = self.trail.entries.len() as u32;
        while let Some(sum) = self.sums.violated.pop() {
            let guard = self.sums.sums[sum as usize].guard;
            if !cx.is_false(guard) {
                self.imply(!guard, Inference::Sum { sum, time }, cx)?;
            }
        }
        Ok(())
    }

    /// Explains why the first `time` entries violate a sum, with one bound `assumed` if given.
    pub(super) fn require_violation(
        &self,
        sum: u32,
        time: u32,
        assumed: Option<(View, W)>,
        out: &mut Explanation<'_, W>,
    ) {
        let Sum { terms, limit, .. } = &self.sums.sums[sum as usize];
        let word = |bound: &W| i128::from(bound.to_word().expect("a sum uses true bounds only"));
        let mut slack = -i128::from(*limit) - 1;
        let mut needed = smallvec::SmallVec::<[_; 16]>::new();
        for &(view, coefficient) in terms {
            let coefficient = i128::from(coefficient);
            if let Some((_, bound)) = assumed.as_ref().filter(|(own, _)| *own == view) {
                slack += coefficient * word(bound);
            } else {
                let entry = self.trail.entry_before(view, time);
                slack += coefficient * word(self.trail.value(view, entry));
                needed.extend((entry < time).then_some((entry, coefficient)));
            }
        }
        debug_assert!(slack >= 0, "the sum is violated");
        needed.sort_unstable_by(|a, b| b.cmp(a));
        for (entry, coefficient) in &mut needed {
            let allowed = (slack / *coefficient).min(WORD_LIMIT.into());
            let mut left = W::from_word(allowed as i64);
            *entry = self.trail.weaken(*entry, &mut left);
            slack -= *coefficient * (allowed - word(&left));
        }
        for (entry, coefficient) in needed {
            let allowed = (slack / coefficient).min(WORD_LIMIT.into());
            let left = self.require(entry, W::from_word(allowed as i64), out);
            slack -= coefficient * (allowed - word(&left));
        }
    }

    pub(super) fn sum_is_satisfied(&self, sum: u32) -> bool {
        let Sum { terms, limit, .. } = &self.sums.sums[sum as usize];
        let total = terms.iter().try_fold(0, |total, &(view, coefficient)| {
            let lower = self.lower(View::new(view.variable(), false)).to_word()?;
            let value = if view.is_negated() { -lower } else { lower };
            Some(total + i128::from(coefficient) * i128::from(value))
        });
        total.is_some_and(|total| total <= i128::from(*limit))
    }

    /// For a sum over bounded variables that their lower bounds violate: the one with the fewest
    /// values among those that can still mend it, and the middle of its range.
    pub(crate) fn split_for(&self, item: u32) -> Option<(Variable, i64)> {
        let Item::Sum(sum) = self.items[item as usize] else { return None };
        if self.sum_is_satisfied(sum) {
            return None;
        }
        let terms = self.sums.sums[sum as usize].terms.iter();
        let open = terms.filter(|(view, _)| view.is_negated()).filter_map(|&(view, _)| {
            let (low, high) = (self.lower(!view).to_word()?, -self.lower(view).to_word()?);
            (low < high).then_some((high - low, view.variable(), low))
        });
        let (range, variable, low) = open.min().expect("propagation refutes a hopeless sum");
        Some((variable, low + range / 2))
    }
}
