//! The atoms that may hold, in one flat relation for each predicate.

mod directory;
mod index;
mod tuples;

use std::ops;

use acsolver_ir::ground::{Atom, Literal};
use acsolver_ir::{Signature, Span, Term, Terms};
use rustc_hash::FxHashMap;

use self::directory::Directory;
pub(crate) use self::index::{Index, Shape};
pub(crate) use self::tuples::Tuples;
use crate::hooks::{Hooks, Role};
use crate::parameters::DIRECTORY_INDEXES;

/// A predicate of a [`Store`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Predicate(pub(crate) u32);

/// The atoms of a predicate. Rows are only ever appended, so a range of them is a generation.
#[derive(Default)]
pub(crate) struct Relation {
    /// There is none for the grounder's own predicates.
    pub(crate) signature: Option<Signature>,
    /// There is none for the user's predicates.
    pub(crate) role: Option<Role>,
    /// The first statement that derives or declares it.
    pub(crate) defined_at: Option<Span>,
    pub(crate) rows: Tuples,
    /// The literal of each row. Rows beyond its end are facts, which so take no room.
    literals: Vec<Literal>,
    undecided: u32,
    pub(crate) indexes: Vec<Index>,
    /// There is one from [`DIRECTORY_INDEXES`] on.
    directory: Option<Box<Directory>>,
    /// Atoms that were negated before any rule derived them.
    pub(crate) awaited: Option<Box<Awaited>>,
}

pub(crate) struct Awaited {
    pub(crate) rows: Tuples,
    pub(crate) atoms: Vec<Atom>,
}

impl Relation {
    /// `TRUE` for a fact, and `FALSE` for a row whose rules all turned out to be blocked.
    #[inline]
    pub(crate) fn literal(&self, row: u32) -> Literal {
        self.literals.get(row as usize).copied().unwrap_or(Literal::TRUE)
    }

    #[inline]
    pub(crate) fn set_literal(&mut self, row: u32, literal: Literal) {
        debug_assert!(row < self.rows.len());
        let is_undecided = |literal: Literal| u32::from(literal.atom() != Atom::TRUE);
        self.undecided = self.undecided + is_undecided(literal) - is_undecided(self.literal(row));
        match self.literals.get_mut(row as usize) {
            Some(old) => *old = literal,
            None if literal == Literal::TRUE => {}
            None => {
                self.literals.resize(row as usize, Literal::TRUE);
                self.literals.push(literal);
            }
        }
    }

    #[inline]
    pub(crate) fn find(&self, arguments: &[Term]) -> Literal {
        self.rows.find(arguments).map_or(Literal::FALSE, |row| self.literal(row))
    }

    #[inline]
    pub(crate) fn awaited(&self, arguments: &[Term]) -> Option<Atom> {
        let awaited = self.awaited.as_ref()?;
        Some(awaited.atoms[awaited.rows.find(arguments)? as usize])
    }

    /// The first entry of a key in an index.
    #[inline]
    pub(crate) fn probe(&mut self, index: u32, key: &[Term], terms: &Terms) -> u32 {
        self.indexes[index as usize].probe(key, &self.rows, self.directory.as_deref_mut(), terms)
    }

    /// Whether an index takes less to build than the relation to scan.
    pub(crate) fn is_cheap(&self, index: u32) -> bool {
        self.directory.is_some() && self.indexes[index as usize].symbol().is_some()
    }

    /// Whether all of its atoms so far are facts.
    pub(crate) fn is_decided(&self) -> bool {
        self.undecided == 0
    }

    pub(crate) fn atoms(&self) -> impl Iterator<Item = (&[Term], Literal)> {
        let rows = (0..self.rows.len()).map(|row| (self.rows.get(row), self.literal(row)));
        rows.filter(|&(_, literal)| literal != Literal::FALSE)
    }

    /// The ground atoms of the rows that are not facts.
    pub(crate) fn undecided(&self) -> impl Iterator<Item = Atom> {
        self.literals.iter().map(|literal| literal.atom()).filter(|&atom| atom != Atom::TRUE)
    }
}

#[derive(Default)]
pub(crate) struct Store {
    relations: Vec<Relation>,
    predicates: FxHashMap<Signature, Predicate>,
    shapes: FxHashMap<(Predicate, Box<[Shape]>), u32>,
}

impl Store {
    pub(crate) fn predicate(&mut self, signature: Signature, hooks: &Hooks) -> Predicate {
        *self.predicates.entry(signature).or_insert_with(|| {
            self.relations.push(Relation {
                signature: Some(signature),
                role: hooks.role(signature),
                rows: Tuples::new(signature.arity as usize),
                ..Relation::default()
            });
            Predicate(self.relations.len() as u32 - 1)
        })
    }

    /// A new predicate without a name.
    pub(crate) fn auxiliary(&mut self, arity: usize, role: Role) -> Predicate {
        let rows = Tuples::new(arity);
        self.relations.push(Relation { role: Some(role), rows, ..Relation::default() });
        Predicate(self.relations.len() as u32 - 1)
    }

    pub(crate) fn relation(&self, signature: Signature) -> Option<&Relation> {
        self.predicates.get(&signature).map(|&predicate| &self[predicate])
    }

    /// The user's predicates.
    pub(crate) fn regular(&self) -> impl Iterator<Item = (Signature, &Relation)> {
        let regular = self.relations.iter().filter(|relation| relation.role.is_none());
        regular.filter_map(|relation| Some((relation.signature?, relation)))
    }

    /// The place in [`Relation::indexes`] of the index with this shape, which all rules share.
    pub(crate) fn index(&mut self, predicate: Predicate, shape: Box<[Shape]>) -> u32 {
        let Relation { indexes, directory, .. } = &mut self.relations[predicate.0 as usize];
        if indexes.len() >= DIRECTORY_INDEXES {
            directory.get_or_insert_default();
        }
        *self.shapes.entry((predicate, shape)).or_insert_with_key(|(_, shape)| {
            indexes.push(Index::new(shape.clone()));
            indexes.len() as u32 - 1
        })
    }

    /// The size of the largest relation.
    pub(crate) fn most_rows(&self) -> u32 {
        self.relations.iter().map(|relation| relation.rows.len()).max().unwrap_or(0)
    }

    /// Frees the indexes, once no join is left to run.
    pub(crate) fn drop_indexes(&mut self) {
        self.shapes = FxHashMap::default();
        self.relations.iter_mut().for_each(|it| (it.indexes, it.directory) = (Vec::new(), None));
    }
}

impl ops::Index<Predicate> for Store {
    type Output = Relation;

    #[inline]
    fn index(&self, predicate: Predicate) -> &Relation {
        &self.relations[predicate.0 as usize]
    }
}

impl ops::IndexMut<Predicate> for Store {
    #[inline]
    fn index_mut(&mut self, predicate: Predicate) -> &mut Relation {
        &mut self.relations[predicate.0 as usize]
    }
}
