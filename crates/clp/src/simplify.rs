//! Removal of redundancy. Each substitution adds the bounds of a sort, and without this
//! they would keep equal cases apart.

use std::collections::BTreeSet;

use acsolver_ir::Interrupted;
use acsolver_ir::linear::{Linear, Relation, Variable};

use crate::arithmetic::LinearExt;
use crate::formula::{Dag, Flags, Formula, Node, Outcome, Substitution, Symbol};
use crate::parameters;
use crate::project::{is_lower, is_upper, solution};
use crate::satisfy::{sample, satisfiable};

/// A conjunction without the inequalities that follow from one other conjunct and the domains.
pub(crate) fn without_redundant_bounds(dag: &mut Dag, formula: Formula) -> Formula {
    if formula.is_negated() || !(2..=parameters::SIMPLIFIED_SIZE).contains(&dag.facts(formula).size)
    {
        return formula;
    }
    let mut conjuncts = dag.conjuncts(formula);
    let count = conjuncts.len();
    for index in (0..count).rev().filter(|_| count <= parameters::TRIMMED_CONJUNCTS) {
        let Some(atom) = dag.as_atom(conjuncts[index]) else { continue };
        let term = match atom.relation {
            Relation::LessEqual => dag.difference(&atom),
            Relation::GreaterEqual => dag.difference(&atom).negated(),
            _ => continue,
        };
        let mut others = conjuncts.iter().filter(|&&other| other != conjuncts[index]);
        if others.any(|&other| caps(dag, other, &term)) {
            conjuncts.remove(index);
        }
    }
    if conjuncts.len() == count { formula } else { dag.and(conjuncts) }
}

/// A small formula as a disjunction of conjunctions, none of which has a part to spare.
pub(crate) fn minimised(dag: &mut Dag, formula: Formula) -> Result<Formula, Interrupted> {
    if !(2..=parameters::SIMPLIFIED_SIZE).contains(&dag.facts(formula).size)
        || dag.has(formula, Flags::UNRESOLVED)
    {
        return Ok(formula);
    }
    let cubes = dag.attempt(parameters::MINIMISING_BUDGET, |dag| {
        let (mut cubes, mut pending) = (Vec::new(), vec![formula]);
        while let Some(next) = pending.pop() {
            let (choices, atoms): (Vec<_>, Vec<_>) =
                dag.conjuncts(next).iter().partition(|&&f| dag.is_disjunction(f));
            let cube = dag.and(atoms.iter().copied());
            if !satisfiable(dag, cube)? {
                continue;
            }
            let Some((&choice, others)) = choices.split_first() else {
                // Dropping an operand of a conjunction is dropping a case of its negation.
                let cube = without_fixed_roundings(dag, cube)?;
                let mut exceptions: Vec<_> =
                    dag.conjuncts(cube).iter().rev().map(|&atom| !atom).collect();
                drop_subsumed(dag, &mut exceptions)?;
                cubes.push(!dag.or(exceptions));
                continue;
            };
            for case in dag.disjuncts(choice) {
                pending.push(dag.and(others.iter().copied().chain([cube, case])));
            }
        }
        drop_subsumed(dag, &mut cubes)?;
        Ok(cubes)
    })?;
    let result = cubes.map_or(formula, |cubes| dag.or(cubes));
    Ok(if dag.facts(result).size <= 2 * dag.facts(formula).size { result } else { formula })
}

/// A satisfiable conjunction with its value in the place of each rounding that has only one.
fn without_fixed_roundings(dag: &mut Dag, mut cube: Formula) -> Outcome<Formula> {
    let (floors, locals) = (roundings(dag, cube), dag.facts(cube).locals.clone());
    if floors.is_empty() || dag.has(cube, Flags::ANSWER) {
        return Ok(cube);
    }
    let Some(values) = sample(dag, cube, &locals)? else { return Ok(cube) };
    let mut point =
        Substitution::new(dag, locals.iter().copied().zip(values.into_iter().map(Linear::from)));
    for floor in floors {
        let value = dag.substitute_term(&floor.into(), &mut point);
        let fixed = dag.relate(&floor.into(), Relation::Equal, &value);
        let other = dag.and([cube, !fixed]);
        if !satisfiable(dag, other)? {
            let rest = dag.substitute(cube, &mut Substitution::new(dag, [(floor, value)]));
            cube = dag.and([fixed, rest]);
        }
    }
    Ok(cube)
}

/// The roundings that stand directly in the atoms of a formula.
pub(crate) fn roundings(dag: &Dag, formula: Formula) -> BTreeSet<Variable> {
    let atoms = dag.leaves(formula, &|_| true).filter_map(|leaf| dag.as_atom(leaf));
    let symbols = atoms.flat_map(|atom| dag.form(atom.form).terms()).map(|term| term.0);
    symbols.filter(|&symbol| matches!(dag.symbol(symbol), Symbol::Floor(_))).collect()
}

/// Drops the cases that the others subsume.
pub(crate) fn drop_subsumed(dag: &mut Dag, cases: &mut Vec<Formula>) -> Outcome<()> {
    let mut index = 0;
    while index < cases.len() && cases.len() > 1 {
        let alone =
            dag.and(cases.iter().enumerate().map(|(other, case)| case.negated_if(other != index)));
        if satisfiable(dag, alone)? {
            index += 1;
        } else {
            cases.remove(index);
        }
    }
    Ok(())
}

/// Whether a formula plainly implies `term <= 0`.
fn caps(dag: &Dag, formula: Formula, term: &Linear) -> bool {
    if let Node::And(children) = dag.node(formula) {
        return match formula.is_negated() {
            true => children.iter().all(|&child| caps(dag, !child, term)),
            false => children.iter().any(|&child| caps(dag, child, term)),
        };
    }
    let Some(atom) = dag.as_atom(formula) else { return false };
    let (x, wanted) = &term.terms()[0];
    let factor = dag.form(atom.form).coefficient(*x) / wanted;
    let relation = if factor.is_negative() { atom.relation.mirrored() } else { atom.relation };
    if factor.is_zero() || is_lower(relation) || !is_upper(relation) && relation != Relation::Equal
    {
        return false;
    }
    let excess = term.minus(&dag.difference(&atom).divided(&factor));
    dag.range(&excess).high.is_some_and(|high| !high.is_positive())
}

/// A conjunction in which each local that it fixes stands in its equation only.
pub(crate) fn with_values_substituted(dag: &mut Dag, mut formula: Formula) -> Formula {
    let mut equations = Vec::new();
    loop {
        let conjuncts = dag.conjuncts(formula);
        let fixed = dag.facts(formula).locals.iter().find_map(|&x| {
            Some((x, solution(dag, x, &conjuncts).filter(|term| term.terms().is_empty())?))
        });
        let Some((x, value)) = fixed else {
            return dag.and(equations.into_iter().chain([formula]));
        };
        equations.push(dag.relate(&x.into(), Relation::Equal, &value));
        equations.push(dag.member(&value, &dag.domain(x)));
        formula = dag.substitute(formula, &mut Substitution::new(dag, [(x, value)]));
    }
}
