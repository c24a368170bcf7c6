//! Satisfiability, by a depth-first search over the cases of projection.
//!
//! Eliminating a variable gives a disjunction of cases. One satisfiable case is enough, so they are
//! tried one by one and never joined (as in Bjørner, 2010).

use acsolver_ir::Number;
use acsolver_ir::linear::{Interval, Linear, Variable};
use rustc_hash::FxHashSet;

use crate::arithmetic::DomainExt;
use crate::formula::{Dag, Facts, Flags, Formula, Node, Outcome, Stop, Substitution, deeper};
use crate::project::{cheapest_variable, elimination_cases, project};

/// Whether some values of all variables and literals make a formula true. It gives up on
/// recursive calls and on products.
pub(crate) fn satisfiable(dag: &mut Dag, formula: Formula) -> Outcome<bool> {
    let formula = localised(dag, formula)?;
    search(dag, formula, &mut FxHashSet::default())
}

/// The formula unfolded, with a fresh local for each value variable.
fn localised(dag: &mut Dag, formula: Formula) -> Outcome<Formula> {
    if dag.has(formula, Flags::RECURSIVE) {
        return Err(Stop::GaveUp);
    }
    let formula = dag.unfold_closed(formula)?;
    let variables = dag.inputs(formula, false).variables;
    let pairs: Vec<_> = variables.into_iter().map(|x| (x, dag.local_like(x).into())).collect();
    Ok(dag.substitute(formula, &mut Substitution::new(dag, pairs)))
}

fn search(dag: &mut Dag, formula: Formula, refuted: &mut FxHashSet<Formula>) -> Outcome<bool> {
    if let Some(value) = formula.as_constant() {
        return Ok(value);
    }
    if refuted.contains(&formula) {
        return Ok(false);
    }
    dag.spend(1)?;
    let (common, branches) = branches(dag, formula)?;
    for branch in branches {
        let branch = dag.and([common, branch]);
        if deeper(|| search(dag, branch, refuted))? {
            return Ok(true);
        }
    }
    refuted.insert(formula);
    Ok(false)
}

/// Simpler formulas with a common conjunct, of which one is satisfiable if this one is.
fn branches(dag: &mut Dag, formula: Formula) -> Outcome<(Formula, Vec<Formula>)> {
    if dag.is_disjunction(formula) {
        return Ok((Formula::TRUE, dag.disjuncts(formula)));
    }
    let mut conjuncts = dag.conjuncts(formula);
    let units: Vec<_> = conjuncts.iter().filter_map(|&f| dag.as_regular(f)).collect();
    if !units.is_empty() {
        let rest = dag.substitute(formula, &mut Substitution::default().assuming(units));
        return Ok((Formula::TRUE, vec![rest]));
    }
    let quantified = |f: &Formula| matches!(dag.node(*f), Node::Exists(..)) && !f.is_negated();
    if let Some(at) = conjuncts.iter().position(quantified)
        && let Node::Exists(variables, body) = dag.node(conjuncts.swap_remove(at)).clone()
    {
        return Ok((dag.and(conjuncts), vec![dag.renamed(&variables, body).1]));
    }
    let mut locals = dag.facts(formula).locals.to_vec();
    while let Some(x) = cheapest_variable(dag, locals.iter().copied(), &conjuncts) {
        let (inner, outer): (Vec<_>, Vec<_>) = conjuncts.iter().partition(|&&f| dag.mentions(f, x));
        match elimination_cases(dag, x, &inner)? {
            Some(cases) if !dag.has(formula, Flags::NONLINEAR) || are_simpler(dag, &cases) => {
                return Ok((dag.and(outer), cases));
            }
            _ => locals.retain(|&y| y != x),
        }
    }
    if let Some(&literal) = dag.inputs(formula, false).literals.first() {
        return Ok((
            Formula::TRUE,
            vec![dag.assume(formula, literal), dag.assume(formula, !literal)],
        ));
    }
    decide_quantifier(dag, formula).map(|result| (Formula::TRUE, vec![result]))
}

/// Whether a variable is gone from the cases, and has not merely been quantified.
fn are_simpler(dag: &Dag, cases: &[Formula]) -> bool {
    cases.iter().all(|&case| !dag.has(case, Flags::EXISTS))
}

/// Replaces the quantifiers without free variables by their truth.
fn decide_quantifier(dag: &mut Dag, formula: Formula) -> Outcome<Formula> {
    let relevant = |facts: &Facts| facts.has(Flags::EXISTS);
    let result = dag.rewrite(formula, &relevant, &mut |dag, leaf| {
        Ok(crate::formula::Step::Done(match dag.facts(leaf).is_ground() {
            true => Formula::from(satisfiable(dag, leaf.positive())?).negated_if(leaf.is_negated()),
            false => leaf,
        }))
    })?;
    if result == formula { Err(Stop::GaveUp) } else { Ok(result) }
}

/// Values of some locals for which a formula is satisfiable, near 0 for preference. For a rational it
/// tries only the neighbourhoods of the formula's bounds, so it may miss them.
pub(crate) fn sample(
    dag: &mut Dag,
    formula: Formula,
    wanted: &[Variable],
) -> Outcome<Option<Vec<Number>>> {
    let mut formula = localised(dag, formula)?;
    let mut values = Vec::new();
    for &x in wanted {
        let others: Vec<_> =
            dag.facts(formula).locals.iter().copied().filter(|&y| y != x).collect();
        let shadow = project(dag, &others, formula)?;
        let Some(value) = sample_one(dag, shadow, x)? else { return Ok(None) };
        formula = dag.assign(formula, x, Linear::from(value.clone()));
        values.push(value);
    }
    Ok(Some(values))
}

fn sample_one(dag: &mut Dag, formula: Formula, x: Variable) -> Outcome<Option<Number>> {
    let reaches = |dag: &mut Dag, low: &Number, high: &Number| {
        let window =
            dag.between(&x.into(), &Interval { low: Some(low.clone()), high: Some(high.clone()) });
        let inside = dag.and([formula, window]);
        satisfiable(dag, inside)
    };
    for value in sample_points(dag, x, &[formula]) {
        let instance = dag.assign(formula, x, value.clone().into());
        if satisfiable(dag, instance)? {
            return Ok(Some(value));
        }
    }
    if !dag.is_integer(x) || !satisfiable(dag, formula)? {
        return Ok(None);
    }
    let mut high = Number::from(16);
    while !reaches(dag, &-&high, &high)? {
        high *= Number::from(16);
    }
    let mut low = if reaches(dag, &Number::ZERO, &high)? { Number::ZERO } else { -&high };
    while low < high {
        let middle = ((&low + &high) / Number::from(2)).floor();
        if reaches(dag, &low, &middle)? { high = middle } else { low = middle + Number::ONE }
    }
    Ok(Some(low))
}

/// The values of a variable around 0, the ends of its domain and the bounds of some formulas,
/// by ascending magnitude.
pub(crate) fn sample_points(dag: &Dag, x: Variable, formulas: &[Formula]) -> Vec<Number> {
    let domain = dag.domain(x);
    let mut marks = vec![Number::ZERO];
    marks.extend(domain.parts().iter().flat_map(|part| part.low.iter().chain(&part.high).cloned()));
    for leaf in formulas.iter().flat_map(|&f| dag.inner_leaves(f, &|facts| facts.mentions(x))) {
        marks.extend(dag.as_atom(leaf).into_iter().flat_map(|atom| [-&atom.bound, atom.bound]));
    }
    marks.sort();
    marks.dedup();
    let middles = marks.windows(2).map(|pair| (&pair[0] + &pair[1]) / Number::from(2));
    let middles = middles.filter(|_| !domain.is_integer());
    let near = marks.iter().flat_map(|mark| (-2..=2).map(move |step| mark + Number::from(step)));
    let mut values: Vec<_> = near.chain(middles).filter(|value| domain.contains(value)).collect();
    values.sort_by_key(|value| (value.abs(), value.is_negative()));
    values.dedup();
    values
}
