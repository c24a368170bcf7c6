//! What holds at a model: its constraints, and values for them.

use acsolver_ir::Number;
use acsolver_ir::linear::{Constraint, Linear, Variable};

use super::Combination;
use crate::Optimum;
use crate::atoms::Source;
use crate::components::Method;
use crate::delta::Delta;
use crate::earliest::Differences;
use crate::forms::{Bound, Shape};
use crate::propagation::{View, Weight};

impl Combination {
    pub(crate) fn active_bounds(
        &self,
        wanted: impl Fn(Source) -> bool,
    ) -> impl Iterator<Item = &Bound> {
        let atoms = self.active.iter().map(|&index| &self.atoms[index]);
        let orders = if wanted(Source::Program) { &self.orders[..] } else { &[] };
        atoms.filter(move |atom| wanted(atom.source)).map(|atom| &atom.bound).chain(orders)
    }

    /// The active constraints with some roles, and those that the refiner's verdict rests on.
    pub(crate) fn constraints(&self, wanted: impl Fn(Source) -> bool) -> Vec<Constraint> {
        let active = self.active_bounds(wanted).map(|bound| self.forms.constraint(bound));
        active.chain(self.refiner_grounds().iter().cloned()).collect()
    }

    /// What the refiner's verdict rests on.
    pub(crate) fn refiner_grounds(&self) -> &[Constraint] {
        &self.grounds[self.orders.len()..]
    }

    /// A variable's value in its component's solver, and false if that only stands in for minus infinity.
    pub(super) fn current(&self, variable: Variable) -> (Delta, bool) {
        let view = View::new(variable, false);
        if self.components.method(variable) == Method::Simplex {
            let relaxed = self.relaxation.simplex.value(&self.forms, variable);
            (self.branching.rounded.get(&variable).unwrap_or(relaxed).clone(), true)
        } else if self.in_words[variable.index()] {
            (self.words.lower(view).to_delta(), self.words.lower(view).is_bound())
        } else {
            (self.exact.lower(view).to_delta(), self.exact.lower(view).is_bound())
        }
    }

    fn point(&self) -> Vec<Delta> {
        (0..self.domains.len()).map(|index| self.current(Variable::from_index(index)).0).collect()
    }

    fn component_of(&self, bound: &Bound) -> usize {
        self.components.component_of(self.forms.first_variable(bound.side))
    }

    /// For each component, whether a sum among some atoms keeps its earliest solution, or with
    /// `negated` its latest, from being that of its differences.
    fn components_with_sums(&self, wanted: fn(Source) -> bool, negated: bool) -> Vec<bool> {
        let mut with_sums =
            self.with_global_sums.iter().fold(vec![false; self.domains.len()], |mut all, &x| {
                all[self.components.component_of(x)] = true;
                all
            });
        for bound in self.active_bounds(wanted) {
            if matches!(self.forms.shape(bound.side.form()), Shape::Sum)
                && (negated || !self.is_monotone(bound))
            {
                with_sums[self.component_of(bound)] = true;
            }
        }
        with_sums
    }

    /// Some atoms of the components without sums.
    fn differences<'a>(
        &'a self,
        wanted: fn(Source) -> bool,
        with_sums: &[bool],
        point: &'a [Delta],
    ) -> Differences<'a> {
        let bounds =
            self.active_bounds(wanted).filter(|bound| !with_sums[self.component_of(bound)]);
        Differences::new(&self.domains, &self.forms, bounds, point)
    }

    /// A solution of the binding atoms. The bounds that the search has split on or learnt play no
    /// part in the earliest one, so it is worked out afresh.
    pub(crate) fn candidate_values(&self) -> Vec<Number> {
        self.values_under(Source::binds)
    }

    /// Values for some integers that satisfy their domains, the binding atoms and the orders that
    /// the search has decided, and that extend to such values for all variables.
    pub(super) fn search_values<'a>(
        &self,
        mut variables: impl Iterator<Item = &'a Variable>,
    ) -> Vec<Number> {
        if variables.all(|&x| self.in_words[x.index()] && self.current(x).1) {
            return self.point().into_iter().map(|value| value.value).collect();
        }
        self.values_under(|source| source.binds() || source == Source::Order)
    }

    fn values_under(&self, wanted: fn(Source) -> bool) -> Vec<Number> {
        let (with_sums, mut point) = (self.components_with_sums(wanted, false), self.point());
        let earliest = self.differences(wanted, &with_sums, &point).solution();
        for (index, value) in earliest.into_iter().enumerate() {
            if !with_sums[self.components.component_of(Variable::from_index(index))] {
                point[index] = value;
            }
        }
        let mut epsilon = Number::ONE;
        if point.iter().any(|value| !value.epsilon.is_zero()) {
            for bound in self.active_bounds(|source| source.binds() || source == Source::Domain) {
                let value = self.forms.evaluate(bound.side, |x| &point[x.index()]);
                value.keep_above(&bound.least(), &mut epsilon);
            }
        }
        let values: Vec<_> = point.iter().map(|value| value.at(&epsilon)).collect();
        if cfg!(feature = "checked") {
            assert!(self.domains.iter().zip(&values).all(|(domain, value)| domain.contains(value)));
            assert!(
                self.active_bounds(Source::binds).all(|b| self.forms.constraint(b).holds(&values))
            );
        }
        values
    }

    /// The least value of each variable, or of its negation, if only differences bind it. The inner
    /// `None` stands for minus infinity.
    pub(crate) fn least_values(&self, negated: bool) -> Vec<Option<Option<Delta>>> {
        let (with_sums, point) = (self.components_with_sums(Source::binds, negated), self.point());
        let least = self
            .differences(Source::binds, &with_sums, &point)
            .least(negated)
            .into_iter()
            .enumerate();
        let is_simple =
            |index| !with_sums[self.components.component_of(Variable::from_index(index))];
        least.map(|(index, least)| is_simple(index).then_some(least)).collect()
    }

    /// A lower bound of a term, from the bounds of its integers at level 0.
    pub(crate) fn root_minimum(&self, term: &Linear) -> Option<Number> {
        term.terms().iter().try_fold(term.constant().clone(), |sum, (x, a)| {
            let view = self.in_words[x.index()].then(|| View::new(*x, a.is_negative()))?;
            Some(sum + a.abs() * Number::from(self.words.root_lower(view).to_word()?))
        })
    }

    /// The minimum under the binding atoms, if the earliest solution gives it.
    pub(crate) fn earliest_minimum(&self, objective: &Linear) -> Option<Optimum> {
        if objective.terms().iter().any(|(_, coefficient)| coefficient.is_negative()) {
            return None;
        }
        let least = self.least_values(false);
        let mut total = Delta::from(objective.constant().clone());
        for (variable, coefficient) in objective.terms() {
            let Some(value) = least[variable.index()].as_ref()? else {
                return Some(Optimum::Unbounded);
            };
            total.add_scaled(coefficient, value);
        }
        Some(Optimum::at(total, self.candidate_values()))
    }
}
