//! Aggregates and conditional literals in bodies.

use acsolver_ir::linear::Relation;
use acsolver_ir::{Diagnostic, Span, Term, unknown_variant};
use acsolver_parser::ast::{
    self, AggregateFunction, BodyLiteral, ConditionalLiteral, LiteralKind, Sign,
};

use super::Lowering;
use crate::expression::{Expression, Slot};
use crate::normal;
use crate::rule::{self, Aggregate, AggregateKind, Conjunct, Element, Occurrence};

pub(super) type Guards = Vec<(Relation, Expression)>;

fn is_convex(function: AggregateFunction, guards: &Guards) -> bool {
    function != AggregateFunction::Sum && guards.iter().all(|guard| guard.0 != Relation::NotEqual)
}

impl Lowering<'_, '_> {
    pub(super) fn body_aggregate(
        &mut self,
        conjunct: &BodyLiteral,
        guards: Guards,
    ) -> Option<Conjunct> {
        Some(match conjunct {
            BodyLiteral::Conditional(conditional) => self.conditional(conditional),
            BodyLiteral::Cardinality(sign, braces) => self.cardinality(*sign, braces, guards),
            BodyLiteral::Aggregate(sign, function, braces) => {
                let elements =
                    braces.elements.iter().map(|it| (&it.tuple[..], None, &it.condition[..]));
                self.function(*sign, *function, elements, guards, braces.span)
            }
            BodyLiteral::Literal(_) => return None,
            _ => unknown_variant(),
        })
    }

    /// An aggregate over tuples, each with a first literal, if any, and a condition.
    pub(super) fn function<'e>(
        &mut self,
        sign: Sign,
        function: AggregateFunction,
        elements: impl Iterator<Item = (&'e [ast::Term], Option<&'e ast::Literal>, &'e [ast::Literal])>,
        guards: Guards,
        span: Span,
    ) -> Conjunct {
        let (mut lowered, is_convex) = (Vec::new(), is_convex(function, &guards));
        for (tuple, first, condition) in elements {
            if tuple.is_empty() && function != AggregateFunction::Count {
                let warning =
                    || Diagnostic::undefined(span, "an empty tuple has no weight, and is ignored");
                self.evaluator.report.warn(span, warning);
                continue;
            }
            self.scope.enter_element();
            let tuple = tuple.iter().map(|term| self.term(term)).collect();
            first.into_iter().chain(condition).for_each(|it| self.premise(it, is_convex));
            lowered.push(self.element(tuple));
        }
        self.aggregate(sign, AggregateKind::Function(function), lowered, guards, span)
    }

    /// Counts literals. Equal literals over atoms count once; any other counts once for each
    /// element and each value of its variables.
    pub(super) fn cardinality(
        &mut self,
        sign: Sign,
        braces: &ast::Aggregate<ConditionalLiteral>,
        guards: Guards,
    ) -> Conjunct {
        let (mut elements, is_convex) = (Vec::new(), is_convex(AggregateFunction::Count, &guards));
        for (ConditionalLiteral { literal, condition }, place) in
            braces.elements.iter().zip(1_i64..)
        {
            self.scope.enter_element();
            if let LiteralKind::Atom(atom) = &literal.kind {
                let conjunct = self.atom_literal(literal.sign, atom, false);
                self.conjuncts.push(conjunct);
            } else {
                self.literal(literal);
            }
            let (tag, rest) = match self.conjuncts.last() {
                Some(
                    Conjunct::Atom(Occurrence { sign, atom, .. }) | Conjunct::Free(sign, atom),
                ) => (i64::from(atom.predicate.0) * 3 + *sign as i64, atom.arguments.to_vec()),
                _ => (-place, self.counted_variables()),
            };
            let tag = Expression::Constant(self.evaluator.terms.integer(tag));
            condition.iter().for_each(|literal| self.premise(literal, is_convex));
            elements.push(self.element([tag].into_iter().chain(rest).collect()));
        }
        let count = AggregateKind::Function(AggregateFunction::Count);
        self.aggregate(sign, count, elements, guards, braces.span)
    }

    /// The local variables of the built-in literal at hand. An interval counts by its values, and
    /// not by its bounds.
    fn counted_variables(&self) -> Vec<Expression> {
        let (mut others, mut values) = (Vec::new(), Vec::new());
        for conjunct in &self.conjuncts {
            if let Conjunct::Range(slot, ..) = conjunct {
                values.push(Expression::Variable(*slot));
            } else {
                others.push(conjunct);
            }
        }
        self.locals(others, &values)
    }

    fn conditional(
        &mut self,
        ConditionalLiteral { literal, condition }: &ConditionalLiteral,
    ) -> Conjunct {
        let (condition, bound) = self.condition(condition, false);
        let mut consequents = Vec::new();
        for alternative in self.alternatives(literal) {
            self.literal(&alternative);
            let mut consequent = std::mem::take(&mut self.conjuncts);
            self.secure_condition(&mut consequent, &[], &mut bound.clone());
            consequents.push(consequent);
        }
        let mut tuple = self.locals(consequents.iter().flatten(), &[]);
        retain_bound(&mut tuple, &bound);
        let (kind, elements) =
            (AggregateKind::Conditional(consequents), vec![Element { tuple, condition }]);
        self.aggregate(Sign::Positive, kind, elements, Vec::new(), literal.span)
    }

    /// A literal of a condition. A projection holds where any of its atoms does, but on a loop it
    /// need not make one of them hold, so it can stand for them only where the whole is convex.
    fn premise(&mut self, literal: &ast::Literal, may_project: bool) {
        let LiteralKind::Atom(atom) = &literal.kind else { return self.literal(literal) };
        let conjunct = self.atom_literal(literal.sign, atom, may_project);
        self.conjuncts.push(conjunct);
    }

    /// A condition that is safe on its own, and the variables that are bound after it.
    pub(super) fn condition(
        &mut self,
        literals: &[ast::Literal],
        may_project: bool,
    ) -> (Vec<Conjunct>, Vec<bool>) {
        self.scope.enter_element();
        literals.iter().for_each(|literal| self.premise(literal, may_project));
        let (mut condition, mut bound) =
            (std::mem::take(&mut self.conjuncts), self.scope.globals());
        self.secure_condition(&mut condition, &[], &mut bound);
        (condition, bound)
    }

    /// An interrupt leaves none, and is noticed after the statement.
    pub(super) fn alternatives(&self, literal: &ast::Literal) -> Vec<ast::Literal> {
        normal::alternatives(literal.clone(), self.interrupt).unwrap_or_default()
    }

    fn element(&mut self, tuple: Vec<Expression>) -> Element {
        let mut condition = std::mem::take(&mut self.conjuncts);
        self.secure_condition(&mut condition, &tuple, &mut self.scope.globals());
        condition.shrink_to_fit();
        Element { tuple, condition }
    }

    /// The local variables among these, each once.
    pub(super) fn locals<'c>(
        &self,
        conjuncts: impl IntoIterator<Item = &'c Conjunct>,
        expressions: &[Expression],
    ) -> Vec<Expression> {
        let mut slots = distinct_variables(conjuncts, expressions);
        slots.retain(|&slot| !self.scope.is_global(slot));
        slots.into_iter().map(Expression::Variable).collect()
    }

    fn aggregate(
        &mut self,
        sign: Sign,
        kind: AggregateKind,
        mut elements: Vec<Element>,
        guards: Guards,
        span: Span,
    ) -> Conjunct {
        self.pad(elements.iter_mut().map(|element| &mut element.tuple).collect());
        let mut aggregate =
            Aggregate { sign, kind, guards, assigns: None, globals: Vec::new(), elements, span };
        let tuples: Vec<_> = aggregate.elements.iter().flat_map(|it| it.tuple.clone()).collect();
        aggregate.globals = distinct_variables(aggregate.conjuncts(), &tuples);
        aggregate.globals.retain(|&slot| self.scope.is_global(slot));
        Conjunct::Aggregate(Box::new(aggregate))
    }

    /// Gives tuples one length, and keeps apart those that had different lengths.
    pub(super) fn pad(&mut self, tuples: Vec<&mut Vec<Expression>>) {
        let longest = tuples.iter().map(|tuple| tuple.len()).max().unwrap_or(0);
        if tuples.iter().all(|tuple| tuple.len() == longest) {
            return;
        }
        for tuple in tuples {
            let length = Expression::Constant(self.evaluator.terms.integer(tuple.len() as i64));
            tuple.resize(longest, Expression::Constant(Term::INFIMUM));
            tuple.push(length);
        }
    }
}

pub(super) fn distinct_variables<'c>(
    conjuncts: impl IntoIterator<Item = &'c Conjunct>,
    expressions: &[Expression],
) -> Vec<Slot> {
    let mut slots = Vec::new();
    conjuncts.into_iter().for_each(|conjunct| conjunct.variables(&mut |slot| slots.push(slot)));
    rule::variables(expressions, &mut |slot| slots.push(slot));
    slots.sort_unstable();
    slots.dedup();
    slots
}

pub(super) fn retain_bound(variables: &mut Vec<Expression>, bound: &[bool]) {
    variables.retain(
        |it| matches!(it, &Expression::Variable(slot) if bound.get(slot as usize) == Some(&true)),
    );
}
