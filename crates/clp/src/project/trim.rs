//! Cheap removal of redundancy. Each substitution adds the bounds of a sort, and without this
//! they would keep equal cases apart.

use acsolver_ir::linear::{Linear, Relation};

use super::bounds::{is_lower, is_upper};
use crate::arithmetic::LinearExt;
use crate::formula::{Dag, Formula, Node, Substitution};

/// Larger conjunctions are left as they are.
const MOST_CONJUNCTS: usize = 12;
const MOST_LEAVES: u32 = 256;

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
