//! Elimination of a rational variable by virtual substitution (Loos and Weispfenning).
//!
//! If a formula holds anywhere, it holds far down, or at or just above a point where one of its
//! literals turns true.

use acsolver_ir::Number;
use acsolver_ir::linear::{Linear, Relation, Variable};

use super::bounds::{is_lower, is_upper};
use crate::arithmetic::LinearExt;
use crate::formula::{Dag, Facts, Formula, Outcome, Step, Substitution, Symbol};

impl Dag {
    pub(super) fn rational_cases(
        &mut self,
        x: Variable,
        formula: Formula,
    ) -> Outcome<Vec<Formula>> {
        let relevant = |facts: &Facts| facts.mentions(x);
        let atoms: Vec<_> =
            self.leaves(formula, &relevant).filter_map(|f| self.as_atom(f)).collect();
        if let Some(floor) =
            atoms.iter().find_map(|atom| self.nested(x, self.form(atom.form)).next())
        {
            return self.name_rounding(x, floor, formula).map(|result| vec![result]);
        }
        if let Some(result) = self.fourier_motzkin(x, formula)? {
            return Ok(vec![result]);
        }
        let bounds = atoms.iter().filter_map(|atom| self.isolated(x, atom));
        let mut points: Vec<_> = bounds
            .filter(|(relation, _)| !is_upper(*relation))
            .map(|(relation, term)| {
                (matches!(relation, Relation::Greater | Relation::NotEqual), term)
            })
            .collect();
        let mut cases = Vec::new();
        match self.symbol_range(x).low.clone() {
            Some(low) => points.push((false, low.into())),
            None => cases.push(self.at_minus_infinity(x, formula)?),
        }
        points.sort();
        points.dedup();
        for (above, point) in points {
            self.spend(1)?;
            cases.push(if above {
                self.just_above(x, formula, &point)?
            } else {
                self.assign(formula, x, point)
            });
        }
        Ok(cases)
    }

    /// Eliminates `x`, and then an integer variable that took the place of a rounding of it.
    fn name_rounding(
        &mut self,
        x: Variable,
        floor: Variable,
        formula: Formula,
    ) -> Outcome<Formula> {
        let Symbol::Floor(inner) = self.symbol(floor).clone() else {
            unreachable!("an exposed variable stands in no other symbols than roundings")
        };
        let whole = self.local_like(floor);
        let fraction = inner.minus(&whole.into());
        let parts = [
            self.substitute(formula, &mut Substitution::new(self, [(floor, whole.into())])),
            self.compare(&fraction, Relation::GreaterEqual),
            self.compare(&fraction.offset(&Number::from(-1)), Relation::Less),
        ];
        let named = self.and(parts);
        let rest = self.project(&[x], named)?;
        self.project(&[whole], rest)
    }

    /// What a formula says of the values just above a point, which must lie in the domain.
    fn just_above(&mut self, x: Variable, formula: Formula, point: &Linear) -> Outcome<Formula> {
        let relevant = |facts: &Facts| facts.mentions(x);
        let mut parts = vec![self.rewrite(formula, &relevant, &mut |dag, leaf| {
            let bound = dag.as_atom(leaf).and_then(|atom| dag.isolated(x, &atom));
            Ok(Step::Done(match bound.expect("a bound on an exposed variable") {
                (relation, low) if is_lower(relation) => {
                    dag.relate(point, Relation::GreaterEqual, &low)
                }
                (relation, high) if is_upper(relation) => dag.relate(point, Relation::Less, &high),
                (relation, _) => (relation == Relation::NotEqual).into(),
            }))
        })?];
        let range = self.symbol_range(x).clone();
        parts.extend(range.low.map(|low| self.relate(point, Relation::GreaterEqual, &low.into())));
        parts.extend(range.high.map(|high| self.relate(point, Relation::Less, &high.into())));
        Ok(self.and(parts))
    }
}
