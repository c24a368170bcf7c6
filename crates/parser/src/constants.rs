//! The values of constants, as far as lparse's and SPARC's declarations need them.
//!
//! Both know integers only, and define a constant before its use. The grounder applies constants
//! to rules, and reports their faults.

use acsolver_ir::{Name, Term, Terms};
use rustc_hash::FxHashMap;

use crate::ast::{
    self, BinaryOperator, ConstKind, Statement, StatementKind, TermKind, UnaryOperator,
};
use crate::lower::Item;
use crate::parameters::MAX_NESTING;

#[derive(Default)]
pub(crate) struct Constants(FxHashMap<Name, Term>);

impl Constants {
    pub(crate) fn new(items: &[Item], terms: &mut Terms) -> Self {
        let mut definitions = Vec::new();
        for item in items {
            if let Item::Statement(Statement {
                kind: StatementKind::Const(name, term, kind), ..
            }) = item
            {
                definitions.push((*name, term, *kind));
            }
        }
        definitions.sort_by_key(|&(.., kind)| kind != ConstKind::Override);
        let mut winners = FxHashMap::default();
        for &(name, term, _) in &definitions {
            winners.entry(name).or_insert(term);
        }
        let mut constants = Self::default();
        for (name, ..) in definitions {
            constants.resolve(name, &mut winners, terms, 0);
        }
        constants
    }

    /// Evaluates a definition after those that it uses. Each leaves `open` once, so cycles end.
    fn resolve(
        &mut self,
        name: Name,
        open: &mut FxHashMap<Name, &ast::Term>,
        terms: &mut Terms,
        depth: usize,
    ) {
        let Some(definition) = open.remove(&name) else { return };
        let mut pending = vec![definition];
        while let Some(term) = pending.pop() {
            match &term.kind {
                TermKind::Function(used, arguments)
                    if arguments.is_empty() && depth < MAX_NESTING =>
                {
                    self.resolve(*used, open, terms, depth + 1);
                }
                _ => pending.extend(term.children()),
            }
        }
        if let Some(value) = self.value(definition, terms) {
            self.0.insert(name, value);
        }
    }

    /// The value of a name, which is itself unless it is a constant.
    pub(crate) fn symbol(&self, name: Name, terms: &mut Terms) -> Term {
        self.0.get(&name).copied().unwrap_or_else(|| terms.function(name, false, &[]))
    }

    pub(crate) fn integer(&self, term: &ast::Term, terms: &mut Terms) -> Option<i64> {
        let value = self.value(term, terms)?;
        terms.as_integer(value)
    }

    /// The value of a ground term, unless its arithmetic is undefined or not on integers.
    pub(crate) fn value(&self, term: &ast::Term, terms: &mut Terms) -> Option<Term> {
        let number = match &term.kind {
            TermKind::Ground(value) | TermKind::Decimal(value) => return Some(*value),
            TermKind::Function(name, arguments) if arguments.is_empty() => {
                return Some(self.symbol(*name, terms));
            }
            TermKind::Function(name, arguments) => {
                let values: Option<Vec<_>> =
                    arguments.iter().map(|a| self.value(a, terms)).collect();
                return Some(terms.function(*name, false, &values?));
            }
            TermKind::Unary(operator, operand) => {
                let operand = self.integer(operand, terms)?;
                match operator {
                    UnaryOperator::Minus => operand.checked_neg()?,
                    UnaryOperator::Complement => !operand,
                    UnaryOperator::Absolute => operand.checked_abs()?,
                }
            }
            TermKind::Binary(operator, operands) => {
                if operands.iter().any(|operand| matches!(operand.kind, TermKind::Decimal(_))) {
                    return None;
                }
                let left = self.integer(&operands[0], terms)?;
                apply(*operator, left, self.integer(&operands[1], terms)?)?
            }
            _ => return None,
        };
        Some(terms.integer(number))
    }
}

fn apply(operator: BinaryOperator, left: i64, right: i64) -> Option<i64> {
    match operator {
        BinaryOperator::Add => left.checked_add(right),
        BinaryOperator::Subtract => left.checked_sub(right),
        BinaryOperator::Multiply => left.checked_mul(right),
        BinaryOperator::Divide => left.checked_div(right),
        BinaryOperator::Remainder => left.checked_rem(right),
        BinaryOperator::Power => left.checked_pow(right.try_into().ok()?),
        BinaryOperator::And => Some(left & right),
        BinaryOperator::Or => Some(left | right),
        BinaryOperator::Xor => Some(left ^ right),
        BinaryOperator::Max => Some(left.max(right)),
        BinaryOperator::Min => Some(left.min(right)),
    }
}
