//! Removal of redundancy. Each substitution adds the bounds of a sort, and without this
//! they would keep equal cases apart.

use std::collections::BTreeSet;

use acsolver_ir::Interrupted;
use acsolver_ir::linear::{Linear, Relation, Variable};

use super::bounds::{is_lower, is_upper};
use crate::arithmetic::LinearExt;
use crate::formula::{Dag, Flags, Formula, Node, Outcome, Substitution, Symbol};

/// Larger conjunctions are left as they are.
const MOST_CONJUNCTS: usize = 12;
const MOST_LEAVES: u32 = 256;
const MINIMISING_EFFORT: u64 = 15_000;

impl Dag {
    /// A conjunction without the inequalities that follow from one other conjunct and the domains.
    pub(crate) fn trimmed(&mut self, formula: Formula) -> Formula {
        if formula.is_negated() || !(2..=MOST_LEAVES).contains(&self.facts(formula).size) {
            return formula;
        }
        let mut conjuncts = self.conjuncts(formula);
        let count = conjuncts.len();
        for index in (0..count).rev().filter(|_| count <= MOST_CONJUNCTS) {
            let Some(atom) = self.as_atom(conjuncts[index]) else { continue };
            let term = match atom.relation {
                Relation::LessEqual => self.difference(&atom),
                Relation::GreaterEqual => self.difference(&atom).negated(),
                _ => continue,
            };
            let mut others = conjuncts.iter().filter(|&&other| other != conjuncts[index]);
            if others.any(|&other| self.caps(other, &term)) {
                conjuncts.remove(index);
            }
        }
        if conjuncts.len() == count { formula } else { self.and(conjuncts) }
    }

    /// A small formula as a disjunction of conjunctions, none of which has a part to spare.
    pub(crate) fn minimised(&mut self, formula: Formula) -> Result<Formula, Interrupted> {
        if !(2..=MOST_LEAVES).contains(&self.facts(formula).size)
            || self.has(formula, Flags::UNRESOLVED)
        {
            return Ok(formula);
        }
        let cubes = self.attempt(MINIMISING_EFFORT, |dag| {
            let (mut cubes, mut pending) = (Vec::new(), vec![formula]);
            while let Some(next) = pending.pop() {
                let (choices, atoms): (Vec<_>, Vec<_>) =
                    dag.conjuncts(next).iter().partition(|&&f| dag.is_disjunction(f));
                let cube = dag.and(atoms.iter().copied());
                if !dag.satisfiable(cube)? {
                    continue;
                }
                let Some((&choice, others)) = choices.split_first() else {
                    // Dropping an operand of a conjunction is dropping a case of its negation.
                    let cube = dag.without_fixed_roundings(cube)?;
                    let mut exceptions: Vec<_> =
                        dag.conjuncts(cube).iter().rev().map(|&atom| !atom).collect();
                    dag.drop_subsumed(&mut exceptions)?;
                    cubes.push(!dag.or(exceptions));
                    continue;
                };
                for case in dag.disjuncts(choice) {
                    pending.push(dag.and(others.iter().copied().chain([cube, case])));
                }
            }
            dag.drop_subsumed(&mut cubes)?;
            Ok(cubes)
        })?;
        let result = cubes.map_or(formula, |cubes| self.or(cubes));
        Ok(if self.facts(result).size <= 2 * self.facts(formula).size { result } else { formula })
    }

    /// A satisfiable conjunction with its value in the place of each rounding that has only one.
    fn without_fixed_roundings(&mut self, mut cube: Formula) -> Outcome<Formula> {
        let (floors, locals) = (self.roundings(cube), self.facts(cube).locals.clone());
        if floors.is_empty() || self.has(cube, Flags::ANSWER) {
            return Ok(cube);
        }
        let Some(values) = self.sample(cube, &locals)? else { return Ok(cube) };
        let mut point = Substitution::new(
            self,
            locals.iter().copied().zip(values.into_iter().map(Linear::from)),
        );
        for floor in floors {
            let value = self.substitute_term(&floor.into(), &mut point);
            let fixed = self.relate(&floor.into(), Relation::Equal, &value);
            let other = self.and([cube, !fixed]);
            if !self.satisfiable(other)? {
                let rest = self.substitute(cube, &mut Substitution::new(self, [(floor, value)]));
                cube = self.and([fixed, rest]);
            }
        }
        Ok(cube)
    }

    /// The roundings that stand directly in the atoms of a formula.
    pub(crate) fn roundings(&self, formula: Formula) -> BTreeSet<Variable> {
        let atoms = self.leaves(formula, &|_| true).filter_map(|leaf| self.as_atom(leaf));
        let symbols = atoms.flat_map(|atom| self.form(atom.form).terms()).map(|term| term.0);
        symbols.filter(|&symbol| matches!(self.symbol(symbol), Symbol::Floor(_))).collect()
    }

    /// Drops the cases that the others subsume.
    pub(crate) fn drop_subsumed(&mut self, cases: &mut Vec<Formula>) -> Outcome<()> {
        let mut index = 0;
        while index < cases.len() && cases.len() > 1 {
            let alone = self
                .and(cases.iter().enumerate().map(|(other, case)| case.negated_if(other != index)));
            if self.satisfiable(alone)? {
                index += 1;
            } else {
                cases.remove(index);
            }
        }
        Ok(())
    }

    /// Whether a formula plainly implies `term <= 0`.
    fn caps(&self, formula: Formula, term: &Linear) -> bool {
        if let Node::And(children) = self.node(formula) {
            return match formula.is_negated() {
                true => children.iter().all(|&child| self.caps(!child, term)),
                false => children.iter().any(|&child| self.caps(child, term)),
            };
        }
        let Some(atom) = self.as_atom(formula) else { return false };
        let (x, wanted) = &term.terms()[0];
        let factor = self.form(atom.form).coefficient(*x) / wanted;
        let relation = if factor.is_negative() { atom.relation.mirrored() } else { atom.relation };
        if factor.is_zero()
            || is_lower(relation)
            || !is_upper(relation) && relation != Relation::Equal
        {
            return false;
        }
        let excess = term.minus(&self.difference(&atom).divided(&factor));
        self.range(&excess).high.is_some_and(|high| !high.is_positive())
    }

    /// A conjunction in which each local that it fixes stands in its equation only.
    pub(crate) fn solved(&mut self, mut formula: Formula) -> Formula {
        let mut equations = Vec::new();
        loop {
            let conjuncts = self.conjuncts(formula);
            let fixed = self.facts(formula).locals.iter().find_map(|&x| {
                Some((x, self.solution(x, &conjuncts).filter(|term| term.terms().is_empty())?))
            });
            let Some((x, value)) = fixed else {
                return self.and(equations.into_iter().chain([formula]));
            };
            equations.push(self.relate(&x.into(), Relation::Equal, &value));
            equations.push(self.member(&value, &self.domain(x)));
            formula = self.substitute(formula, &mut Substitution::new(self, [(x, value)]));
        }
    }
}
