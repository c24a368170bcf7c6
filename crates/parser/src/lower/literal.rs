//! Atoms, literals and conditions.

use acsolver_ir::linear::Relation;
use acsolver_ir::{Signature, Span};

use super::{Lowered, Lowerer, fault};
use crate::ast::{Atom, ConditionalLiteral, Identifier, Literal, LiteralKind, Sign};
use crate::grammar::{Children, Node, Rule};
use crate::{Dialect, syntax_error};

pub(crate) fn relation(node: &Node<'_>) -> Relation {
    match node.as_str() {
        "<" => Relation::Less,
        "<=" => Relation::LessEqual,
        ">" => Relation::Greater,
        ">=" => Relation::GreaterEqual,
        "!=" | "<>" => Relation::NotEqual,
        _ => Relation::Equal,
    }
}

impl Lowerer<'_> {
    /// Lowers an `atom`, or a `term` that has the shape of one.
    pub(crate) fn atom(&mut self, node: Node<'_>) -> Lowered<Atom> {
        let span = self.span(&node);
        let mut parts = Children::of(node.clone());
        let negative = parts.peek().is_some_and(|first| first.as_str() == "-");
        let function = parts.nth(usize::from(negative)).filter(|f| f.as_rule() == Rule::function);
        let (Some(function), None) = (function, parts.next()) else {
            return Err(syntax_error::not_an_atom(span, &self.quote(&node)).into());
        };
        let mut parts = Children::of(function);
        let name = self.terms.name(parts.required().as_str());
        let mut lists = parts.map(|list| self.term_list(&mut Children::of(list)));
        let arguments = lists.next().transpose()?.unwrap_or_default();
        Ok(Atom { name, negative, arguments, alternatives: lists.collect::<Lowered<_>>()?, span })
    }

    /// The name of a SPARC sort, with its `#`.
    pub(crate) fn sort_name(&mut self, node: &Node<'_>) -> Identifier {
        Identifier { name: self.terms.name(&node.as_str().replace(' ', "")), span: self.span(node) }
    }

    pub(crate) fn sort_atom(&mut self, node: Node<'_>) -> Lowered<Atom> {
        let span = self.span(&node);
        let mut parts = Children::of(node);
        let negative = parts.optional(Rule::minus).is_some();
        let name = parts.required();
        if self.dialect != Dialect::Sparc {
            return Err(syntax_error::unknown_directive(self.span(&name), name.as_str()).into());
        }
        let (name, arguments) = (self.sort_name(&name).name, self.term_list(&mut parts)?);
        Ok(Atom { name, negative, arguments, alternatives: Vec::new(), span })
    }

    pub(crate) fn signature(&mut self, node: Node<'_>) -> Lowered<Signature> {
        let mut parts = Children::of(node);
        let negative = parts.optional(Rule::minus).is_some();
        let name = self.terms.name(parts.required().as_str());
        let number = parts.required();
        let arity = u32::try_from(self.integer(&number, false)?).map_err(|_| {
            fault(self.span(&number), "this arity is too large", "give the number of arguments")
        })?;
        Ok(Signature { name, arity, negative })
    }

    pub(crate) fn sign(&self, parts: &mut Children<'_>) -> Lowered<Sign> {
        let mut nots = parts.run(Rule::not);
        let sign = match nots.by_ref().take(2).count() {
            0 => Sign::Positive,
            1 => Sign::Not,
            _ => Sign::NotNot,
        };
        let Some(third) = nots.next() else { return Ok(sign) };
        Err(fault(
            self.span(&third),
            "more than two `not`",
            "`not not not a` is the same as `not a`",
        ))
    }

    pub(crate) fn literal(&mut self, node: Node<'_>) -> Lowered<Literal> {
        let span = self.span(&node);
        let mut parts = Children::of(node);
        let sign = self.sign(&mut parts)?;
        self.signed(sign, span, parts.required(), &mut parts)
    }

    /// The literal that goes on with `first`, and then with the comparisons in `parts`.
    pub(crate) fn signed(
        &mut self,
        sign: Sign,
        start: Span,
        first: Node<'_>,
        parts: &mut Children<'_>,
    ) -> Lowered<Literal> {
        let mut end = self.span(&first);
        let is_comparison = parts.peek().is_some_and(|next| next.as_rule() == Rule::relation);
        let kind = match first.as_rule() {
            Rule::boolean => LiteralKind::Boolean(first.as_str() == "#true"),
            Rule::sort_atom => LiteralKind::Atom(self.sort_atom(first)?),
            _ if is_comparison => {
                let (left, mut links) = (self.term(first)?, Vec::new());
                while let Some(operator) = parts.optional(Rule::relation) {
                    let right = parts.required();
                    end = self.span(&right);
                    links.push((relation(&operator), self.term(right)?));
                }
                LiteralKind::Comparison(left, links)
            }
            _ => LiteralKind::Atom(self.atom(first)?),
        };
        Ok(Literal { sign, kind, span: start.to(end) })
    }

    /// The condition that comes next, which is empty if there is none.
    pub(crate) fn condition(&mut self, parts: &mut Children<'_>) -> Lowered<Vec<Literal>> {
        let literals = parts.optional(Rule::condition).into_iter().flat_map(Children::of);
        literals.map(|node| self.literal(node)).collect()
    }

    pub(crate) fn conditional(&mut self, node: Node<'_>) -> Lowered<ConditionalLiteral> {
        let mut parts = Children::of(node);
        let literal = self.literal(parts.required())?;
        Ok(ConditionalLiteral { literal, condition: self.condition(&mut parts)? })
    }
}
