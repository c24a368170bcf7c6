//! Native weight constraints, with a slack counter and lazy reasons.
//!
//! The slack is what the terms that are not known to be false exceed the bound by; a heavier term
//! must be true. Each constraint stacks its false terms in order, so a reason is a prefix of that.

use std::cmp::Reverse;

use super::sum::Sum;
use crate::{Assignment, Context, Event, Lit, Stop, Theory};

#[derive(Clone, Copy)]
struct Term {
    lit: Lit,
    constraint: u32,
    weight: i64,
}

struct Constraint {
    slack: i64,
    full_slack: i64,
    /// The weight of the term at `next`, or 0 at the end.
    next_weight: i64,
    start: u32,
    end: u32,
    /// The terms before it are assigned.
    next: u32,
    /// The top of its stack in `falsified`.
    top: u32,
}

/// How to take back one event.
struct Undo {
    level: u32,
    term: u32,
    next: u32,
}

#[derive(Default)]
pub(crate) struct Weights {
    constraints: Vec<Constraint>,
    /// Those of each constraint, by falling weight.
    terms: Vec<Term>,
    /// In the same places as `terms`, the stack of each constraint's false terms.
    falsified: Vec<u32>,
    undos: Vec<Undo>,
    reason: Vec<Term>,
}

impl Weights {
    /// Adds an inequality whose total fits in an `i64`.
    pub(super) fn add(&mut self, sum: &Sum, cx: &mut Context<'_>) {
        let slack = (sum.total() - sum.bound) as i64;
        if slack < 0 {
            _ = cx.add_clause(&[]);
            return;
        }
        let (constraint, start) = (self.constraints.len() as u32, self.terms.len() as u32);
        for &(lit, weight) in &sum.terms {
            if weight > slack.into() {
                _ = cx.add_clause(&[lit]);
            } else {
                cx.watch(!lit, self.terms.len() as u32);
                self.terms.push(Term { lit, constraint, weight: weight as i64 });
            }
        }
        self.falsified.resize(self.terms.len(), 0);
        self.constraints.push(Constraint {
            slack,
            full_slack: slack,
            next_weight: self.terms.get(start as usize).map_or(0, |term| term.weight),
            start,
            end: self.terms.len() as u32,
            next: start,
            top: start,
        });
    }
}

impl Constraint {
    #[inline]
    fn seek(&mut self, next: u32, terms: &[Term]) {
        self.next = next;
        self.next_weight = if next < self.end { terms[next as usize].weight } else { 0 };
    }
}

impl Theory for Weights {
    fn propagate(&mut self, events: &[Event], cx: &mut Context<'_>) -> Result<(), Stop> {
        let level = cx.level();
        for &Event { payload, .. } in events {
            let term = self.terms[payload as usize];
            let constraint = &mut self.constraints[term.constraint as usize];
            if term.weight > constraint.slack {
                return cx.imply(term.lit, payload);
            }
            self.undos.push(Undo { level, term: payload, next: constraint.next });
            self.falsified[constraint.top as usize] = payload;
            constraint.top += 1;
            constraint.slack -= term.weight;
            while constraint.next_weight > constraint.slack {
                let lit = self.terms[constraint.next as usize].lit;
                if cx.is_free(lit) {
                    cx.imply(lit, constraint.next)?;
                }
                constraint.seek(constraint.next + 1, &self.terms);
            }
        }
        Ok(())
    }

    fn explain(&mut self, _: Lit, token: u32, _: &Assignment, reason: &mut Vec<Lit>) {
        let implied = self.terms[token as usize];
        let constraint = &self.constraints[implied.constraint as usize];
        // By how much the false terms so far are more than enough.
        let mut excess = implied.weight - constraint.full_slack - 1;
        self.reason.clear();
        for &term in &self.falsified[constraint.start as usize..constraint.top as usize] {
            if excess >= 0 {
                break;
            }
            self.reason.push(self.terms[term as usize]);
            excess += self.terms[term as usize].weight;
        }
        if excess > 0 {
            self.reason.sort_by_key(|term| Reverse(term.weight));
            while let Some(term) = self.reason.pop_if(|term| term.weight <= excess) {
                excess -= term.weight;
            }
        }
        reason.extend(self.reason.iter().map(|term| !term.lit));
    }

    fn undo(&mut self, level: u32) {
        while let Some(undo) = self.undos.pop_if(|undo| undo.level > level) {
            let term = self.terms[undo.term as usize];
            let constraint = &mut self.constraints[term.constraint as usize];
            constraint.slack += term.weight;
            constraint.top -= 1;
            if constraint.next != undo.next {
                constraint.seek(undo.next, &self.terms);
            }
        }
    }

    fn statistics(&self, statistics: &mut Vec<(&'static str, u64)>) {
        statistics.push(("weight constraints", self.constraints.len() as u64));
    }
}
