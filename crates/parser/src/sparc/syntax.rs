//! SPARC's own statements, from their parse trees.

use acsolver_ir::linear::Relation;
use acsolver_ir::{Name, Span};

use super::Pending;
use super::sorts::Test;
use crate::ast::{Head, Identifier, StatementKind, Term, TermKind, WeightedTuple};
use crate::construct;
use crate::grammar::{Children, Node, Rule};
use crate::lower::{Item, Lowered, Lowerer, fault, relation};

/// The right side of a sort definition.
#[derive(Debug)]
pub(crate) enum Expression {
    Named(Identifier),
    /// Ground terms and ranges.
    Set(Vec<Term>),
    Record(Name, Vec<Identifier>, Test),
    /// Each part is added, or if marked taken away, from the left.
    Sum(Vec<(bool, Expression)>),
    Intersection(Vec<Expression>),
    Concatenation(Vec<Expression>, Span),
}

impl Lowerer<'_> {
    pub(crate) fn sparc_statement(
        &mut self,
        kind: Rule,
        mut parts: Children<'_>,
        span: Span,
    ) -> Lowered<()> {
        let pending = match kind {
            Rule::sp_maxint => Pending::MaxInt(self.term(parts.required())?),
            Rule::sp_sort => {
                Pending::Sort(self.sort_name(&parts.required()), self.expression(parts.required())?)
            }
            Rule::sp_predicate => {
                let name = self.identifier(&parts.required());
                Pending::Predicate(name, parts.map(|sort| self.sort_name(&sort)).collect())
            }
            Rule::sp_cr_denial => {
                let (name, body) =
                    (self.optional_term(&mut parts)?, self.optional_body(&mut parts)?);
                self.emit(StatementKind::CrRule(name, Head::Disjunction(Vec::new()), body), span);
                return Ok(());
            }
            Rule::sp_weak => {
                let body = self.optional_body(&mut parts)?;
                let weight = self.optional_term(&mut parts)?;
                let level = parts.next().map(|level| self.term(Children::of(level).required()));
                let one = construct::integer(1, span, self.terms);
                let priority = Some(level.transpose()?.unwrap_or(one.clone()));
                let tuple =
                    WeightedTuple { weight: weight.unwrap_or(one), priority, terms: Vec::new() };
                Pending::PerInstance(StatementKind::Weak(tuple, body))
            }
            _ => {
                let node = parts.required();
                Pending::Display(match node.as_rule() {
                    Rule::sort_name => {
                        construct::atom(self.sort_name(&node).name, Vec::new(), self.span(&node))
                    }
                    Rule::sort_atom => self.sort_atom(node)?,
                    _ => self.atom(node)?,
                })
            }
        };
        self.items.push(Item::Sparc(Box::new(pending), span));
        Ok(())
    }

    fn expression(&mut self, node: Node<'_>) -> Lowered<Expression> {
        let (kind, span) = (node.as_rule(), self.span(&node));
        if kind == Rule::sort_name {
            return Ok(Expression::Named(self.sort_name(&node)));
        }
        let mut parts = Children::of(node);
        Ok(match kind {
            Rule::sp_sum => {
                let mut summands = Vec::new();
                while parts.peek().is_some() {
                    let minus =
                        parts.optional(Rule::sp_sign).is_some_and(|sign| sign.as_str() == "-");
                    summands.push((minus, self.expression(parts.required())?));
                }
                Expression::Sum(summands)
            }
            Rule::sp_product => Expression::Intersection(self.expressions(parts)?),
            Rule::sp_joined => Expression::Concatenation(self.expressions(parts)?, span),
            Rule::sp_record => self.record(parts)?,
            _ => {
                let terms = self.term_list(&mut parts)?;
                if kind == Rule::sp_range && !matches!(terms[0].kind, TermKind::Interval(_)) {
                    let help =
                        "write a range `1..9`, a set `{a, b}`, a sort `#s` or a record `f(#s)`";
                    return Err(fault(span, "this term is not a sort", help));
                }
                Expression::Set(terms)
            }
        })
    }

    fn expressions(&mut self, parts: Children<'_>) -> Lowered<Vec<Expression>> {
        parts.map(|node| self.expression(node)).collect()
    }

    fn record(&mut self, mut parts: Children<'_>) -> Lowered<Expression> {
        let name = self.terms.name(parts.required().as_str());
        let (mut sorts, mut variables) = (Vec::new(), Vec::new());
        for mut field in parts.run(Rule::sp_field).map(Children::of) {
            sorts.push(self.sort_name(&field.required()));
            let variable = field.next();
            if let Some(variable) =
                variable.as_ref().filter(|v| variables.contains(&Some(v.as_str())))
            {
                let message =
                    format!("variable `{}` names two fields of this record", variable.as_str());
                return Err(fault(
                    self.span(variable),
                    message,
                    "use two variables, and equate them after `:`",
                ));
            }
            variables.push(variable.map(|variable| variable.as_str()));
        }
        let test =
            parts.next().map(|condition| self.test(condition, &variables, false)).transpose()?;
        Ok(Expression::Record(name, sorts, test.unwrap_or(Test::All(Vec::new()))))
    }

    /// A condition, or its negation, with `not` pushed into the relations.
    fn test(&self, node: Node<'_>, fields: &[Option<&str>], negated: bool) -> Lowered<Test> {
        let kind = node.as_rule();
        let mut parts = Children::of(node);
        if kind != Rule::sp_test {
            let tests =
                parts.map(|part| self.test(part, fields, negated)).collect::<Lowered<_>>()?;
            return Ok(if (kind == Rule::sp_all) != negated {
                Test::All(tests)
            } else {
                Test::Any(tests)
            });
        }
        let Some(left) = parts.optional(Rule::variable) else {
            let negated = negated != parts.optional(Rule::not).is_some();
            return self.test(parts.required(), fields, negated);
        };
        let field = |variable: Node<'_>| {
            fields.iter().position(|&field| field == Some(variable.as_str())).ok_or_else(|| {
                let message =
                    format!("variable `{}` names no field of this record", variable.as_str());
                fault(
                    self.span(&variable),
                    message,
                    "name a field like this: `f(#s(X), #s(Y)) : X != Y`",
                )
            })
        };
        let relation: Relation = relation(&parts.required());
        let relation = if negated { relation.negated() } else { relation };
        Ok(Test::Compare(field(left)?, relation, field(parts.required())?))
    }
}
