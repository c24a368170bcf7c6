//! The sorts of conditional literals and of the elements of aggregates.

use acsolver_ir::Diagnostic;
use acsolver_parser::ast::{
    BodyElement, ConditionalLiteral, Literal, LiteralKind, Sign, Term, TermKind, UnaryOperator,
    visit,
};

use super::{Outcome, Sorting};
use crate::hybrid::sorts::Sort;
use crate::hybrid::syntax::{self, Variables};
use crate::hybrid::vocabulary::Class;

impl Sorting<'_, '_> {
    pub(super) fn condition(&mut self, condition: &mut Vec<Literal>) -> Outcome {
        for literal in std::mem::take(condition) {
            self.unpack(literal, &mut |part| condition.push(part));
        }
        let mut added = Vec::new();
        condition.iter_mut().try_for_each(|literal| self.literal(literal, false, &mut added))?;
        condition.append(&mut added);
        Ok(())
    }

    pub(super) fn conditional(&mut self, element: &mut ConditionalLiteral) -> Outcome {
        self.condition(&mut element.condition)?;
        self.literal(&mut element.literal, true, &mut element.condition)
    }

    /// A conditional literal of a body. A constraint that it implies moves into its condition.
    pub(super) fn implication(
        &mut self,
        element: &mut ConditionalLiteral,
        hybrid: bool,
    ) -> Outcome {
        let mut alternatives = syntax::alternatives(&element.literal, self.output.interrupt);
        let is_constraint = |literal: &Literal| match self.vocabulary.class_of(literal) {
            Some(Class::Regular) => false,
            Some(Class::Defined(index)) if alternatives.len() == 1 => {
                self.vocabulary.declarations[index].has_constraint_arguments()
            }
            Some(_) => true,
            None => hybrid && matches!(literal.kind, LiteralKind::Comparison(..)),
        };
        if !alternatives.iter().all(is_constraint) {
            self.check_pools(&alternatives)?;
            return self.conditional(element);
        }
        self.condition(&mut element.condition)?;
        for literal in &mut alternatives {
            self.literal(literal, true, &mut element.condition)?;
        }
        syntax::contrapose(element, alternatives);
        Ok(())
    }

    pub(super) fn check_pools(&self, alternatives: &[Literal]) -> Outcome {
        let mut atoms = alternatives.iter().filter_map(syntax::as_atom);
        match atoms.find(|atom| self.vocabulary.declaration(atom.signature()).is_some()) {
            Some(atom) if alternatives.len() > 1 => {
                let message = "a pool in a declared atom is not supported before a condition";
                Err(Diagnostic::error(atom.span, message)
                    .with_help("give the pool a predicate of its own, with one rule for each atom"))
            }
            _ => Ok(()),
        }
    }

    /// An element of a cardinality constraint as one of a `#count`, whose tuple names its literal.
    pub(super) fn counted(&mut self, index: usize, element: ConditionalLiteral) -> BodyElement {
        let ConditionalLiteral { mut literal, mut condition } = element;
        let (sign, span) = (literal.sign, literal.span);
        visit::literal_terms_mut(&mut literal, &mut |term| {
            self.name_subterms(term, sign == Sign::Positive, &mut condition);
        });
        let mut number = |value: usize| Term {
            kind: TermKind::Ground(self.output.terms.integer(value as i64)),
            span,
        };
        let tuple = match syntax::as_atom(&literal) {
            Some(atom) => {
                let mut arguments = atom.arguments.clone();
                if let (Class::Mixed(mixed), Sign::Positive) =
                    (self.vocabulary.class(atom.signature()), sign)
                {
                    // The regular arguments determine the others.
                    let sorts = &self.vocabulary.declarations[mixed].sorts;
                    for (argument, sort) in arguments.iter_mut().zip(sorts) {
                        if matches!(sort, Sort::Constraint(_)) {
                            *argument = number(0);
                        }
                    }
                }
                arguments.iter_mut().for_each(name_projection);
                let mut term = Term { kind: TermKind::Function(atom.name, arguments), span };
                if atom.negative {
                    term =
                        Term { kind: TermKind::Unary(UnaryOperator::Minus, Box::new(term)), span };
                }
                vec![number(sign as usize), term]
            }
            None => {
                let variables = Variables::of_literal(&literal).list.into_iter();
                let variables = variables.map(|(name, span)| syntax::variable(name, span));
                std::iter::once(number(3 + index)).chain(variables).collect()
            }
        };
        condition.push(literal);
        BodyElement { tuple, condition }
    }

    /// Drops from the only tuple of an aggregate the values that its other terms determine, as `S`
    /// does `T` in `#count { S,T : at(S,T) }`. The first term stays if it is a weight.
    pub(super) fn drop_determined(&self, element: &mut BodyElement, weighted: bool) {
        let listed: Vec<_> = element.tuple.iter().filter_map(syntax::as_variable).collect();
        let is_listed = |term: &Term| match syntax::as_variable(term) {
            Some(name) => listed.contains(&name),
            None => syntax::is_variable_free(term) && !syntax::has_interval(term),
        };
        for atom in element.condition.iter().filter_map(syntax::as_positive_atom) {
            let Class::Mixed(index) = self.vocabulary.class(atom.signature()) else { continue };
            let declaration = &self.vocabulary.declarations[index];
            let mut regular = Variables::default();
            declaration.regular(atom).for_each(|argument| regular.add_term(argument));
            let values = declaration.constraint(atom).filter_map(|(v, _)| syntax::as_variable(v));
            let values: Vec<_> = values.filter(|&name| !regular.contains(name)).collect();
            if declaration.regular(atom).all(is_listed) {
                let mut position = 0;
                element.tuple.retain(|term| {
                    position += 1;
                    weighted && position == 1
                        || !syntax::as_variable(term).is_some_and(|name| values.contains(&name))
                });
                return;
            }
        }
    }
}

/// Replaces each `_` by a constant.
fn name_projection(term: &mut Term) {
    if term.kind == TermKind::Anonymous {
        term.kind = TermKind::Ground(acsolver_ir::Term::INFIMUM);
    }
    term.children_mut().iter_mut().for_each(name_projection);
}
