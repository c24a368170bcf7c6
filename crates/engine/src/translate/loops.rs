//! Finds the atoms on positive loops, and the rules that can derive them.

use acsolver_ir::Interrupted;
use acsolver_ir::ground::{Atom, Body};

use super::completion::Completion;
use crate::propagators::{Element, Loops, Support};
use crate::util::{Table, strong_components};

pub(super) fn find(completion: &mut Completion<'_>) -> Result<Loops, Interrupted> {
    let rules = completion.rules;
    let interrupt = completion.circuit.kernel.interrupt.clone();
    let components = strong_components(&dependency_graph(completion)?, &interrupt)?;
    let mut loops = Loops::default();
    let mut nodes = vec![None; rules.atom_count()];
    for (atom, node) in nodes.iter_mut().enumerate() {
        let component = components.of[atom];
        if components.sizes[component as usize] > 1 {
            *node = Some(loops.atoms.len() as u32);
            loops.atoms.push(completion.known(Atom::from_index(atom).positive()));
            loops.components.push(component);
        }
    }
    let component_of = |atom: &Atom| components.of[atom.index()];
    let mut heads = Vec::new();
    for rule in 0..rules.len() {
        interrupt.check()?;
        heads.clear();
        heads.extend(rules.heads[rule].iter().filter(|atom| nodes[atom.index()].is_some()));
        heads.sort_unstable_by_key(component_of);
        for group in heads.chunk_by(|first, second| component_of(first) == component_of(second)) {
            let (component, is_choice) = (component_of(&group[0]), rules.is_choice(rule));
            let lit = if is_choice || group.len() == 1 {
                completion.support(rule, group[0], None)
            } else {
                completion.body_without(rule, |atom| component_of(&atom) != component, None)
            };
            if completion.circuit.is_false(lit) {
                continue;
            }
            let is_recursive = components.of[rules.atom_count() + rule] == component;
            let body = if is_recursive { rules.body(rule) } else { Body::Conjunction(&[]) };
            let elements = body.literals().iter().map(|&literal| {
                let is_internal =
                    !literal.is_negative() && component_of(&literal.atom()) == component;
                let atom = nodes[literal.atom().index()].filter(|_| is_internal);
                Element { lit: completion.known(literal), atom, weight: 1 }
            });
            let bound = if let Body::Weight { bound, weights, .. } = body {
                let elements =
                    elements.zip(weights).map(|(element, &weight)| Element { weight, ..element });
                loops.elements.push(elements.filter(|element| element.weight > 0));
                Some(bound.max(0))
            } else {
                loops.elements.push(elements.filter(|element| element.atom.is_some()));
                None
            };
            loops.supports.push(Support { lit, bound, is_choice });
            loops.heads.push(group.iter().filter_map(|atom| nodes[atom.index()]));
        }
    }
    Ok(loops)
}

/// The atoms and then the rules. An atom leads to its rules, and a rule to its positive body.
fn dependency_graph(completion: &mut Completion<'_>) -> Result<Table<u32>, Interrupted> {
    let rules = completion.rules;
    let mut graph = Table::default();
    let mut is_used = vec![false; rules.len()];
    for atom in (0..rules.atom_count()).map(Atom::from_index) {
        completion.circuit.kernel.interrupt.check()?;
        let is_false = completion.circuit.is_false(completion.known(atom.positive()));
        let defining = if is_false { &[] } else { &rules.defining[atom.index()] };
        defining.iter().for_each(|&rule| is_used[rule as usize] = true);
        graph.push(defining.iter().map(|&rule| rules.atom_count() as u32 + rule));
    }
    for (rule, is_used) in is_used.into_iter().enumerate() {
        completion.circuit.kernel.interrupt.check()?;
        let body = is_used.then(|| completion.body(rule, None));
        let may_apply = body.is_some_and(|body| !completion.circuit.is_false(body));
        let positive =
            rules.bodies[rule].iter().filter(|literal| may_apply && !literal.is_negative());
        graph.push(positive.map(|literal| literal.atom().index() as u32));
    }
    Ok(graph)
}
