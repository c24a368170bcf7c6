//! When the simplex runs. It reads the active atoms with a cursor of its own, so it may lag behind.

use acsolver_engine::{Context, Lit, Stop};
use acsolver_ir::linear::Variable;

use super::Combination;
use super::elimination::is_surely_feasible;
use crate::atoms::{Atom, Place};
use crate::components::{Method, Traits};
use crate::forms::Bound;
use crate::parameters::{
    CONFLICTS_BEFORE_SIMPLEX, DIVES_BEFORE_SIMPLEX, SIMPLEX_CONFLICTS_PER_SKIP, SIMPLEX_MOST_SKIPS,
    SIMPLEX_RUNS_PER_SKIP, SIMPLEX_STALE_SKIPS,
};
use crate::propagation::{View, Weight};
use crate::simplex::{Nogood, Simplex};

#[derive(Default)]
pub(super) struct RationalRelaxation {
    pub(super) simplex: Simplex,
    /// The number of active atoms that it has read.
    cursor: usize,
    /// Whether it waits for the fixpoint of the others.
    pub(super) due: bool,
    /// Runs that have pivoted in vain since the last conflicts.
    fruitless: u64,
    /// The number of all conflicts at the time of its last.
    last_conflict: u64,
    /// Fixpoints to let pass before the next run.
    pause: u64,
    pub(super) conflicts: u64,
    /// The dives that have run in its place since the lower bounds last were a solution.
    pub(super) dives: u64,
}

impl RationalRelaxation {
    pub(super) fn is_fresh(&self) -> bool {
        self.pause < SIMPLEX_STALE_SKIPS
    }

    pub(super) fn undo(&mut self, active: usize) {
        self.cursor = self.cursor.min(active);
        self.simplex.undo(active);
        self.due |= self.simplex.needs_check();
    }
}

impl Combination {
    /// Brings the simplex to the components of small integers, once bounds alone prove too weak.
    #[inline]
    pub(super) fn escalate(&mut self) {
        if self.components.count(Method::Bounds) > 0
            && self.words.counters.conflicts > CONFLICTS_BEFORE_SIMPLEX
        {
            for component in self.components.with_method(Method::Bounds).collect::<Vec<_>>() {
                self.components.add_traits(component, Traits::GENERAL);
            }
        }
    }

    /// In a schedule, sums seldom matter before the starts are fixed, and then propagation decides
    /// them. So the simplex waits until it has been needed once.
    #[inline]
    pub(super) fn is_simplex_dormant(&self) -> bool {
        self.only_propagates
            || !self.resources.is_empty()
                && self.relaxation.conflicts == 0
                && self.relaxation.dives < DIVES_BEFORE_SIMPLEX
    }

    /// In a schedule: makes the lower bounds the solution of the simplex's components, if they are one.
    pub(super) fn take_lower_bounds(&mut self) -> bool {
        let mut atoms = self.active.iter().map(|&index| &self.atoms[index]);
        let is_met = |atom: &Atom| {
            self.method(atom) != Method::Simplex
                || matches!(atom.place, Place::Words(item) if self.words.is_satisfied(item))
        };
        if self.resources.is_empty() || !atoms.all(is_met) {
            return false;
        }
        let members =
            self.components.with_method(Method::Simplex).flat_map(|c| self.components.members(c));
        let lower = |x: Variable| {
            self.in_words[x.index()].then(|| self.words.lower(View::new(x, false)).to_word())?
        };
        let Some(values) = members.map(|&x| Some((x, lower(x)?.to_delta()))).collect() else {
            return false;
        };
        (self.branching.rounded, self.relaxation.dives) = (values, 0);
        true
    }

    /// Runs the simplex, the more seldom the longer it has refuted nothing.
    pub(super) fn relax_if_worthwhile(&mut self, cx: &mut Context<'_>) -> Result<(), Stop> {
        if self.relaxation.pause > 0 && cx.level() > 0 {
            self.relaxation.pause -= 1;
            return Ok(());
        }
        let pivots = self.relaxation.simplex.pivots;
        self.relax(cx)?;
        let RationalRelaxation { simplex, fruitless, last_conflict, pause, .. } =
            &mut self.relaxation;
        *fruitless += u64::from(simplex.pivots > pivots);
        let drought = cx.conflicts() - *last_conflict;
        *pause = (*fruitless / SIMPLEX_RUNS_PER_SKIP + drought / SIMPLEX_CONFLICTS_PER_SKIP)
            .min(SIMPLEX_MOST_SKIPS);
        Ok(())
    }

    /// Solves the active atoms of the simplex's components over the rationals.
    pub(super) fn relax(&mut self, cx: &mut Context<'_>) -> Result<(), Stop> {
        let verdict = match self.catch_up(cx) {
            Ok(()) => self.relaxation.simplex.check(cx.interrupt()),
            conflict => Ok(conflict),
        };
        verdict.map_err(|stop| cx.fail(stop.into()))?.map_err(|nogood| {
            if cfg!(feature = "checked") {
                let atoms = self.active.iter().map(|&index| &self.atoms[index]);
                let named =
                    atoms.filter(|atom| cx.is_fixed(atom.guard) || nogood.contains(&atom.guard));
                let constraints = named.map(|atom| self.forms.constraint(&atom.bound));
                assert!(!is_surely_feasible(constraints), "{nogood:?} has a solution");
            }
            self.relaxation.conflicts += 1;
            self.relaxation.fruitless /= 2;
            self.relaxation.last_conflict = cx.conflicts();
            cx.conflict(&nogood)
        })
    }

    fn catch_up(&mut self, cx: &Context<'_>) -> Result<(), Nogood> {
        if std::mem::take(&mut self.components.simplex_grew) {
            self.relaxation.undo(0);
            self.relaxation.due = false;
        }
        while let Some(&index) = self.active.get(self.relaxation.cursor) {
            let atom = &self.atoms[index];
            if self.method(atom) == Method::Simplex && !cx.interrupt().is_raised() {
                let reason = if cx.is_fixed(atom.guard) { Lit::TRUE } else { atom.guard };
                let (side, least, time) =
                    (atom.bound.side, atom.bound.least(), self.relaxation.cursor);
                self.relaxation.simplex.assert(&self.forms, side, least, reason, time)?;
            }
            self.relaxation.cursor += 1;
        }
        Ok(())
    }

    pub(super) fn relaxation_satisfies(&self, bound: &Bound) -> bool {
        let value = |variable| self.relaxation.simplex.value(&self.forms, variable);
        self.forms.evaluate(bound.side, value) >= bound.least()
    }
}
