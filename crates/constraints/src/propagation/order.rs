//! Literals that follow from the bound of one variable, and bound literals made on demand.
//!
//! A bound literal is equivalent to `view >= value`. Reasons mention it in place of the chain of
//! constraints behind the bound, so learnt clauses speak of bounds (lazy clause generation).

use acsolver_engine::{Assignment, Context, Lit, Stop};
use acsolver_ir::linear::Variable;

use super::explain::Inference;
use super::trail::{Cause, Entry, View};
use super::{Item, Propagation, Weight};
use crate::parameters::{FEW_VALUES, LITERALS_PER_VIEW};

/// `view >= value` implies `lit`.
struct Threshold<W> {
    value: W,
    lit: Lit,
    /// Whether the converse holds too.
    exact: bool,
}

/// The thresholds of each view, ascending except where the view is marked as extended.
pub(super) struct Thresholds<W> {
    of_view: Vec<Vec<Threshold<W>>>,
    /// Whether explanations ask for literals of each view.
    learns: Vec<bool>,
}

impl<W: Weight> Thresholds<W> {
    pub(super) fn new() -> Self {
        Self { of_view: Vec::new(), learns: Vec::new() }
    }

    pub(super) fn grow(&mut self, views: usize) {
        self.of_view.resize_with(views, Vec::new);
        self.learns.resize(views, false);
    }

    #[inline]
    pub(super) fn learns(&self, view: View) -> bool {
        self.learns[view.index()] && self.of_view[view.index()].len() < LITERALS_PER_VIEW
    }

    pub(super) fn sort(&mut self, view: View) {
        self.of_view[view.index()].sort_by(|a, b| a.value.cmp(&b.value));
    }

    /// The number of thresholds up to a value.
    #[inline]
    fn rank(&self, view: View, value: &W) -> usize {
        self.of_view[view.index()].partition_point(|threshold| threshold.value <= *value)
    }

    /// The weakest bound literal that is within `slack` of an entry, and true before a position.
    #[inline]
    pub(super) fn literal_for(
        &self,
        entry: &Entry<W>,
        slack: &W,
        position: usize,
        assignment: &Assignment,
    ) -> Option<Lit> {
        let all = &self.of_view[entry.view.index()];
        if all.is_empty() {
            return None;
        }
        let least = entry.value.minus(slack);
        all[all.partition_point(|threshold| threshold.value < least)..]
            .iter()
            .take_while(|threshold| threshold.value <= entry.value)
            .filter(|threshold| threshold.exact && threshold.value >= least)
            .map(|threshold| threshold.lit)
            .find(|&lit| assignment.is_true(lit) && assignment.position(lit.var()) < position)
    }
}

impl<W: Weight> Propagation<W> {
    /// From now on, explanations list the bounds of a variable for which they find no literal.
    pub(crate) fn learn_bounds(&mut self, variable: Variable) {
        for negated in [false, true] {
            self.thresholds.learns[View::new(variable, negated).index()] = true;
        }
    }

    /// Adds `guard -> view >= value` and returns its item. With `exact`, the caller also adds the
    /// converse.
    pub(crate) fn add_bound(&mut self, view: View, value: W, guard: Lit, exact: bool) -> u32 {
        if guard != Lit::TRUE {
            let threshold = Threshold { value: W::STEP.minus(&value), lit: !guard, exact };
            self.thresholds.of_view[(!view).index()].push(threshold);
            self.extended.push(!view);
        }
        self.add_item(Item::Bound { view, value, guard })
    }

    /// Implies the literals that an entry is the first to reach.
    #[inline]
    pub(super) fn pass_thresholds(&mut self, entry: u32, cx: &mut Context<'_>) -> Result<(), Stop> {
        let Entry { view, previous, cause, .. } = self.trail.entries[entry as usize];
        if matches!(cause, Cause::Deduction(_)) && cx.level() > 0 && self.has_few_values(view) {
            self.make_literal(view, self.trail.value(view, entry).clone(), cx);
        }
        if self.thresholds.of_view[view.index()].is_empty() {
            return Ok(());
        }
        let first = self.thresholds.rank(view, self.trail.value(view, previous));
        self.imply_thresholds(view, first, entry, cx)
    }

    pub(super) fn pass_all_thresholds(
        &mut self,
        view: View,
        cx: &mut Context<'_>,
    ) -> Result<(), Stop> {
        self.imply_thresholds(view, 0, self.trail.latest[view.index()], cx)
    }

    fn imply_thresholds(
        &mut self,
        view: View,
        first: usize,
        entry: u32,
        cx: &mut Context<'_>,
    ) -> Result<(), Stop> {
        let reached = self.trail.value(view, entry).clone();
        for index in first..self.thresholds.of_view[view.index()].len() {
            let Threshold { value, lit, .. } = &self.thresholds.of_view[view.index()][index];
            if *value > reached {
                break;
            }
            if !cx.is_true(*lit) {
                self.imply(*lit, Inference::Bound { entry, slack: reached.minus(value) }, cx)?;
            }
        }
        Ok(())
    }

    fn has_few_values(&self, view: View) -> bool {
        let [low, high] = [view, !view].map(|view| self.trail.root[view.index()].to_word());
        low.zip(high).is_some_and(|(low, high)| -high - low < FEW_VALUES)
    }

    /// Makes the bound literal `view >= value`, unless there is one.
    fn make_literal(&mut self, view: View, value: W, cx: &mut Context<'_>) {
        let below = &self.thresholds.of_view[view.index()][..self.thresholds.rank(view, &value)];
        if below.iter().rev().take_while(|known| known.value == value).any(|known| known.exact) {
            return;
        }
        self.counters.literals += 1;
        let lit = cx.new_var(true).positive();
        for (view, value, lit) in [(!view, W::STEP.minus(&value), !lit), (view, value, lit)] {
            let rank = self.thresholds.rank(view, &value);
            let threshold = Threshold { value: value.clone(), lit, exact: true };
            self.thresholds.of_view[view.index()].insert(rank, threshold);
            let item = self.add_item(Item::Bound { view, value, guard: lit });
            self.activate_on(lit, item, cx);
        }
    }
}
