//! Elimination of a rational variable by virtual substitution (Loos and Weispfenning, 1993).
//!
//! If a formula holds anywhere, it holds far down, or at or just above a point where one of its
//! literals turns true.

use acsolver_ir::Number;
use acsolver_ir::linear::{Linear, Relation, Variable};

use super::fourier_motzkin::{at_minus_infinity, fourier_motzkin, is_lower, is_upper, isolated};
use super::{nested_symbols, project};
use crate::arithmetic::LinearExt;
use crate::formula::{Dag, Facts, Formula, Outcome, Step, Substitution, Symbol};

pub(super) fn rational_cases(
    dag: &mut Dag,
    x: Variable,
    formula: Formula,
) -> Outcome<Vec<Formula>> {
    let relevant = |facts: &Facts| facts.mentions(x);
    let atoms: Vec<_> = dag.leaves(formula, &relevant).filter_map(|f| dag.as_atom(f)).collect();
    if let Some(floor) =
        atoms.iter().find_map(|atom| nested_symbols(dag, x, dag.form(atom.form)).next())
    {
        return name_rounding(dag, x, floor, formula).map(|result| vec![result]);
    }
    if let Some(result) = fourier_motzkin(dag, x, formula)? {
        return Ok(vec![result]);
    }
    let bounds = atoms.iter().filter_map(|atom| isolated(dag, x, atom));
    let mut points: Vec<_> = bounds
        .filter(|(relation, _)| !is_upper(*relation))
        .map(|(relation, term)| (matches!(relation, Relation::Greater | Relation::NotEqual), term))
        .collect();
    let mut cases = Vec::new();
    match dag.symbol_range(x).low.clone() {
        Some(low) => points.push((false, low.into())),
        None => cases.push(at_minus_infinity(dag, x, formula)?),
    }
    points.sort();
    points.dedup();
    for (above, point) in points {
        dag.spend(1)?;
        cases.push(if above {
            just_above(dag, x, formula, &point)?
        } else {
            dag.assign(formula, x, point)
        });
    }
    Ok(cases)
}

/// Eliminates `x`, and then an integer variable that took the place of a rounding of it.
fn name_rounding(
    dag: &mut Dag,
    x: Variable,
    floor: Variable,
    formula: Formula,
) -> Outcome<Formula> {
    let Symbol::Floor(inner) = dag.symbol(floor).clone() else {
        unreachable!("an exposed variable stands in no other symbols than roundings")
    };
    let whole = dag.local_like(floor);
    let fraction = inner.minus(&whole.into());
    let parts = [
        dag.substitute(formula, &mut Substitution::new(dag, [(floor, whole.into())])),
        dag.compare(&fraction, Relation::GreaterEqual),
        dag.compare(&fraction.offset(&Number::from(-1)), Relation::Less),
    ];
    let named = dag.and(parts);
    let rest = project(dag, &[x], named)?;
    project(dag, &[whole], rest)
}

/// What a formula says of the values just above a point, which must lie in the domain.
fn just_above(dag: &mut Dag, x: Variable, formula: Formula, point: &Linear) -> Outcome<Formula> {
    let relevant = |facts: &Facts| facts.mentions(x);
    let mut parts = vec![dag.rewrite(formula, &relevant, &mut |dag, leaf| {
        let bound = dag.as_atom(leaf).and_then(|atom| isolated(dag, x, &atom));
        Ok(Step::Done(match bound.expect("a bound on an exposed variable") {
            (relation, low) if is_lower(relation) => {
                dag.relate(point, Relation::GreaterEqual, &low)
            }
            (relation, high) if is_upper(relation) => dag.relate(point, Relation::Less, &high),
            (relation, _) => (relation == Relation::NotEqual).into(),
        }))
    })?];
    let range = dag.symbol_range(x).clone();
    parts.extend(range.low.map(|low| dag.relate(point, Relation::GreaterEqual, &low.into())));
    parts.extend(range.high.map(|high| dag.relate(point, Relation::Less, &high.into())));
    Ok(dag.and(parts))
}
