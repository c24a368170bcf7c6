//! The value of an empty `#min` or `#max`, which is no number.
//!
//! In `M = #min { T : at(J,T), picked(J) }`, a variable without a sort ranges over the rationals.
//! Its one other value, `#sup`, gets a copy of the statement in which it is regular.

use acsolver_ir::{Diagnostic, Name};
use acsolver_parser::ast::AggregateFunction::{Max, Min};
use acsolver_parser::ast::{BodyLiteral, Sign, Statement, Term, TermKind, visit};

use super::analysis::Analysed;
use super::syntax;
use crate::parameters::MOST_EXTREMA;

/// A copy of the statement for each set of these aggregates that may be empty.
pub(super) fn empty_cases(analysed: &Analysed) -> Result<Vec<Statement>, Diagnostic> {
    let Analysed { statement, scope, .. } = analysed;
    let body = visit::body(&statement.kind).map_or(&[][..], Vec::as_slice);
    let mut extrema = Vec::new();
    for conjunct in body {
        let BodyLiteral::Aggregate(Sign::Positive, function @ (Min | Max), _) = *conjunct else {
            continue;
        };
        let empty =
            if function == Min { acsolver_ir::Term::SUPREMUM } else { acsolver_ir::Term::INFIMUM };
        let is_open = |name| {
            scope.constraint.get(&name).is_some_and(|it| it.unsorted && it.is_free())
                && !is_computed_with(name, body)
        };
        let targets = syntax::assigned(conjunct);
        for target in targets.filter(|term| syntax::as_variable(term).is_some_and(is_open)) {
            let value = Term { kind: TermKind::Ground(empty), span: target.span };
            extrema.push(BodyLiteral::Literal(syntax::equal(target.clone(), value)));
        }
    }
    if extrema.len() > MOST_EXTREMA {
        let message =
            format!("more than {MOST_EXTREMA} variables without a sort equal a `#min` or `#max`");
        return Err(Diagnostic::error(statement.span, message)
            .with_help("give them sorts, as in `real(M)`"));
    }
    let copy = |set: usize| {
        let chosen = extrema.iter().enumerate().filter(|(at, _)| set >> at & 1 == 1);
        let mut copy = statement.clone();
        let equations = chosen.map(|(_, equation)| equation);
        syntax::put_body(&mut copy.kind, body.iter().chain(equations).cloned().collect());
        copy
    };
    Ok((1..1 << extrema.len()).map(copy).collect())
}

/// Whether a variable is an operand, so that an instance exists only where it is a number.
fn is_computed_with(name: Name, body: &[BodyLiteral]) -> bool {
    let mut found = false;
    let mut look = |term: &Term| {
        visit::subterms(term, &mut |inner| {
            found |= matches!(inner.kind, TermKind::Binary(..) | TermKind::Unary(..))
                && inner.children().iter().any(|it| syntax::as_variable(it) == Some(name));
        });
    };
    for conjunct in body {
        syntax::guards(conjunct).iter().for_each(|(_, bound)| look(bound));
        if let Some(literal) = syntax::as_literal(conjunct) {
            visit::literal_terms(literal, &mut look);
        }
    }
    found
}
