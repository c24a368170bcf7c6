//! Questions about one piece of the syntax tree.

use acsolver_ir::Name;
use acsolver_ir::global::Kind;
use acsolver_ir::linear::Relation;

use super::{Part, Place, head_parts, literal_terms, parts};
use crate::ast::{
    Aggregate, AggregateFunction, Atom, BodyLiteral, Head, Literal, LiteralKind, Sign,
    StatementKind, Term, TermKind,
};

/// The name of a term that is a variable.
pub fn as_variable(term: &Term) -> Option<Name> {
    if let TermKind::Variable(name) = term.kind { Some(name) } else { None }
}

/// The atom of a literal, under any default negation.
pub fn as_atom(literal: &Literal) -> Option<&Atom> {
    if let LiteralKind::Atom(atom) = &literal.kind { Some(atom) } else { None }
}

/// The atom of a literal without default negation.
pub fn as_positive_atom(literal: &Literal) -> Option<&Atom> {
    as_atom(literal).filter(|_| literal.sign == Sign::Positive)
}

/// A conjunct that has no elements.
pub fn as_literal(conjunct: &BodyLiteral) -> Option<&Literal> {
    if let BodyLiteral::Literal(literal) = conjunct { Some(literal) } else { None }
}

/// The links of a comparison.
pub fn links(literal: &Literal) -> impl Iterator<Item = (&Term, Relation, &Term)> {
    let chain = if let LiteralKind::Comparison(first, links) = &literal.kind {
        Some((first, links))
    } else {
        None
    };
    chain.into_iter().flat_map(|(first, links)| {
        let lefts = std::iter::once(first).chain(links.iter().map(|(_, term)| term));
        lefts.zip(links).map(|(left, (relation, right))| (left, *relation, right))
    })
}

/// The bounds of an aggregate; other conjuncts have none.
pub fn guards(conjunct: &BodyLiteral) -> &[(Relation, Term)] {
    match conjunct {
        BodyLiteral::Cardinality(_, aggregate) => &aggregate.guards,
        BodyLiteral::Aggregate(_, _, aggregate) => &aggregate.guards,
        BodyLiteral::Literal(_) | BodyLiteral::Conditional(_) => &[],
    }
}

/// The kind of global constraint that was written as the head of a statement, if one was.
pub fn global_constraint(kind: &StatementKind) -> Option<Kind> {
    super::body(kind)?.iter().find_map(|conjunct| {
        let BodyLiteral::Aggregate(_, AggregateFunction::Violated(kind), _) = conjunct else {
            return None;
        };
        Some(*kind)
    })
}

/// Visits the terms of a head that stand outside its elements. Their variables are global.
pub fn global_head_terms(head: &Head, visit: &mut impl FnMut(&Term)) {
    match head {
        Head::Disjunction(elements) => {
            let plain = elements.iter().filter(|element| element.condition.is_empty());
            plain.for_each(|element| literal_terms(&element.literal, visit));
        }
        Head::Choice(Aggregate { guards, .. }) | Head::Aggregate(_, Aggregate { guards, .. }) => {
            guards.iter().for_each(|(_, bound)| visit(bound));
        }
    }
}

/// Visits every atom of a statement.
pub fn atoms(kind: &StatementKind, visit: &mut impl FnMut(&Atom)) {
    parts(kind, &mut |part| match part {
        Part::Literal(literal, _) => as_atom(literal).into_iter().for_each(&mut *visit),
        Part::Atom(atom) => visit(atom),
        Part::Term(_) => {}
    });
}

/// Visits the atoms that a statement may make true.
pub fn derived_atoms(kind: &StatementKind, visit: &mut impl FnMut(&Atom)) {
    match kind {
        StatementKind::Rule(head, _) | StatementKind::CrRule(_, head, _) => {
            head_parts(head, &mut |part| {
                if let Part::Literal(literal, Place::Head) = part {
                    as_positive_atom(literal).into_iter().for_each(&mut *visit);
                }
            });
        }
        StatementKind::External(atom, ..) => visit(atom),
        StatementKind::Formula(_) => atoms(kind, visit),
        StatementKind::Weak(..)
        | StatementKind::Const(..)
        | StatementKind::ShowTerm(..)
        | StatementKind::ProjectAtom(..)
        | StatementKind::Heuristic(_)
        | StatementKind::Edge(..)
        | StatementKind::Sort(..)
        | StatementKind::Question(_)
        | StatementKind::NumberedQuestion(..)
        | StatementKind::Switchable(..)
        | StatementKind::ShowNothing
        | StatementKind::ShowSignature(_)
        | StatementKind::HideSignature(_)
        | StatementKind::DefinedSignature(_)
        | StatementKind::ProjectSignature(_)
        | StatementKind::ConstraintSort(_)
        | StatementKind::Domain(_)
        | StatementKind::Declaration(..) => {}
    }
}

/// Whether a statement defines a sort or declares something.
pub fn declares(kind: &StatementKind) -> bool {
    match kind {
        StatementKind::Sort(..)
        | StatementKind::ConstraintSort(_)
        | StatementKind::Domain(_)
        | StatementKind::Declaration(..) => true,
        StatementKind::Rule(..)
        | StatementKind::CrRule(..)
        | StatementKind::Weak(..)
        | StatementKind::Formula(_)
        | StatementKind::Const(..)
        | StatementKind::ShowTerm(..)
        | StatementKind::External(..)
        | StatementKind::ProjectAtom(..)
        | StatementKind::Heuristic(_)
        | StatementKind::Edge(..)
        | StatementKind::Question(_)
        | StatementKind::NumberedQuestion(..)
        | StatementKind::Switchable(..)
        | StatementKind::ShowNothing
        | StatementKind::ShowSignature(_)
        | StatementKind::HideSignature(_)
        | StatementKind::DefinedSignature(_)
        | StatementKind::ProjectSignature(_) => false,
    }
}
