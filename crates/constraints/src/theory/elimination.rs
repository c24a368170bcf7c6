//! The slow twin of the simplex: Fourier-Motzkin elimination, for the feature `checked`.

use crate::parameters::MOST_ELIMINATED_ROWS;
use acsolver_ir::Number;
use acsolver_ir::linear::{Constraint, Linear, Relation};

/// Whether some inequalities surely have a rational solution.
pub(super) fn is_surely_feasible(constraints: impl Iterator<Item = Constraint>) -> bool {
    // Each row is a term that is at least 0, and whether it must be more.
    let row = |Constraint { linear, relation }| {
        let is_above = matches!(relation, Relation::Greater | Relation::GreaterEqual);
        let sign = Number::from(if is_above { 1 } else { -1 });
        (linear.scaled(&sign), matches!(relation, Relation::Greater | Relation::Less))
    };
    let mut rows: Vec<(Linear, bool)> = constraints.map(row).collect();
    while let Some(variable) = rows.iter().filter_map(|row| Some(row.0.terms().first()?.0)).min() {
        if rows.len() > MOST_ELIMINATED_ROWS {
            return false;
        }
        let factor = |term: &Linear| {
            term.terms().first().filter(|it| it.0 == variable).map(|it| it.1.clone())
        };
        let (bounding, mut rest): (Vec<_>, Vec<_>) =
            rows.into_iter().partition(|row| factor(&row.0).is_some());
        for (low, high) in
            bounding.iter().flat_map(|low| bounding.iter().map(move |high| (low, high)))
        {
            if let (Some(a), Some(b)) = (factor(&low.0), factor(&high.0))
                && a.is_positive()
                && b.is_negative()
            {
                rest.push((low.0.plus(&(a / -b), &high.0), low.1 || high.1));
            }
        }
        rows = rest;
    }
    rows.iter().all(|(term, is_strict)| {
        term.constant().is_positive() || term.constant().is_zero() && !is_strict
    })
}
