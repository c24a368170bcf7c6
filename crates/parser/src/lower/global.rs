//! The heads `#disjoint`, `#cumulative` and `#distinct`.
//!
//! They derive nothing, so `H :- B.` becomes the denial of `B` and an aggregate which says that `H`
//! is violated. Its elements then have the scopes, sorts and pools of any other aggregate's.

use acsolver_ir::global::Kind;
use acsolver_ir::linear::Relation;

use super::{Lowered, Lowerer, fault, relation};
use crate::ast::{Aggregate, AggregateFunction, BodyLiteral, Head, Sign, StatementKind};
use crate::grammar::{Children, Rule};

fn example(kind: Kind) -> &'static str {
    match kind {
        Kind::Disjoint => "write it as `#disjoint { S,D,J : start(J,S), dur(J,D) }`",
        Kind::Cumulative => {
            "write it as `#cumulative { S,D,Q,J : start(J,S), dur(J,D), use(J,Q) } <= 3`"
        }
        Kind::Distinct => "write it as `#distinct { X,I : pos(I,X) }`",
    }
}

impl Lowerer<'_> {
    pub(super) fn global_rule(&mut self, mut rule: Children<'_>) -> Lowered<StatementKind> {
        let head = rule.required();
        let (span, mut parts) = (self.span(&head), Children::of(head));
        let kind = match parts.required().as_str() {
            "#disjoint" => Kind::Disjoint,
            "#cumulative" => Kind::Cumulative,
            _ => Kind::Distinct,
        };
        let (keyword, fields) = (kind.keyword(), kind.fields());
        let mut elements = Vec::new();
        for node in parts.run(Rule::body_element) {
            let (at, element) = (self.span(&node), self.body_element(node)?);
            if let Some(missing) = fields.get(element.tuple.len()) {
                let message = format!("this element of `{keyword}` has no {missing}");
                return Err(fault(at, message, example(kind)));
            }
            elements.push(element);
        }
        let guards = match (parts.optional(Rule::relation), kind == Kind::Cumulative) {
            (None, false) => Vec::new(),
            (Some(node), true) if relation(&node) == Relation::LessEqual => {
                vec![(Relation::Greater, self.term(parts.required())?)]
            }
            (written, bounded) => {
                let wants = if bounded { "needs a capacity after `<=`" } else { "takes no bound" };
                let at = written.map_or(span, |node| self.span(&node));
                return Err(fault(at, format!("`{keyword}` {wants}"), example(kind)));
            }
        };
        let mut body = self.optional_body(&mut rule)?;
        let (function, aggregate) =
            (AggregateFunction::Violated(kind), Aggregate { guards, elements, span });
        body.push(BodyLiteral::Aggregate(Sign::Positive, function, aggregate));
        Ok(StatementKind::Rule(Head::Disjunction(Vec::new()), body))
    }
}
