//! The rational relaxation of a conjunction of bounds, apart from any search.

use acsolver_engine::Lit;
use acsolver_ir::linear::Variable;
use acsolver_ir::{Interrupt, Interrupted, Number};
use rustc_hash::FxHashMap;

use crate::delta::Delta;
use crate::forms::{Bound, Forms, Side, Term};
use crate::simplex::Simplex;

/// It numbers its variables afresh, so that its cost depends on its own size only.
pub(crate) struct Polyhedron {
    /// The outside name of each variable, ascending.
    pub(crate) variables: Vec<Variable>,
    pub(crate) forms: Forms,
    /// The strongest bound on each side.
    pub(crate) least: Vec<Option<Delta>>,
    simplex: Simplex,
}

impl Polyhedron {
    /// The bounds mention only the given variables, and have a common solution.
    pub(crate) fn new<'a>(
        mut variables: Vec<Variable>,
        outside: &Forms,
        bounds: impl Iterator<Item = &'a Bound>,
    ) -> Self {
        variables.sort_unstable();
        let mut forms = Forms::default();
        let inside: FxHashMap<_, _> =
            variables.iter().map(|&x| (x, forms.add_variable(outside.is_integer(x)))).collect();
        let mut least = vec![None; 2 * forms.len()];
        for bound in bounds {
            let terms = outside.terms(bound.side.form()).iter();
            let terms: Vec<Term> = terms.map(|(x, a)| (inside[x], a.clone())).collect();
            let side = Side::new(forms.intern(&terms).0.form(), bound.side.is_negated());
            least.resize(2 * forms.len(), None);
            least[side.index()] = least[side.index()].take().max(Some(bound.least()));
        }
        let mut polyhedron = Self { variables, forms, least, simplex: Simplex::default() };
        for (side, least) in polyhedron.bounds().map(|(s, b)| (s, b.clone())).collect::<Vec<_>>() {
            let consistent =
                polyhedron.simplex.assert(&polyhedron.forms, side, least, Lit::TRUE, 0);
            debug_assert!(consistent.is_ok());
        }
        polyhedron
    }

    pub(crate) fn bounds(&self) -> impl Iterator<Item = (Side, &Delta)> {
        let sides = (0..).map(|index| Side::new(index / 2, index % 2 == 1));
        sides.zip(&self.least).filter_map(|(side, least)| Some((side, least.as_ref()?)))
    }

    pub(crate) fn work(&self) -> u64 {
        self.simplex.work() + 8 * self.least.len() as u64
    }

    /// The current values of the variables.
    pub(crate) fn point(&self) -> Vec<Delta> {
        let inside = (0..self.variables.len()).map(Variable::from_index);
        inside.map(|x| self.simplex.value(&self.forms, x).clone()).collect()
    }

    /// Adds a bound until the next `release`, and tells whether that may leave a solution.
    pub(crate) fn restrict(&mut self, side: Side, least: Delta) -> bool {
        self.simplex.assert(&self.forms, side, least, Lit::FALSE, 1).is_ok()
    }

    /// Restricts a side to one value.
    pub(crate) fn fix(&mut self, side: Side, value: &Delta) -> bool {
        self.restrict(side, value.clone()) && self.restrict(!side, -value)
    }

    pub(crate) fn release(&mut self) {
        self.simplex.undo(1);
    }

    /// Moves to a solution, if there is one.
    pub(crate) fn is_feasible(&mut self, interrupt: &Interrupt) -> Result<bool, Interrupted> {
        Ok(self.simplex.check(interrupt)?.is_ok())
    }

    /// Moves to a solution in which a side is least, and returns its value unless it has no bound.
    pub(crate) fn minimize(
        &mut self,
        side: Side,
        interrupt: &Interrupt,
    ) -> Result<Option<Delta>, Interrupted> {
        assert!(self.is_feasible(interrupt)?, "the bounds have a common solution");
        self.simplex.minimize(&self.forms, side, interrupt)
    }

    /// A choice of ε for which a point satisfies the bounds.
    pub(crate) fn epsilon_for(&self, point: &[Delta]) -> Number {
        let mut epsilon = Number::ONE;
        for (side, least) in self.bounds() {
            self.forms.evaluate(side, |x| &point[x.index()]).keep_above(least, &mut epsilon);
        }
        epsilon
    }
}
