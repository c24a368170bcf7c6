//! Rules, aggregates and objectives of the native grammar.

use acsolver_ir::Span;
use acsolver_ir::linear::Relation;

use super::literal::relation;
use super::{Lowered, Lowerer};
use crate::ast::{
    Aggregate, AggregateFunction, BodyElement, BodyLiteral, ConditionalLiteral, Head, HeadElement,
    LiteralKind, StatementKind, Term, TermKind, WeightedTuple,
};
use crate::construct::negated;
use crate::grammar::{Children, Node, Rule};

fn is_aggregate(node: &Node<'_>) -> bool {
    matches!(node.as_rule(), Rule::braces | Rule::head_aggregate | Rule::body_aggregate)
}

fn aggregate_function(node: &Node<'_>) -> AggregateFunction {
    match node.as_str() {
        "#count" => AggregateFunction::Count,
        "#sum" => AggregateFunction::Sum,
        "#sum+" => AggregateFunction::SumPlus,
        "#min" => AggregateFunction::Min,
        _ => AggregateFunction::Max,
    }
}

impl Lowerer<'_> {
    pub(super) fn rule(&mut self, mut parts: Children<'_>) -> Lowered<StatementKind> {
        let head = match parts.optional(Rule::head) {
            Some(node) => self.head(node)?,
            None => Head::Disjunction(Vec::new()),
        };
        if parts.peek().is_none() {
            self.warn_of_arrow(&head);
        }
        Ok(StatementKind::Rule(head, self.optional_body(&mut parts)?))
    }

    /// `a <- b.` is a comparison of `a` with `-b`, in clingo too, but nobody means that.
    fn warn_of_arrow(&mut self, head: &Head) {
        if let Head::Disjunction(elements) = head
            && self.piece.text.contains("<-")
            && let Some(literal) = elements.iter().map(|element| &element.literal).find(|literal| {
                matches!(&literal.kind, LiteralKind::Comparison(left, links)
                    if matches!(left.kind, TermKind::Function(..)) && links[0].0 == Relation::Less)
            })
        {
            self.warn(literal.span, "`<-` is read as `<` and `-`", "write a rule with `:-`");
        }
    }

    pub(super) fn cr_rule(&mut self, mut parts: Children<'_>) -> Lowered<StatementKind> {
        let name = self.optional_term(&mut parts)?;
        let head = self.head(parts.required())?;
        Ok(StatementKind::CrRule(name, head, self.optional_body(&mut parts)?))
    }

    pub(crate) fn head(&mut self, node: Node<'_>) -> Lowered<Head> {
        let span = self.span(&node);
        let mut parts = Children::of(node);
        if let Some(disjunction) = parts.optional(Rule::disjunction) {
            return Ok(Head::Disjunction(self.conditionals(disjunction)?));
        }
        let (guards, node) = self.guards(parts)?;
        if node.as_rule() == Rule::braces {
            return Ok(Head::Choice(Aggregate {
                guards,
                elements: self.conditionals(node)?,
                span,
            }));
        }
        let mut parts = Children::of(node);
        let function = aggregate_function(&parts.required());
        let lower = |element| {
            let mut parts = Children::of(element);
            let tuple = self.term_list(&mut parts)?;
            Ok(HeadElement { tuple, derived: self.conditional(parts.required())? })
        };
        let elements = parts.map(lower).collect::<Lowered<_>>()?;
        Ok(Head::Aggregate(function, Aggregate { guards, elements, span }))
    }

    fn conditionals(&mut self, node: Node<'_>) -> Lowered<Vec<ConditionalLiteral>> {
        Children::of(node).map(|element| self.conditional(element)).collect()
    }

    /// The bounds on both sides of an aggregate, and the aggregate.
    pub(crate) fn guards<'t>(
        &mut self,
        mut parts: Children<'t>,
    ) -> Lowered<(Vec<(Relation, Term)>, Node<'t>)> {
        let written = |parts: &mut Children<'_>| {
            parts.optional(Rule::relation).map_or(Relation::LessEqual, |node| relation(&node))
        };
        let mut guards = Vec::new();
        if let Some(bound) = self.optional_term(&mut parts)? {
            guards.push((written(&mut parts).mirrored(), bound));
        }
        let aggregate = parts.required();
        let right = written(&mut parts);
        guards.extend(self.optional_term(&mut parts)?.map(|bound| (right, bound)));
        Ok((guards, aggregate))
    }

    /// The body that comes next, which is empty if there is none.
    pub(crate) fn optional_body(&mut self, parts: &mut Children<'_>) -> Lowered<Vec<BodyLiteral>> {
        let literals = parts.optional(Rule::body).into_iter().flat_map(Children::of);
        literals.map(|node| self.body_literal(node)).collect()
    }

    pub(crate) fn body_literal(&mut self, node: Node<'_>) -> Lowered<BodyLiteral> {
        let span = self.span(&node);
        let has_aggregate = Children::of(node.clone()).any(|part| is_aggregate(&part));
        let mut parts = Children::of(node);
        let start = parts.peek().map_or(span, |first| self.span(first));
        let sign = self.sign(&mut parts)?;
        if !has_aggregate {
            let literal = self.signed(sign, start, parts.required(), &mut parts)?;
            if parts.peek().is_none() {
                return Ok(BodyLiteral::Literal(literal));
            }
            let condition = self.condition(&mut parts)?;
            return Ok(BodyLiteral::Conditional(ConditionalLiteral { literal, condition }));
        }
        let (guards, node) = self.guards(parts)?;
        if node.as_rule() == Rule::braces {
            let elements = self.conditionals(node)?;
            return Ok(BodyLiteral::Cardinality(sign, Aggregate { guards, elements, span }));
        }
        let mut parts = Children::of(node);
        let function = aggregate_function(&parts.required());
        let elements = parts.map(|element| self.body_element(element)).collect::<Lowered<_>>()?;
        Ok(BodyLiteral::Aggregate(sign, function, Aggregate { guards, elements, span }))
    }

    pub(super) fn body_element(&mut self, node: Node<'_>) -> Lowered<BodyElement> {
        let mut parts = Children::of(node);
        let tuple = self.term_list(&mut parts)?;
        Ok(BodyElement { tuple, condition: self.condition(&mut parts)? })
    }

    pub(super) fn weak(&mut self, mut parts: Children<'_>) -> Lowered<StatementKind> {
        let body = self.optional_body(&mut parts)?;
        Ok(StatementKind::Weak(self.weighted_tuple(parts.required())?, body))
    }

    pub(super) fn optimize(&mut self, mut parts: Children<'_>, span: Span) -> Lowered<()> {
        let maximize = parts.required().as_str().starts_with("#max");
        for element in parts {
            let mut parts = Children::of(element);
            let mut tuple = self.weighted_tuple(parts.required())?;
            if maximize {
                tuple.weight = negated(tuple.weight);
            }
            let body = self.condition(&mut parts)?.into_iter().map(BodyLiteral::Literal).collect();
            self.emit(StatementKind::Weak(tuple, body), span);
        }
        Ok(())
    }

    fn weighted_tuple(&mut self, node: Node<'_>) -> Lowered<WeightedTuple> {
        let mut parts = Children::of(node);
        let weight = self.term(parts.required())?;
        let priority = self.priority(&mut parts)?;
        Ok(WeightedTuple { weight, priority, terms: self.term_list(&mut parts)? })
    }

    pub(super) fn priority(&mut self, parts: &mut Children<'_>) -> Lowered<Option<Term>> {
        let node = parts.optional(Rule::priority);
        node.map(|node| self.term(Children::of(node).required())).transpose()
    }
}
