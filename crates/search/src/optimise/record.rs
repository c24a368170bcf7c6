//! The best answer and the lower bounds, which all workers of an optimisation share.

use std::sync::{Arc, Mutex};

use acsolver_engine::parallel::lock;
use acsolver_engine::{Lit, Var};
use acsolver_ir::Number;

use crate::bounds::{Bounds, Progress};
use crate::levels::Level;
use crate::space::Space;

/// A model that any space of the request can search around.
pub(crate) struct Incumbent {
    /// The truth of the variables that the spaces have in common.
    truth: Vec<bool>,
    pub(super) values: Vec<Number>,
    pub(super) costs: Vec<Number>,
}

impl Incumbent {
    /// The model at which the space stands.
    pub(super) fn new(space: &Space, values: Vec<Number>, costs: Vec<Number>) -> Self {
        let lits = (0..space.common_vars).map(|index| Var::from_index(index).positive());
        Self { truth: lits.map(|lit| space.solver.value(lit)).collect(), values, costs }
    }

    /// It is false for a variable that only one space has.
    pub(super) fn holds(&self, lit: Lit) -> bool {
        self.truth.get(lit.var().index()) == Some(&!lit.is_negative())
    }
}

pub(crate) struct Record {
    bounds: Mutex<Bounds>,
    incumbent: Mutex<Option<Arc<Incumbent>>>,
    progress: Option<Progress>,
}

impl Record {
    pub(crate) fn new(levels: &[Level], progress: Option<Progress>) -> Self {
        let lower = levels.iter().map(|level| level.least.clone()).collect();
        let bounds = Mutex::new(Bounds { lower, upper: Vec::new() });
        let this = Self { bounds, incumbent: Mutex::new(None), progress };
        this.update(|_| true);
        this
    }

    pub(crate) fn bounds(&self) -> Bounds {
        lock(&self.bounds).clone()
    }

    /// Takes note of an answer. It must have been reported, since a worker may now prove it optimal.
    pub(crate) fn improve(&self, costs: &[Number]) {
        self.update(|Bounds { upper, .. }| {
            let is_better = upper.is_empty() || *costs < **upper;
            if is_better {
                costs.clone_into(upper);
            }
            is_better
        });
    }

    /// Takes note that no answer costs less at a level if it is optimal at the earlier ones.
    pub(super) fn raise(&self, level: usize, cost: Number) {
        self.update(|Bounds { lower, .. }| {
            let is_higher = lower[level].as_ref().is_none_or(|known| *known < cost);
            if is_higher {
                lower[level] = Some(cost);
            }
            is_higher
        });
    }

    /// `change` returns whether it has changed anything.
    fn update(&self, change: impl FnOnce(&mut Bounds) -> bool) {
        let bounds = &mut *lock(&self.bounds);
        if change(bounds) {
            let lower = bounds.lower.iter().zip(&bounds.upper);
            debug_assert!(
                (lower.clone().find(|(lower, upper)| lower.as_ref() != Some(upper)))
                    .is_none_or(|(lower, upper)| lower.as_ref() < Some(upper)),
                "an answer is below the lower bound: {bounds:?}"
            );
            self.progress.iter().for_each(|progress| progress.publish(bounds));
        }
    }

    pub(super) fn incumbent(&self) -> Option<Arc<Incumbent>> {
        lock(&self.incumbent).clone()
    }

    pub(super) fn share(&self, incumbent: Arc<Incumbent>) {
        let known = &mut *lock(&self.incumbent);
        if known.as_ref().is_none_or(|known| incumbent.costs < known.costs) {
            *known = Some(incumbent);
        }
    }
}
