//! clingo's directives.

use acsolver_ir::Span;

use super::{Item, Lowered, Lowerer, fault};
use crate::ast::{ConstKind, Heuristic, StatementKind, Term, TermKind};
use crate::grammar::{Children, Node, Rule};

const SINGLE_SHOT: &str = "write one program for a fixed horizon, and set that with `-c`";

/// The first part of a term that keeps it from having exactly one value.
fn indefinite(term: &Term) -> Option<(Span, &'static str)> {
    match term.kind {
        TermKind::Variable(_) | TermKind::Anonymous => Some((term.span, "a variable")),
        TermKind::Pool(_) => Some((term.span, "a pool")),
        TermKind::Interval(_) => Some((term.span, "an interval")),
        _ => term.children().iter().find_map(indefinite),
    }
}

impl Lowerer<'_> {
    pub(super) fn show(&mut self, mut parts: Children<'_>) -> Lowered<StatementKind> {
        Ok(match parts.next() {
            None => StatementKind::ShowNothing,
            Some(node) if node.as_rule() == Rule::signature => {
                StatementKind::ShowSignature(self.signature(node)?)
            }
            Some(node) => {
                StatementKind::ShowTerm(self.term(node)?, self.optional_body(&mut parts)?)
            }
        })
    }

    pub(crate) fn constant(&mut self, mut parts: Children<'_>) -> Lowered<StatementKind> {
        let name = self.terms.name(parts.required().as_str());
        let value = self.term(parts.required())?;
        if let Some((span, what)) = indefinite(&value) {
            let message = format!("the value of a constant cannot contain {what}");
            return Err(fault(span, message, "a constant stands for one ground term"));
        }
        let kind = match parts.optional(Rule::constant_kind) {
            Some(kind) if kind.as_str() == "override" => ConstKind::Override,
            _ => ConstKind::Default,
        };
        Ok(StatementKind::Const(name, value, kind))
    }

    pub(super) fn include(&mut self, node: &Node<'_>) -> Lowered<()> {
        let span = self.span(node);
        if node.as_rule() == Rule::library {
            return Err(match node.as_str() {
                "<incmode>" => fault(
                    span,
                    "`#include <incmode>` (incremental, multi-shot solving) is not supported",
                    SINGLE_SHOT,
                ),
                _ => fault(
                    span,
                    format!("there is no built-in file `{}`", self.quote(node)),
                    "put the path of a file in double quotes",
                ),
            });
        }
        let path = self.string(node)?;
        self.items.push(Item::Include(path, span));
        Ok(())
    }

    pub(super) fn program_part(&mut self, mut parts: Children<'_>, span: Span) -> Lowered<()> {
        let name = parts.required();
        if name.as_str() == "base" && parts.next().is_none() {
            return Ok(());
        }
        let message = format!(
            "`#program {}` is not supported: multi-shot solving has parts other than `base`",
            self.quote(&name)
        );
        Err(fault(span, message, SINGLE_SHOT))
    }

    pub(super) fn external(&mut self, mut parts: Children<'_>) -> Lowered<StatementKind> {
        let atom = self.atom(parts.required())?;
        let body = self.optional_body(&mut parts)?;
        Ok(StatementKind::External(atom, body, self.optional_term(&mut parts)?))
    }

    pub(super) fn project(&mut self, mut parts: Children<'_>) -> Lowered<StatementKind> {
        if let Some(signature) = parts.optional(Rule::signature) {
            return Ok(StatementKind::ProjectSignature(self.signature(signature)?));
        }
        let atom = self.atom(parts.required())?;
        Ok(StatementKind::ProjectAtom(atom, self.optional_body(&mut parts)?))
    }

    pub(super) fn heuristic(&mut self, mut parts: Children<'_>) -> Lowered<StatementKind> {
        Ok(StatementKind::Heuristic(Box::new(Heuristic {
            atom: self.atom(parts.required())?,
            body: self.optional_body(&mut parts)?,
            value: self.term(parts.required())?,
            priority: self.priority(&mut parts)?,
            modifier: self.term(parts.required())?,
        })))
    }

    pub(super) fn edges(&mut self, mut parts: Children<'_>, span: Span) -> Lowered<()> {
        let mut ends = self.term_list(&mut parts)?.into_iter();
        let body = self.optional_body(&mut parts)?;
        while let (Some(from), Some(to)) = (ends.next(), ends.next()) {
            self.emit(StatementKind::Edge(from, to, body.clone()), span);
        }
        Ok(())
    }
}
