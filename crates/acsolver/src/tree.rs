//! What the reasoning commands need to know about syntax trees.

use acsolver_parser::ast::{
    self, Atom, BodyLiteral, ConditionalLiteral, Head, Literal, LiteralKind,
};

/// Whether a variable occurs in a term.
pub(crate) fn has_variable(term: &ast::Term) -> bool {
    match &term.kind {
        ast::TermKind::Variable(_) | ast::TermKind::Anonymous => true,
        ast::TermKind::Function(_, inner) | ast::TermKind::Pool(inner) => {
            inner.iter().any(has_variable)
        }
        ast::TermKind::Interval(inner) | ast::TermKind::Binary(_, inner) => {
            inner.iter().any(has_variable)
        }
        ast::TermKind::Unary(_, inner) => has_variable(inner),
        _ => false,
    }
}

/// The atoms that a head may derive, and those of its conditions.
pub(crate) fn head_atoms(head: &Head) -> (Vec<&Atom>, Vec<&Atom>) {
    let elements: Vec<&ConditionalLiteral> = match head {
        Head::Disjunction(elements) => elements.iter().collect(),
        Head::Choice(choice) => choice.elements.iter().collect(),
        Head::Aggregate(_, aggregate) => aggregate.elements.iter().map(|e| &e.derived).collect(),
        _ => Vec::new(),
    };
    let derived = elements.iter().filter_map(|element| atom(&element.literal)).collect();
    (derived, elements.iter().flat_map(|element| &element.condition).filter_map(atom).collect())
}

/// The atoms of a conjunct of a body.
pub(crate) fn conjunct_atoms(conjunct: &BodyLiteral) -> Vec<&Atom> {
    fn literals(element: &ConditionalLiteral) -> impl Iterator<Item = &Literal> {
        [&element.literal].into_iter().chain(&element.condition)
    }
    let literals: Vec<&Literal> = match conjunct {
        BodyLiteral::Literal(literal) => vec![literal],
        BodyLiteral::Conditional(element) => literals(element).collect(),
        BodyLiteral::Cardinality(_, set) => set.elements.iter().flat_map(literals).collect(),
        BodyLiteral::Aggregate(_, _, set) => {
            set.elements.iter().flat_map(|e| &e.condition).collect()
        }
        _ => Vec::new(),
    };
    literals.into_iter().filter_map(atom).collect()
}

fn atom(literal: &Literal) -> Option<&Atom> {
    match &literal.kind {
        LiteralKind::Atom(atom) => Some(atom),
        _ => None,
    }
}
