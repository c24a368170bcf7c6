//! A compiled program, and which of its literals the theories read.

use acsolver_ir::ground::{Atom, Literal};
use acsolver_ir::hybrid;

/// A program that is ready to be solved.
#[doc(hidden)]
pub struct Problem {
    /// What the grounder made, without its ground part.
    pub hybrid: hybrid::Program,
    pub compiled: acsolver_clp::Compiled,
    /// The atoms that join the conditions of a shown term, with each of those.
    pub merged: Vec<(Atom, Literal)>,
}

/// How a theory reads a literal. Either way, the literal can rule out a model only by being true.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reading {
    /// It guards a linear constraint, which a store can hold in its place.
    Guard,
    /// No single constraint stands for it, so a store must keep its truth.
    Opaque,
}

impl Problem {
    /// Whether helper atoms may vary while the regular atoms stay the same.
    pub(crate) fn is_hybrid(&self) -> bool {
        let program = self.compiled.program();
        !(program.domains.is_empty()
            && program.implications.is_empty()
            && program.globals.is_empty()
            && self.hybrid.conditions.is_empty())
    }

    /// Every literal that bears on the models other than through the rules.
    ///
    /// Translation, abduction and stores all rely on this list: a new theory must be entered here.
    pub(crate) fn theory_literals(&self) -> impl Iterator<Item = (Literal, Reading)> {
        let program = self.compiled.program();
        let guards = program.implications.iter().map(|one| (one.guard, Reading::Guard));
        let of_globals = (program.globals.iter())
            .flat_map(|global| global.tasks.iter().map(|task| task.present).chain([global.guard]));
        let of_edges = program.ground.edges.iter().map(|edge| edge.condition);
        let refined = self.compiled.refiner().into_iter().flat_map(|refiner| refiner.literals());
        let others = of_globals.chain(of_edges).chain(refined.flat_map(|it| [it, !it]));
        guards.chain(others.map(|literal| (literal, Reading::Opaque)))
    }

    /// For each atom, whether it is regular or a selector, and so no helper.
    pub(crate) fn own_atoms(&self) -> Vec<bool> {
        let mut own = vec![false; self.compiled.program().ground.atom_count()];
        let selectors = self.hybrid.cr_rules.iter().map(|rule| &rule.selector);
        for atom in self.hybrid.regular.iter().chain(selectors).chain([&Atom::TRUE]) {
            own[atom.index()] = true;
        }
        own
    }
}
