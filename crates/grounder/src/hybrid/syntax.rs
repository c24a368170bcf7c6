//! Reading and building syntax trees.

mod variables;

use acsolver_ir::linear::Relation;
use acsolver_ir::{Interrupt, Name, Signature, Span, Terms};
use acsolver_parser::ast::{
    Aggregate, Atom, BodyLiteral, ConditionalLiteral, Head, Literal, LiteralKind, Sign, Statement,
    StatementKind, Term, TermKind, visit,
};

pub(super) use acsolver_parser::ast::visit::{
    ElementMut, ElementRef, as_atom, as_literal, as_positive_atom, as_variable, atoms,
    derived_atoms, elements, guards, head_elements, head_mut, links,
};

pub(super) use self::variables::{
    Names, Variables, bounds, equations, is_bound, is_bounded, matched, mentions,
};
use crate::names::Author;
pub(super) use crate::names::variable_text;

pub(super) fn has_interval(term: &Term) -> bool {
    visit::any_subterm(term, &|kind| matches!(kind, TermKind::Interval(_)))
}

pub(super) fn has_anonymous(term: &Term) -> bool {
    visit::any_subterm(term, &|kind| matches!(kind, TermKind::Anonymous))
}

pub(super) fn is_variable_free(term: &Term) -> bool {
    !visit::any_subterm(term, &|kind| matches!(kind, TermKind::Variable(_) | TermKind::Anonymous))
}

/// The head of a normal rule.
pub(super) fn normal_head(head: &Head) -> Option<&Atom> {
    let Head::Disjunction(elements) = head else { return None };
    let [element] = &elements[..] else { return None };
    as_positive_atom(&element.literal).filter(|_| element.condition.is_empty())
}

/// The head of a normal rule without a body.
pub(super) fn as_fact(kind: &StatementKind) -> Option<&Atom> {
    let StatementKind::Rule(head, body) = kind else { return None };
    normal_head(head).filter(|_| body.is_empty())
}

/// The terms that an aggregate is asserted to equal.
pub(super) fn assigned(conjunct: &BodyLiteral) -> impl Iterator<Item = &Term> {
    let positive = matches!(
        conjunct,
        BodyLiteral::Cardinality(Sign::Positive, _) | BodyLiteral::Aggregate(Sign::Positive, ..)
    );
    let equal = move |guard: &&(Relation, Term)| positive && guard.0 == Relation::Equal;
    guards(conjunct).iter().filter(equal).map(|(_, term)| term)
}

pub(super) fn unary(name: Name) -> Signature {
    Signature { name, arity: 1, negative: false }
}

pub(super) fn variable(name: Name, span: Span) -> Term {
    Term { kind: TermKind::Variable(name), span }
}

pub(super) fn variables(names: &[Name], span: Span) -> Vec<Term> {
    names.iter().map(|&name| variable(name, span)).collect()
}

pub(super) fn atom(predicate: Signature, arguments: Vec<Term>, span: Span) -> Atom {
    debug_assert_eq!(predicate.arity as usize, arguments.len());
    let Signature { name, negative, .. } = predicate;
    Atom { name, negative, arguments, alternatives: Vec::new(), span }
}

pub(super) fn literal(sign: Sign, atom: Atom) -> Literal {
    Literal { sign, span: atom.span, kind: LiteralKind::Atom(atom) }
}

pub(super) fn positive(atom: Atom) -> BodyLiteral {
    BodyLiteral::Literal(literal(Sign::Positive, atom))
}

pub(super) fn equal(left: Term, right: Term) -> Literal {
    let span = right.span;
    let kind = LiteralKind::Comparison(left, vec![(Relation::Equal, right)]);
    Literal { sign: Sign::Positive, kind, span }
}

/// The literal that holds where this one does not. No loop may pass through its atom.
pub(super) fn opposite(literal: Literal) -> Literal {
    let sign = if literal.sign == Sign::Not { Sign::Positive } else { Sign::Not };
    Literal { sign, ..literal }
}

/// Turns `L : C` into `#false : C, not L`, given the literals that the pools of `L` stand for.
pub(super) fn contrapose(element: &mut ConditionalLiteral, alternatives: Vec<Literal>) {
    element.condition.extend(alternatives.into_iter().map(opposite));
    element.literal.sign = Sign::Positive;
    element.literal.kind = LiteralKind::Boolean(false);
}

/// The literals that the pools of a literal stand for. An interrupt leaves none.
pub(super) fn alternatives(literal: &Literal, interrupt: &Interrupt) -> Vec<Literal> {
    crate::normal::alternatives(literal.clone(), interrupt).unwrap_or_default()
}

pub(super) fn take_body(kind: &mut StatementKind) -> Vec<BodyLiteral> {
    visit::body_mut(kind).map(std::mem::take).unwrap_or_default()
}

pub(super) fn put_body(kind: &mut StatementKind, body: Vec<BodyLiteral>) {
    if let Some(place) = visit::body_mut(kind) {
        *place = body;
    }
}

pub(super) fn element(atom: Atom) -> ConditionalLiteral {
    ConditionalLiteral { literal: literal(Sign::Positive, atom), condition: Vec::new() }
}

pub(super) fn rule(head: Atom, body: Vec<BodyLiteral>, span: Span) -> Statement {
    Statement { kind: StatementKind::Rule(Head::Disjunction(vec![element(head)]), body), span }
}

/// `{ head } :- body.`
pub(super) fn choice(head: Atom, body: Vec<BodyLiteral>, span: Span) -> Statement {
    let elements = vec![element(head)];
    let choice = Aggregate { guards: Vec::new(), elements, span };
    Statement { kind: StatementKind::Rule(Head::Choice(choice), body), span }
}

/// Whether the parser or the rewriting made up a name.
pub(super) fn is_generated(name: Name, terms: &Terms) -> bool {
    Author::of(name, terms).is_hidden()
}

/// `p/2`
pub(super) fn predicate_text(predicate: Signature, terms: &Terms) -> String {
    let sign = if predicate.negative { "-" } else { "" };
    format!("{sign}{}/{}", terms.text(predicate.name), predicate.arity)
}
