//! Raises the lower bound of a term by refuting values from below: the destructive bounds of Klein
//! and Scholl (1999).
//!
//! A round bisects for the greatest value that a budget of conflicts refutes. The first round only
//! propagates, and each later one has a larger budget.

use acsolver_engine::{Lit, Outcome};
use acsolver_ir::linear::{Linear, Relation};
use acsolver_ir::{Failure, Number};

use crate::parameters::{FINE_RESOLUTION, FIRST_PROBE, PROBING_RESOLUTION};
use crate::space::Space;

pub(super) enum Probed {
    /// The term exceeds this value in every model.
    Refuted(Number),
    /// The space stands at a model that is better than the best.
    Model,
    Open,
}

#[derive(Default)]
pub(super) struct Probing {
    conflicts: u64,
    /// The least value that this round has failed to refute.
    ceiling: Option<Number>,
    /// The guard of the last probe, if its model was yet to be read.
    guard: Option<Lit>,
}

impl Probing {
    /// Tries one value from `lower` up to just below `upper`. Costs are multiples of `grain`.
    pub(super) fn probe(
        &mut self,
        space: &mut Space,
        term: &Linear,
        grain: Option<&Number>,
        lower: Option<&Number>,
        upper: &Number,
    ) -> Result<Probed, Failure> {
        self.release(space);
        let target = self.target(grain, lower, upper);
        let guard = space.guard_for(term, Relation::LessEqual, &target)?;
        let outcome = match self.conflicts {
            0 if space.propagate(&[guard])? => Outcome::Paused,
            0 => Outcome::Exhausted,
            conflicts => space.search(&[guard], Some(conflicts))?,
        };
        self.guard = Some(guard);
        if outcome == Outcome::Model {
            return Ok(Probed::Model);
        }
        self.release(space);
        if outcome == Outcome::Exhausted {
            return Ok(Probed::Refuted(target));
        }
        self.ceiling = Some(target);
        Ok(Probed::Open)
    }

    /// Whether the round that only propagates is under way.
    pub(super) fn is_cheap(&self) -> bool {
        self.conflicts == 0
    }

    pub(super) fn release(&mut self, space: &mut Space) {
        self.guard.take().into_iter().for_each(|guard| space.retire(guard));
    }

    fn target(&mut self, grain: Option<&Number>, lower: Option<&Number>, upper: &Number) -> Number {
        let mut ceiling = self.ceiling.iter().fold(upper, Ord::min).clone();
        let Some(lower) = lower else {
            // There may be no bound, so the values must not grow faster than the budgets.
            let distance = (upper - &ceiling) * Number::from(3) + upper.abs() + Number::ONE;
            if distance <= (upper.abs() + Number::ONE) * Number::from(FINE_RESOLUTION) {
                return upper - distance;
            }
            self.next_round();
            return upper - upper.abs() - Number::ONE;
        };
        let resolution =
            Number::from(if self.is_cheap() { FINE_RESOLUTION } else { PROBING_RESOLUTION });
        if (&ceiling - lower) * resolution <= upper - lower {
            self.next_round();
            ceiling = upper.clone();
        }
        // A refutation is likelier, and far cheaper, near the lower bound.
        let distance = (ceiling - lower) / Number::from(if self.is_cheap() { 2 } else { 4 });
        if let Some(grain) = grain {
            return lower + (distance / grain).floor() * grain;
        }
        // A short decimal reads well as a bound, and is likely to be one that the program states.
        let mut unit = Number::ONE;
        while unit > distance && distance.is_positive() {
            unit = unit / Number::from(10);
        }
        ((lower + distance) / &unit).floor() * unit
    }

    fn next_round(&mut self) {
        self.conflicts = self.conflicts.saturating_mul(3).max(FIRST_PROBE);
        self.ceiling = None;
    }
}
