//! Terms with numbered variables, and without intervals or pools.

use acsolver_ir::{Name, Number, Span, Term, Terms};
use acsolver_parser::ast::{BinaryOperator, UnaryOperator};

use crate::binding::{self, Match, Node, Tree};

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

    /// Whether matching a value against it determines its unbound variables.
    pub(crate) fn is_matchable(&self, bound: &[bool], terms: &Terms) -> bool {
        let mut all = true;
        binding::matching(self, terms, &mut |place| {
            all &= !matches!(place, Match::Compares(term) if !term.is_bound(bound));
        });
        all
    }

    /// Whether it has no operation, which could be undefined or overflow.
    pub(crate) fn is_total(&self) -> bool {
        !matches!(self, Self::Unary(..) | Self::Binary(..))
            && self.children().iter().all(Self::is_total)
    }
}

impl Tree for Expression {
    type Variable = Slot;

    fn node(&self) -> Node<'_, Self> {
        match self {
            Self::Variable(slot) => Node::Variable(*slot),
            Self::Function(_, _, arguments) => Node::Function(arguments),
            Self::Unary(UnaryOperator::Minus, operand, _) => Node::Minus(operand),
            Self::Binary(operator, operands, _) => Node::Binary(*operator, operands),
            Self::Constant(_) | Self::Decimal(_) | Self::Unary(..) => Node::Opaque,
        }
    }

    /// Operations on constants are folded already.
    fn number(&self, terms: &Terms) -> Option<Number> {
        terms.as_number(self.constant()?)
    }
}
