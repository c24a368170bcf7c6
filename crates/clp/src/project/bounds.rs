//! Atoms read as bounds on one variable, and Fourier-Motzkin elimination from them.

use acsolver_ir::Number;
use acsolver_ir::linear::{Linear, Relation, Variable};

use crate::arithmetic::{DomainExt, LinearExt};
use crate::formula::{Atom, Dag, Facts, Formula, Outcome, Step};

impl Dag {
    /// An atom as `x relation term`, if `x` stands in it, and in none of its other symbols.
    pub(crate) fn isolated(&self, x: Variable, atom: &Atom) -> Option<(Relation, Linear)> {
        match self.nested(x, self.form(atom.form)).next() {
            None => solve(x, &self.difference(atom), atom.relation),
            Some(_) => None,
        }
    }

    /// The least integer that satisfies a lower bound, or the greatest for an upper one.
    pub(super) fn rounded(&mut self, relation: Relation, bound: &Linear) -> Linear {
        match relation {
            Relation::GreaterEqual => self.ceil(bound),
            Relation::Greater | Relation::NotEqual => self.floor(bound).offset(&Number::ONE),
            Relation::LessEqual | Relation::Equal => self.floor(bound),
            Relation::Less => self.ceil(bound).offset(&Number::from(-1)),
        }
    }

    /// Eliminates `x` from a conjunction of inequalities. Rounding the bounds makes it exact for
    /// integers too. `None` for any other formula.
    pub(super) fn fourier_motzkin(
        &mut self,
        x: Variable,
        formula: Formula,
    ) -> Outcome<Option<Formula>> {
        let domain = self.domain(x);
        let [range] = domain.parts() else { return Ok(None) };
        let mut bounds = Vec::new();
        bounds.extend(range.low.clone().map(|low| (Relation::GreaterEqual, low.into())));
        bounds.extend(range.high.clone().map(|high| (Relation::LessEqual, high.into())));
        let (inner, mut parts): (Vec<_>, Vec<_>) =
            self.conjuncts(formula).into_iter().partition(|&f| self.mentions(f, x));
        for conjunct in inner {
            match self.as_atom(conjunct).and_then(|atom| self.isolated(x, &atom)) {
                None | Some((Relation::Equal | Relation::NotEqual, _)) => return Ok(None),
                Some(bound) => bounds.push(bound),
            }
        }
        let (mut lower, mut upper) = (Vec::new(), Vec::new());
        for (relation, term) in bounds {
            let bound = match self.is_integer(x) {
                true => (false, self.rounded(relation, &term)),
                false => (matches!(relation, Relation::Less | Relation::Greater), term),
            };
            if is_lower(relation) { &mut lower } else { &mut upper }.push(bound);
        }
        for (strict_low, low) in &lower {
            self.spend(upper.len())?;
            for (strict_high, high) in &upper {
                let relation =
                    if strict_low | strict_high { Relation::Less } else { Relation::LessEqual };
                parts.push(self.relate(low, relation, high));
            }
        }
        Ok(Some(self.and(parts)))
    }

    /// What a formula says of all `x` far enough down. Atoms in which `x` is rounded stay.
    pub(crate) fn at_minus_infinity(&mut self, x: Variable, formula: Formula) -> Outcome<Formula> {
        self.rewrite(formula, &|facts: &Facts| facts.mentions(x), &mut |dag, leaf| {
            let bound = dag.as_atom(leaf).and_then(|atom| dag.isolated(x, &atom));
            let holds = |(relation, _): (Relation, _)| relation.holds(std::cmp::Ordering::Less);
            Ok(Step::Done(bound.map_or(leaf, |bound| holds(bound).into())))
        })
    }
}

/// `term relation 0` as `x relation' term'`, unless the coefficient of `x` is 0.
pub(super) fn solve(x: Variable, term: &Linear, relation: Relation) -> Option<(Relation, Linear)> {
    let factor = term.coefficient(x);
    let relation = if factor.is_negative() { relation.mirrored() } else { relation };
    (!factor.is_zero()).then(|| (relation, term.without(x).divided(&-factor)))
}

pub(super) fn is_lower(relation: Relation) -> bool {
    matches!(relation, Relation::Greater | Relation::GreaterEqual)
}

pub(super) fn is_upper(relation: Relation) -> bool {
    is_lower(relation.mirrored())
}
