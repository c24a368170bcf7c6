//! Which helper atoms may change while the regular part stays the same.

use acsolver_ir::ground::Atom;
use rustc_hash::FxHashMap;

use crate::problem::Problem;

/// A set of atoms that holds every atom with a rule that reads one of them, unless it is fixed.
pub(crate) struct Varying(Vec<bool>);

impl Varying {
    /// The atoms whose truth may depend on values.
    pub(crate) fn with_values(problem: &Problem) -> Self {
        Self::spread(problem, problem.compiled.chosen_atoms().to_vec(), &problem.own_atoms())
    }

    pub(crate) fn spread(problem: &Problem, mut sources: Vec<Atom>, fixed: &[bool]) -> Self {
        let mut varying = vec![false; fixed.len()];
        let mut readers = FxHashMap::<Atom, Vec<Atom>>::default();
        if !sources.is_empty() {
            for rule in problem.compiled.program().ground.rules() {
                for &head in rule.head.atoms().iter().filter(|head| !fixed[head.index()]) {
                    let read = rule.body.literals().iter().map(|literal| literal.atom());
                    for atom in read.filter(|atom| !fixed[atom.index()]) {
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
