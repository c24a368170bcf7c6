//! An aggregate's instance in the form that bounds are put on.
//!
//! Every bound is reduced to literals that say that the value reaches or passes a term, and to
//! their default negations. That is exact unless the aggregate is recursive and not convex.

use std::cmp::Ordering;

use acsolver_ir::ground::Literal;
use acsolver_ir::linear::Relation;
use acsolver_ir::{Diagnostic, Number, Span, Term, Terms};
use acsolver_parser::ast::AggregateFunction;

use super::Elements;
use crate::machine::{Halt, Machine};
use crate::output::{Output, WeightSet};

pub(super) enum Summary {
    Sum(Sum),
    Extremum(Box<Extremum>),
}

/// The value is `fixed`, plus `unit` times the weights of the true literals.
pub(super) struct Sum {
    fixed: Number,
    unit: Number,
    set: Option<WeightSet>,
}

/// A maximum. For a minimum, the order of terms is reversed.
pub(super) struct Extremum {
    order: Order,
    fixed: Term,
    /// The values beyond the fixed one, greatest first, each with its condition.
    beyond: Vec<(Term, Literal)>,
    /// For each of those, once it is asked for: whether it or a greater one holds.
    prefixes: Vec<Option<Literal>>,
}

/// The order in which a `#min` or a `#max` is a maximum.
#[derive(Clone, Copy)]
pub(super) struct Order {
    is_reversed: bool,
}

impl Order {
    /// There is none for counts and sums.
    pub(super) fn of(function: AggregateFunction) -> Option<Self> {
        let is_reversed = function == AggregateFunction::Min;
        (is_reversed || function == AggregateFunction::Max).then_some(Self { is_reversed })
    }

    pub(super) fn compare(self, left: Term, right: Term, terms: &Terms) -> Ordering {
        if self.is_reversed { terms.compare(right, left) } else { terms.compare(left, right) }
    }

    pub(super) fn max(self, left: Term, right: Term, terms: &Terms) -> Term {
        if self.compare(left, right, terms).is_lt() { right } else { left }
    }

    pub(super) fn relation(self, relation: Relation) -> Relation {
        if self.is_reversed { relation.mirrored() } else { relation }
    }

    /// The value of the empty set.
    pub(super) fn least(self) -> Term {
        if self.is_reversed { Term::SUPREMUM } else { Term::INFIMUM }
    }

    /// The greatest value among the certain entries.
    pub(super) fn fixed(self, elements: &Elements, terms: &Terms) -> Term {
        let certain = elements.entries().filter(|&entry| elements.conditions.is_certain(entry));
        certain.fold(self.least(), |best, entry| self.max(best, elements.first_term(entry), terms))
    }
}

impl Machine<'_> {
    pub(super) fn summarise(
        &mut self,
        function: AggregateFunction,
        elements: &Elements,
        is_open: bool,
        span: Span,
    ) -> Result<Summary, Halt> {
        if let Some(order) = Order::of(function) {
            return Ok(Summary::Extremum(Box::new(self.extremum(order, elements))));
        }
        let (mut fixed, mut weighted) =
            (Number::ZERO, Vec::with_capacity(elements.entries().len()));
        for entry in elements.entries() {
            self.tick()?;
            let Some(weight) = elements.weight(entry, function, span, &mut self.evaluator) else {
                continue;
            };
            match elements.conditions.literal(entry, &mut self.output) {
                Literal::TRUE => fixed += weight,
                literal if weight.is_positive() => weighted.push((literal, weight)),
                literal => {
                    fixed += &weight;
                    weighted.push((self.output.not(literal, is_open), -weight));
                }
            }
        }
        self.sum(fixed, &weighted, span).map(Summary::Sum)
    }

    /// A sum of undecided literals with positive weights.
    pub(super) fn sum(
        &mut self,
        fixed: Number,
        weighted: &[(Literal, Number)],
        span: Span,
    ) -> Result<Sum, Halt> {
        if weighted.is_empty() {
            return Ok(Sum { fixed, unit: Number::ONE, set: None });
        }
        let (unit, multiples) = self.scale(weighted.iter().map(|(_, weight)| weight), span)?;
        let mut set: Vec<_> = weighted.iter().map(|&(literal, _)| literal).zip(multiples).collect();
        set.sort_unstable_by_key(|&(literal, _)| literal);
        set.dedup_by(|next, kept| {
            let is_repeated = next.0 == kept.0;
            kept.1 += if is_repeated { next.1 } else { 0 };
            is_repeated
        });
        Ok(Sum { fixed, unit, set: Some(self.output.weight_set(&set)) })
    }

    /// Positive weights as multiples of their greatest common divisor, whose sum fits in 64 bits.
    pub(super) fn scale<'w>(
        &mut self,
        weights: impl Iterator<Item = &'w Number> + Clone,
        span: Span,
    ) -> Result<(Number, Vec<i64>), Halt> {
        let mut unit = Number::ZERO;
        for weight in weights.clone() {
            if unit != *weight {
                self.tick()?;
                unit = unit.gcd(weight);
            }
        }
        let mut total = 0_i64;
        let multiples = weights.map(|weight| {
            let multiple = if *weight == unit { 1 } else { (weight / &unit).to_i64()? };
            total = total.checked_add(multiple).filter(|&total| total < i64::MAX)?;
            Some(multiple)
        });
        match multiples.collect() {
            Some(multiples) => Ok((unit, multiples)),
            None => Err(self.sum_overflows(span)),
        }
    }

    pub(super) fn sum_overflows(&mut self, span: Span) -> Halt {
        let error = Diagnostic::error(span, "integer overflow in this sum");
        self.evaluator
            .report
            .fail(error.with_help(
                "over their common denominator, the weights must add up within 64 bits",
            ));
        Halt
    }

    fn extremum(&mut self, order: Order, elements: &Elements) -> Extremum {
        let terms = &*self.evaluator.terms;
        let fixed = order.fixed(elements, terms);
        let mut beyond: Vec<_> = (elements.entries())
            .filter(|&entry| order.compare(elements.first_term(entry), fixed, terms).is_gt())
            .map(|entry| {
                (elements.first_term(entry), elements.conditions.literal(entry, &mut self.output))
            })
            .collect();
        beyond.sort_by(|left, right| order.compare(right.0, left.0, terms));
        Extremum { order, fixed, prefixes: vec![None; beyond.len()], beyond }
    }

    /// Adds the literals of `value relation bound` to the body, and tells whether they may hold.
    pub(super) fn bound(
        &mut self,
        summary: &mut Summary,
        relation: Relation,
        bound: Term,
        is_open: bool,
    ) -> bool {
        let relation = match summary {
            Summary::Extremum(extremum) => extremum.order.relation(relation),
            Summary::Sum(_) => relation,
        };
        let (terms, output) = (&*self.evaluator.terms, &mut self.output);
        let mut reaches =
            |is_strict, output: &mut Output| match (&mut *summary, terms.as_number(bound)) {
                (Summary::Extremum(extremum), _) => {
                    extremum.reaches(bound, is_strict, terms, output)
                }
                (Summary::Sum(sum), Some(bound)) => sum.reaches(&bound, is_strict, output),
                (Summary::Sum(_), None) => truth(bound == Term::INFIMUM),
            };
        let (first, second) = match relation {
            Relation::Greater | Relation::GreaterEqual => {
                (reaches(relation == Relation::Greater, output), Literal::TRUE)
            }
            Relation::Less | Relation::LessEqual => {
                let exceeds = reaches(relation == Relation::LessEqual, output);
                (output.not(exceeds, is_open), Literal::TRUE)
            }
            Relation::Equal => {
                let exceeds = reaches(true, output);
                (reaches(false, output), output.not(exceeds, is_open))
            }
            Relation::NotEqual => {
                let (exceeds, attains) = (reaches(true, output), reaches(false, output));
                let stays_below = output.not(attains, is_open);
                (output.or([exceeds, stays_below]), Literal::TRUE)
            }
        };
        self.require(first) && self.require(second)
    }
}

fn truth(holds: bool) -> Literal {
    if holds { Literal::TRUE } else { Literal::FALSE }
}

impl Sum {
    /// Holds where the value is above the bound, or equals it unless that `is_strict`.
    pub(super) fn reaches(&self, bound: &Number, is_strict: bool, output: &mut Output) -> Literal {
        let Some(set) = self.set else {
            return truth(if is_strict { self.fixed > *bound } else { self.fixed >= *bound });
        };
        let units = (bound - &self.fixed) / &self.unit;
        let needed = if is_strict { units.floor() + Number::ONE } else { units.ceil() };
        needed.to_i64().map_or(truth(needed.is_negative()), |needed| output.at_least(set, needed))
    }
}

impl Extremum {
    /// Each prefix builds on the longest one before it, so that all together have linear size.
    fn reaches(
        &mut self,
        bound: Term,
        is_strict: bool,
        terms: &Terms,
        output: &mut Output,
    ) -> Literal {
        let relation = if is_strict { Relation::Greater } else { Relation::GreaterEqual };
        let suffices = |value| relation.holds(self.order.compare(value, bound, terms));
        let length = self.beyond.partition_point(|&(value, _)| suffices(value));
        if length == 0 || suffices(self.fixed) {
            return truth(suffices(self.fixed));
        }
        let known = self.prefixes[..length].iter().rposition(Option::is_some);
        let rest =
            self.beyond[known.map_or(0, |at| at + 1)..length].iter().map(|&(_, literal)| literal);
        let literal = output.or(rest.chain(known.and_then(|at| self.prefixes[at])));
        self.prefixes[length - 1] = Some(literal);
        literal
    }
}
