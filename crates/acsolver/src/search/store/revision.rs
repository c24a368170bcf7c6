//! The truth of all atoms under other values of a store.

use acsolver_ir::Number;
use acsolver_ir::ground::{Atom, Head, Literal};
use acsolver_ir::linear::Constraint;

use super::justification::{Justification, holds};

/// Lets the free atoms that are not needed follow the values, and derives the rest from them.
pub(super) fn revise(justification: &Justification<'_>, values: &[Number]) -> Vec<bool> {
    let slack = justification.slack;
    let mut truth = justification.model.clone();
    let mut open = Vec::new();
    for atom in (0..truth.len()).map(Atom::from_index).filter(|&atom| !justification.stays(atom)) {
        let met = |demands: &[&Constraint]| demands.iter().all(|demand| demand.holds(values));
        match slack.free.get(&atom) {
            Some(demands) if demands.if_true.is_empty() => {
                truth[atom.index()] = !met(&demands.if_false);
            }
            Some(demands) => truth[atom.index()] = met(&demands.if_true),
            None => open.push(atom),
        }
    }
    // Helper atoms are stratified, so each least model of a reduct settles one more stratum.
    for _ in 0..=open.len() {
        let assumed = truth.clone();
        open.iter().for_each(|atom| truth[atom.index()] = false);
        let is_derived = |atom: &Atom, truth: &[bool]| {
            let is_true = |literal: Literal| match literal.is_negative() {
                true => !assumed[literal.atom().index()],
                false => truth[literal.atom().index()],
            };
            let mut rules = slack.rules.get(atom).into_iter().flatten();
            rules.any(|rule| matches!(rule.head, Head::Disjunction(_)) && holds(rule.body, is_true))
        };
        let mut growing = true;
        while std::mem::take(&mut growing) {
            for atom in &open {
                if !truth[atom.index()] && is_derived(atom, &truth) {
                    (truth[atom.index()], growing) = (true, true);
                }
            }
        }
        if truth == assumed {
            break;
        }
    }
    truth
}
