//! Atoms outside the cone of influence: they merely follow from the others, and no constraint or
//! choice reads them, even indirectly.
//!
//! They sit on top of a splitting set (Lifschitz and Turner, 1994) and are stratified, so each model
//! of the rest has exactly one extension to them. They get no variables, and are evaluated when a
//! model is asked about them.

use acsolver_ir::ground::{Atom, Body, Head, Literal, Program};
use acsolver_ir::{Interrupt, Interrupted};

use super::rules::Rules;

/// The rules of the unread atoms, each after those of the atoms that it reads.
#[derive(Default)]
pub(crate) struct Unread {
    pub(super) atoms: Vec<Atom>,
    rules: Program,
}

impl Unread {
    /// Peels off each atom with normal rules only, once no rule that is left reads it.
    pub(super) fn find(program: &Program, rules: &Rules<'_>, needed: &[Literal]) -> Self {
        let mut readers = vec![0u32; rules.atom_count()];
        let mut read = |atom: Atom| readers[atom.index()] += 1;
        for rule in program.rules() {
            rule.body.literals().iter().for_each(|literal| read(literal.atom()));
            if !matches!(rule.head, Head::Disjunction([_])) {
                rule.head.atoms().iter().copied().for_each(&mut read);
            }
        }
        let edges = program.edges.iter().map(|edge| edge.condition);
        let heuristics = program.heuristics.iter().flat_map(|h| [h.condition, h.atom.positive()]);
        edges.chain(heuristics).chain(needed.iter().copied()).for_each(|it| read(it.atom()));
        let is_free = |readers: &[u32], atom: usize| readers[atom] == 0 && !rules.is_fact[atom];
        let unread = (0..program.atom_count()).filter(|&atom| is_free(&readers, atom));
        let (mut atoms, mut next): (Vec<_>, _) = (unread.map(Atom::from_index).collect(), 0);
        while let Some(atom) = atoms.get(next).copied() {
            next += 1;
            for &rule in &rules.defining[atom.index()] {
                for literal in &rules.bodies[rule as usize] {
                    readers[literal.atom().index()] -= 1;
                    if is_free(&readers, literal.atom().index()) {
                        atoms.push(literal.atom());
                    }
                }
            }
        }
        let mut own = Program::default();
        for &atom in atoms.iter().rev() {
            for &rule in &rules.defining[atom.index()] {
                own.add_rule(Head::Disjunction(&[atom]), rules.body(rule as usize));
            }
        }
        Self { atoms, rules: own }
    }

    /// The truth of the unread atoms among so many atoms. `known` has that of the others.
    pub(crate) fn evaluate(
        &self,
        atom_count: usize,
        known: impl Fn(Literal) -> Option<bool>,
    ) -> Vec<bool> {
        let mut truth = vec![false; atom_count];
        for rule in self.rules.rules() {
            let holds = |literal: &Literal| {
                known(*literal).unwrap_or(truth[literal.atom().index()] != literal.is_negative())
            };
            let applies = match rule.body {
                Body::Conjunction(literals) => literals.iter().all(holds),
                Body::Weight { bound, literals, weights } => {
                    let terms = literals.iter().zip(weights).filter(|(literal, _)| holds(literal));
                    terms.map(|(_, weight)| weight).sum::<i64>() >= bound
                }
            };
            truth[rule.head.atoms()[0].index()] |= applies;
        }
        truth
    }
}

/// The atoms of a program that are outside the cone of influence of its constraints and of `needed`.
pub fn unread_atoms(
    program: &Program,
    needed: &[Literal],
    interrupt: &Interrupt,
) -> Result<Vec<Atom>, Interrupted> {
    Ok(Unread::find(program, &Rules::index(program, interrupt)?, needed).atoms)
}
