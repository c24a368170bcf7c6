//! Atoms whose only rule copies one literal, and that so need no variable.

use acsolver_ir::ground::{Atom, Body, Literal};

use super::rules::Rules;

/// For each atom, an equivalent literal whose atom stands for itself.
pub(super) struct Aliases(Vec<Literal>);

impl Aliases {
    pub(super) fn find(rules: &Rules<'_>) -> Self {
        let atoms = (0..rules.atom_count()).map(Atom::from_index);
        let mut aliases = Self(atoms.clone().map(Atom::positive).collect());
        let mut visited = vec![false; rules.atom_count()];
        let mut chain = Vec::new();
        for mut atom in atoms {
            while !std::mem::replace(&mut visited[atom.index()], true) {
                let Some(copied) = copied_literal(rules, atom) else { break };
                chain.push((atom, copied));
                atom = copied.atom();
            }
            // If the chain has run into itself, the atom at which it did stays as it is.
            for (alias, copied) in chain.drain(..).rev().filter(|&(alias, _)| alias != atom) {
                aliases.0[alias.index()] = aliases.resolve(copied);
            }
        }
        aliases
    }

    #[inline]
    pub(super) fn resolve(&self, literal: Literal) -> Literal {
        let target = self.0[literal.atom().index()];
        if literal.is_negative() { !target } else { target }
    }
}

fn copied_literal(rules: &Rules<'_>, atom: Atom) -> Option<Literal> {
    let &[rule] = &rules.defining[atom.index()] else { return None };
    match rules.body(rule as usize) {
        Body::Conjunction(&[only]) if rules.is_normal(rule as usize) => Some(only),
        _ => None,
    }
}
