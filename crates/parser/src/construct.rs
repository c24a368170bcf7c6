//! Pieces of syntax tree for what the dialects spell out, and ways to take terms apart.

use acsolver_ir::linear::Relation;
use acsolver_ir::{Name, Span, Terms};
use rustc_hash::FxHashMap;

use crate::ast::{
    Atom, BodyLiteral, ConditionalLiteral, Head, Literal, LiteralKind, Sign, StatementKind, Term,
    TermKind, UnaryOperator,
};

pub(crate) fn ground(value: acsolver_ir::Term, span: Span) -> Term {
    Term { kind: TermKind::Ground(value), span }
}

pub(crate) fn integer(value: i64, span: Span, terms: &mut Terms) -> Term {
    ground(terms.integer(value), span)
}

pub(crate) fn function(name: Name, arguments: Vec<Term>, span: Span) -> Term {
    Term { kind: TermKind::Function(name, arguments), span }
}

pub(crate) fn negated(term: Term) -> Term {
    Term { span: term.span, kind: TermKind::Unary(UnaryOperator::Minus, Box::new(term)) }
}

/// The term that prints like an atom without a pool.
pub(crate) fn atom_term(atom: &Atom) -> Term {
    let term = function(atom.name, atom.arguments.clone(), atom.span);
    if atom.negative { negated(term) } else { term }
}

pub(crate) fn atom(name: Name, arguments: Vec<Term>, span: Span) -> Atom {
    Atom { name, negative: false, arguments, alternatives: Vec::new(), span }
}

pub(crate) fn literal(sign: Sign, atom: Atom) -> Literal {
    Literal { sign, span: atom.span, kind: LiteralKind::Atom(atom) }
}

pub(crate) fn compare(left: Term, relation: Relation, right: Term) -> Literal {
    let span = left.span;
    Literal {
        sign: Sign::Positive,
        kind: LiteralKind::Comparison(left, vec![(relation, right)]),
        span,
    }
}

/// `a` for `not a`, and `not a` for the others.
pub(crate) fn flipped(literal: Literal) -> Literal {
    let sign = if literal.sign == Sign::Not { Sign::Positive } else { Sign::Not };
    Literal { sign, ..literal }
}

pub(crate) fn body(literals: impl IntoIterator<Item = Literal>) -> Vec<BodyLiteral> {
    literals.into_iter().map(BodyLiteral::Literal).collect()
}

/// A normal rule, or a denial.
pub(crate) fn rule(head: Option<Atom>, literals: Vec<Literal>) -> StatementKind {
    let element =
        |atom| ConditionalLiteral { literal: literal(Sign::Positive, atom), condition: Vec::new() };
    StatementKind::Rule(Head::Disjunction(head.into_iter().map(element).collect()), body(literals))
}

/// Makes variables. The space in their names marks them as not the user's.
#[derive(Default)]
pub(crate) struct Fresh(usize);

impl Fresh {
    pub(crate) fn variable(&mut self, span: Span, terms: &mut Terms) -> Term {
        self.0 += 1;
        Term { kind: TermKind::Variable(terms.name(&format!("_ {}", self.0))), span }
    }

    /// Replaces intervals and `_` by variables, so that copies of the term have the same value.
    pub(crate) fn pin(&mut self, term: &mut Term, bindings: &mut Vec<Literal>, terms: &mut Terms) {
        if matches!(term.kind, TermKind::Interval(_) | TermKind::Anonymous) {
            let variable = self.variable(term.span, terms);
            let old = std::mem::replace(term, variable.clone());
            if old.kind != TermKind::Anonymous {
                bindings.push(compare(variable, Relation::Equal, old));
            }
        }
        term.children_mut().iter_mut().for_each(|child| self.pin(child, bindings, terms));
    }
}

/// Replaces variables by terms.
pub(crate) fn substitute(term: &mut Term, bindings: &FxHashMap<Name, &Term>) {
    match term.kind {
        TermKind::Variable(name) if bindings.contains_key(&name) => {
            term.kind = bindings[&name].kind.clone()
        }
        _ => term.children_mut().iter_mut().for_each(|child| substitute(child, bindings)),
    }
}

/// The first subterm that passes a test.
pub(crate) fn find<'t>(term: &'t Term, test: &impl Fn(&TermKind) -> bool) -> Option<&'t Term> {
    if test(&term.kind) {
        return Some(term);
    }
    term.children().iter().find_map(|child| find(child, test))
}

/// Whether two terms are written alike.
pub(crate) fn same(left: &Term, right: &Term) -> bool {
    let tops = match (&left.kind, &right.kind) {
        (TermKind::Function(f, xs), TermKind::Function(g, ys)) => f == g && xs.len() == ys.len(),
        (TermKind::Unary(f, _), TermKind::Unary(g, _)) => f == g,
        (TermKind::Binary(f, _), TermKind::Binary(g, _)) => f == g,
        (TermKind::Variable(_) | TermKind::Ground(_), other) => left.kind == *other,
        _ => false,
    };
    tops && left.children().iter().zip(right.children()).all(|(x, y)| same(x, y))
}
