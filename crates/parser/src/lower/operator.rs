//! Infix operators, with clingo's precedence.

use super::term::Tree;
use super::{Lowered, Lowerer, fault};
use crate::Dialect;
use crate::ast::BinaryOperator::{self, *};
use crate::ast::TermKind;
use crate::grammar::{Children, Node};

/// Longer chains of an associative operator are balanced, which keeps their trees low.
const LONG_CHAIN: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Infix {
    Interval,
    Binary(BinaryOperator),
}

/// The operator, and how tightly it binds.
fn infix(text: &str) -> (Infix, u8) {
    let (operator, level) = match text {
        ".." => return (Infix::Interval, 0),
        "^" => (Xor, 1),
        "?" => (Or, 2),
        "&" => (And, 3),
        "+" => (Add, 4),
        "-" => (Subtract, 4),
        "*" => (Multiply, 5),
        "/" => (Divide, 5),
        "**" => (Power, 6),
        _ => (Remainder, 5),
    };
    (Infix::Binary(operator), level)
}

impl Lowerer<'_> {
    pub(super) fn tree(&mut self, node: Node<'_>) -> Lowered<Tree> {
        self.climb(&mut Children::of(node), 0)
    }

    /// The longest term whose operators bind at level `least` or tighter.
    fn climb(&mut self, parts: &mut Children<'_>, least: u8) -> Lowered<Tree> {
        let next_level = |parts: &mut Children<'_>| parts.peek().map(|n| infix(n.as_str()).1);
        let mut left = self.operand(parts)?;
        while let Some(level) = next_level(parts).filter(|&level| level >= least) {
            let mut chain = Vec::new();
            while next_level(parts) == Some(level) {
                let node = parts.required();
                if node.as_str() == "mod" && self.dialect == Dialect::Native {
                    let help = "write the remainder as `X \\ Y`";
                    return Err(fault(self.span(&node), "`mod` is not an operator here", help));
                }
                chain.push((infix(node.as_str()).0, self.climb(parts, level + 1)?));
            }
            left = combine(left, chain)?;
        }
        Ok(left)
    }
}

fn join(left: Tree, operator: Infix, right: Tree) -> Lowered<Tree> {
    let (span, below) = (left.term.span.to(right.term.span), left.height.max(right.height));
    let operands = Box::new([left.term, right.term]);
    let kind = match operator {
        Infix::Interval => TermKind::Interval(operands),
        Infix::Binary(operator) => TermKind::Binary(operator, operands),
    };
    Tree::new(kind, span, below)
}

/// Joins operands whose operators, of which there is at least one, are of one level.
fn combine(first: Tree, mut chain: Vec<(Infix, Tree)>) -> Lowered<Tree> {
    let operator = chain[0].0;
    let associative = |(operator, _): &(Infix, Tree)| {
        matches!(operator, Infix::Binary(Add | Subtract | Multiply | And | Or | Xor))
    };
    if operator == Infix::Binary(Power) {
        let mut operands = std::iter::once(first).chain(chain.into_iter().map(|(_, tree)| tree));
        let last = operands.next_back().expect("a first operand");
        operands.rev().try_fold(last, |right, left| join(left, operator, right))
    } else if chain.len() > LONG_CHAIN && chain.iter().all(associative) {
        let leading =
            if operator == Infix::Binary(Subtract) { Infix::Binary(Add) } else { operator };
        chain.insert(0, (leading, first));
        balance(chain)
    } else {
        chain.into_iter().try_fold(first, |left, (operator, right)| join(left, operator, right))
    }
}

/// Joins neighbours until one is left: `- a + b` becomes `- (a - b)`.
fn balance(mut chain: Vec<(Infix, Tree)>) -> Lowered<Tree> {
    while chain.len() > 1 {
        let mut links = std::mem::take(&mut chain).into_iter();
        while let Some((outer, left)) = links.next() {
            let Some((inner, right)) = links.next() else {
                chain.push((outer, left));
                break;
            };
            let inner = match (outer, inner) {
                (Infix::Binary(Subtract), Infix::Binary(Subtract)) => Infix::Binary(Add),
                (Infix::Binary(Subtract), _) => outer,
                _ => inner,
            };
            chain.push((outer, join(left, inner, right)?));
        }
    }
    Ok(chain.remove(0).1)
}
