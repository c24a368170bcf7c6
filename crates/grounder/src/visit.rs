//! Walks over the syntax tree, each in a shared and a mutable form.

use acsolver_ir::{Name, Span};
use acsolver_parser::ast::{
    Atom, BodyLiteral, ConditionalLiteral, Formula, Head, Literal, LiteralKind, SortDefinition,
    StatementKind, Term, TermKind,
};

/// Where a literal stands in its statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    /// Derived by a head.
    Head,
    /// A conjunct of the body.
    Body,
    /// In a condition, or within an aggregate or conditional literal of the body.
    Element,
}

/// A largest piece of a statement that is a literal, an atom or a term.
pub(crate) enum Part<L, A, T> {
    Literal(L, Place),
    /// An atom of a directive or a formula.
    Atom(A),
    /// A bound, a weight, a term of a tuple, or the like.
    Term(T),
}

macro_rules! walks {
    (
        [$($mut:tt)?] $slice:ident $children:ident $body:ident $statement:ident $head:ident
        $conjunct:ident $conditional:ident $formula:ident $literal_terms:ident $atom_terms:ident
        $terms:ident
    ) => {
        /// The immediate subterms.
        pub(crate) fn $children(term: &$($mut)? Term) -> &$($mut)? [Term] {
            match &$($mut)? term.kind {
                TermKind::Function(_, terms) | TermKind::Pool(terms) => terms,
                TermKind::Interval(pair) | TermKind::Binary(_, pair) => &$($mut)? pair[..],
                TermKind::Unary(_, inner) => std::slice::$slice(&$($mut)? **inner),
                _ => &$($mut)? [],
            }
        }

        /// The body, if the statement is of a kind that has one.
        pub(crate) fn $body(kind: &$($mut)? StatementKind) -> Option<&$($mut)? Vec<BodyLiteral>> {
            match kind {
                StatementKind::Rule(_, body)
                | StatementKind::CrRule(_, _, body)
                | StatementKind::Weak(_, body)
                | StatementKind::ShowTerm(_, body)
                | StatementKind::External(_, body, _)
                | StatementKind::ProjectAtom(_, body)
                | StatementKind::Edge(_, _, body)
                | StatementKind::Question(body) => Some(body),
                StatementKind::Heuristic(heuristic) => Some(&$($mut)? heuristic.body),
                _ => None,
            }
        }

        /// Visits the parts of a statement, with the body last.
        pub(crate) fn $statement(
            kind: &$($mut)? StatementKind,
            visit: &mut impl FnMut(Part<&$($mut)? Literal, &$($mut)? Atom, &$($mut)? Term>),
        ) {
            match &$($mut)? *kind {
                StatementKind::Rule(head, _) => $head(head, visit),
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
                _ => {}
            }
            $body(kind).into_iter().flatten().for_each(|conjunct| $conjunct(conjunct, visit));
        }

        /// Visits the parts of a head.
        pub(crate) fn $head(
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
                _ => {}
            }
        }

        /// Visits the parts of a conjunct of a body.
        pub(crate) fn $conjunct(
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
                _ => {}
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
                _ => return,
            };
            operands.into_iter().for_each(|operand| $formula(operand, visit));
        }

        /// Visits the outermost terms of a literal.
        pub(crate) fn $literal_terms(
            literal: &$($mut)? Literal,
            visit: &mut impl FnMut(&$($mut)? Term),
        ) {
            match &$($mut)? literal.kind {
                LiteralKind::Atom(atom) => $atom_terms(atom, visit),
                LiteralKind::Comparison(first, links) => {
                    visit(first);
                    links.into_iter().for_each(|(_, term)| visit(term));
                }
                _ => {}
            }
        }

        /// Visits the arguments of an atom.
        pub(crate) fn $atom_terms(atom: &$($mut)? Atom, visit: &mut impl FnMut(&$($mut)? Term)) {
            let pooled = (&$($mut)? atom.alternatives).into_iter().flatten();
            (&$($mut)? atom.arguments).into_iter().chain(pooled).for_each(visit);
        }

        /// Visits the outermost terms of a statement.
        pub(crate) fn $terms(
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
    [] from_ref children body parts head_parts conjunct_parts conditional_parts formula_parts
    literal_terms atom_terms terms
}
walks! {
    [mut] from_mut children_mut body_mut parts_mut head_parts_mut conjunct_parts_mut
    conditional_parts_mut formula_parts_mut literal_terms_mut atom_terms_mut terms_mut
}

/// Visits a term and all terms within it, outermost first.
pub(crate) fn subterms<'a>(term: &'a Term, visit: &mut impl FnMut(&'a Term)) {
    visit(term);
    children(term).iter().for_each(|child| subterms(child, visit));
}

/// Whether a term or one within it passes a test.
pub(crate) fn any_subterm(term: &Term, test: &impl Fn(&TermKind) -> bool) -> bool {
    test(&term.kind) || children(term).iter().any(|child| any_subterm(child, test))
}

/// Visits each occurrence of a named variable.
pub(crate) fn variables(term: &Term, visit: &mut impl FnMut(Name, Span)) {
    subterms(term, &mut |inner| {
        if let TermKind::Variable(name) = inner.kind {
            visit(name, inner.span);
        }
    });
}
