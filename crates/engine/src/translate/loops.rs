//! Finds the atoms on positive loops, and the rules that can derive them.

use acsolver_ir::ground::{Atom, Body, Literal};
use acsolver_ir::{Graph, Interrupted};
use rustc_hash::FxHashMap;

use super::completion::Completion;
use crate::propagators::{Element, Loops, Support};
use crate::util::Table;

pub(super) fn find(completion: &mut Completion<'_>) -> Result<Loops, Interrupted> {
    let rules = completion.rules;
    let interrupt = completion.circuit.kernel.interrupt.clone();
    let graph = dependency_graph(completion)?;
    let components = Graph::strong_components(graph.len(), |node| &graph[node], &interrupt)?;
    drop(graph);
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
    let is_on_loop = |atom: &Atom| nodes[atom.index()].is_some();
    for rule in (0..rules.len()).filter(|&rule| rules.heads[rule].iter().any(is_on_loop)) {
        interrupt.check()?;
        heads.clear();
        heads.extend(rules.heads[rule].iter().filter(|atom| is_on_loop(atom)));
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
            let is_internal = |literal: &Literal| {
                !literal.is_negative() && component_of(&literal.atom()) == component
            };
            let is_recursive = rules.bodies[rule].iter().any(is_internal);
            let body = if is_recursive { rules.body(rule) } else { Body::Conjunction(&[]) };
            let elements = body.literals().iter().map(|&literal| {
                let atom = nodes[literal.atom().index()].filter(|_| is_internal(&literal));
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

/// An atom leads to the positive bodies of its rules. A rule that has several heads, or that reads
/// its own, has a node between them, after those of the atoms.
fn dependency_graph(completion: &mut Completion<'_>) -> Result<Table<u32>, Interrupted> {
    let rules = completion.rules;
    let positive = |rule: usize| {
        let literals = rules.bodies[rule].iter().filter(|literal| !literal.is_negative());
        literals.map(|literal| literal.atom().index() as u32)
    };
    let (mut graph, mut successors) = (Table::default(), Vec::new());
    let (mut nodes, mut between) = (FxHashMap::default(), Vec::new());
    for atom in (0..rules.atom_count()).map(Atom::from_index) {
        completion.circuit.kernel.interrupt.check()?;
        let is_false = completion.circuit.is_false(completion.known(atom.positive()));
        let defining = if is_false { &[] } else { &rules.defining[atom.index()] };
        for rule in defining.iter().map(|&rule| rule as usize) {
            let body = completion.body(rule, None);
            if completion.circuit.is_false(body) {
                continue;
            }
            if rules.heads[rule].len() == 1 && !rules.bodies[rule].contains(&atom.positive()) {
                successors.extend(positive(rule));
                continue;
            }
            successors.push(*nodes.entry(rule).or_insert_with(|| {
                between.push(rule);
                (rules.atom_count() + between.len() - 1) as u32
            }));
        }
        graph.push(successors.drain(..));
    }
    between.into_iter().for_each(|rule| _ = graph.push(positive(rule)));
    Ok(graph)
}
