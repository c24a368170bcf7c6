//! One instance of a template: its slots filled from the arguments of a ground atom.

use acsolver_ir::ground::Atom;
use acsolver_ir::hybrid::{self, Expression, Goal, Local, Operator, Pattern};
use acsolver_ir::linear::Variable;
use acsolver_ir::{Failure, Span, Term};
use smallvec::SmallVec;

use super::goals::{self, Formula};
use super::{Collector, Halt};
use crate::hybrid::template::{self, Arithmetic, Operation, Shape, Slot, Test};

/// The instance that is being made.
pub(super) struct Frame<'a> {
    row: &'a [Term],
    /// The atom of the condition that it is, if it is one.
    pub(super) condition: Option<Atom>,
    pub(super) locals: Vec<Local>,
}

impl<'a> Frame<'a> {
    pub(super) fn new(row: &'a [Term], condition: Option<Atom>) -> Self {
        Self { row, condition, locals: Vec::new() }
    }

    pub(super) fn values(&self, slots: &[Slot]) -> SmallVec<[Term; 4]> {
        slots.iter().map(|&slot| self.row[slot]).collect()
    }
}

impl Collector<'_> {
    /// The instance of a query, unless it cannot hold.
    pub(super) fn query(
        &mut self,
        template: &template::Query,
        frame: &mut Frame<'_>,
    ) -> Result<Option<hybrid::Query>, Failure> {
        for &(name, sort) in &template.locals {
            frame.locals.push(Local { name: self.user_name(name), domain: self.domain(sort) });
        }
        let goals = self.tests(&template.tests, frame);
        let (locals, origin) = (std::mem::take(&mut frame.locals), template.origin);
        Ok(self.defined(goals)?.flatten().map(|goals| hybrid::Query { locals, goals, origin }))
    }

    fn tests(&mut self, tests: &[Test], frame: &mut Frame<'_>) -> Result<Formula, Halt> {
        // A false test does not end the loop: undefined arithmetic in a later one drops the
        // instance, under a negation too.
        let mut conjunction = goals::constant(true);
        for test in tests {
            conjunction = match (conjunction, self.test(test, frame)?) {
                (Some(goals), next) if goals.is_empty() => next,
                (Some(mut goals), Some(next)) => {
                    goals.extend(next);
                    Some(goals)
                }
                _ => None,
            };
        }
        Ok(conjunction)
    }

    fn test(&mut self, test: &Test, frame: &mut Frame<'_>) -> Result<Formula, Halt> {
        Ok(match test {
            Test::Compare(left, relation, right, span) => {
                let (left, right) = (self.pattern(left, frame)?, self.pattern(right, frame)?);
                self.lint_comparison(&left, &right, *span);
                goals::compare(left, *relation, right, self.terms)
            }
            Test::Member(value, sort) => match (self.expression(value, frame)?, self.domain(*sort))
            {
                (Expression::Number(number), domain) => goals::constant(domain.contains(&number)),
                (value, domain) => goals::single(Goal::Member(value, domain)),
            },
            Test::Evaluate(value) => {
                self.expression(value, frame).map(|_| goals::constant(true))?
            }
            Test::Call(predicate, regular, values, span) => {
                let values = self.expressions(values, frame)?;
                goals::single(Goal::Call(
                    self.definition(*predicate, &frame.values(regular)),
                    values,
                    *span,
                ))
            }
            Test::Aggregate { reference, negated, guards } => {
                self.aggregate(reference, *negated, guards, frame)?
            }
            Test::Not(tests) => goals::not(self.tests(tests, frame)?),
        })
    }

    pub(super) fn pattern(
        &mut self,
        shape: &Shape,
        frame: &mut Frame<'_>,
    ) -> Result<Pattern, Halt> {
        Ok(match shape {
            Shape::Slot(slot) => Pattern::Ground(frame.row[*slot]),
            Shape::Number(value) => Pattern::Value(self.expression(value, frame)?),
            Shape::Function(name, negative, arguments) => {
                Pattern::Function(*name, *negative, self.patterns(arguments, frame)?)
            }
        })
    }

    pub(super) fn patterns(
        &mut self,
        shapes: &[Shape],
        frame: &mut Frame<'_>,
    ) -> Result<Vec<Pattern>, Halt> {
        shapes.iter().map(|shape| self.pattern(shape, frame)).collect()
    }

    pub(super) fn expressions(
        &mut self,
        values: &[Arithmetic],
        frame: &mut Frame<'_>,
    ) -> Result<Vec<Expression>, Halt> {
        values.iter().map(|value| self.expression(value, frame)).collect()
    }

    fn expression(
        &mut self,
        value: &Arithmetic,
        frame: &mut Frame<'_>,
    ) -> Result<Expression, Halt> {
        let variable = |index| Expression::Variable(Variable::from_index(index));
        Ok(match value {
            Arithmetic::Slot(slot, span) => Expression::Number(
                self.terms.as_number(frame.row[*slot]).ok_or(Halt::Undefined(*span))?,
            ),
            Arithmetic::Value(mixed, regular, position) => {
                // An element may be ground before its rule has tested the sorts.
                let first = self.values[*mixed].get(&frame.values(regular)[..]);
                variable(first.ok_or(Halt::Undefined(Span::NONE))? + position)
            }
            Arithmetic::Witness(witness) => variable(self.first_witness + witness),
            Arithmetic::Local(local) => Expression::Local(*local),
            Arithmetic::Total(reference) => self.total(reference, frame)?,
            Arithmetic::Negation(inner) => goals::negation(self.expression(inner, frame)?),
            Arithmetic::Absolute(inner) => goals::absolute(self.expression(inner, frame)?),
            Arithmetic::Binary(operation, pair, span) => {
                let (left, right) =
                    (self.expression(&pair[0], frame)?, self.expression(&pair[1], frame)?);
                let is_fraction = |&slot: &Slot| {
                    self.terms.as_number(frame.row[slot]).is_some_and(|n| !n.is_integer())
                };
                let operator = match operation {
                    Operation::Add => return Ok(goals::sum([left, right])),
                    Operation::Subtract => return Ok(goals::sum([left, goals::negation(right)])),
                    Operation::Multiply => Operator::Product,
                    Operation::Quotient(slots) if !slots.iter().any(is_fraction) => {
                        Operator::Quotient
                    }
                    Operation::Quotient(_) | Operation::Ratio => Operator::Ratio,
                    Operation::Remainder => Operator::Remainder,
                    Operation::Maximum => Operator::Maximum,
                    Operation::Minimum => Operator::Minimum,
                };
                apply(operator, left, right, *span).ok_or(Halt::Undefined(*span))?
            }
        })
    }
}

/// An operation, unless it divides by zero.
fn apply(
    operator: Operator,
    left: Expression,
    right: Expression,
    span: Span,
) -> Option<Expression> {
    match (&left, &right) {
        (Expression::Number(a), Expression::Number(b)) => {
            operator.apply(a, b).map(Expression::Number)
        }
        (_, Expression::Number(divisor)) if operator.divides() && divisor.is_zero() => None,
        _ => Some(Expression::Binary(operator, Box::new([left, right]), span)),
    }
}
