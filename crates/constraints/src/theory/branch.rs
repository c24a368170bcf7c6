//! Branching for the integers of the simplex's components.
//!
//! Branching on variables can go on for as long as their ranges are. Once it keeps coming back to
//! a variable, part of the effort goes into a [`Lattice`] of the true constraints. A measured one
//! either rounds to a solution or gives a new branch out of finitely many, so the search ends.

use acsolver_engine::Context;
use acsolver_ir::linear::Variable;
use acsolver_ir::{Interrupted, Number};
use rustc_hash::FxHashMap;

use super::Combination;
use crate::atoms::Source;
use crate::components::Method;
use crate::delta::Delta;
use crate::forms::{Bound, Side, Term, evaluate};
use crate::lattice::Lattice;
use crate::parameters::{BRANCH_WORK, FEWEST_FOR_ROUNDING, REPEATED_BRANCHES};
use crate::polyhedron::Polyhedron;
use crate::store;

/// What is known about the thin directions of one component.
#[derive(Default)]
struct Thinness {
    directions: Vec<Vec<Term>>,
    /// How much work the search must have done before the next analysis.
    next: u64,
    analyses: u64,
    /// Creeping branches so far; every other one follows a direction.
    turns: u64,
}

#[derive(Default)]
pub(super) struct Branching {
    repeats: FxHashMap<Variable, u32>,
    thinness: FxHashMap<usize, Thinness>,
    /// Values from the cube test or the lower bounds, which take the place of the simplex's.
    pub(super) rounded: FxHashMap<Variable, Delta>,
    pub(super) branches: u64,
    pub(super) analyses: u64,
}

impl Combination {
    /// Makes a branch in each component whose solution is not whole and cannot be rounded.
    pub(super) fn branch(&mut self, cx: &mut Context<'_>) -> Result<(), Interrupted> {
        for component in self.components.with_method(Method::Simplex).collect::<Vec<_>>() {
            let Some(variable) = self.fractional_variable(component) else { continue };
            let branches = self.branching.branches;
            if branches > REPEATED_BRANCHES.into()
                && branches.is_power_of_two()
                && self.fix_and_propagate(component, cx)?
            {
                continue;
            }
            let repeats = self.branching.repeats.entry(variable).or_default();
            *repeats = repeats.saturating_add(1);
            let mut side = self.forms.side_of(variable);
            if *repeats > REPEATED_BRANCHES {
                let direction = self.thin_direction(component, cx)?;
                if self.branching.rounded.contains_key(&variable) {
                    continue;
                }
                side = direction.unwrap_or(side);
            }
            self.split(side, cx);
        }
        Ok(())
    }

    fn relaxed(&self, variable: Variable) -> &Delta {
        self.relaxation.simplex.value(&self.forms, variable)
    }

    /// The one with the fewest values left.
    fn fractional_variable(&self, component: usize) -> Option<Variable> {
        let members = self.components.members(component).iter().copied();
        let fractional =
            members.filter(|&x| self.forms.is_integer(x) && !self.relaxed(x).is_integer());
        fractional.min_by_key(|&x| {
            let width = self.in_words[x.index()].then(|| self.words.width(x)).flatten();
            (width.unwrap_or(i64::MAX), self.branching.repeats.get(&x).copied())
        })
    }

    /// Cuts the current value of a side out, and tries the nearer part first.
    fn split(&mut self, side: Side, cx: &mut Context<'_>) {
        self.branching.branches += 1;
        let value = self.forms.evaluate(side, |x| self.relaxed(x));
        let ceiling = value.ceil();
        let twice_gap = (&ceiling - &value.value) * Number::from(2);
        let up = twice_gap < Number::ONE || twice_gap == Number::ONE && !ceiling.is_positive();
        let above = self.bound_literal(self.forms.bound(side, ceiling, false), Source::Branch, cx);
        cx.set_phase(if up { above } else { !above });
    }

    /// A better side to branch on than a creeping variable, if it is the turn of one.
    fn thin_direction(
        &mut self,
        component: usize,
        cx: &Context<'_>,
    ) -> Result<Option<Side>, Interrupted> {
        let work = self.relaxation.simplex.work() + BRANCH_WORK * self.branching.branches;
        let mut thinness = self.branching.thinness.remove(&component).unwrap_or_default();
        thinness.turns += 1;
        let due = work >= thinness.next;
        if due {
            thinness.next = work + self.analyze(component, &mut thinness, cx)?;
        }
        let is_fractional = |terms: &&Vec<Term>| !evaluate(terms, |x| self.relaxed(x)).is_integer();
        let turn = due || thinness.turns.is_multiple_of(2);
        let direction = turn.then(|| thinness.directions.iter().find(is_fractional)).flatten();
        let side = direction.map(|terms| self.forms.intern(terms).0);
        self.branching.thinness.insert(component, thinness);
        Ok(side)
    }

    /// Returns whether that has rounded the solution of a large component.
    fn fix_and_propagate(
        &mut self,
        component: usize,
        cx: &Context<'_>,
    ) -> Result<bool, Interrupted> {
        let members = self.components.members(component);
        if members.len() < FEWEST_FOR_ROUNDING || !members.iter().all(|x| self.in_words[x.index()])
        {
            return Ok(false);
        }
        let constraints: Vec<_> =
            self.bounds_in(component).map(|bound| self.forms.constraint(bound)).collect();
        let near: Vec<_> = members.iter().map(|&x| (x, self.relaxed(x).value.clone())).collect();
        let values = store::round(&self.domains, &constraints, &near, cx.interrupt())?;
        let rounded = values
            .iter()
            .flat_map(|values| members.iter().map(|&x| (x, values[x.index()].clone().into())));
        self.branching.rounded.extend(rounded);
        Ok(values.is_some())
    }

    /// The active bounds of a component that a rounded solution must satisfy.
    fn bounds_in(&self, component: usize) -> impl Iterator<Item = &Bound> {
        let bounds = self.active_bounds(|source| !matches!(source, Source::Branch | Source::Dive));
        bounds.filter(move |b| {
            self.components.component_of(self.forms.first_variable(b.side)) == component
        })
    }

    /// Finds the directions anew, and rounds if the solution is whole in all. Returns the work done.
    fn analyze(
        &mut self,
        component: usize,
        thinness: &mut Thinness,
        cx: &Context<'_>,
    ) -> Result<u64, Interrupted> {
        self.branching.analyses += 1;
        thinness.analyses += 1;
        let bounds = self.bounds_in(component);
        let mut polyhedron =
            Polyhedron::new(self.components.members(component).to_vec(), &self.forms, bounds);
        let measure = thinness.analyses.is_multiple_of(2);
        let mut lattice = Lattice::new(&mut polyhedron, measure, cx.interrupt())?;
        let point: Vec<_> = polyhedron.variables.iter().map(|&x| self.relaxed(x).clone()).collect();
        // Rounding is tried before the wide forms are confined too: branching along those would
        // take time in proportion to the sorts.
        loop {
            if lattice.directions().all(|terms| evaluate(terms, |x| &point[x.index()]).is_integer())
                && let Some(rounded) = lattice.round(&mut polyhedron, &point, cx.interrupt())?
            {
                self.branching.rounded.extend(polyhedron.variables.iter().copied().zip(rounded));
                break;
            }
            if !lattice.confine_wide(&polyhedron, cx.interrupt())? {
                break;
            }
        }
        let outside = |(x, a): &Term| (polyhedron.variables[x.index()], a.clone());
        thinness.directions =
            lattice.directions().map(|terms| terms.iter().map(outside).collect()).collect();
        Ok(polyhedron.work() + lattice.work + self.active.len() as u64)
    }
}
