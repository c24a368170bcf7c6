//! The variables of pieces of syntax, and which of them matching and comparisons bind.

use acsolver_ir::linear::Relation;
use acsolver_ir::{Name, Span};
use acsolver_parser::ast::visit::{self, Part};
use acsolver_parser::ast::{
    BinaryOperator, BodyLiteral, Literal, Sign, StatementKind, Term, TermKind, UnaryOperator,
};
use rustc_hash::FxHashSet;

use super::{ElementRef, as_variable, guards, has_interval, is_variable_free, links};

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
pub(in crate::hybrid) fn matched(term: &Term, visit: &mut impl FnMut(Name, bool)) {
    if let TermKind::Variable(name) = term.kind {
        visit(name, false);
    } else if let TermKind::Function(_, arguments) = &term.kind {
        arguments.iter().for_each(|argument| matched(argument, visit));
    } else if let TermKind::Unary(UnaryOperator::Minus, inner) = &term.kind
        && matches!(inner.kind, TermKind::Function(..))
    {
        matched(inner, visit);
    } else {
        solved_for(term).into_iter().for_each(|name| visit(name, true));
    }
}

/// The variable of a term of the form `m*X + n`.
fn solved_for(term: &Term) -> Option<Name> {
    use BinaryOperator::{Add, Multiply, Subtract};
    if let TermKind::Unary(UnaryOperator::Minus, inner) = &term.kind {
        return solved_for(inner);
    }
    let TermKind::Binary(Add | Subtract | Multiply, pair) = &term.kind else {
        return as_variable(term);
    };
    let side = pair.iter().position(is_variable_free)?;
    solved_for(&pair[1 - side]).filter(|_| !has_interval(&pair[side]))
}

/// The equations that a literal asserts, each in both directions.
pub(in crate::hybrid) fn equations(literal: &Literal) -> impl Iterator<Item = (&Term, &Term)> {
    let single = links(literal).count() == 1;
    let asserted = move |relation| match literal.sign {
        Sign::Not => single && relation == Relation::NotEqual,
        Sign::Positive | Sign::NotNot => relation == Relation::Equal,
    };
    links(literal)
        .filter(move |&(_, relation, _)| asserted(relation))
        .flat_map(|(left, _, right)| [(left, right), (right, left)])
}

/// Whether comparisons that mention no other variable bound one on both sides by constants.
pub(in crate::hybrid) fn is_bounded<'a>(
    name: Name,
    literals: impl Iterator<Item = &'a Literal>,
) -> bool {
    let alone = |literal: &&Literal| {
        literal.sign == Sign::Positive && Variables::of_literal(literal).names().eq([name])
    };
    let (mut below, mut above) = (false, false);
    for (left, relation, right) in literals.filter(alone).flat_map(links) {
        for (side, relation, bound) in [(left, relation, right), (right, relation.mirrored(), left)]
        {
            if as_variable(side) == Some(name) && is_variable_free(bound) {
                below |= matches!(relation, Relation::Greater | Relation::GreaterEqual);
                above |= matches!(relation, Relation::Less | Relation::LessEqual);
            }
        }
    }
    below && above
}
