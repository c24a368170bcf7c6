//! Minimises a linear term within one search.
//!
//! Each model is first improved as far as its store allows. Two kinds of step then take turns. A
//! *sure* step asks for any improvement, and proves the optimum if there is none. A *leap* asks for
//! a large one, within a budget of conflicts: it gallops while it succeeds, and bisects once a value
//! is known to be out of reach. A sure step excludes a whole store, so the descent ends over the
//! rationals too, and leaps keep the number of steps logarithmic in the distance.

use std::ops::ControlFlow::{self, Break, Continue};

use acsolver_constraints::{Extreme, Optimum};
use acsolver_engine::{Lit, Outcome};
use acsolver_ir::linear::{Linear, Relation};
use acsolver_ir::{Failure, Number};

use crate::Space;

/// The conflicts that a leap may take at least, and between two looks at the record.
const SLICE: u64 = 500;
/// The conflicts that may go into improving a model within its store.
const STORE_BUDGET: u64 = 50;
/// A leap may also take this fraction of all conflicts so far.
const LEAP_SHARE: u64 = 20;

/// Keeps the least value so far. Other threads may lower it.
pub(crate) trait Record {
    fn least(&self) -> Option<Number>;

    /// Takes note of a solution: the atoms of the model, with these values.
    fn offer(&mut self, space: &mut Space, values: Vec<Number>)
    -> Result<ControlFlow<()>, Failure>;
}

/// The demand that the term be below a value, or at it.
#[derive(Clone, PartialEq)]
struct Target(Relation, Number);

pub(crate) struct Descent<'a> {
    space: &'a mut Space,
    term: &'a Linear,
    /// Assumed throughout. Bounds that a solution meets are kept wherever it holds.
    scope: Lit,
    /// The least value that a store approaches without reaching it.
    limit: Option<Number>,
    /// The greatest value that is known to be out of reach.
    refuted: Option<Number>,
    /// How far the next leap goes.
    stride: Number,
}

impl<'a> Descent<'a> {
    pub(crate) fn new(space: &'a mut Space, term: &'a Linear, scope: Lit) -> Self {
        Self { space, term, scope, limit: None, refuted: None, stride: Number::ZERO }
    }

    /// How low the term goes, or `None` if there is no model. It breaks if the record does.
    pub(crate) fn run(
        mut self,
        record: &mut impl Record,
    ) -> Result<ControlFlow<(), Option<Extreme>>, Failure> {
        let arithmetic = self.space.arithmetic()?;
        let mut may_leap = false;
        loop {
            let sure = self.sure_target(record);
            let leap = sure.as_ref().filter(|_| may_leap).and_then(|sure| self.leap_target(sure));
            let guard = self.guard(leap.as_ref().or(sure.as_ref()))?;
            let outcome = match leap {
                Some(_) => {
                    self.search(guard, SLICE.max(self.space.solver.conflicts() / LEAP_SHARE))?
                }
                None => self.persist(guard, &sure, record)?,
            };
            match (outcome, leap) {
                (Outcome::Model, _) => {
                    let (flow, bounded) = match arithmetic.improve(
                        &mut self.space.solver,
                        self.term,
                        STORE_BUDGET,
                    )? {
                        Optimum::Attained(_, values) => (record.offer(self.space, values)?, true),
                        Optimum::Limit(limit, values) => {
                            self.limit = Some(limit);
                            (record.offer(self.space, values)?, true)
                        }
                        Optimum::Unbounded | Optimum::Infeasible => {
                            let values = self.space.values();
                            (record.offer(self.space, values)?, false)
                        }
                    };
                    if !bounded {
                        return Ok(Continue(Some(Extreme::Unbounded)));
                    } else if flow.is_break() {
                        return Ok(Break(()));
                    }
                    self.keep(guard);
                    if let Some((before, now)) = sure.zip(self.sure_target(record)) {
                        self.stride = Number::from(2) * (before.1 - now.1).max(self.stride);
                    }
                    may_leap = true;
                }
                (Outcome::Exhausted, None) => {
                    self.retire(guard);
                    return Ok(Continue(sure.map(|Target(relation, value)| match relation {
                        Relation::Less => Extreme::Attained(value),
                        _ => Extreme::Limit(value),
                    })));
                }
                (Outcome::Paused, None) => self.keep(guard),
                (_, Some(Target(_, value))) => {
                    self.retire(guard);
                    if outcome == Outcome::Exhausted {
                        self.refuted = Some(value);
                    }
                    self.stride = (&self.stride / Number::from(4)).floor();
                    may_leap = false;
                }
            }
        }
    }

    /// The least improvement on all that is known.
    fn sure_target(&self, record: &impl Record) -> Option<Target> {
        let least = record.least();
        match &self.limit {
            Some(limit) if least.as_ref().is_none_or(|least| limit < least) => {
                Some(Target(Relation::LessEqual, limit.clone()))
            }
            _ => least.map(|least| Target(Relation::Less, least)),
        }
    }

    fn leap_target(&self, Target(_, upper): &Target) -> Option<Target> {
        let half_way = self.refuted.as_ref().map(|lower| (upper - lower) / Number::from(2));
        let distance = half_way.into_iter().fold(self.stride.clone(), Number::min);
        let distance = if distance > Number::ONE { distance.floor() } else { distance };
        distance.is_positive().then(|| Target(Relation::LessEqual, upper - distance))
    }

    fn guard(&mut self, target: Option<&Target>) -> Result<Lit, Failure> {
        let guard = self.space.new_lit();
        self.space.solver.add_clause(&[!guard, self.scope]);
        if let Some(Target(relation, value)) = target {
            self.space.demand(guard, self.term, *relation, value)?;
        }
        Ok(guard)
    }

    /// Keeps a bound that a solution meets, and with it what was learnt under it.
    fn keep(&mut self, guard: Lit) {
        self.space.solver.add_clause(&[!self.scope, guard]);
    }

    fn retire(&mut self, guard: Lit) {
        self.space.solver.add_clause(&[!guard]);
    }

    fn search(&mut self, guard: Lit, conflicts: u64) -> Result<Outcome, Failure> {
        self.space.solver.set_conflict_budget(Some(conflicts));
        self.space.solver.solve(&[self.scope, guard])
    }

    /// Takes a sure step. It pauses only if another thread meets the target.
    fn persist(
        &mut self,
        guard: Lit,
        sure: &Option<Target>,
        record: &impl Record,
    ) -> Result<Outcome, Failure> {
        loop {
            let outcome = self.search(guard, SLICE)?;
            if outcome != Outcome::Paused || self.sure_target(record) != *sure {
                return Ok(outcome);
            }
        }
    }
}
