//! Guarded bounds: all that the solvers see of the constraints.

use acsolver_engine::Lit;

use crate::forms::{Bound, Side};

/// Where an atom comes from, which says what it binds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Source {
    /// An end of a domain.
    Domain,
    /// An implication of the program.
    Program,
    /// Added by the caller.
    Added,
    /// Part of a refiner's lemma.
    Lemma,
    /// One side of a hole in a domain.
    Hole,
    /// One side of a split. It guides the search, and a model's values need not satisfy it.
    Branch,
    /// Like `Branch`, for the start of a task. Only the dive decides it.
    Dive,
    /// Part of a clause against an overload. The solution that a final check judges satisfies it.
    Order,
    /// Follows from the implications of the program.
    Implied,
}

impl Source {
    /// Whether a model's values must satisfy the atom, as they must their domains.
    pub(crate) fn binds(self) -> bool {
        matches!(self, Self::Program | Self::Added | Self::Lemma)
    }
}

/// The item that stands for an atom in a propagation.
#[derive(Clone, Copy)]
pub(crate) enum Place {
    Words(u32),
    Exact(u32),
    Nowhere,
}

pub(crate) struct Atom {
    pub(crate) guard: Lit,
    pub(crate) bound: Bound,
    pub(crate) source: Source,
    pub(crate) place: Place,
}

/// Lists of atoms, newest first, threaded through one array.
#[derive(Default)]
struct Chains {
    first: Vec<u32>,
    next: Vec<u32>,
}

const END: u32 = u32::MAX;

impl Chains {
    /// Puts the next atom on the list of a key, or on none.
    fn push(&mut self, key: Option<usize>) {
        let atom = self.next.len() as u32;
        self.next.push(key.map_or(END, |key| {
            if self.first.len() <= key {
                self.first.resize(key + 1, END);
            }
            std::mem::replace(&mut self.first[key], atom)
        }));
    }

    #[inline]
    fn get(&self, key: usize) -> impl Iterator<Item = u32> {
        let link = |atom: u32| (atom != END).then_some(atom);
        let first = self.first.get(key).copied().and_then(link);
        std::iter::successors(first, move |&atom| link(self.next[atom as usize]))
    }
}

#[derive(Default)]
pub(crate) struct Atoms {
    atoms: Vec<Atom>,
    by_guard: Chains,
    by_side: Chains,
}

impl Atoms {
    pub(crate) fn len(&self) -> usize {
        self.atoms.len()
    }

    /// Adds an atom and returns its index. Only with `listed` does [`on_side`](Self::on_side) give it.
    pub(crate) fn push(&mut self, atom: Atom, listed: bool) -> u32 {
        self.by_guard.push(Some(atom.guard.index()));
        self.by_side.push(listed.then_some(atom.bound.side.index()));
        self.atoms.push(atom);
        self.atoms.len() as u32 - 1
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Atom> + Clone {
        self.atoms.iter()
    }

    #[inline]
    pub(crate) fn guarded_by(&self, guard: Lit) -> impl Iterator<Item = &Atom> {
        self.by_guard.get(guard.index()).map(|atom| &self[atom])
    }

    #[inline]
    pub(crate) fn on_side(&self, side: Side) -> impl Iterator<Item = &Atom> {
        self.by_side.get(side.index()).map(|atom| &self[atom])
    }
}

impl std::ops::Index<u32> for Atoms {
    type Output = Atom;
    #[inline]
    fn index(&self, atom: u32) -> &Atom {
        &self.atoms[atom as usize]
    }
}
