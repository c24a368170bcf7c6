//! Sorts of numbers that are ground value by value, where `#csort` was probably forgotten.

use acsolver_ir::linear::Relation;
use acsolver_ir::{Diagnostic, Name, Span, Terms};
use acsolver_parser::ast::{
    PredicateKind, SortDefinition, Statement, StatementKind, Term, TermKind, visit,
};

use crate::hybrid::output::Output;
use crate::hybrid::syntax::{self, Names};
use crate::instantiation::evaluate;
use crate::parameters::{LARGE_MIXED_SORT, LARGE_SORT};

/// Warns of the sort of a mixed predicate's last argument if that is used as a quantity, and with
/// `any_large` of every large sort too.
pub(in crate::hybrid) fn ground_quantities(
    statements: &[Statement],
    any_large: bool,
    output: &mut Output<'_>,
) {
    let mut constraint: Names =
        ["int", "nat", "real"].iter().filter_map(|it| output.terms.find_name(it)).collect();
    let mut mixed = Vec::new();
    for statement in statements {
        if let StatementKind::ConstraintSort(sort)
        | StatementKind::Sort(sort, SortDefinition::Real(..)) = statement.kind
        {
            constraint.insert(sort.name);
        } else if let StatementKind::Declaration(PredicateKind::Mixed, predicate, sorts) =
            &statement.kind
        {
            mixed.push((predicate.name, sorts));
        }
    }
    mixed.retain(|(_, sorts)| !sorts.iter().any(|sort| constraint.contains(&sort.name)));
    for statement in statements.iter().filter(|_| any_large || !mixed.is_empty()) {
        let Some((name, size)) = integer_sort(statement, output.terms) else { continue };
        if size < LARGE_MIXED_SORT || constraint.contains(&name) {
            continue;
        }
        let value = mixed.iter().find_map(|&(predicate, sorts)| {
            let last = sorts.last().filter(|sort| sort.name == name)?;
            let is_quantity =
                statements.iter().any(|it| orders_last(&it.kind, predicate, sorts.len()));
            is_quantity.then_some((predicate, last.span))
        });
        if let Some((predicate, span)) = value {
            output.warn(valueless(predicate, name, span, output.terms));
        } else if any_large && size >= LARGE_SORT {
            output.warn(large(name, size, statement.span, output.terms));
        }
    }
}

fn valueless(predicate: Name, sort: Name, span: Span, terms: &Terms) -> Diagnostic {
    let (predicate, sort) = (terms.text(predicate), terms.text(sort));
    let message = format!(
        "`{sort}` is no constraint sort, so `{predicate}` may hold of many of its values, or of none"
    );
    Diagnostic::warning(span, message)
        .with_help(format!("for exactly one value, add `#csort({sort}).`"))
}

fn large(sort: Name, size: i64, span: Span, terms: &Terms) -> Diagnostic {
    let name = terms.text(sort);
    let message = format!("sort `{name}` has {size} values, and rules are ground for each");
    Diagnostic::warning(span, message).with_help(format!(
        "if these are quantities, `#csort({name}).` and `#mixed` predicates over it leave them to \
         the constraint solver"
    ))
}

/// Whether a statement compares the last argument of a predicate by size.
fn orders_last(kind: &StatementKind, predicate: Name, arity: usize) -> bool {
    let mut values = Names::default();
    syntax::atoms(kind, &mut |atom| {
        if (atom.name, atom.arguments.len()) == (predicate, arity) {
            values.extend(atom.arguments.last().and_then(syntax::as_variable));
        }
    });
    let literals = visit::body(kind).into_iter().flatten().filter_map(syntax::as_literal);
    literals.flat_map(syntax::links).any(|(left, relation, right)| {
        !matches!(relation, Relation::Equal | Relation::NotEqual)
            && [left, right].iter().any(|side| syntax::mentions(side, |it| values.contains(&it)))
    })
}

/// The unary predicate that a statement gives nothing but integers, and their number.
fn integer_sort(statement: &Statement, terms: &mut Terms) -> Option<(Name, i64)> {
    let (name, members) = match (&statement.kind, syntax::as_fact(&statement.kind)) {
        (StatementKind::Sort(sort, SortDefinition::Set(members)), _) => (sort.name, members),
        (_, Some(atom)) if atom.signature() == syntax::unary(atom.name) => {
            (atom.name, &atom.arguments)
        }
        _ => return None,
    };
    let size =
        members.iter().try_fold(0_i64, |sum, it| Some(sum.saturating_add(size(it, terms)?)))?;
    Some((name, size))
}

/// The number of integers that a term stands for.
fn size(member: &Term, terms: &mut Terms) -> Option<i64> {
    let mut value = |term| evaluate(term, &|_| None, terms).ok()?.and_then(|t| terms.as_integer(t));
    let TermKind::Interval(ends) = &member.kind else { return value(member).map(|_| 1) };
    Some(value(&ends[1])?.saturating_sub(value(&ends[0])?).saturating_add(1).max(0))
}
