//! Infix operators, with clingo's precedence.

use super::term::Tree;
use super::{Clue, Lowered, Lowerer, fault};
use crate::ast::BinaryOperator::{self, *};
use crate::ast::{Term, TermKind};
use crate::grammar::{Children, Node};
use crate::parameters::{BALANCED_CHAIN, LARGEST_DIVISOR};
use crate::{Dialect, syntax_error};

const POWER: u8 = 6;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Infix {
    Interval,
    Modulo,
    Binary(BinaryOperator),
}

/// The operator, and how tightly it binds.
fn infix(text: &str, dialect: Dialect) -> (Infix, u8) {
    let lparse = dialect == Dialect::Lparse;
    let (operator, level) = match text {
        ".." => return (Infix::Interval, 0),
        "mod" | "MOD" if lparse => return (Infix::Modulo, 5),
        "^" => (Xor, 1),
        "?" | "|" => (Or, if lparse { 1 } else { 2 }),
        "&" => (And, if lparse { 1 } else { 3 }),
        "+" => (Add, 4),
        "-" => (Subtract, 4),
        "*" => (Multiply, 5),
        "/" => (Divide, 5),
        "**" => (Power, POWER),
        _ => (Remainder, 5),
    };
    (Infix::Binary(operator), level)
}

impl Lowerer<'_> {
    pub(super) fn tree(&mut self, node: Node<'_>) -> Lowered<Tree> {
        self.climb(&mut Children::of(node), 0)
    }

    /// Raises `base` to the power that comes next.
    pub(super) fn power(&mut self, base: Tree, parts: &mut Children<'_>) -> Lowered<Tree> {
        parts.next();
        join(base, Infix::Binary(Power), self.climb(parts, POWER)?)
    }

    /// The longest term whose operators bind at level `least` or tighter.
    fn climb(&mut self, parts: &mut Children<'_>, least: u8) -> Lowered<Tree> {
        let dialect = self.dialect;
        let next_level = |parts: &mut Children<'_>| Some(infix(parts.peek()?.as_str(), dialect).1);
        let mut left = self.operand(parts)?;
        while let Some(level) = next_level(parts).filter(|&level| level >= least) {
            let mut chain = Vec::new();
            while next_level(parts) == Some(level) {
                chain.push((self.operator(&parts.required())?, self.climb(parts, level + 1)?));
            }
            left = combine(left, chain)?;
        }
        Ok(left)
    }

    fn operator(&mut self, node: &Node<'_>) -> Lowered<Infix> {
        let (text, operator) = (node.as_str(), infix(node.as_str(), self.dialect).0);
        let help = match (text, self.dialect) {
            ("mod" | "MOD", Dialect::Native) => "write the remainder as `X \\ Y`",
            ("|", Dialect::Native | Dialect::Sparc) => {
                "write alternatives with `;`, and a bitwise or with `?`"
            }
            _ => {
                if operator == Infix::Modulo {
                    self.clue(Clue::Lparse, self.span(node));
                }
                return Ok(operator);
            }
        };
        Err(fault(self.span(node), format!("`{text}` is not an operator here"), help))
    }
}

/// The subterms of a term, counted up to `limit` or a little more.
fn size(term: &Term, limit: usize) -> usize {
    let add = |sum, child| if sum > limit { sum } else { sum + size(child, limit - sum) };
    term.children().iter().fold(1, add)
}

/// lparse's `mod` is never negative for a positive divisor: `(a \ b + b) \ b`.
fn modulo(dividend: Tree, divisor: Tree) -> Lowered<Tree> {
    // The divisor is copied, which would be exponential in a nest of divisors.
    if size(&divisor.term, LARGEST_DIVISOR) > LARGEST_DIVISOR {
        return Err(syntax_error::too_deep(divisor.term.span).into());
    }
    let remainder = join(dividend, Infix::Binary(Remainder), divisor.clone())?;
    let shifted = join(remainder, Infix::Binary(Add), divisor.clone())?;
    join(shifted, Infix::Binary(Remainder), divisor)
}

pub(super) fn join(left: Tree, operator: Infix, right: Tree) -> Lowered<Tree> {
    let (span, below) = (left.term.span.to(right.term.span), left.height.max(right.height));
    let kind = match operator {
        Infix::Modulo => return modulo(left, right),
        Infix::Interval => TermKind::Interval(Box::new([left.term, right.term])),
        Infix::Binary(operator) => TermKind::Binary(operator, Box::new([left.term, right.term])),
    };
    Tree::new(kind, span, below)
}

/// Joins operands whose operators, of which there is at least one, are of one level.
fn combine(first: Tree, mut chain: Vec<(Infix, Tree)>) -> Lowered<Tree> {
    let operator = chain[0].0;
    let associative = |&(link, _): &(Infix, Tree)| match link {
        Infix::Binary(Add | Subtract) => true,
        Infix::Binary(Multiply | And | Or | Xor) => link == operator,
        _ => false,
    };
    if operator == Infix::Binary(Power) {
        let mut operands = std::iter::once(first).chain(chain.into_iter().map(|(_, tree)| tree));
        let last = operands.next_back().expect("a first operand");
        operands.rev().try_fold(last, |right, left| join(left, operator, right))
    } else if chain.len() > BALANCED_CHAIN && chain.iter().all(associative) {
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
