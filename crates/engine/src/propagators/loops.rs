//! The part of a program that lies on positive loops.

use acsolver_ir::Interrupted;

use super::minimality::Minimality;
use super::unfounded::Unfounded;
use crate::util::Table;
use crate::{Lit, Solver};

/// A rule, as far as it derives atoms of one component.
#[derive(Clone, Copy)]
pub(crate) struct Support {
    /// The body holds, and no atom of a disjunctive head outside the component.
    pub(crate) lit: Lit,
    /// The bound of a weight body that depends on the component.
    pub(crate) bound: Option<i64>,
    pub(crate) is_choice: bool,
}

/// A literal of a body.
#[derive(Clone, Copy)]
pub(crate) struct Element {
    pub(crate) lit: Lit,
    /// Its atom, if it is positive and in the support's component.
    pub(crate) atom: Option<u32>,
    pub(crate) weight: i64,
}

/// Atoms and supports are numbered densely here.
#[derive(Default)]
pub(crate) struct Loops {
    pub(crate) atoms: Vec<Lit>,
    /// The strongly connected component of each atom.
    pub(crate) components: Vec<u32>,
    pub(crate) supports: Vec<Support>,
    /// The atoms that each support derives.
    pub(crate) heads: Table<u32>,
    /// For a support with a bound all of its body, and for any other the part in the component.
    pub(crate) elements: Table<Element>,
}

pub(crate) fn add_loops(loops: Loops, solver: &mut Solver) -> Result<(), Interrupted> {
    if loops.atoms.is_empty() {
        return Ok(());
    }
    let minimality = Minimality::new(&loops, &solver.kernel.interrupt)?;
    Unfounded::attach(loops, solver)?;
    if let Some(minimality) = minimality {
        solver.add_theory(minimality);
    }
    Ok(())
}
