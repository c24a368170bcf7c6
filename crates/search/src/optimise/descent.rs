//! Minimises a linear term, by linear and binary search in turns (Sebastiani and Tomasi, 2012).
//!
//! Each model is first improved as far as its store allows. A *linear* step asks for any
//! improvement, and proves the optimum if there is none. A *binary* step asks for a large one, within
//! a budget of conflicts: it gallops while it succeeds, and bisects once a value is refuted. A linear
//! step excludes a whole store, so the descent ends over the rationals too, and binary steps keep the
//! number of steps logarithmic in the distance.

use acsolver_constraints::Extreme;
use acsolver_engine::{Lit, Outcome};
use acsolver_ir::linear::{Linear, Relation};
use acsolver_ir::{Failure, Number};

use super::polish::{Polisher, Reach};
use crate::space::{Space, Step};

/// The demand that the term be below a value, or at it.
#[derive(Clone, PartialEq)]
struct Target(Relation, Number);

/// A step that is under way.
struct Attempt {
    guard: Lit,
    /// The target of a linear step at the time when it began.
    linear: Option<Target>,
    /// For a binary step: its target, and the conflicts that it has left.
    binary: Option<(Number, u64)>,
    has_model: bool,
}

pub(crate) struct Descent {
    term: Linear,
    /// Assumed throughout. Bounds that a solution meets are kept wherever it holds.
    condition: Lit,
    polisher: Polisher,
    attempt: Option<Attempt>,
    /// The least value that a store approaches without reaching it.
    limit: Option<Number>,
    is_unbounded: bool,
    /// The greatest value that the term is known to exceed.
    refuted: Option<Number>,
    /// How far the next binary step goes, and whether it is its turn.
    stride: Number,
    is_binary_due: bool,
}

impl Descent {
    /// `is_discrete` tells that the term takes only multiples of some unit.
    pub(crate) fn new(term: Linear, condition: Lit, is_discrete: bool) -> Self {
        Self {
            term,
            condition,
            polisher: Polisher::new(is_discrete),
            attempt: None,
            limit: None,
            is_unbounded: false,
            refuted: None,
            stride: Number::ZERO,
            is_binary_due: false,
        }
    }

    /// Searches for a while, given the least value of any solution so far. It is done with how low
    /// the term goes, or with `None` if there is no model.
    pub(crate) fn advance(
        &mut self,
        space: &mut Space,
        least: Option<&Number>,
    ) -> Result<Step<Option<Extreme>>, Failure> {
        if self.is_unbounded {
            return Ok(Step::Done(Some(Extreme::Unbounded)));
        }
        let linear = self.linear_target(least);
        let mut attempt = match self.resume(space, linear.as_ref()) {
            Some(attempt) => attempt,
            None => self.begin(space, linear)?,
        };
        let slice = space.parameters.slice;
        let conflicts = attempt.binary.as_ref().map_or(slice, |&(_, left)| left.min(slice));
        let outcome = space.search(&[self.condition, attempt.guard], Some(conflicts))?;
        match (outcome, &mut attempt.binary) {
            (Outcome::Model, _) => {
                self.attempt = Some(Attempt { has_model: true, ..attempt });
                let (values, reach) = self.polisher.polish(space, &self.term)?;
                match reach {
                    Reach::Attained => {}
                    Reach::Limit(limit) => self.limit = Some(limit),
                    Reach::Unbounded => self.is_unbounded = true,
                }
                return Ok(Step::Found(values));
            }
            (Outcome::Exhausted, None) => {
                space.retire(attempt.guard);
                let extreme = |Target(relation, value)| match relation {
                    Relation::Less => Extreme::Attained(value),
                    _ => Extreme::Limit(value),
                };
                return Ok(Step::Done(attempt.linear.map(extreme)));
            }
            (Outcome::Paused, None) => self.attempt = Some(attempt),
            (Outcome::Paused, Some((_, left))) if *left > conflicts => {
                *left -= conflicts;
                self.attempt = Some(attempt);
            }
            (_, Some((target, _))) => {
                space.retire(attempt.guard);
                if outcome == Outcome::Exhausted {
                    self.refute(target.clone());
                }
                self.stride = (&self.stride / Number::from(4)).floor();
                self.is_binary_due = false;
            }
        }
        Ok(Step::Paused)
    }

    pub(super) fn refuted(&self) -> Option<&Number> {
        self.refuted.as_ref()
    }

    /// Takes note that the term exceeds a value in every model.
    pub(super) fn refute(&mut self, value: Number) {
        self.refuted = self.refuted.take().max(Some(value));
    }

    /// Gives up the step that is under way.
    pub(super) fn finish(self, space: &mut Space) {
        self.attempt.into_iter().for_each(|attempt| space.retire(attempt.guard));
    }

    /// The step that is under way, unless some solution has overtaken it.
    fn resume(&mut self, space: &mut Space, linear: Option<&Target>) -> Option<Attempt> {
        let attempt = self.attempt.take()?;
        if !attempt.has_model && attempt.linear.as_ref() == linear {
            return Some(attempt);
        }
        let reached = linear.map(|Target(_, value)| value);
        let is_missed = |(target, _): &(Number, u64)| reached.is_none_or(|it| it > target);
        if !attempt.has_model && attempt.binary.as_ref().is_some_and(is_missed) {
            space.retire(attempt.guard);
        } else {
            // A solution meets the bound, so it can stay, and with it what was learnt under it.
            space.add_clause(&[!self.condition, attempt.guard]);
        }
        if attempt.has_model {
            if let Some((Target(_, before), now)) = attempt.linear.zip(reached) {
                self.stride = Number::from(2) * (before - now).max(self.stride.clone());
            }
            self.is_binary_due = true;
        }
        None
    }

    fn begin(&mut self, space: &mut Space, linear: Option<Target>) -> Result<Attempt, Failure> {
        let binary = linear.as_ref().and_then(|linear| self.binary_target(linear));
        let guard = space.new_guard();
        space.solver.add_clause(&[!guard, self.condition]);
        match (&binary, &linear) {
            (Some(value), _) => space.demand(guard, &self.term, Relation::LessEqual, value)?,
            (_, Some(Target(relation, value))) => {
                space.demand(guard, &self.term, *relation, value)?;
            }
            (None, None) => _ = space.arithmetic()?,
        }
        let parameters = space.parameters;
        let earned = space.solver.conflicts() / parameters.bisection_divisor;
        let binary = binary.map(|value| (value, earned.max(parameters.bisection_conflicts)));
        Ok(Attempt { guard, linear, binary, has_model: false })
    }

    /// The least improvement on all that is known.
    fn linear_target(&self, least: Option<&Number>) -> Option<Target> {
        match &self.limit {
            Some(limit) if least.is_none_or(|least| limit < least) => {
                Some(Target(Relation::LessEqual, limit.clone()))
            }
            _ => least.map(|least| Target(Relation::Less, least.clone())),
        }
    }

    fn binary_target(&self, Target(_, upper): &Target) -> Option<Number> {
        let half_way = self.refuted.as_ref().map(|lower| (upper - lower) / Number::from(2));
        let distance = half_way.into_iter().fold(self.stride.clone(), Number::min);
        let distance = if distance > Number::ONE { distance.floor() } else { distance };
        (self.is_binary_due && distance.is_positive()).then(|| upper - distance)
    }
}
