//! Bounds that comparisons imply, as in `0 < X < Y < 4`.
//!
//! This is bounds propagation over linear inequalities. The bounds are closed and rational, so they
//! may admit too much. The comparisons stay in the body and remove the excess.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::hash::Hash;

use acsolver_ir::linear::Relation;
use acsolver_ir::{Number, Terms};
use acsolver_parser::ast::BinaryOperator;
use rustc_hash::FxHashMap;

use super::{Node, Tree};
use crate::parameters::TIGHTENING_ROUNDS;

/// The sum of the weighted variables and the constant is at most 0.
#[derive(Clone)]
pub(crate) struct Inequality<V> {
    weights: BTreeMap<V, Number>,
    constant: Number,
}

impl<V: Copy + Ord> Inequality<V> {
    fn at_most<T: Tree<Variable = V>>(left: &T, right: &T, terms: &Terms) -> Option<Self> {
        let mut inequality = Self { weights: BTreeMap::new(), constant: Number::ZERO };
        inequality.add(left, &Number::ONE, terms)?;
        inequality.add(right, &-Number::ONE, terms)?;
        inequality.weights.retain(|_, weight| !weight.is_zero());
        Some(inequality)
    }

    /// Fails unless the term is linear. An interval counts as the end that makes the sum least.
    fn add<T: Tree<Variable = V>>(
        &mut self,
        term: &T,
        factor: &Number,
        terms: &Terms,
    ) -> Option<()> {
        match term.node() {
            Node::Variable(variable) => *self.weights.entry(variable).or_default() += factor,
            Node::Minus(inner) => self.add(inner, &-factor, terms)?,
            Node::Interval(ends) => {
                self.add(&ends[usize::from(factor.is_negative())], factor, terms)?;
            }
            Node::Binary(BinaryOperator::Add, [left, right]) => {
                self.add(left, factor, terms)?;
                self.add(right, factor, terms)?;
            }
            Node::Binary(BinaryOperator::Subtract, [left, right]) => {
                self.add(left, factor, terms)?;
                self.add(right, &-factor, terms)?;
            }
            Node::Binary(BinaryOperator::Multiply, [left, right]) => match right.number(terms) {
                Some(right) => self.add(left, &(factor * right), terms)?,
                None => self.add(right, &(factor * left.number(terms)?), terms)?,
            },
            Node::Binary(..) | Node::Function(_) | Node::Opaque => {
                self.constant += factor * term.number(terms)?;
            }
        }
        Some(())
    }

    pub(crate) fn variables(&self) -> impl Iterator<Item = V> {
        self.weights.keys().copied()
    }

    /// What is left once some variables have values. Nothing is, unless those are numbers.
    pub(crate) fn given(&self, known: &[V], value: impl Fn(V) -> Option<Number>) -> Option<Self> {
        let mut rest = self.clone();
        for (variable, weight) in known.iter().filter_map(|it| rest.weights.remove_entry(it)) {
            rest.constant += weight * value(variable)?;
        }
        Some(rest)
    }
}

/// Adds what a comparison says, if it is linear: one inequality, or two for an equation.
pub(crate) fn push_inequalities<T: Tree>(
    (left, relation, right): (&T, Relation, &T),
    terms: &Terms,
    found: &mut Vec<Inequality<T::Variable>>,
) {
    if !relation.holds(Ordering::Greater) {
        found.extend(Inequality::at_most(left, right, terms));
    }
    if !relation.holds(Ordering::Less) {
        found.extend(Inequality::at_most(right, left, terms));
    }
}

/// The bounds of variables, by the variable and whether the bound is the upper one.
pub(crate) struct Bounds<V>(FxHashMap<(V, bool), Number>);

impl<V: Copy + Ord + Hash> Bounds<V> {
    pub(crate) fn infer<'a>(inequalities: impl Iterator<Item = &'a Inequality<V>>) -> Self
    where
        V: 'a,
    {
        let mut inequalities: Vec<_> = inequalities.collect();
        let (mut bounds, mut idle) = (Self(FxHashMap::default()), 0);
        while idle < TIGHTENING_ROUNDS {
            let known = bounds.0.len();
            inequalities.iter().for_each(|inequality| bounds.propagate(inequality));
            inequalities.reverse();
            idle = if bounds.0.len() == known { idle + 1 } else { 0 };
        }
        bounds
    }

    fn propagate(&mut self, inequality: &Inequality<V>) {
        let least: Vec<_> = (inequality.weights.iter())
            .map(|(&variable, weight)| {
                Some(weight * self.0.get(&(variable, weight.is_negative()))?)
            })
            .collect();
        let unknown = least.iter().filter(|term| term.is_none()).count();
        let total =
            least.iter().flatten().fold(inequality.constant.clone(), |sum, term| sum + term);
        for ((&variable, weight), own) in inequality.weights.iter().zip(least) {
            if unknown > usize::from(own.is_none()) {
                continue;
            }
            let (bound, is_upper) =
                ((own.unwrap_or_default() - &total) / weight, weight.is_positive());
            let known = self.0.entry((variable, is_upper)).or_insert_with(|| bound.clone());
            if is_upper == (bound < *known) {
                *known = bound;
            }
        }
    }

    /// The integers between the bounds of a variable that has both.
    pub(crate) fn range(&self, variable: V) -> Option<[i64; 2]> {
        let clamp = |bound: Number| {
            bound.to_i64().unwrap_or(if bound.is_negative() { i64::MIN } else { i64::MAX })
        };
        Some(
            [self.0.get(&(variable, false))?.ceil(), self.0.get(&(variable, true))?.floor()]
                .map(clamp),
        )
    }
}
