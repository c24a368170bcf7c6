//! Costly checks of the network's invariants.

use acsolver_engine::{Assignment, Lit};

use super::{Item, Network, Weight};

impl<W: Weight> Network<W> {
    /// At a fixpoint, the bounds satisfy every bound and difference whose guard is true.
    pub(crate) fn audit(&self, assignment: &Assignment) {
        for item in &self.items {
            match item {
                Item::Bound { view, value, guard } if assignment.is_true(*guard) => {
                    assert!(self.lower(*view) >= value, "a true bound is in force");
                    assert!(value.plus(self.lower(!*view)) <= W::ZERO, "bounds do not cross");
                }
                Item::Edge(edge) if assignment.is_true(edge.guard) => {
                    for (from, to) in [(edge.from, edge.to), (!edge.to, !edge.from)] {
                        assert!(self.lower(from).plus(&edge.weight) <= *self.lower(to));
                    }
                }
                _ => {}
            }
        }
    }
}

/// A reason has only literals that were true before a position of the trail.
pub(super) fn audit_reason(reason: &[Lit], position: usize, assignment: &Assignment) {
    for &lit in reason {
        assert!(assignment.is_true(lit), "{lit:?} is in a reason, and not true");
        assert!(
            lit == Lit::TRUE || assignment.position(lit.var()) < position,
            "{lit:?} came later"
        );
    }
}
