//! The sum that shows why some constraints have no solution.

use std::fmt;

use acsolver_ir::Number;
use acsolver_ir::linear::{Constraint, Linear, Relation, Variable};

use crate::answer::write_separated;

/// The constants of a combination of constraints `term + constant <= 0` in which all terms cancel.
pub(super) struct Chain(Vec<Number>);

impl Chain {
    /// By Farkas's lemma the combination exists if the constraints have no rational solution, and
    /// it is unique up to scale if they are a minimal such set.
    pub(super) fn new(constraints: &[&Constraint]) -> Option<Self> {
        let factors = cancelling_factors(constraints)?;
        let opposite = factors.iter().map(|factor| -factor).collect();
        [factors, opposite].into_iter().find_map(|factors| {
            let pairs = || constraints.iter().zip(&factors);
            let signs_fit = pairs().all(|(constraint, factor)| match constraint.relation {
                Relation::Less | Relation::LessEqual => factor.is_positive(),
                Relation::Greater | Relation::GreaterEqual => factor.is_negative(),
                Relation::Equal => true,
                Relation::NotEqual => false,
            });
            let strict =
                pairs().any(|(c, _)| matches!(c.relation, Relation::Less | Relation::Greater));
            let chain = Self(pairs().map(|(c, factor)| c.linear.constant() * factor).collect());
            let refutes = chain.gap().is_positive() || strict && chain.gap().is_zero();
            (signs_fit && refutes).then_some(chain)
        })
    }

    /// By how much the constraints miss.
    pub(super) fn gap(&self) -> Number {
        self.0.iter().fold(Number::ZERO, |sum, constant| sum + constant)
    }
}

impl fmt::Display for Chain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let side = |f: &mut fmt::Formatter<'_>, keep: fn(&Number) -> bool| {
            let terms: Vec<Number> = self.0.iter().filter(|n| keep(n)).map(Number::abs).collect();
            if terms.is_empty() { f.write_str("0") } else { write_separated(f, terms, " + ") }
        };
        side(f, Number::is_positive)?;
        f.write_str(if self.gap().is_zero() { " >= " } else { " > " })?;
        side(f, Number::is_negative)
    }
}

/// Factors under which the variables cancel, the smallest of size 1, by Gaussian elimination.
fn cancelling_factors(constraints: &[&Constraint]) -> Option<Vec<Number>> {
    // Each row is a combination of the constraints, with a "variable" for the factor of each.
    let mut reduced: Vec<(Linear, Linear)> = Vec::new();
    for (index, constraint) in constraints.iter().enumerate() {
        let (mut term, mut factors) =
            (constraint.linear.clone(), Linear::from(Variable::from_index(index)));
        for (row, row_factors) in &reduced {
            let (pivot, a) = &row.terms()[0];
            if let Some((_, b)) = term.terms().iter().find(|(x, _)| x == pivot) {
                let scale = -(b / a);
                (term, factors) = (term.plus(&scale, row), factors.plus(&scale, row_factors));
            }
        }
        if term.terms().is_empty() {
            let least = factors.terms().iter().map(|(_, factor)| factor.abs()).min()?;
            let all = factors.terms().len() == constraints.len();
            return all
                .then(|| factors.terms().iter().map(|(_, factor)| factor / &least).collect());
        }
        reduced.push((term, factors));
    }
    None
}
