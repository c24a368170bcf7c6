//! Walks over the syntax tree, most of them in a shared and a mutable form.
//!
//! The enums of the tree are `#[non_exhaustive]`, so only this crate can match them exhaustively.
//! Other crates reach the parts of a tree through these walks, where the compiler asks about each
//! new variant.

mod elements;
mod inspect;

use acsolver_ir::{Name, Span};

pub use self::elements::{Element, ElementMut, ElementRef, elements, head_elements};
pub use self::inspect::{
    as_atom, as_literal, as_positive_atom, as_variable, atoms, declares, derived_atoms,
    global_constraint, global_head_terms, guards, links,
};
use super::{
    Atom, BodyLiteral, ConditionalLiteral, Formula, Head, Literal, LiteralKind, SortDefinition,
    StatementKind, Term, TermKind,
};

/// Where a literal stands in its statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// Derived by a head.
    Head,
    /// A conjunct of the body.
    Body,
    /// In a condition, or within an aggregate or conditional literal of the body.
    Element,
}

/// A largest piece of a statement that is a literal, an atom or a term.
pub enum Part<L, A, T> {
    Literal(L, Place),
    /// An atom of a directive or a formula.
    Atom(A),
    /// A bound, a weight, a term of a tuple, or the like.
    Term(T),
}

macro_rules! walks {
    (
        [$($mut:tt)?] $slice:ident $head_of:ident $body:ident $statement:ident $head:ident
        $conjunct:ident $conditional:ident $formula:ident $literal_terms:ident $atom_terms:ident
        $terms:ident
    ) => {
        /// The head, if the statement is a rule or a cr-rule.
        pub fn $head_of(kind: &$($mut)? StatementKind) -> Option<&$($mut)? Head> {
            match kind {
                StatementKind::Rule(head, _)
                | StatementKind::CrRule(_, head, _)
                | StatementKind::Switchable(_, head, _) => Some(head),
                StatementKind::Weak(..)
                | StatementKind::Formula(_)
                | StatementKind::Const(..)
                | StatementKind::ShowTerm(..)
                | StatementKind::External(..)
                | StatementKind::ProjectAtom(..)
                | StatementKind::Heuristic(_)
                | StatementKind::Edge(..)
                | StatementKind::Sort(..)
                | StatementKind::Question(_)
                | StatementKind::NumberedQuestion(..)
                | StatementKind::ShowNothing
                | StatementKind::ShowSignature(_)
                | StatementKind::HideSignature(_)
                | StatementKind::DefinedSignature(_)
                | StatementKind::ProjectSignature(_)
                | StatementKind::ConstraintSort(_)
                | StatementKind::Domain(_)
                | StatementKind::Declaration(..) => None,
            }
        }

        /// The body, if the statement is of a kind that has one.
        pub fn $body(kind: &$($mut)? StatementKind) -> Option<&$($mut)? Vec<BodyLiteral>> {
            match kind {
                StatementKind::Rule(_, body)
                | StatementKind::CrRule(_, _, body)
                | StatementKind::Weak(_, body)
                | StatementKind::ShowTerm(_, body)
                | StatementKind::External(_, body, _)
                | StatementKind::ProjectAtom(_, body)
                | StatementKind::Edge(_, _, body)
                | StatementKind::Switchable(_, _, body)
                | StatementKind::NumberedQuestion(_, body)
                | StatementKind::Question(body) => Some(body),
                StatementKind::Heuristic(heuristic) => Some(&$($mut)? heuristic.body),
                StatementKind::Formula(_)
                | StatementKind::Const(..)
                | StatementKind::Sort(..)
                | StatementKind::ShowNothing
                | StatementKind::ShowSignature(_)
                | StatementKind::HideSignature(_)
                | StatementKind::DefinedSignature(_)
                | StatementKind::ProjectSignature(_)
                | StatementKind::ConstraintSort(_)
                | StatementKind::Domain(_)
                | StatementKind::Declaration(..) => None,
            }
        }

        /// Visits the parts of a statement, with the body last.
        pub fn $statement(
            kind: &$($mut)? StatementKind,
            visit: &mut impl FnMut(Part<&$($mut)? Literal, &$($mut)? Atom, &$($mut)? Term>),
        ) {
            match &$($mut)? *kind {
                StatementKind::Rule(head, _) | StatementKind::Switchable(_, head, _) => {
                    $head(head, visit);
                }
                StatementKind::CrRule(name, head, _) => {
                    name.into_iter().for_each(|term| visit(Part::Term(term)));
                    $head(head, visit);
                }
                StatementKind::Weak(tuple, _) => {
                    visit(Part::Term(&$($mut)? tuple.weight));
                    let rest = (&$($mut)? tuple.priority).into_iter().chain(&$($mut)? tuple.terms);
                    rest.for_each(|term| visit(Part::Term(term)));
                }
                StatementKind::Formula(formula) => $formula(formula, visit),
                StatementKind::Const(_, term, _) | StatementKind::ShowTerm(term, _) => {
                    visit(Part::Term(term));
                }
                StatementKind::External(atom, _, value) => {
                    visit(Part::Atom(atom));
                    value.into_iter().for_each(|term| visit(Part::Term(term)));
                }
                StatementKind::ProjectAtom(atom, _) => visit(Part::Atom(atom)),
                StatementKind::Heuristic(heuristic) => {
                    visit(Part::Atom(&$($mut)? heuristic.atom));
                    visit(Part::Term(&$($mut)? heuristic.value));
                    if let Some(priority) = &$($mut)? heuristic.priority {
                        visit(Part::Term(priority));
                    }
                    visit(Part::Term(&$($mut)? heuristic.modifier));
                }
                StatementKind::Edge(first, second, _)
                | StatementKind::Sort(_, SortDefinition::Real(first, second)) => {
                    visit(Part::Term(first));
                    visit(Part::Term(second));
                }
                StatementKind::Sort(_, SortDefinition::Set(terms)) => {
                    terms.into_iter().for_each(|term| visit(Part::Term(term)));
                }
                StatementKind::Question(_)
                | StatementKind::NumberedQuestion(..)
                | StatementKind::ShowNothing
                | StatementKind::ShowSignature(_)
                | StatementKind::HideSignature(_)
                | StatementKind::DefinedSignature(_)
                | StatementKind::ProjectSignature(_)
                | StatementKind::ConstraintSort(_)
                | StatementKind::Domain(_)
                | StatementKind::Declaration(..) => {}
            }
            $body(kind).into_iter().flatten().for_each(|conjunct| $conjunct(conjunct, visit));
        }

        /// Visits the parts of a head.
        pub fn $head(
            head: &$($mut)? Head,
            visit: &mut impl FnMut(Part<&$($mut)? Literal, &$($mut)? Atom, &$($mut)? Term>),
        ) {
            match head {
                Head::Disjunction(elements) => {
                    for element in elements {
                        $conditional(element, Place::Head, visit);
                    }
                }
                Head::Choice(choice) => {
                    for (_, bound) in &$($mut)? choice.guards {
                        visit(Part::Term(bound));
                    }
                    for element in &$($mut)? choice.elements {
                        $conditional(element, Place::Head, visit);
                    }
                }
                Head::Aggregate(_, aggregate) => {
                    for (_, bound) in &$($mut)? aggregate.guards {
                        visit(Part::Term(bound));
                    }
                    for element in &$($mut)? aggregate.elements {
                        for term in &$($mut)? element.tuple {
                            visit(Part::Term(term));
                        }
                        $conditional(&$($mut)? element.derived, Place::Head, visit);
                    }
                }
            }
        }

        /// Visits the parts of a conjunct of a body.
        pub fn $conjunct(
            conjunct: &$($mut)? BodyLiteral,
            visit: &mut impl FnMut(Part<&$($mut)? Literal, &$($mut)? Atom, &$($mut)? Term>),
        ) {
            match conjunct {
                BodyLiteral::Literal(literal) => visit(Part::Literal(literal, Place::Body)),
                BodyLiteral::Conditional(element) => $conditional(element, Place::Element, visit),
                BodyLiteral::Cardinality(_, aggregate) => {
                    for (_, bound) in &$($mut)? aggregate.guards {
                        visit(Part::Term(bound));
                    }
                    for element in &$($mut)? aggregate.elements {
                        $conditional(element, Place::Element, visit);
                    }
                }
                BodyLiteral::Aggregate(_, _, aggregate) => {
                    for (_, bound) in &$($mut)? aggregate.guards {
                        visit(Part::Term(bound));
                    }
                    for element in &$($mut)? aggregate.elements {
                        for term in &$($mut)? element.tuple {
                            visit(Part::Term(term));
                        }
                        for literal in &$($mut)? element.condition {
                            visit(Part::Literal(literal, Place::Element));
                        }
                    }
                }
            }
        }

        fn $conditional(
            element: &$($mut)? ConditionalLiteral,
            place: Place,
            visit: &mut impl FnMut(Part<&$($mut)? Literal, &$($mut)? Atom, &$($mut)? Term>),
        ) {
            visit(Part::Literal(&$($mut)? element.literal, place));
            for literal in &$($mut)? element.condition {
                visit(Part::Literal(literal, Place::Element));
            }
        }

        fn $formula(
            formula: &$($mut)? Formula,
            visit: &mut impl FnMut(Part<&$($mut)? Literal, &$($mut)? Atom, &$($mut)? Term>),
        ) {
            let operands = match formula {
                Formula::Atom(atom) => return visit(Part::Atom(atom)),
                Formula::Not(inner) => std::slice::$slice(&$($mut)? **inner),
                Formula::And(operands) | Formula::Or(operands) => operands,
                Formula::Implies(pair) | Formula::Equivalent(pair) => &$($mut)? pair[..],
                Formula::Boolean(_) => return,
            };
            operands.into_iter().for_each(|operand| $formula(operand, visit));
        }

        /// Visits the outermost terms of a literal.
        pub fn $literal_terms(
            literal: &$($mut)? Literal,
            visit: &mut impl FnMut(&$($mut)? Term),
        ) {
            match &$($mut)? literal.kind {
                LiteralKind::Atom(atom) => $atom_terms(atom, visit),
                LiteralKind::Comparison(first, links) => {
                    visit(first);
                    links.into_iter().for_each(|(_, term)| visit(term));
                }
                LiteralKind::Boolean(_) => {}
            }
        }

        /// Visits the arguments of an atom.
        pub fn $atom_terms(atom: &$($mut)? Atom, visit: &mut impl FnMut(&$($mut)? Term)) {
            let pooled = (&$($mut)? atom.alternatives).into_iter().flatten();
            (&$($mut)? atom.arguments).into_iter().chain(pooled).for_each(visit);
        }

        /// Visits the outermost terms of a statement.
        pub fn $terms(
            kind: &$($mut)? StatementKind,
            visit: &mut impl FnMut(&$($mut)? Term),
        ) {
            $statement(kind, &mut |part| match part {
                Part::Literal(literal, _) => $literal_terms(literal, visit),
                Part::Atom(atom) => $atom_terms(atom, visit),
                Part::Term(term) => visit(term),
            });
        }
    };
}

walks! {
    [] from_ref head body parts head_parts conjunct_parts conditional_parts formula_parts
    literal_terms atom_terms terms
}
walks! {
    [mut] from_mut head_mut body_mut parts_mut head_parts_mut conjunct_parts_mut
    conditional_parts_mut formula_parts_mut literal_terms_mut atom_terms_mut terms_mut
}

/// Visits a term and all terms within it, outermost first.
pub fn subterms<'a>(term: &'a Term, visit: &mut impl FnMut(&'a Term)) {
    visit(term);
    term.children().iter().for_each(|child| subterms(child, visit));
}

/// Whether a term or one within it passes a test.
pub fn any_subterm(term: &Term, test: &impl Fn(&TermKind) -> bool) -> bool {
    test(&term.kind) || term.children().iter().any(|child| any_subterm(child, test))
}

/// Visits each occurrence of a named variable.
pub fn variables(term: &Term, visit: &mut impl FnMut(Name, Span)) {
    subterms(term, &mut |inner| {
        if let TermKind::Variable(name) = inner.kind {
            visit(name, inner.span);
        }
    });
}
