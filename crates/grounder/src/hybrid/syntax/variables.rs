//! The variables of pieces of syntax, and the questions that the rewriting asks about their binding.

use acsolver_ir::linear::Relation;
use acsolver_ir::{Name, Span, Terms};
use acsolver_parser::ast::visit::{self, Part};
use acsolver_parser::ast::{BodyLiteral, Literal, Sign, StatementKind, Term, TermKind};
use rustc_hash::FxHashSet;

use super::{ElementRef, as_variable, guards, links};
use crate::binding::{self, Bounds, Match};

pub(in crate::hybrid) type Names = FxHashSet<Name>;

/// Variables in order of first appearance, each with that place.
#[derive(Clone, Default)]
pub(in crate::hybrid) struct Variables {
    pub(in crate::hybrid) list: Vec<(Name, Span)>,
    seen: Names,
}

impl Variables {
    pub(in crate::hybrid) fn of_term(term: &Term) -> Self {
        let mut variables = Self::default();
        variables.add_term(term);
        variables
    }

    pub(in crate::hybrid) fn of_literal(literal: &Literal) -> Self {
        let mut variables = Self::default();
        variables.add_literal(literal);
        variables
    }

    /// The variables that a statement shares among its elements; `front` has lost its body.
    pub(in crate::hybrid) fn global(front: &StatementKind, body: &[BodyLiteral]) -> Self {
        let mut variables = Self::default();
        match visit::head(front) {
            Some(head) => {
                if let StatementKind::CrRule(Some(name), ..) = front {
                    variables.add_term(name);
                }
                visit::global_head_terms(head, &mut |term| variables.add_term(term));
            }
            None => visit::terms(front, &mut |term| variables.add_term(term)),
        }
        for conjunct in body {
            if let BodyLiteral::Literal(literal) = conjunct {
                variables.add_literal(literal);
            }
            guards(conjunct).iter().for_each(|(_, bound)| variables.add_term(bound));
        }
        variables
    }

    /// The variables of the elements of an aggregate or a conditional literal.
    pub(in crate::hybrid) fn of_elements(conjunct: &BodyLiteral) -> Self {
        let mut variables = Self::default();
        visit::conjunct_parts(conjunct, &mut |part| {
            if let Part::Literal(literal, _) = part {
                variables.add_literal(literal);
            }
        });
        if let BodyLiteral::Aggregate(_, _, aggregate) = conjunct {
            let tuples = aggregate.elements.iter().flat_map(|element| &element.tuple);
            tuples.for_each(|term| variables.add_term(term));
        }
        variables
    }

    pub(in crate::hybrid) fn of_element(element: &ElementRef<'_>) -> Self {
        let mut variables = Self::default();
        element.tuple.iter().for_each(|term| variables.add_term(term));
        element.literals().for_each(|literal| variables.add_literal(literal));
        variables
    }

    pub(in crate::hybrid) fn add(&mut self, name: Name, span: Span) {
        if self.seen.insert(name) {
            self.list.push((name, span));
        }
    }

    pub(in crate::hybrid) fn add_term(&mut self, term: &Term) {
        visit::variables(term, &mut |name, span| self.add(name, span));
    }

    pub(in crate::hybrid) fn add_literal(&mut self, literal: &Literal) {
        visit::literal_terms(literal, &mut |term| self.add_term(term));
    }

    pub(in crate::hybrid) fn names(&self) -> impl Iterator<Item = Name> + '_ {
        self.list.iter().map(|&(name, _)| name)
    }

    pub(in crate::hybrid) fn contains(&self, name: Name) -> bool {
        self.seen.contains(&name)
    }
}

/// Whether a term mentions a variable that passes a test.
pub(in crate::hybrid) fn mentions(term: &Term, test: impl Fn(Name) -> bool) -> bool {
    visit::any_subterm(term, &|kind| matches!(kind, TermKind::Variable(name) if test(*name)))
}

pub(in crate::hybrid) fn is_bound(term: &Term, bound: &Names) -> bool {
    !mentions(term, |name| !bound.contains(&name))
}

/// Visits the variables that get a value when a term is matched, each with whether that takes
/// solving a linear equation.
pub(in crate::hybrid) fn matched(term: &Term, terms: &Terms, visit: &mut impl FnMut(Name, bool)) {
    binding::matching(term, terms, &mut |place| match place {
        Match::Takes(name) => visit(name, false),
        Match::Solves(name) => visit(name, true),
        Match::Compares(_) => {}
    });
}

/// The comparisons that a literal asserts. A negated chain is a disjunction, and asserts none.
fn asserted(literal: &Literal) -> impl Iterator<Item = (&Term, Relation, &Term)> {
    let (is_negated, is_chain) = (literal.sign == Sign::Not, links(literal).count() > 1);
    links(literal).filter(move |_| !(is_negated && is_chain)).map(move |(left, relation, right)| {
        (left, if is_negated { relation.negated() } else { relation }, right)
    })
}

/// The equations that a literal asserts, each in both directions.
pub(in crate::hybrid) fn equations(literal: &Literal) -> impl Iterator<Item = (&Term, &Term)> {
    asserted(literal)
        .filter(|&(_, relation, _)| relation == Relation::Equal)
        .flat_map(|(left, _, right)| [(left, right), (right, left)])
}

/// The ranges that comparisons confine their variables to, as plain grounding will find them.
pub(in crate::hybrid) fn bounds<'a>(
    literals: impl Iterator<Item = &'a Literal>,
    terms: &Terms,
) -> Bounds<Name> {
    let mut inequalities = Vec::new();
    for link in literals.flat_map(asserted) {
        binding::push_inequalities(link, terms, &mut inequalities);
    }
    Bounds::infer(inequalities.iter())
}

/// Whether a variable is written between two numbers, in literals that mention no other variable.
/// That makes it regular even where it could be a constraint variable.
pub(in crate::hybrid) fn is_bounded<'a>(
    name: Name,
    literals: impl Iterator<Item = &'a Literal>,
    terms: &Terms,
) -> bool {
    let is_alone = |literal: &&Literal| {
        literal.sign == Sign::Positive && Variables::of_literal(literal).names().eq([name])
    };
    let mut inequalities = Vec::new();
    for link @ (left, relation, right) in literals.filter(is_alone).flat_map(links) {
        if relation != Relation::Equal && [left, right].map(as_variable).contains(&Some(name)) {
            binding::push_inequalities(link, terms, &mut inequalities);
        }
    }
    Bounds::infer(inequalities.iter()).range(name).is_some()
}
