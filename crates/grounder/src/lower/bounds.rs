//! Bounds that comparisons imply, as in `0 < X < Y < 4`.
//!
//! The bounds are closed and rational, so they may admit too much. The comparisons stay in the
//! body and remove the excess.

use std::collections::BTreeMap;

use acsolver_ir::linear::Relation;
use acsolver_ir::{Number, Terms};
use acsolver_parser::ast::{BinaryOperator, UnaryOperator};
use rustc_hash::FxHashMap;

use crate::expression::{Expression, Slot};
use crate::rule::Conjunct;

/// The sum of the weighted variables and the constant is at most 0.
#[derive(Clone, Default)]
pub(super) struct Inequality {
    weights: BTreeMap<Slot, Number>,
    constant: Number,
}

impl Inequality {
    fn at_most(left: &Expression, right: &Expression, terms: &Terms) -> Option<Self> {
        let mut inequality = Self::default();
        inequality.add(left, &Number::ONE, terms)?;
        inequality.add(right, &-Number::ONE, terms)?;
        inequality.weights.retain(|_, weight| !weight.is_zero());
        Some(inequality)
    }

    /// Fails unless the expression is linear.
    fn add(&mut self, expression: &Expression, factor: &Number, terms: &Terms) -> Option<()> {
        match expression {
            Expression::Variable(slot) => *self.weights.entry(*slot).or_default() += factor,
            Expression::Unary(UnaryOperator::Minus, inner, _) => {
                self.add(inner, &-factor, terms)?
            }
            Expression::Binary(operator, operands, _) => {
                let [left, right] = &**operands;
                match (operator, left.number(terms)) {
                    (BinaryOperator::Add | BinaryOperator::Subtract, _) => {
                        let sign = if *operator == BinaryOperator::Add { 1 } else { -1 };
                        self.add(left, factor, terms)?;
                        self.add(right, &(factor * Number::from(sign)), terms)?;
                    }
                    (BinaryOperator::Multiply, Some(left)) => {
                        self.add(right, &(factor * left), terms)?
                    }
                    (BinaryOperator::Multiply, None) => {
                        self.add(left, &(factor * right.number(terms)?), terms)?;
                    }
                    _ => return None,
                }
            }
            Expression::Constant(_)
            | Expression::Decimal(_)
            | Expression::Function(..)
            | Expression::Unary(..) => self.constant += factor * expression.number(terms)?,
        }
        Some(())
    }
}

/// The linear inequalities among the conjuncts.
pub(super) fn inequalities(conjuncts: &[Conjunct], terms: &Terms) -> Vec<Inequality> {
    let mut found = Vec::new();
    let mut at_most = |low: &Expression, high: &Expression| {
        found.extend(Inequality::at_most(low, high, terms));
    };
    for conjunct in conjuncts {
        match conjunct {
            Conjunct::Compare((left, relation, right)) => {
                if matches!(relation, Relation::Less | Relation::LessEqual | Relation::Equal) {
                    at_most(left, right);
                }
                if matches!(relation, Relation::Greater | Relation::GreaterEqual | Relation::Equal)
                {
                    at_most(right, left);
                }
            }
            Conjunct::Range(slot, bounds, _) => {
                at_most(&bounds[0], &Expression::Variable(*slot));
                at_most(&Expression::Variable(*slot), &bounds[1]);
            }
            Conjunct::Atom(_)
            | Conjunct::Free(..)
            | Conjunct::Test(..)
            | Conjunct::Any(_)
            | Conjunct::Aggregate(_) => {}
        }
    }
    found
}

/// The bounds of variables, by the variable and whether the bound is the upper one.
#[derive(Default)]
pub(super) struct Bounds(FxHashMap<(Slot, bool), Number>);

/// Rounds that may tighten bounds after the last one that found a new bound. Without a limit,
/// `X < Y, Y < X` would creep through the whole range.
const TIGHTENINGS: u32 = 4;

impl Bounds {
    pub(super) fn infer<'a>(inequalities: impl Iterator<Item = &'a Inequality>) -> Self {
        let mut inequalities: Vec<_> = inequalities.collect();
        let (mut bounds, mut idle) = (Self::default(), 0);
        while idle < TIGHTENINGS {
            let known = bounds.0.len();
            inequalities.iter().for_each(|inequality| bounds.propagate(inequality));
            inequalities.reverse();
            idle = if bounds.0.len() == known { idle + 1 } else { 0 };
        }
        bounds
    }

    fn propagate(&mut self, inequality: &Inequality) {
        let least: Vec<_> = (inequality.weights.iter())
            .map(|(&slot, weight)| Some(weight * self.0.get(&(slot, weight.is_negative()))?))
            .collect();
        let unknown = least.iter().filter(|term| term.is_none()).count();
        let total =
            least.iter().flatten().fold(inequality.constant.clone(), |sum, term| sum + term);
        for ((&slot, weight), own) in inequality.weights.iter().zip(least) {
            if unknown > usize::from(own.is_none()) {
                continue;
            }
            let (bound, is_upper) =
                ((own.unwrap_or_default() - &total) / weight, weight.is_positive());
            let known = self.0.entry((slot, is_upper)).or_insert_with(|| bound.clone());
            if is_upper == (bound < *known) {
                *known = bound;
            }
        }
    }

    /// The integers between the bounds of a variable that has both.
    pub(super) fn range(&self, slot: Slot) -> Option<[i64; 2]> {
        let clamp = |bound: Number| {
            bound.to_i64().unwrap_or(if bound.is_negative() { i64::MIN } else { i64::MAX })
        };
        Some([self.0.get(&(slot, false))?.ceil(), self.0.get(&(slot, true))?.floor()].map(clamp))
    }
}
