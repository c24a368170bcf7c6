//! Terms with numbered variables, and without intervals or pools.

use acsolver_ir::{Name, Number, Span, Term, Terms, unknown_variant};
use acsolver_parser::ast::{BinaryOperator, UnaryOperator};

/// The number of a variable within its statement.
pub(crate) type Slot = u32;

#[derive(Clone, Debug)]
pub(crate) enum Expression {
    Constant(Term),
    /// A number that makes a division exact.
    Decimal(Term),
    Variable(Slot),
    /// A name, its strong negation and the arguments.
    Function(Name, bool, Box<[Expression]>),
    Unary(UnaryOperator, Box<Expression>, Span),
    Binary(BinaryOperator, Box<[Expression; 2]>, Span),
}

/// `factor * variable + offset`, with a factor other than 0.
#[derive(Clone, Debug)]
pub(crate) struct Affine {
    pub(crate) variable: Slot,
    pub(crate) factor: Number,
    pub(crate) offset: Number,
}

impl Expression {
    pub(crate) fn children(&self) -> &[Self] {
        match self {
            Self::Function(_, _, arguments) => arguments,
            Self::Unary(_, operand, _) => std::slice::from_ref(operand),
            Self::Binary(_, operands, _) => &operands[..],
            Self::Constant(_) | Self::Decimal(_) | Self::Variable(_) => &[],
        }
    }

    /// Visits each occurrence of a variable.
    pub(crate) fn variables(&self, visit: &mut impl FnMut(Slot)) {
        match self {
            Self::Variable(slot) => visit(*slot),
            Self::Constant(_)
            | Self::Decimal(_)
            | Self::Function(..)
            | Self::Unary(..)
            | Self::Binary(..) => self.children().iter().for_each(|child| child.variables(visit)),
        }
    }

    /// Whether all its variables are among the marked ones.
    pub(crate) fn is_bound(&self, bound: &[bool]) -> bool {
        match self {
            Self::Variable(slot) => bound[*slot as usize],
            Self::Constant(_)
            | Self::Decimal(_)
            | Self::Function(..)
            | Self::Unary(..)
            | Self::Binary(..) => self.children().iter().all(|child| child.is_bound(bound)),
        }
    }

    pub(crate) fn constant(&self) -> Option<Term> {
        match self {
            Self::Constant(term) | Self::Decimal(term) => Some(*term),
            Self::Variable(_) | Self::Function(..) | Self::Unary(..) | Self::Binary(..) => None,
        }
    }

    pub(crate) fn number(&self, terms: &Terms) -> Option<Number> {
        terms.as_number(self.constant()?)
    }

    /// Whether matching a value against it determines its unbound variables.
    pub(crate) fn is_matchable(&self, bound: &[bool], terms: &Terms) -> bool {
        match self {
            Self::Binary(..) => self.is_bound(bound) || self.affine(terms).is_some(),
            Self::Unary(UnaryOperator::Minus, ..) | Self::Function(..) => {
                self.children().iter().all(|child| child.is_matchable(bound, terms))
            }
            Self::Unary(..) => self.is_bound(bound),
            Self::Constant(_) | Self::Decimal(_) | Self::Variable(_) => true,
        }
    }

    /// The term as a function of its only occurrence of a variable, if that can be inverted.
    pub(crate) fn affine(&self, terms: &Terms) -> Option<Affine> {
        let (operator, [left, right]) = match self {
            &Self::Variable(variable) => {
                return Some(Affine { variable, factor: Number::ONE, offset: Number::ZERO });
            }
            Self::Unary(UnaryOperator::Minus, operand, _) => {
                return operand.affine(terms)?.times(&-Number::ONE);
            }
            Self::Binary(operator, operands, _) => (*operator, &**operands),
            Self::Constant(_) | Self::Decimal(_) | Self::Function(..) | Self::Unary(..) => {
                return None;
            }
        };
        let (inner, number, is_left) = match right.number(terms) {
            Some(number) => (left, number, true),
            None => (right, left.number(terms)?, false),
        };
        let inner = inner.affine(terms)?;
        match operator {
            BinaryOperator::Add => Some(inner.plus(&number)),
            BinaryOperator::Subtract if is_left => Some(inner.plus(&-number)),
            BinaryOperator::Subtract => Some(inner.times(&-Number::ONE)?.plus(&number)),
            BinaryOperator::Multiply => inner.times(&number),
            BinaryOperator::Divide
            | BinaryOperator::Remainder
            | BinaryOperator::Power
            | BinaryOperator::And
            | BinaryOperator::Or
            | BinaryOperator::Xor => None,
            _ => unknown_variant(),
        }
    }
}

impl Affine {
    fn plus(self, number: &Number) -> Self {
        Self { offset: self.offset + number, ..self }
    }

    fn times(self, number: &Number) -> Option<Self> {
        let (factor, offset) = (self.factor * number, self.offset * number);
        (!number.is_zero()).then_some(Self { variable: self.variable, factor, offset })
    }
}
