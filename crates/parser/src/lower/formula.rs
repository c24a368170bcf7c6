//! Propositional formulas.

use super::{Lowered, Lowerer};
use crate::ast::Formula;
use crate::grammar::{Children, Node, Rule};
use crate::parameters::MAX_NESTING;
use crate::syntax_error;

/// From the loosest to the tightest.
const CONNECTIVES: [&str; 4] = ["<->", "->", "|", "&"];

/// A formula with the height of its tree.
type Tree = (Formula, usize);

impl Lowerer<'_> {
    pub(super) fn formula(&mut self, node: Node<'_>) -> Lowered<Formula> {
        Ok(self.connected(&mut Children::of(node), 0)?.0)
    }

    /// The longest formula with the connectives from `level` on.
    fn connected(&mut self, parts: &mut Children<'_>, level: usize) -> Lowered<Tree> {
        let Some(&connective) = CONNECTIVES.get(level) else {
            return self.subformula(parts.required());
        };
        let (first, mut height) = self.connected(parts, level + 1)?;
        let mut operands = vec![first];
        while parts.peek().is_some_and(|next| next.as_str() == connective) {
            let span = self.span(&parts.required());
            let (operand, below) = self.connected(parts, level + 1)?;
            let deepens = operands.len() == 1 || connective.ends_with('>');
            height = (height + usize::from(deepens)).max(below + 1);
            if height > 2 * MAX_NESTING {
                return Err(syntax_error::too_deep(span).into());
            }
            operands.push(operand);
        }
        let formula = match connective {
            _ if operands.len() == 1 => operands.pop(),
            "&" => Some(Formula::And(operands)),
            "|" => Some(Formula::Or(operands)),
            "->" => operands.into_iter().rev().reduce(|g, f| Formula::Implies(Box::new([f, g]))),
            _ => operands.into_iter().reduce(|f, g| Formula::Equivalent(Box::new([f, g]))),
        };
        Ok((formula.expect("a first operand"), height))
    }

    fn subformula(&mut self, node: Node<'_>) -> Lowered<Tree> {
        let span = self.span(&node);
        let mut parts = Children::of(node);
        let nots = parts.run(Rule::not).count();
        let node = parts.required();
        let levels = nots.max(usize::from(node.as_rule() == Rule::formula));
        let (formula, height) = self.nested(levels, span, |this| match node.as_rule() {
            Rule::boolean => Ok((Formula::Boolean(node.as_str() == "#true"), 0)),
            Rule::atom => Ok((Formula::Atom(this.atom(node)?), 0)),
            _ => this.connected(&mut Children::of(node), 0),
        })?;
        Ok(((0..nots).fold(formula, |inner, _| Formula::Not(Box::new(inner))), height + nots))
    }
}
