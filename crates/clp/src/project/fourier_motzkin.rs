//! Atoms read as bounds on one variable, and Fourier-Motzkin elimination from them.
//!
//! Some `x` lies between a set of lower and a set of upper bounds exactly if no lower bound exceeds
//! an upper one (Fourier, 1826; Motzkin, 1936). Where the Omega test (Pugh, 1991) needs a dark shadow
//! for integers, the bounds are rounded here, since terms may have roundings.

use acsolver_ir::Number;
use acsolver_ir::linear::{Linear, Relation, Variable};

use super::nested_symbols;
use crate::arithmetic::{DomainExt, LinearExt};
use crate::formula::{Atom, Dag, Facts, Formula, Outcome, Step};

/// An atom as `x relation term`, if `x` stands in it, and in none of its other symbols.
pub(crate) fn isolated(dag: &Dag, x: Variable, atom: &Atom) -> Option<(Relation, Linear)> {
    match nested_symbols(dag, x, dag.form(atom.form)).next() {
        None => solve_for(x, &dag.difference(atom), atom.relation),
        Some(_) => None,
    }
}

/// The least integer that satisfies a lower bound, or the greatest for an upper one.
pub(super) fn rounded(dag: &mut Dag, relation: Relation, bound: &Linear) -> Linear {
    match relation {
        Relation::GreaterEqual => dag.ceil(bound),
        Relation::Greater | Relation::NotEqual => dag.floor(bound).offset(&Number::ONE),
        Relation::LessEqual | Relation::Equal => dag.floor(bound),
        Relation::Less => dag.ceil(bound).offset(&Number::from(-1)),
    }
}

/// Eliminates `x` from a conjunction of inequalities. Rounding the bounds makes it exact for
/// integers too. `None` for any other formula.
pub(super) fn fourier_motzkin(
    dag: &mut Dag,
    x: Variable,
    formula: Formula,
) -> Outcome<Option<Formula>> {
    let domain = dag.domain(x);
    let [range] = domain.parts() else { return Ok(None) };
    let mut bounds = Vec::new();
    bounds.extend(range.low.clone().map(|low| (Relation::GreaterEqual, low.into())));
    bounds.extend(range.high.clone().map(|high| (Relation::LessEqual, high.into())));
    let (inner, mut parts): (Vec<_>, Vec<_>) =
        dag.conjuncts(formula).into_iter().partition(|&f| dag.mentions(f, x));
    for conjunct in inner {
        match dag.as_atom(conjunct).and_then(|atom| isolated(dag, x, &atom)) {
            None | Some((Relation::Equal | Relation::NotEqual, _)) => return Ok(None),
            Some(bound) => bounds.push(bound),
        }
    }
    let (mut lower, mut upper) = (Vec::new(), Vec::new());
    for (relation, term) in bounds {
        let bound = match dag.is_integer(x) {
            true => (false, rounded(dag, relation, &term)),
            false => (matches!(relation, Relation::Less | Relation::Greater), term),
        };
        if is_lower(relation) { &mut lower } else { &mut upper }.push(bound);
    }
    for (strict_low, low) in &lower {
        dag.spend(upper.len())?;
        for (strict_high, high) in &upper {
            let relation =
                if strict_low | strict_high { Relation::Less } else { Relation::LessEqual };
            parts.push(dag.relate(low, relation, high));
        }
    }
    Ok(Some(dag.and(parts)))
}

/// What a formula says of all `x` far enough down. Atoms in which `x` is rounded stay.
pub(crate) fn at_minus_infinity(dag: &mut Dag, x: Variable, formula: Formula) -> Outcome<Formula> {
    dag.rewrite(formula, &|facts: &Facts| facts.mentions(x), &mut |dag, leaf| {
        let bound = dag.as_atom(leaf).and_then(|atom| isolated(dag, x, &atom));
        let holds = |(relation, _): (Relation, _)| relation.holds(std::cmp::Ordering::Less);
        Ok(Step::Done(bound.map_or(leaf, |bound| holds(bound).into())))
    })
}

/// `term relation 0` as `x relation' term'`, unless the coefficient of `x` is 0.
pub(super) fn solve_for(
    x: Variable,
    term: &Linear,
    relation: Relation,
) -> Option<(Relation, Linear)> {
    let factor = term.coefficient(x);
    let relation = if factor.is_negative() { relation.mirrored() } else { relation };
    (!factor.is_zero()).then(|| (relation, term.without(x).divided(&-factor)))
}

pub(crate) fn is_lower(relation: Relation) -> bool {
    matches!(relation, Relation::Greater | Relation::GreaterEqual)
}

pub(crate) fn is_upper(relation: Relation) -> bool {
    is_lower(relation.mirrored())
}
