//! Warnings about what is legal, but probably not what was meant.

mod ill_sorted;
mod sorts;

use acsolver_ir::{Diagnostic, Name, Signature, Terms};
use acsolver_parser::ast::visit::Part;
use acsolver_parser::ast::{
    self, BinaryOperator, PredicateKind, StatementKind, Term, TermKind, visit,
};
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use self::ill_sorted::IllSorted;
pub(super) use self::sorts::ground_quantities;
use super::output::Output;
use super::syntax::{self, ElementRef, Variables};
use super::variables::{Scope, Source};
use super::vocabulary::{Class, Vocabulary};
use crate::binding::Tree;

/// Warns of variables that range over the rationals for want of a sort, where that shows.
pub(super) fn unsorted_variables(
    kind: &StatementKind,
    globals: &Variables,
    scope: &Scope,
    vocabulary: &Vocabulary,
    output: &mut Output<'_>,
) {
    let mut sorted = scope.constraint.values().filter(|variable| !variable.unsorted);
    let integers = sorted.all(|variable| vocabulary.sorts.is_integer(variable.sort));
    for &(name, span) in &globals.list {
        let Some(variable) = scope.constraint.get(&name).filter(|v| v.unsorted) else { continue };
        let (mut occurrences, mut scaled, mut decimal) = (0, false, false);
        visit::terms(kind, &mut |term| {
            visit::subterms(term, &mut |term| {
                occurrences += usize::from(syntax::as_variable(term) == Some(name));
                decimal |= matches!(term.kind, TermKind::Decimal(_));
                if let TermKind::Binary(operator, pair) = &term.kind
                    && syntax::mentions(term, |other| other == name)
                {
                    scaled |= *operator == BinaryOperator::Divide
                        || *operator == BinaryOperator::Multiply
                            && variable.is_free()
                            && pair.iter().any(|side| syntax::as_variable(side) == Some(name));
                }
            });
        });
        let text = syntax::variable_text(name, output.terms);
        let scaled = scaled && integers && !decimal;
        let lonely = occurrences == 1
            && variable.is_free()
            && !matches!(kind, StatementKind::NumberedQuestion(..));
        let (message, help) = if lonely && !scaled {
            let message =
                format!("`{text}` occurs only once, and so stands for any rational number");
            (message, "bind it by another literal, or check its spelling".to_owned())
        } else if scaled {
            let message = format!("`{text}` has no sort, and so ranges over the rationals");
            (message, format!("add `int({text})` to the body, or `real({text})` if that is meant"))
        } else {
            continue;
        };
        output.warn(Diagnostic::warning(span, message).with_help(help));
    }
}

/// Warns where a mixed atom in an element seems to fix a variable that its declaration made global.
pub(super) fn declared_global(
    element: &ElementRef<'_>,
    scope: &Scope,
    vocabulary: &Vocabulary,
    output: &mut Output<'_>,
) {
    for atom in element.condition.iter().filter_map(syntax::as_positive_atom) {
        let Class::Mixed(index) = vocabulary.class(atom.signature()) else { continue };
        for (argument, _) in vocabulary.declarations[index].constraint(atom) {
            if let Some(name) = syntax::as_variable(argument)
                && let Some(variable) = scope.constraint.get(&name)
                && matches!(variable.source, Source::Free)
                && let [declaration, ..] = vocabulary.domain(name)
            {
                let text = output.terms.text(name);
                let message =
                    format!("`{text}` is a declared variable, so all elements share one value");
                let warning = Diagnostic::warning(argument.span, message)
                    .with_related(declaration.span, "this adds its sort to the body of the rule")
                    .with_help("for a value in each element, use a variable that is not declared");
                output.warn(warning);
            }
        }
    }
}

/// Warns of names that are declared with another arity, and of defined predicates without rules.
pub(super) fn predicates(program: &ast::Program, vocabulary: &Vocabulary, output: &mut Output<'_>) {
    let by_name: FxHashMap<Name, _> = vocabulary.declarations.iter().map(|d| (d.name, d)).collect();
    if by_name.is_empty() {
        return;
    }
    let (mut uses, mut derived) = (Vec::new(), FxHashSet::default());
    let mut seen = FxHashSet::default();
    let mut note = |predicate: Signature, span| {
        if by_name.contains_key(&predicate.name) && seen.insert(predicate) {
            uses.push((predicate, span));
        }
    };
    for statement in &program.statements {
        syntax::atoms(&statement.kind, &mut |atom| note(atom.signature(), atom.span));
        syntax::derived_atoms(&statement.kind, &mut |atom| _ = derived.insert(atom.signature()));
    }
    for (predicate, _, span) in program.facts.iter() {
        note(predicate, span);
        derived.insert(predicate);
    }
    let is_sort = |predicate: Signature| {
        vocabulary.sorts.constraint_sort(predicate).is_some()
            || vocabulary.regular_sorts.iter().any(|sort| syntax::unary(sort.name) == predicate)
    };
    for (predicate, span) in uses {
        let text = syntax::predicate_text(predicate, output.terms);
        let warning = match vocabulary.declaration(predicate) {
            None if !is_sort(predicate) => {
                let declaration = by_name[&predicate.name];
                let declared = syntax::predicate_text(declaration.signature(), output.terms);
                Diagnostic::warning(span, format!("`{text}` is not declared, but `{declared}` is"))
                    .with_related(declaration.span, "declared here")
                    .with_help(
                        "check the number of arguments: this is an unsorted regular predicate",
                    )
            }
            Some(d) if d.kind == PredicateKind::Defined && !derived.contains(&predicate) => {
                Diagnostic::warning(span, format!("defined predicate `{text}` has no rule"))
                    .with_help("it is false everywhere; check the spelling of its rules")
            }
            _ => continue,
        };
        output.warn(warning);
    }
}

/// Warns of a division of integer constants that truncates, where it meets a real sort.
pub(super) fn truncated_reals(
    kind: &StatementKind,
    scope: &Scope,
    vocabulary: &Vocabulary,
    output: &mut Output<'_>,
) {
    let is_real = |sort| !vocabulary.sorts.is_integer(sort);
    let is_real_variable =
        |name| scope.constraint.get(&name).is_some_and(|it| !it.unsorted && is_real(it.sort));
    let mut warnings = Vec::new();
    visit::parts(kind, &mut |part| {
        let Part::Literal(literal, _) = part else { return };
        // Each real argument has a sort atom by now.
        let meets_real = match vocabulary.class_of(literal) {
            Some(class) => matches!(class, Class::ConstraintSort(sort) if is_real(sort)),
            None => Variables::of_literal(literal).names().any(is_real_variable),
        };
        if meets_real {
            visit::literal_terms(literal, &mut |term| {
                visit::subterms(term, &mut |inner| {
                    warnings.extend(truncation(inner, output.terms))
                });
            });
        }
    });
    warnings.into_iter().for_each(|warning| output.warn(warning));
}

fn truncation(term: &Term, terms: &Terms) -> Option<Diagnostic> {
    let TermKind::Binary(BinaryOperator::Divide, pair) = &term.kind else { return None };
    let (divisor, dividend) = (pair[1].number(terms)?, pair[0].number(terms)?);
    let quotient = term.number(terms).filter(|quotient| quotient * &divisor != dividend)?;
    let message = format!("`{dividend}/{divisor}` divides integers, and is {quotient}");
    let help = format!("for the exact fraction, write a decimal point: `{dividend}.0/{divisor}`");
    Some(Diagnostic::warning(term.span, message).with_help(help))
}
