//! Syntax trees, as the analysis of binding sees them.

use acsolver_ir::{Name, Number, Terms, unknown_variant};
use acsolver_parser::ast::{Term, TermKind, UnaryOperator};

use super::{Node, Tree};
use crate::arithmetic::{self, Operand};

impl Tree for Term {
    type Variable = Name;

    fn node(&self) -> Node<'_, Self> {
        match &self.kind {
            TermKind::Variable(name) => Node::Variable(*name),
            TermKind::Function(_, arguments) => Node::Function(arguments),
            TermKind::Unary(UnaryOperator::Minus, operand) => Node::Minus(operand),
            TermKind::Binary(operator, operands) => Node::Binary(*operator, operands),
            TermKind::Interval(ends) => Node::Interval(ends),
            TermKind::Unary(..)
            | TermKind::Ground(_)
            | TermKind::Decimal(_)
            | TermKind::Anonymous
            | TermKind::Pool(_) => Node::Opaque,
            _ => unknown_variant(),
        }
    }

    fn number(&self, terms: &Terms) -> Option<Number> {
        operand(self, terms).map(|operand| operand.value)
    }
}

/// The number that lowering would fold a term to.
fn operand(term: &Term, terms: &Terms) -> Option<Operand> {
    match &term.kind {
        TermKind::Ground(value) => Some(Operand::new(terms.as_number(*value)?, false)),
        TermKind::Decimal(value) => Some(Operand::new(terms.as_number(*value)?, true)),
        TermKind::Unary(operator, inner) => {
            arithmetic::unary(*operator, operand(inner, terms)?).ok()
        }
        TermKind::Binary(operator, pair) => {
            // Chains lean to the left, so a variable is met soonest from the right.
            let right = operand(&pair[1], terms)?;
            arithmetic::binary(*operator, &operand(&pair[0], terms)?, &right).ok()
        }
        TermKind::Variable(_)
        | TermKind::Anonymous
        | TermKind::Function(..)
        | TermKind::Pool(_)
        | TermKind::Interval(_) => None,
        _ => unknown_variant(),
    }
}
