//! What is known about the optimum, during a search and after it.

use std::sync::{Arc, Mutex};

use acsolver_engine::parallel::lock;
use acsolver_ir::Number;

/// The optimal costs lie between these two, compared by falling priority.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bounds {
    pub(crate) lower: Vec<Option<Number>>,
    pub(crate) upper: Vec<Number>,
}

impl Bounds {
    /// For each priority, a cost that no optimal answer is below; `None` where none is proved.
    pub fn lower(&self) -> &[Option<Number>] {
        &self.lower
    }

    /// The costs of the best answer. It is empty before the first one.
    pub fn upper(&self) -> &[Number] {
        &self.upper
    }

    /// How far the bounds are apart at the first priority where they differ, in percent of the
    /// greater of their absolute values. It is `None` if one of the two is missing there.
    pub fn gap(&self) -> Option<Number> {
        for (level, lower) in self.lower.iter().enumerate() {
            let (lower, upper) = (lower.as_ref()?, self.upper.get(level)?);
            if lower < upper {
                return Some(Number::from(100) * (upper - lower) / upper.abs().max(lower.abs()));
            }
        }
        Some(Number::ZERO)
    }
}

/// Shows any thread the [`Bounds`] of a running optimisation. Clones show the same.
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<Mutex<Option<Bounds>>>);

impl Progress {
    /// A handle that no search has reported to.
    pub fn new() -> Self {
        Self::default()
    }

    /// The latest bounds; `None` until an optimisation has started.
    pub fn bounds(&self) -> Option<Bounds> {
        lock(&self.0).clone()
    }

    pub(crate) fn publish(&self, bounds: &Bounds) {
        *lock(&self.0) = Some(bounds.clone());
    }
}
