//! Slow twins of the propagation, which the feature `checked` compares it with.
//!
//! Each reason is derived again from nothing but its literals and the bounds of level 0: every claim
//! in it by its propagator's twin, and the whole by Bellman and Ford's algorithm.

use acsolver_engine::{Assignment, Lit};
use rustc_hash::FxHashSet;

use super::{Claim, Domains, Item, Propagation, View, Weight};
use crate::parameters::LARGEST_REDERIVED;

/// A claim of a propagator, with the premises that it gave.
pub(super) struct Step<W> {
    propagator: u32,
    claim: Claim<W>,
    pub(super) bounds: Vec<(View, W)>,
    pub(super) literals: Vec<Lit>,
}

impl<W> Step<W> {
    pub(super) fn new(propagator: u32, claim: Claim<W>) -> Self {
        Self { propagator, claim, bounds: Vec::new(), literals: Vec::new() }
    }
}

/// The bounds of level 0, and what a reason adds to them.
pub(crate) struct Premises<W> {
    lower: Vec<W>,
    literals: FxHashSet<Lit>,
}

impl<W: Weight> Premises<W> {
    /// Returns whether the bound is new.
    fn raise(&mut self, view: View, value: W) -> bool {
        let is_new = value > self.lower[view.index()];
        if is_new {
            self.lower[view.index()] = value;
        }
        is_new
    }

    fn is_contradictory(&self) -> bool {
        self.literals.iter().any(|&lit| self.holds(!lit))
            || self.lower.chunks(2).any(|pair| pair[0].plus(&pair[1]) > W::ZERO)
    }

    fn holds(&self, lit: Lit) -> bool {
        lit == Lit::TRUE || self.literals.contains(&lit)
    }
}

impl<W: Weight> Domains<W> for Premises<W> {
    fn lower(&self, view: View) -> &W {
        &self.lower[view.index()]
    }

    fn value(&self, lit: Lit) -> Option<bool> {
        [true, false].into_iter().find(|&value| self.holds(if value { lit } else { !lit }))
    }
}

impl<W: Weight> Propagation<W> {
    /// At a fixpoint, the bounds satisfy every bound and difference whose guard is true.
    pub(crate) fn check_fixpoint(&self, assignment: &Assignment) {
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

    /// A reason was true before the literal that it implies, and does imply it. Without a literal
    /// it is a nogood.
    pub(super) fn check_reason(
        &self,
        reason: &[Lit],
        implied: Option<Lit>,
        steps: &[Step<W>],
        assignment: &Assignment,
    ) {
        let position = |lit: Lit| assignment.position(lit.var());
        let limit = implied.filter(|&lit| assignment.is_true(lit)).map_or(usize::MAX, position);
        for &lit in reason {
            assert!(assignment.is_true(lit), "{lit:?} is in a reason, and not true");
            assert!(lit == Lit::TRUE || position(lit) < limit, "{lit:?} came later");
        }
        steps.iter().for_each(|step| self.check_step(step));
        if self.items.len() + self.trail.root.len() <= LARGEST_REDERIVED {
            let literals = reason.iter().copied().chain(implied.map(|lit| !lit)).collect();
            let premises = Premises { lower: self.trail.root.clone(), literals };
            assert!(self.refutes(premises, steps), "{reason:?} does not imply {implied:?}");
        }
    }

    fn check_step(&self, Step { propagator, claim, bounds, literals }: &Step<W>) {
        let literals = literals.iter().copied().collect();
        let mut premises = Premises { lower: self.trail.root.clone(), literals };
        bounds.iter().for_each(|(view, value)| _ = premises.raise(*view, value.clone()));
        match claim {
            Claim::Bound(view, value) => _ = premises.raise(!*view, W::STEP.minus(value)),
            Claim::Literal(lit) => _ = premises.literals.insert(!*lit),
            Claim::Conflict => {}
        }
        assert!(
            premises.is_contradictory() || self.queue.get(*propagator).is_refuted_by(&premises),
            "{bounds:?} do not imply {claim:?}"
        );
    }

    /// Whether the items that the premises switch on, and the steps, lead to a contradiction.
    fn refutes(&self, mut premises: Premises<W>, steps: &[Step<W>]) -> bool {
        // Without a positive cycle, each step is followed by at most one round for each view.
        for _ in 0..(steps.len() + 1) * (premises.lower.len() + 2) {
            let mut has_changed = false;
            for item in &self.items {
                match item {
                    Item::Bound { view, value, guard } if premises.holds(*guard) => {
                        has_changed |= premises.raise(*view, value.clone());
                    }
                    Item::Edge(edge) if premises.holds(edge.guard) => {
                        for (from, to) in [(edge.from, edge.to), (!edge.to, !edge.from)] {
                            let value = premises.lower(from).plus(&edge.weight);
                            has_changed |= premises.raise(to, value);
                        }
                    }
                    _ => {}
                }
            }
            for Step { claim, bounds, literals, .. } in steps.iter().rev() {
                if literals.iter().all(|&lit| premises.holds(lit))
                    && bounds.iter().all(|(view, value)| premises.lower(*view) >= value)
                {
                    has_changed |= match claim {
                        Claim::Bound(view, value) => premises.raise(*view, value.clone()),
                        Claim::Literal(lit) => premises.literals.insert(*lit),
                        Claim::Conflict => return true,
                    };
                }
            }
            if premises.is_contradictory() || !has_changed {
                return premises.is_contradictory();
            }
        }
        true
    }
}
