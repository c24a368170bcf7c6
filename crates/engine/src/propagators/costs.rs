//! Lexicographic upper bounds on sums of weighted literals, each under a guard.
//!
//! The sums of the true terms only grow. Up to the first level whose sum is below its bound, no
//! further term may hold; on that level, none that is heavier than the gap.

use std::cmp::Reverse;

use super::positive_terms;
use crate::{Assignment, Context, Event, Lit, Solver, Stop, Theory, TheoryId};

/// The payload of a guard's watch.
const GUARD: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Term {
    weight: i128,
    lit: Lit,
    level: u32,
}

struct Level {
    /// The constant part of the cost.
    offset: i128,
    sum: i128,
    /// Its terms before this one are assigned.
    next: usize,
    end: usize,
}

struct Limit {
    guard: Lit,
    /// Without the offsets.
    bounds: Vec<i128>,
}

/// What the explanation of an implication needs.
struct Inference {
    decision_level: u32,
    guard: Lit,
    level: u32,
    /// How many terms were known to hold.
    paid: usize,
    /// The weight on `level` that the reason can do without.
    excess: i128,
}

#[derive(Default)]
pub(crate) struct Costs {
    /// Level by level, by falling weight.
    terms: Vec<Term>,
    levels: Vec<Level>,
    limits: Vec<Limit>,
    /// The true terms, with their decision levels.
    paid: Vec<(u32, Term)>,
    /// A decision level, a level, and its earlier `next`.
    skips: Vec<(u32, usize, usize)>,
    inferences: Vec<Inference>,
    is_stale: bool,
    reason: Vec<Term>,
}

impl Costs {
    pub(crate) fn attach(solver: &mut Solver, levels: Vec<Vec<(Lit, i128)>>) -> TheoryId<Self> {
        let id = solver.add_theory(Self::default());
        solver.with_theory(id, |costs, cx| {
            for (level, mut terms) in (0..).zip(levels) {
                terms.iter().for_each(|term| cx.freeze(term.0.var()));
                let (offset, next) = (positive_terms(&mut terms, cx), costs.terms.len());
                for (lit, weight) in terms {
                    cx.watch(lit, costs.terms.len() as u32);
                    costs.terms.push(Term { weight, lit, level });
                }
                costs.levels.push(Level { offset, sum: 0, next, end: costs.terms.len() });
            }
        });
        id
    }

    pub(crate) fn level_count(&self) -> usize {
        self.levels.len()
    }

    /// The constant of a level, and its terms, whose weights are positive.
    pub(crate) fn level(&self, level: usize) -> (i128, impl Iterator<Item = (Lit, i128)>) {
        let start = level.checked_sub(1).map_or(0, |before| self.levels[before].end);
        let Level { offset, end, .. } = self.levels[level];
        (offset, self.terms[start..end].iter().map(|term| (term.lit, term.weight)))
    }

    /// Keeps the costs at or below `bounds` while `guard` holds. A guard's bounds may only fall.
    pub(crate) fn limit(&mut self, guard: Lit, bounds: &[i128], cx: &mut Context<'_>) {
        let bounds = bounds.iter().zip(&self.levels);
        let bounds = bounds.map(|(bound, level)| bound.saturating_sub(level.offset)).collect();
        self.limits.retain(|limit| !cx.is_fixed(!limit.guard));
        if let Some(limit) = self.limits.iter_mut().find(|limit| limit.guard == guard) {
            limit.bounds = bounds;
        } else {
            cx.watch(guard, GUARD);
            self.limits.push(Limit { guard, bounds });
        }
        self.is_stale = true;
    }

    fn imply(
        &mut self,
        lit: Lit,
        guard: Lit,
        level: usize,
        excess: i128,
        cx: &mut Context<'_>,
    ) -> Result<(), Stop> {
        let (decision_level, level, paid) = (cx.level(), level as u32, self.paid.len());
        self.inferences.push(Inference { decision_level, guard, level, paid, excess });
        cx.imply(lit, self.inferences.len() as u32 - 1)
    }

    fn enforce(&mut self, limit: usize, cx: &mut Context<'_>) -> Result<(), Stop> {
        let Limit { guard, ref bounds } = self.limits[limit];
        let open = (0..bounds.len()).find(|&level| self.levels[level].sum != bounds[level]);
        let gap = open.map_or(0, |level| bounds[level].saturating_sub(self.levels[level].sum));
        let count = open.map_or(bounds.len(), |level| level + 1);
        if gap < 0 {
            return self.imply(!guard, Lit::TRUE, count - 1, -(gap + 1), cx);
        }
        if !cx.is_true(guard) {
            return Ok(());
        }
        for level in 0..count {
            let gap = if level + 1 == count { gap } else { 0 };
            let Level { next: first, end, .. } = self.levels[level];
            let mut next = first;
            while next < end && self.terms[next].weight > gap {
                let Term { weight, lit, .. } = self.terms[next];
                if cx.is_free(lit) {
                    self.imply(!lit, guard, level, weight - gap - 1, cx)?;
                }
                next += 1;
            }
            if next > first {
                self.skips.push((cx.level(), level, first));
                self.levels[level].next = next;
            }
        }
        Ok(())
    }
}

impl Theory for Costs {
    fn propagate(&mut self, events: &[Event], cx: &mut Context<'_>) -> Result<(), Stop> {
        self.is_stale = false;
        for event in events.iter().filter(|event| event.payload != GUARD) {
            let term = self.terms[event.payload as usize];
            self.levels[term.level as usize].sum += term.weight;
            self.paid.push((cx.level(), term));
        }
        for limit in 0..self.limits.len() {
            if !cx.is_false(self.limits[limit].guard) {
                self.enforce(limit, cx)?;
            }
        }
        Ok(())
    }

    fn has_work(&self) -> bool {
        self.is_stale
    }

    fn explain(&mut self, _: Lit, token: u32, _: &Assignment, reason: &mut Vec<Lit>) {
        let Inference { guard, level, paid, mut excess, .. } = self.inferences[token as usize];
        reason.push(guard);
        self.reason.clear();
        for &(decision_level, term) in &self.paid[..paid] {
            if decision_level == 0 || term.level > level {
                continue;
            }
            if term.level == level && term.weight <= excess {
                self.reason.push(term);
            } else {
                reason.push(term.lit);
            }
        }
        self.reason.sort_unstable_by_key(|term| Reverse(term.weight));
        for term in self.reason.iter().rev() {
            if term.weight <= excess {
                excess -= term.weight;
            } else {
                reason.push(term.lit);
            }
        }
    }

    fn undo(&mut self, level: u32) {
        while let Some((_, term)) = self.paid.pop_if(|paid| paid.0 > level) {
            self.levels[term.level as usize].sum -= term.weight;
        }
        while let Some((_, skipped, next)) = self.skips.pop_if(|skip| skip.0 > level) {
            self.levels[skipped].next = next;
        }
        while self.inferences.pop_if(|inference| inference.decision_level > level).is_some() {}
        // A limit may have fallen since the lower level was propagated.
        self.is_stale = !self.limits.is_empty();
    }
}
