//! Recursive aggregates that are not convex, under Ferraris's semantics.
//!
//! The translation follows Alviano, Faber and Gebser, "Rewriting recursive aggregates in answer
//! set programming: back to monotonicity". A negative weight on an atom `p` of the loop moves to
//! an atom `f` that says that `p` is false. Where the aggregate `a` holds, `f` is saturated, so
//! that the check for minimality tries every value of `p`:
//!
//! ```text
//! f :- not p.     f :- a.     p | f :- not not a.
//! ```

use acsolver_ir::ground::{Atom, Literal};
use acsolver_ir::linear::Relation;
use acsolver_ir::{Number, Span, Term};
use acsolver_parser::ast::AggregateFunction;
use rustc_hash::FxHashMap;

use super::Elements;
use super::summary::Order;
use crate::machine::{Halt, Machine};

/// A sum over the entries of some elements, less a bound.
pub(super) struct Difference<'e> {
    elements: &'e Elements,
    fixed: Number,
    /// The uncertain entries, each with its weight and whether it lies on the loop.
    weights: Vec<(u32, Number, bool)>,
    /// How it compares with 0.
    relation: Relation,
    span: Span,
}

/// The atom of an aggregate, and the `f` of each `p` so far.
type Saturated = (Atom, FxHashMap<Atom, Atom>);

impl Machine<'_> {
    /// One guard of an aggregate, if reducing it to bounds and their negations would be inexact.
    pub(super) fn difference<'e>(
        &mut self,
        function: AggregateFunction,
        elements: &'e Elements,
        (mut relation, bound): (Relation, Term),
        span: Span,
    ) -> Option<Difference<'e>> {
        let (order, is_inequation) = (Order::of(function), relation == Relation::NotEqual);
        if !is_inequation && function != AggregateFunction::Sum {
            return None;
        }
        let mut fixed = match order {
            Some(order) => Number::from(-i64::from(bound == order.least())),
            None => -self.evaluator.terms.as_number(bound)?,
        };
        let mut weights = Vec::new();
        for entry in elements.entries() {
            // A maximum differs from the bound unless an entry equals it and none is greater.
            let weight = match order
                .map(|it| it.compare(elements.first_term(entry), bound, self.evaluator.terms))
            {
                None => elements.weight(entry, function, span, &mut self.evaluator),
                Some(std::cmp::Ordering::Less) => None,
                Some(std::cmp::Ordering::Equal) => Some(-Number::ONE),
                Some(std::cmp::Ordering::Greater) => {
                    Some(Number::from(i64::from(elements.tuples.len()) + 1))
                }
            };
            let Some(weight) = weight else { continue };
            if elements.conditions.is_certain(entry) {
                fixed += weight;
            } else {
                weights.push((
                    entry,
                    weight,
                    elements.conditions.of(entry).flatten().any(|&it| self.is_looped(it)),
                ));
            }
        }
        let is_special = weights
            .iter()
            .any(|(_, weight, is_looped)| *is_looped && (is_inequation || weight.is_negative()));
        if order.is_some() {
            relation = Relation::GreaterEqual;
        }
        is_special.then_some(Difference { elements, fixed, weights, relation, span })
    }

    /// Adds the literals of such a guard to the body, and tells whether they may hold.
    pub(super) fn saturate(&mut self, difference: &Difference<'_>) -> Result<bool, Halt> {
        // A conjunction of disjunctions of: whether the sum is negated, and whether it exceeds 0.
        let conjunction: &[&[(bool, bool)]] = match difference.relation {
            Relation::GreaterEqual => &[&[(false, false)]],
            Relation::Greater => &[&[(false, true)]],
            Relation::LessEqual => &[&[(true, false)]],
            Relation::Less => &[&[(true, true)]],
            Relation::Equal => &[&[(false, false)], &[(true, false)]],
            Relation::NotEqual => &[&[(false, true), (true, true)]],
        };
        for disjunction in conjunction {
            let literal = self.any_threshold(difference, disjunction)?;
            if !self.require(literal) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn any_threshold(
        &mut self,
        difference: &Difference<'_>,
        thresholds: &[(bool, bool)],
    ) -> Result<Literal, Halt> {
        let has_sign = |sign| {
            difference
                .weights
                .iter()
                .any(|(_, it, is_looped)| *is_looped && it.is_negative() == sign)
        };
        let is_convex = thresholds.len() == 1 && !(has_sign(true) && has_sign(false));
        let mut saturated = (!is_convex).then(|| (self.output.atom(), FxHashMap::default()));
        let mut literals = Vec::new();
        for &(is_negated, is_strict) in thresholds {
            literals.push(self.threshold(difference, is_negated, is_strict, &mut saturated)?);
        }
        let any = self.output.or(literals);
        let Some((atom, _)) = saturated else { return Ok(any) };
        match any {
            Literal::FALSE => {}
            Literal::TRUE => self.output.rule(&[atom], &[]),
            _ => self.output.rule(&[atom], &[any]),
        }
        Ok(atom.positive())
    }

    fn threshold(
        &mut self,
        Difference { elements, fixed, weights, span, .. }: &Difference<'_>,
        is_negated: bool,
        is_strict: bool,
        saturated: &mut Option<Saturated>,
    ) -> Result<Literal, Halt> {
        let signed = |number: &Number| if is_negated { -number } else { number.clone() };
        let (mut fixed, mut weighted) = (signed(fixed), Vec::new());
        for (entry, weight, is_looped) in weights {
            self.tick()?;
            let weight = signed(weight);
            let literal = match saturated {
                _ if weight.is_positive() => elements.conditions.literal(*entry, &mut self.output),
                Some(saturated) if *is_looped => self.failure(elements, *entry, saturated),
                _ => {
                    let literal = elements.conditions.literal(*entry, &mut self.output);
                    self.output.not(literal, true)
                }
            };
            if weight.is_negative() {
                fixed += &weight;
            }
            weighted.push((literal, weight.abs()));
        }
        Ok(self.sum(fixed, &weighted, *span)?.reaches(&Number::ZERO, is_strict, &mut self.output))
    }

    /// Says that each condition of an entry has a false literal. It is built on the atoms of the
    /// conditions, since a helper for a whole condition could be true in a smaller model without it.
    fn failure(&mut self, elements: &Elements, entry: u32, saturated: &mut Saturated) -> Literal {
        let mut each = Vec::new();
        for condition in elements.conditions.of(entry) {
            let any: Vec<_> = condition.iter().map(|&it| self.falsity(it, saturated)).collect();
            each.push(self.output.or(any));
        }
        self.output.and(each)
    }

    fn falsity(&mut self, literal: Literal, (aggregate, falsities): &mut Saturated) -> Literal {
        if !self.is_looped(literal) {
            return self.output.not(literal, true);
        }
        let falsity = falsities.entry(literal.atom()).or_insert_with(|| {
            let (falsity, holds) =
                (self.output.atom(), self.output.not(aggregate.negative(), true));
            self.output.rule(&[falsity], &[!literal]);
            self.output.rule(&[falsity], &[aggregate.positive()]);
            self.output.rule(&[literal.atom(), falsity], &[holds]);
            falsity
        });
        falsity.positive()
    }
}
