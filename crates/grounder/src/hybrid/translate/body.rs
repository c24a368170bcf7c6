//! Splits conjunctions into their regular part, which stays, and their constraint part, for which
//! one free literal stands.
//!
//! An aggregate stays regular as long as only the conditions of its elements have constraints.
//! Otherwise it is *postponed*: it joins the constraint part, and each element gets a predicate.

use acsolver_ir::{Diagnostic, Name, Span, unknown_variant};
use acsolver_parser::ast::{AggregateFunction, BodyLiteral, Literal, LiteralKind, Sign, Term};

use super::schedule::Prefix;
use super::{Constraints, Context, Postponed, Translated, Translator};
use crate::hooks::Role;
use crate::hybrid::syntax::{self, ElementMut, ElementRef, Variables};
use crate::hybrid::template::{self, Function};
use crate::hybrid::variables::{Scope, Shared};
use crate::hybrid::vocabulary::Class;

/// A conjunction in its two parts.
pub(super) struct Conjunction {
    /// Without what the prefix started with.
    pub(super) regular: Vec<BodyLiteral>,
    pub(super) constraints: Constraints,
    /// Regular literals that bind all its variables.
    pub(super) prefix: Prefix,
}

impl Translator<'_, '_> {
    /// Translates the body of a statement.
    pub(super) fn body(
        &mut self,
        conjuncts: Vec<BodyLiteral>,
        scope: &Scope,
        start: Prefix,
        context: &mut Context,
    ) -> Translated<Conjunction> {
        let (mut kept, mut postponed) = (Vec::new(), Vec::new());
        for (index, mut conjunct) in conjuncts.into_iter().enumerate() {
            if let BodyLiteral::Conditional(element) = &mut conjunct
                && self.is_impure_call(&element.literal)
            {
                syntax::contrapose(element, vec![element.literal.clone()]);
            }
            if self.is_postponed(&mut conjunct, scope, context) {
                let shared = scope.shared(&Variables::of_elements(&conjunct));
                context.aggregates.insert(index, (self.templates.aggregates.len(), shared));
                self.templates.aggregates.push(template::Aggregate::default());
                postponed.push((index, conjunct));
            } else {
                kept.push(conjunct);
            }
        }
        let mut conjunction = self.conjunction(kept, scope, start, context)?;
        for (index, conjunct) in postponed.into_iter().filter(|_| !context.possible) {
            let aggregate = self.postpone(index, conjunct, scope, &conjunction.prefix, context)?;
            conjunction.constraints.aggregates.push(aggregate);
        }
        Ok(conjunction)
    }

    pub(super) fn is_impure_call(&self, literal: &Literal) -> bool {
        syntax::as_atom(literal).map(|atom| atom.signature()).is_some_and(|predicate| {
            matches!(self.vocabulary.class(predicate), Class::Defined(_))
                && !self.is_pure(predicate)
        })
    }

    /// Whether a literal's predicate and the statement's head depend on each other.
    pub(super) fn is_recursive(&self, literal: &Literal, context: &Context) -> bool {
        let component =
            syntax::as_atom(literal).and_then(|a| self.dependencies.component(a.signature()));
        component.is_some_and(|component| context.components.contains(&component))
    }

    fn is_postponed(&self, conjunct: &mut BodyLiteral, scope: &Scope, context: &Context) -> bool {
        syntax::as_literal(conjunct).is_none()
            && (syntax::guards(conjunct).iter().any(|(_, bound)| scope.occurs_in(bound))
                || scope.has_constraint_elements(self.vocabulary, conjunct, self.output.terms)
                || matches!(conjunct, BodyLiteral::Aggregate(_, AggregateFunction::Violated(_), _))
                || self.calls_itself(conjunct, context))
    }

    /// Whether a definition recurs through an element. No atom may lie on such a loop.
    fn calls_itself(&self, conjunct: &mut BodyLiteral, context: &Context) -> bool {
        let recurs =
            |literal: &Literal| self.is_impure_call(literal) && self.is_recursive(literal, context);
        context.defining
            && syntax::elements(conjunct).into_iter().any(|e| e.condition.iter().any(recurs))
    }

    fn conjunction(
        &mut self,
        conjuncts: Vec<BodyLiteral>,
        scope: &Scope,
        mut prefix: Prefix,
        context: &Context,
    ) -> Translated<Conjunction> {
        let (mut pending, mut constraints) = (Vec::new(), Constraints::default());
        for conjunct in conjuncts {
            let BodyLiteral::Literal(mut literal) = conjunct else {
                pending.push(conjunct);
                continue;
            };
            let class = self.vocabulary.class_of(&literal);
            if self.is_impure_call(&literal) {
                // It may have to bind its regular arguments.
                constraints.literals.push(literal.clone());
            } else if matches!(class, Some(Class::Mixed(_))) || scope.occurs_in_literal(&literal) {
                constraints.literals.push(literal);
                continue;
            } else if let (Some(Class::ConstraintSort(sort)), LiteralKind::Atom(atom)) =
                (class, &mut literal.kind)
            {
                atom.name = self.vocabulary.sorts[sort].test.name;
            }
            pending.push(BodyLiteral::Literal(literal));
        }
        let regular = self.schedule(pending, scope, &mut prefix, context)?;
        for literal in &constraints.literals {
            if self.is_impure_call(literal) && !context.possible {
                self.ask(literal, &prefix, context);
            }
        }
        Ok(Conjunction { regular, constraints, prefix })
    }

    /// The free literal that stands for a constraint part, unless that always holds.
    pub(super) fn condition(
        &mut self,
        constraints: &Constraints,
        scope: &Scope,
        context: &Context,
    ) -> Translated<Option<BodyLiteral>> {
        let mut lowering = self.lowering(scope, context);
        lowering.constraints(constraints)?;
        let (slots, query) = lowering.finish();
        if query.tests.is_empty() && query.locals.is_empty() {
            return Ok(None);
        }
        let atom = self.output.atom("condition", slots, Role::Free, context.origin);
        self.templates.conditions.push((atom.signature(), query));
        Ok(Some(syntax::positive(atom)))
    }

    /// Translates the condition of an element that stays regular.
    pub(super) fn ground_element(
        &mut self,
        element: ElementMut<'_>,
        outer: &Scope,
        prefix: &Prefix,
        context: &Context,
    ) -> Translated<()> {
        let view = element.as_ref();
        let is_call =
            |literal| matches!(self.vocabulary.class_of(literal), Some(Class::Defined(_)));
        let key = outer.shared(&Variables::of_element(&view)).key;
        let start = match view.literals().any(is_call) {
            true => self.enter(&key, prefix, context.origin),
            false => Prefix { literals: Vec::new(), bound: key.into_iter().collect() },
        };
        let scope = outer.element(self.vocabulary, &view, self.output.terms);
        let conjuncts = element.condition.drain(..).map(BodyLiteral::Literal).collect();
        let conjunction = self.conjunction(conjuncts, &scope, start, context)?;
        if let Some(literal) = element.consequent
            && matches!(self.vocabulary.class_of(literal), Some(Class::Defined(_)))
        {
            self.check_bound(literal, &conjunction.prefix)?;
            *literal = self.call(literal, &conjunction.prefix, context);
        }
        let condition = self.condition(&conjunction.constraints, &scope, context)?;
        for conjunct in conjunction.regular.into_iter().chain(condition) {
            if let BodyLiteral::Literal(literal) = conjunct {
                element.condition.push(literal);
            }
        }
        Ok(())
    }

    /// A prefix for an element: one atom, over the values of the variables that it shares.
    fn enter(&mut self, key: &[Name], prefix: &Prefix, span: Span) -> Prefix {
        let atom = self.output.atom("instance", syntax::variables(key, span), Role::Possible, span);
        self.output.statements.push(syntax::rule(atom.clone(), prefix.literals.clone(), span));
        Prefix { literals: vec![syntax::positive(atom)], bound: key.iter().copied().collect() }
    }

    fn postpone(
        &mut self,
        index: usize,
        mut conjunct: BodyLiteral,
        scope: &Scope,
        prefix: &Prefix,
        context: &Context,
    ) -> Translated<Postponed> {
        let (id, shared) = &context.aggregates[&index];
        let guards = syntax::guards(&conjunct).to_vec();
        let open = !shared.open.is_empty() || self.calls_itself(&mut conjunct, context);
        let (sign, function, origin) = self.prepare(&mut conjunct, context)?;
        if open
            && let Some(term) = syntax::assigned(&conjunct)
                .find(|term| !scope.occurs_in(term) && !syntax::is_bound(term, &prefix.bound))
        {
            let message =
                "an aggregate cannot bind a regular variable while a definition recurs through it";
            return Err(Diagnostic::error(term.span, message)
                .with_help("give the variable a sort, in the body or in the declaration"));
        }
        let parameters = shared.open.iter().map(|&name| (name, scope.constraint[&name].sort));
        let mut aggregate = template::Aggregate {
            function,
            key: shared.key.len(),
            parameters: open.then(|| parameters.collect()),
            elements: Vec::new(),
            recursive: false,
            origin,
        };
        let start = self.enter(&shared.key, prefix, context.origin);
        for element in syntax::elements(&mut conjunct) {
            let element = ElementRef { consequent: None, ..element.as_ref() };
            let mut atoms =
                element.condition.iter().filter(|literal| literal.sign == Sign::Positive);
            aggregate.recursive |=
                sign == Sign::Positive && atoms.any(|l| self.is_recursive(l, context));
            let element =
                self.postponed_element(&element, &aggregate, shared, scope, &start, context)?;
            aggregate.elements.push(element);
        }
        self.templates.aggregates[*id] = aggregate;
        Ok(Postponed { conjunct: index, negated: sign == Sign::Not, guards })
    }

    /// The sign, function and place of an aggregate. `L : C` says that no element has `C, not L`.
    fn prepare(
        &self,
        conjunct: &mut BodyLiteral,
        context: &Context,
    ) -> Translated<(Sign, Function, Span)> {
        match conjunct {
            BodyLiteral::Aggregate(sign, function, aggregate) => {
                let function = match function {
                    AggregateFunction::Count => Function::Count,
                    AggregateFunction::Sum => Function::Sum,
                    AggregateFunction::SumPlus => Function::SumPlus,
                    AggregateFunction::Min => Function::Min,
                    AggregateFunction::Max => Function::Max,
                    AggregateFunction::Violated(kind) => Function::Violated(*kind),
                    _ => unknown_variant(),
                };
                Ok((*sign, function, aggregate.span))
            }
            BodyLiteral::Conditional(element) => {
                let Literal { sign, span, .. } = element.literal;
                if sign == Sign::Positive && self.is_recursive(&element.literal, context) {
                    let message = "recursion through a conditional literal is not supported while \
                                   its condition has a constraint variable that no mixed atom fixes";
                    return Err(Diagnostic::error(span, message)
                        .with_help("fix the variable by a mixed atom in the body"));
                }
                syntax::contrapose(
                    element,
                    syntax::alternatives(&element.literal, self.output.interrupt),
                );
                Ok((Sign::Not, Function::Any, span))
            }
            BodyLiteral::Literal(_) | BodyLiteral::Cardinality(..) => {
                unreachable!("a statement with constraint variables has no cardinality constraint")
            }
            _ => unknown_variant(),
        }
    }

    fn postponed_element(
        &mut self,
        element: &ElementRef<'_>,
        aggregate: &template::Aggregate,
        shared: &Shared,
        outer: &Scope,
        start: &Prefix,
        context: &Context,
    ) -> Translated<template::Element> {
        let scope = outer.element(self.vocabulary, element, self.output.terms);
        let conjuncts = element.condition.iter().cloned().map(BodyLiteral::Literal).collect();
        let conjunction = self.conjunction(conjuncts, &scope, start.clone(), context)?;
        let mut body: Vec<_> = start.literals.iter().cloned().chain(conjunction.regular).collect();
        let open = aggregate.parameters.as_ref();
        if open.is_none() {
            body.extend(self.condition(&conjunction.constraints, &scope, context)?);
        }
        let origin = element.tuple.first().map_or(aggregate.origin, |weight| weight.span);
        let mut lowering = self.lowering(&scope, context);
        syntax::variables(&shared.key, origin).iter().for_each(|key| _ = lowering.push_slot(key));
        if let Some(parameters) = open {
            parameters.iter().for_each(|&(name, sort)| _ = lowering.local(name, sort));
            lowering.constraints(&conjunction.constraints)?;
        }
        let tuple = element.tuple.iter().map(|term| lowering.computed(term, "a tuple"));
        let tuple = tuple.collect::<Translated<_>>()?;
        let (slots, query) = lowering.finish();
        let inputs = inputs(&slots);
        let predicate = self.derive("element", slots, body, context.origin);
        Ok(template::Element { predicate, tuple, query: open.map(|_| query), inputs, origin })
    }
}

/// The variables of each slot.
pub(super) fn inputs(slots: &[Term]) -> Vec<Vec<Name>> {
    slots.iter().map(|slot| Variables::of_term(slot).names().collect()).collect()
}
