//! Which variables a term or some comparisons bind.
//!
//! Two stages ask. The rewriting of AC(C) asks about syntax trees, to tell regular variables from
//! constraint variables. The safety check and the planner ask about [`Expression`]s. A variable that
//! the first takes for bound must be safe for the second, so both get their answers here, through
//! the trait [`Tree`].
//!
//! [`Expression`]: crate::expression::Expression

mod bounds;
mod syntax;

use std::hash::Hash;

use acsolver_ir::{Number, Terms};
use acsolver_parser::ast::BinaryOperator;

pub(crate) use self::bounds::{Bounds, Inequality, push_inequalities};

/// A term with variables, in either of its forms.
pub(crate) trait Tree: Sized {
    type Variable: Copy + Ord + Hash;

    fn node(&self) -> Node<'_, Self>;

    /// The value of a term that has no variables and is one number.
    fn number(&self, terms: &Terms) -> Option<Number>;
}

/// The top of a term, as far as binding depends on it.
pub(crate) enum Node<'a, T: Tree> {
    Variable(T::Variable),
    Function(&'a [T]),
    Minus(&'a T),
    Binary(BinaryOperator, &'a [T; 2]),
    Interval(&'a [T; 2]),
    /// A constant, or an operation that can be neither inverted nor bounded.
    Opaque,
}

/// What matching a value against a term does at one place of that term.
pub(crate) enum Match<'a, T: Tree> {
    /// The variable takes the value at its place.
    Takes(T::Variable),
    /// The variable takes the solution of a linear equation.
    Solves(T::Variable),
    /// The subterm is evaluated and compared, so its variables must be bound already.
    Compares(&'a T),
}

/// Visits the places of a term that is matched.
pub(crate) fn matching<'a, T: Tree>(
    term: &'a T,
    terms: &Terms,
    visit: &mut dyn FnMut(Match<'a, T>),
) {
    match term.node() {
        Node::Variable(variable) => visit(Match::Takes(variable)),
        Node::Function(arguments) => arguments.iter().for_each(|it| matching(it, terms, visit)),
        Node::Minus(inner) => match inner.node() {
            Node::Variable(variable) => visit(Match::Solves(variable)),
            Node::Function(_)
            | Node::Minus(_)
            | Node::Binary(..)
            | Node::Interval(_)
            | Node::Opaque => {
                matching(inner, terms, visit);
            }
        },
        Node::Binary(..) | Node::Interval(_) | Node::Opaque => {
            visit(
                affine(term, terms).map_or(Match::Compares(term), |it| Match::Solves(it.variable)),
            );
        }
    }
}

/// `factor * variable + offset`, with a factor other than 0.
#[derive(Clone, Debug)]
pub(crate) struct Affine<V> {
    pub(crate) variable: V,
    pub(crate) factor: Number,
    pub(crate) offset: Number,
}

impl<V> Affine<V> {
    fn plus(self, number: &Number) -> Self {
        Self { offset: self.offset + number, ..self }
    }

    fn times(self, number: &Number) -> Option<Self> {
        let (factor, offset) = (self.factor * number, self.offset * number);
        (!number.is_zero()).then_some(Self { variable: self.variable, factor, offset })
    }
}

/// A term as a function of its only occurrence of a variable, if that can be inverted.
pub(crate) fn affine<T: Tree>(term: &T, terms: &Terms) -> Option<Affine<T::Variable>> {
    let (operator, [left, right]) = match term.node() {
        Node::Variable(variable) => {
            return Some(Affine { variable, factor: Number::ONE, offset: Number::ZERO });
        }
        Node::Minus(operand) => return affine(operand, terms)?.times(&-Number::ONE),
        Node::Binary(operator, operands) => (operator, operands),
        Node::Function(_) | Node::Interval(_) | Node::Opaque => return None,
    };
    let (inner, number, is_left) = match right.number(terms) {
        Some(number) => (left, number, true),
        None => (right, left.number(terms)?, false),
    };
    let inner = affine(inner, terms)?;
    match (operator, is_left) {
        (BinaryOperator::Add, _) => Some(inner.plus(&number)),
        (BinaryOperator::Subtract, true) => Some(inner.plus(&-number)),
        (BinaryOperator::Subtract, false) => Some(inner.times(&-Number::ONE)?.plus(&number)),
        (BinaryOperator::Multiply, _) => inner.times(&number),
        // No other operator has an inverse.
        _ => None,
    }
}
