//! The values that an aggregate can take.

use acsolver_ir::{Number, Span, Term};
use acsolver_parser::ast::AggregateFunction;

use super::Elements;
use super::summary::Order;
use crate::arithmetic::within_limits;
use crate::machine::{Halt, Machine};

impl Machine<'_> {
    /// The value for each choice among the uncertain entries, once.
    pub(super) fn values(
        &mut self,
        function: AggregateFunction,
        elements: &Elements,
        span: Span,
    ) -> Result<Vec<Term>, Halt> {
        if let Some(order) = Order::of(function) {
            let terms = &*self.evaluator.terms;
            let fixed = order.fixed(elements, terms);
            let mut values: Vec<_> =
                elements.entries().map(|entry| elements.first_term(entry)).collect();
            values.retain(|&value| order.compare(value, fixed, terms).is_gt());
            values.sort_by(|&left, &right| order.compare(right, left, terms));
            values.dedup();
            values.push(fixed);
            return Ok(values);
        }
        let (mut least, mut steps) = (Number::ZERO, Vec::new());
        for entry in elements.entries() {
            let Some(weight) = elements.weight(entry, function, span, &mut self.evaluator) else {
                continue;
            };
            let is_certain = elements.conditions.is_certain(entry);
            if is_certain || weight.is_negative() {
                least += &weight;
            }
            if !is_certain {
                steps.push(weight.abs());
            }
        }
        let (unit, multiples) = self.scale(steps.iter(), span)?;
        let mut values = Vec::new();
        for sum in self.subset_sums(multiples)? {
            self.tick()?;
            let value = within_limits(&least + &unit * Number::from(sum))
                .map_err(|_| self.sum_overflows(span))?;
            values.push(self.evaluator.terms.number(&value));
        }
        Ok(values)
    }

    /// In ascending order. As long as the sums have no gaps, only the greatest is kept.
    fn subset_sums(&mut self, mut weights: Vec<i64>) -> Result<Vec<i64>, Halt> {
        weights.sort_unstable();
        let (mut dense, mut weights) = (0, weights.into_iter().peekable());
        while let Some(weight) = weights.next_if(|&weight| weight <= dense + 1) {
            dense += weight;
        }
        let mut sums = Vec::new();
        for sum in 0..=dense {
            self.tick()?;
            sums.push(sum);
        }
        for weight in weights {
            let (mut merged, mut without) = (Vec::new(), sums.iter().copied().peekable());
            for with in sums.iter().map(|sum| sum + weight) {
                self.tick()?;
                merged.extend(std::iter::from_fn(|| without.next_if(|&sum| sum < with)));
                without.next_if_eq(&with);
                merged.push(with);
            }
            sums = merged;
        }
        Ok(sums)
    }
}
