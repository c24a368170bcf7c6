//! Expressions as linear terms.

use smallvec::SmallVec;

use crate::hybrid::{Expression, Operator};
use crate::linear::Linear;
use crate::{Number, Span};

impl Expression {
    /// The sum of multiples of some expressions, with sums, negations and constant factors multiplied
    /// out. `other` gives the term for each part that is anything else.
    #[doc(hidden)]
    pub fn linearise<'a, E>(
        multiples: impl IntoIterator<Item = (&'a Self, Number)>,
        mut other: impl FnMut(&'a Self) -> Result<Linear, E>,
    ) -> Result<Linear, E> {
        let mut pending: SmallVec<[_; 4]> = multiples.into_iter().collect();
        let (mut terms, mut constant) = (SmallVec::<[_; 2]>::new(), Number::ZERO);
        while let Some((expression, factor)) = pending.pop() {
            match expression {
                Self::Number(number) => constant += number * factor,
                Self::Variable(variable) => terms.push((*variable, factor)),
                Self::Negation(inner) => pending.push((inner, -factor)),
                Self::Sum(operands) => {
                    pending.extend(operands.iter().rev().map(|operand| (operand, factor.clone())));
                }
                _ if let Some((inner, scale)) = expression.as_multiple() => {
                    pending.push((inner, scale * factor));
                }
                _ => {
                    let part = other(expression)?;
                    terms.extend(part.terms().iter().map(|(x, a)| (*x, a * &factor)));
                    constant += part.constant() * factor;
                }
            }
        }
        Ok(Linear::new(terms, constant))
    }

    /// The expression as a linear term over value variables.
    ///
    /// # Errors
    /// If it is none, with the place of the innermost operation around the part that is not linear.
    #[doc(hidden)]
    pub fn to_linear(&self) -> Result<Linear, Span> {
        self.to_linear_within(Span::NONE)
    }

    fn to_linear_within(&self, around: Span) -> Result<Linear, Span> {
        Self::linearise([(self, Number::ONE)], |part| {
            let Self::Binary(operator, operands, at) = part else { return Err(around) };
            // An operand such as `X - X` is a constant too.
            let [left, right] = operands.each_ref().map(|operand| operand.to_linear_within(*at));
            let (left, right) = (left?, right?);
            match (operator, left.terms().is_empty(), right.terms().is_empty()) {
                (Operator::Product, true, _) => Ok(right.scaled(left.constant())),
                (Operator::Product, _, true) => Ok(left.scaled(right.constant())),
                (Operator::Ratio, _, true) if !right.constant().is_zero() => {
                    Ok(left.scaled(&(Number::ONE / right.constant())))
                }
                _ => Err(*at),
            }
        })
    }

    /// The other operand and its factor, if this multiplies or exactly divides by a number.
    fn as_multiple(&self) -> Option<(&Self, Number)> {
        let Self::Binary(operator, operands, _) = self else { return None };
        match (operator, &**operands) {
            (Operator::Product, [Self::Number(factor), inner] | [inner, Self::Number(factor)]) => {
                Some((inner, factor.clone()))
            }
            (Operator::Ratio, [inner, Self::Number(divisor)]) if !divisor.is_zero() => {
                Some((inner, Number::ONE / divisor))
            }
            _ => None,
        }
    }
}
