//! Terms and plain literals. An interval becomes a variable with a range, and arithmetic that
//! matching cannot invert becomes a variable with an equation.

use acsolver_ir::linear::Relation;
use acsolver_ir::{Span, unknown_variant};
use acsolver_parser::ast::{self, LiteralKind, Sign, TermKind, UnaryOperator, visit};

use super::Lowering;
use crate::binding;
use crate::evaluation::convert;
use crate::expression::{Expression, Slot};
use crate::hooks::Role;
use crate::rule::{Atom, Conjunct};

impl Lowering<'_, '_> {
    pub(super) fn term(&mut self, term: &ast::Term) -> Expression {
        let converted = convert(term, self, &|leaf, this: &mut Self| {
            Some(Expression::Variable(match &leaf.kind {
                TermKind::Variable(name) => this.scope.named(*name, leaf.span),
                TermKind::Interval(bounds) => {
                    let slot = this.scope.fresh(None, leaf.span);
                    this.range(slot, bounds, leaf.span);
                    slot
                }
                TermKind::Anonymous => {
                    this.scope.fresh(Some(this.evaluator.terms.name("_")), leaf.span)
                }
                TermKind::Ground(_)
                | TermKind::Decimal(_)
                | TermKind::Function(..)
                | TermKind::Pool(_)
                | TermKind::Unary(..)
                | TermKind::Binary(..) => return None,
                _ => unknown_variant(),
            }))
        });
        converted.unwrap_or_else(|| {
            self.refuse(term.span, "this term cannot stand here");
            Expression::Constant(acsolver_ir::Term::INFIMUM)
        })
    }

    fn range(&mut self, slot: Slot, [low, high]: &[ast::Term; 2], span: Span) {
        let bounds = Box::new([self.term(low), self.term(high)]);
        self.conjuncts.push(Conjunct::Range(slot, bounds, span));
    }

    /// Replaces an expression by a variable that equals it.
    pub(super) fn name_value(&mut self, expression: &mut Expression) {
        let variable = Expression::Variable(self.scope.fresh(None, self.span));
        let value = std::mem::replace(expression, variable.clone());
        self.conjuncts.push(Conjunct::Compare((variable, Relation::Equal, value)));
    }

    fn atom(&mut self, atom: &ast::Atom) -> Atom {
        let predicate = self.store.predicate(atom.signature(), self.hooks);
        Atom { predicate, arguments: atom.arguments.iter().map(|term| self.term(term)).collect() }
    }

    pub(super) fn head_atom(&mut self, atom: &ast::Atom) -> Atom {
        let lowered = self.atom(atom);
        self.store[lowered.predicate].defined_at.get_or_insert(self.span);
        lowered
    }

    pub(super) fn body_atom(&mut self, atom: &ast::Atom) -> Atom {
        let lowered = self.atom(atom);
        let relation = &self.store[lowered.predicate];
        if relation.role.is_none() && relation.defined_at.is_none() {
            self.lowered.uses.entry(atom.signature()).or_insert(atom.span);
        }
        lowered
    }

    pub(super) fn matchable(&mut self, mut atom: Atom) -> Atom {
        atom.arguments.iter_mut().for_each(|argument| self.make_matchable(argument));
        atom
    }

    fn make_matchable(&mut self, expression: &mut Expression) {
        match expression {
            Expression::Function(_, _, arguments) => {
                arguments.iter_mut().for_each(|argument| self.make_matchable(argument));
            }
            Expression::Unary(UnaryOperator::Minus, operand, _) => self.make_matchable(operand),
            Expression::Unary(..) | Expression::Binary(..)
                if binding::affine(&*expression, self.evaluator.terms).is_none() =>
            {
                self.name_value(expression);
            }
            Expression::Constant(_)
            | Expression::Decimal(_)
            | Expression::Variable(_)
            | Expression::Unary(..)
            | Expression::Binary(..) => {}
        }
    }

    pub(super) fn guards(
        &mut self,
        guards: &[(Relation, ast::Term)],
    ) -> Vec<(Relation, Expression)> {
        guards.iter().map(|(relation, term)| (*relation, self.term(term))).collect()
    }

    /// Adds the conjuncts of a literal of a body or a condition.
    pub(super) fn literal(&mut self, literal: &ast::Literal) {
        let holds = literal.sign != Sign::Not;
        match &literal.kind {
            LiteralKind::Atom(atom) => {
                let conjunct = self.atom_literal(literal.sign, atom, true);
                self.conjuncts.push(conjunct);
            }
            LiteralKind::Comparison(first, links) => self.comparison(holds, first, links),
            LiteralKind::Boolean(value) if *value == holds => {}
            LiteralKind::Boolean(_) => self.conjuncts.push(Conjunct::Any(Vec::new())),
            _ => unknown_variant(),
        }
    }

    /// A literal over an atom. Anonymous variables are projected away under negation, and also
    /// in a positive literal if it `may_project`.
    pub(super) fn atom_literal(
        &mut self,
        sign: Sign,
        atom: &ast::Atom,
        may_project: bool,
    ) -> Conjunct {
        if let Some(test) = self.hooks.test(atom.signature()) {
            let arguments = atom.arguments.iter().map(|term| self.term(term)).collect();
            return Conjunct::Test(test.clone(), sign != Sign::Not, arguments);
        }
        let mut lowered = self.body_atom(atom);
        if self.store[lowered.predicate].role == Some(Role::Free) {
            return Conjunct::Free(sign, lowered);
        }
        let is_anonymous = |term| visit::any_subterm(term, &|it| matches!(it, TermKind::Anonymous));
        if (may_project || sign != Sign::Positive) && atom.arguments.iter().any(is_anonymous) {
            let anonymous = Some(self.evaluator.terms.name("_"));
            let origins = std::mem::take(&mut self.scope.origins);
            lowered = self.project(lowered, &|slot| origins[slot as usize].0 == anonymous);
            self.scope.origins = origins;
        }
        if sign == Sign::Positive { self.matchable(lowered) } else { lowered }.under(sign)
    }

    fn comparison(&mut self, holds: bool, first: &ast::Term, links: &[(Relation, ast::Term)]) {
        if let (true, [(Relation::Equal, second)]) = (holds, links) {
            for (one, other) in [(first, second), (second, first)] {
                if let (TermKind::Variable(name), TermKind::Interval(bounds)) =
                    (&one.kind, &other.kind)
                {
                    let slot = self.scope.named(*name, one.span);
                    return self.range(slot, bounds, other.span);
                }
            }
        }
        let mut left = self.term(first);
        let mut comparisons = Vec::with_capacity(links.len());
        for (relation, term) in links {
            let right = self.term(term);
            let relation = if holds { *relation } else { relation.negated() };
            comparisons.push((std::mem::replace(&mut left, right.clone()), relation, right));
        }
        if holds || links.len() == 1 {
            for (mut left, relation, mut right) in comparisons {
                for side in [&mut left, &mut right] {
                    if relation == Relation::Equal && matches!(side, Expression::Function(..)) {
                        self.make_matchable(side);
                    }
                }
                self.conjuncts.push(Conjunct::Compare((left, relation, right)));
            }
        } else {
            self.conjuncts.push(Conjunct::Any(comparisons));
        }
    }
}
