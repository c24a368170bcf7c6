//! The sorts and declarations of AC(C).

use acsolver_ir::Span;
use acsolver_ir::linear::Relation;

use super::{Clue, Item, Lowered, Lowerer, fault};
use crate::Dialect;
use crate::ast::{
    Domain, Head, Identifier, PredicateKind, SortDefinition, Statement, StatementKind, TermKind,
};
use crate::grammar::{Children, Node, Rule};
use crate::split::first_word;

impl Lowerer<'_> {
    /// Lowers a rule. One of the shape `n = {a; b}.` may be a sort with the wrong separator.
    pub(super) fn rule_or_sort(&mut self, parts: Children<'_>, span: Span) -> Lowered<()> {
        let statement = Statement { kind: self.rule(parts)?, span };
        if let word @ ("minimize" | "maximize" | "compute") = first_word(&self.piece.text)
            && self.piece.text[word.len()..].trim_ascii_start().starts_with('{')
        {
            // Read as the bound of a choice, lparse's keyword would silently leave no answer.
            let help = "the native statements are `#minimize`, `#maximize` and denials";
            return Err(fault(span, format!("`{word}` cannot be the bound of a choice"), help));
        }
        if let StatementKind::Rule(Head::Choice(choice), body) = &statement.kind
            && let ([(Relation::Equal, bound)], []) = (&choice.guards[..], &body[..])
            && let TermKind::Function(name, arguments) = &bound.kind
            && arguments.is_empty()
            && self.dialect == Dialect::Native
        {
            let name = Identifier { name: *name, span: bound.span };
            let choice = Some(Box::new(statement));
            self.items.push(Item::SortOrChoice { name, sort: None, choice });
        } else {
            self.items.push(Item::Statement(statement));
        }
        Ok(())
    }

    pub(super) fn sort_or_choice(&mut self, mut parts: Children<'_>, span: Span) -> Lowered<()> {
        let name = self.identifier(&parts.required());
        let node = parts.required();
        let in_braces = node.as_str().starts_with('{');
        let sort = Statement { kind: StatementKind::Sort(name, self.sort(node)?), span };
        if !in_braces || self.dialect != Dialect::Native {
            self.items.push(Item::Statement(sort));
            return Ok(());
        }
        let rule = self.parse(Rule::native_rule);
        let rule = rule.and_then(|mut nodes| self.rule(Children::of(nodes.required())));
        let choice = rule.ok().map(|kind| Box::new(Statement { kind, span }));
        self.items.push(Item::SortOrChoice { name, sort: Some(Box::new(sort)), choice });
        Ok(())
    }

    fn sort(&mut self, node: Node<'_>) -> Lowered<SortDefinition> {
        let is_set = node.as_rule() == Rule::sort_set;
        let mut terms = self.term_list(&mut Children::of(node))?;
        if is_set {
            return Ok(SortDefinition::Set(terms));
        }
        let range = terms.remove(0);
        let TermKind::Interval(bounds) = range.kind else {
            return Err(fault(range.span, "a real sort needs two bounds", "write `real(0..1)`"));
        };
        let [low, high] = *bounds;
        Ok(SortDefinition::Real(low, high))
    }

    fn identifiers<'t>(&mut self, nodes: impl Iterator<Item = Node<'t>>) -> Vec<Identifier> {
        nodes.map(|node| self.identifier(&node)).collect()
    }

    pub(super) fn variable_sorts(&mut self, parts: Children<'_>, span: Span) -> Lowered<()> {
        for mut parts in parts.map(Children::of) {
            let variables = self.identifiers(parts.run(Rule::variable));
            let sort = self.identifier(&parts.required());
            self.emit(StatementKind::Domain(Domain { sort, variables, joint: false }), span);
        }
        Ok(())
    }

    pub(super) fn constraint_sorts(&mut self, parts: Children<'_>, span: Span) -> Lowered<()> {
        for sort in self.identifiers(parts) {
            self.emit(StatementKind::ConstraintSort(sort), span);
        }
        Ok(())
    }

    pub(crate) fn domains(&mut self, parts: Children<'_>, span: Span) -> Lowered<()> {
        for mut parts in parts.map(Children::of) {
            let sort = self.identifier(&parts.required());
            for list in parts {
                let variables = self.identifiers(Children::of(list));
                let joint = variables.len() > 1;
                self.emit(StatementKind::Domain(Domain { sort, variables, joint }), span);
            }
        }
        self.clue(Clue::Domain, span);
        Ok(())
    }

    pub(super) fn predicates(&mut self, mut parts: Children<'_>, span: Span) -> Lowered<()> {
        let keyword = parts.required().as_str();
        let kind = match keyword {
            "#regular" => PredicateKind::Regular,
            "#mixed" => PredicateKind::Mixed,
            _ => PredicateKind::Defined,
        };
        for node in parts {
            let statement = if node.as_rule() == Rule::predicate {
                let mut sorts = self.identifiers(Children::of(node));
                self.check_predicate(sorts[0].name, sorts.len() - 1, sorts[0].span)?;
                StatementKind::Declaration(kind, sorts.remove(0), sorts)
            } else if kind == PredicateKind::Defined {
                StatementKind::DefinedSignature(self.signature(node)?)
            } else {
                let message = format!("`{keyword}` needs the sorts of the arguments");
                let help = format!("write it like `{keyword} at(step, time).`");
                return Err(fault(self.span(&node), message, help));
            };
            self.emit(statement, span);
        }
        Ok(())
    }
}
