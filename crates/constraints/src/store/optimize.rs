//! Exact minima.
//!
//! Each solution lies in a convex *region*: the sides of the disequalities and holes that it takes.
//! The simplex descends within that; the search then looks for something better, in steps that
//! grow while they succeed and halve the gap once one has failed.

use acsolver_engine::Outcome;
use acsolver_ir::linear::{Constraint, Linear, Relation, Variable};
use acsolver_ir::{Interrupted, Number};

use super::probe::Probe;
use super::{Extreme, Optimum};
use crate::atoms::Source;
use crate::delta::Delta;
use crate::domain;
use crate::forms::{Bound, Term, evaluate};
use crate::polyhedron::Polyhedron;

/// The best that the simplex finds in a region.
struct Descent {
    /// The objective's value; with an infinitesimal if it is only approached.
    value: Delta,
    solution: Vec<Number>,
    /// The least value in the region over the rationals.
    relaxed: Delta,
}

/// What the next search asks for.
#[derive(Clone, Copy, PartialEq)]
enum Aim {
    /// Any improvement. If there is none, the best value is the minimum.
    Any,
    /// One by a whole stride, or by half the way to the floor if that is less.
    Leap,
    /// The floor, below which there is no solution.
    Floor,
}

impl Aim {
    fn target(self, best: &Delta, floor: Option<&Number>, stride: &Number) -> (Relation, Number) {
        match (self, floor) {
            (Self::Floor, Some(floor)) => (Relation::LessEqual, floor.clone()),
            (Self::Leap, _) => {
                let half_way = floor.map(|floor| (&best.value - floor) / Number::from(2));
                (
                    Relation::Less,
                    &best.value - half_way.into_iter().fold(stride.clone(), Number::min),
                )
            }
            _ if best.epsilon.is_zero() => (Relation::Less, best.value.clone()),
            _ => (Relation::LessEqual, best.value.clone()),
        }
    }
}

impl Probe<'_> {
    pub(super) fn minimum(&mut self, objective: &Linear) -> Result<Optimum, Interrupted> {
        if !self.solve(&[])? {
            return Ok(Optimum::Infeasible);
        }
        if !self.has_disequality
            && let Some(optimum) = self.theory().earliest_minimum(objective)
        {
            return Ok(optimum);
        }
        let solution = self.theory().candidate_values();
        let mut region = self.region(&solution);
        self.minimum_from(objective, &mut region, &solution)
    }

    /// Like `minimum`, from a known solution and within a budget of conflicts. There is no `!=`.
    pub(super) fn improve(
        &mut self,
        objective: &Linear,
        solution: &[Number],
        conflicts: u64,
    ) -> Result<Optimum, Interrupted> {
        let consistent = self.solver.propagate(&[]).or(Err(Interrupted))?;
        debug_assert!(consistent);
        self.solver.set_conflict_budget(Some(conflicts));
        self.minimum_from(objective, &mut self.region(solution), solution)
    }

    pub(super) fn ranges(
        &mut self,
        variables: &[Variable],
    ) -> Result<Option<Vec<[Extreme; 2]>>, Interrupted> {
        if !self.solve(&[])? {
            return Ok(None);
        }
        let solution = self.theory().candidate_values();
        let by_differences = [false, true].map(|negated| self.theory().least_values(negated));
        let mut region = self.region(&solution);
        let mut ranges = vec![[Extreme::Unbounded, Extreme::Unbounded]; variables.len()];
        for negated in [false, true] {
            // One variable's extreme solution is often that of the next too.
            let mut start = solution.clone();
            for (&variable, range) in variables.iter().zip(&mut ranges) {
                let least = match &by_differences[usize::from(negated)][variable.index()] {
                    Some(None) if !self.has_disequality => Optimum::Unbounded,
                    Some(Some(least)) if !self.has_disequality => {
                        Optimum::at(least.clone(), vec![])
                    }
                    _ => {
                        let sign = Number::from(if negated { -1 } else { 1 });
                        let objective = Linear::from(variable).scaled(&sign);
                        let least = self.minimum_from(&objective, &mut region, &start)?;
                        if let Optimum::Attained(_, values) = &least
                            && self.is_convex()
                        {
                            start.clone_from(values);
                        }
                        least
                    }
                };
                range[usize::from(negated)] = if negated { least.negated() } else { least }.into();
            }
        }
        Ok(Some(ranges))
    }

    /// Whether there is one region only.
    fn is_convex(&self) -> bool {
        !self.has_disequality && self.theory().domains.iter().all(|d| domain::parts(d).len() == 1)
    }

    /// The region of the current model, with these values.
    fn region(&self, solution: &[Number]) -> Polyhedron {
        let theory = self.theory();
        let variables: Vec<_> = (0..solution.len()).map(Variable::from_index).collect();
        let mut intervals = Vec::new();
        for ((&variable, value), own) in variables.iter().zip(solution).zip(&theory.domains) {
            let part = &domain::parts(own)[domain::part_from(own, value)];
            let side = theory.forms.side_of(variable);
            for (side, end) in [(side, part.low.clone()), (!side, part.high.as_ref().map(|h| -h))] {
                intervals.extend(end.map(|value| Bound { side, value, strict: false }));
            }
        }
        let bounds = theory.active_bounds(|source| source == Source::Program).chain(&intervals);
        Polyhedron::new(variables, &theory.forms, bounds)
    }

    fn minimum_from(
        &mut self,
        objective: &Linear,
        region: &mut Polyhedron,
        solution: &[Number],
    ) -> Result<Optimum, Interrupted> {
        let propagated = self.theory().root_minimum(objective);
        if let Some(least) =
            propagated.clone().filter(|least| *least == objective.evaluate(solution))
        {
            return Ok(Optimum::Attained(least, solution.to_vec()));
        }
        let Some(mut best) = self.descend(objective, region, solution)? else {
            return Ok(Optimum::Unbounded);
        };
        let convex = self.is_convex();
        let (relaxed, propagated) =
            (convex.then(|| best.relaxed.clone()), propagated.map(Delta::from));
        // Where propagation knows more than the simplex, as along a calendar, it is often exact.
        let mut aim =
            if propagated >= relaxed && propagated.is_some() { Aim::Floor } else { Aim::Any };
        let bottom = relaxed.max(propagated);
        let mut floor = bottom.as_ref().map(|bottom| bottom.value.clone());
        let mut stride = Number::ONE;
        while Some(&best.value) != bottom.as_ref() {
            let (relation, target) = aim.target(&best.value, floor.as_ref(), &stride);
            let linear = objective.plus(&Number::from(-1), &target.clone().into());
            let guard = self.guard(&Constraint { linear, relation });
            match self.search(&[guard])? {
                Outcome::Model => {
                    let solution = self.theory().candidate_values();
                    let mut other = (!convex).then(|| self.region(&solution));
                    match self.descend(objective, other.as_mut().unwrap_or(region), &solution)? {
                        Some(better) => best = better,
                        None => return Ok(Optimum::Unbounded),
                    }
                    stride *= Number::from(4);
                }
                Outcome::Exhausted if aim != Aim::Any => floor = Some(target),
                _ => break,
            }
            self.solver.add_clause(&[!guard]);
            aim = if aim == Aim::Any { Aim::Leap } else { Aim::Any };
        }
        Ok(Optimum::at(best.value, best.solution))
    }

    /// Goes to the region's rational optimum if that is whole, and else moves only the rational
    /// variables. `None` if the objective has no bound, which then holds for the integers too.
    fn descend(
        &self,
        objective: &Linear,
        region: &mut Polyhedron,
        solution: &[Number],
    ) -> Result<Option<Descent>, Interrupted> {
        let terms: &[Term] = objective.terms();
        let value_at = |point: &[Delta]| {
            &evaluate(terms, |x| &point[x.index()]) + &objective.constant().clone().into()
        };
        let side = region.forms.intern(terms).0;
        if region.minimize(side, self.interrupt)?.is_none() {
            return Ok(None);
        }
        let mut point = region.point();
        let relaxed = value_at(&point);
        let variables = (0..point.len()).map(Variable::from_index);
        let integers: Vec<_> = variables.filter(|&x| region.forms.is_integer(x)).collect();
        if integers.iter().any(|x| !point[x.index()].is_integer()) {
            point = solution.iter().cloned().map(Delta::from).collect();
            if integers.len() < point.len() {
                for variable in integers {
                    region.fix(region.forms.side_of(variable), &point[variable.index()]);
                }
                region.minimize(side, self.interrupt)?;
                point = region.point();
                region.release();
            }
        }
        let epsilon = region.epsilon_for(&point);
        let solution = point.iter().map(|value| value.at(&epsilon)).collect();
        Ok(Some(Descent { value: value_at(&point), solution, relaxed }))
    }
}
