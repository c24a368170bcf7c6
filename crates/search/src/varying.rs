//! Which helper atoms may change while the regular part stays the same.

use acsolver_ir::ground::{Atom, Head};
use rustc_hash::FxHashMap;

use crate::Problem;

/// A set of atoms that holds every atom with a rule that reads one of them, unless it is pinned.
pub(crate) struct Varying(Vec<bool>);

impl Varying {
    /// The atoms whose truth may depend on values.
    pub(crate) fn with_values(problem: &Problem) -> Self {
        let pinned = own_atoms(problem);
        let mut sources = Vec::new();
        if problem.is_hybrid() {
            let program = problem.compiled.program();
            let choices =
                program.ground.rules().filter(|rule| matches!(rule.head, Head::Choice(_)));
            sources.extend(choices.flat_map(|rule| rule.head.atoms()));
            sources.retain(|atom: &Atom| !pinned[atom.index()]);
        }
        Self::spread(problem, sources, &pinned)
    }

    pub(crate) fn spread(problem: &Problem, mut sources: Vec<Atom>, pinned: &[bool]) -> Self {
        let mut varying = vec![false; pinned.len()];
        let mut readers = FxHashMap::<Atom, Vec<Atom>>::default();
        if !sources.is_empty() {
            for rule in problem.compiled.program().ground.rules() {
                for &head in rule.head.atoms().iter().filter(|head| !pinned[head.index()]) {
                    let read = rule.body.literals().iter().map(|literal| literal.atom());
                    for atom in read.filter(|atom| !pinned[atom.index()]) {
                        readers.entry(atom).or_default().push(head);
                    }
                }
            }
        }
        while let Some(atom) = sources.pop() {
            varying[atom.index()] = true;
            sources.extend(readers.remove(&atom).unwrap_or_default());
        }
        Self(varying)
    }

    pub(crate) fn contains(&self, atom: Atom) -> bool {
        self.0[atom.index()]
    }
}

/// For each atom, whether it is regular or a selector.
pub(crate) fn own_atoms(problem: &Problem) -> Vec<bool> {
    let mut own = vec![false; problem.compiled.program().ground.atom_count()];
    let selectors = problem.hybrid.cr_rules.iter().map(|rule| &rule.selector);
    for atom in problem.hybrid.regular.iter().chain(selectors).chain([&Atom::TRUE]) {
        own[atom.index()] = true;
    }
    own
}
