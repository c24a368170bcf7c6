//! Hash indexes on columns, and on places within compound terms.

use acsolver_ir::{Name, Signature, Term, Terms};

use super::directory::Directory;
use super::tuples::{self, Tuples};

/// Ends a chain of entries.
pub(crate) const END: u32 = u32::MAX;

/// What an index does with a place of a row.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    /// The term is part of the key.
    Key,
    Any,
    /// Only rows with this function here are indexed.
    Function(Name, bool, Box<[Shape]>),
}

impl Shape {
    fn keys(shapes: &[Self]) -> usize {
        let count = |shape: &Self| match shape {
            Self::Key => 1,
            Self::Any => 0,
            Self::Function(_, _, inner) => Self::keys(inner),
        };
        shapes.iter().map(count).sum()
    }

    /// Appends the key of a row, and tells whether the row has this shape.
    fn extract(shapes: &[Self], row: &[Term], terms: &Terms, key: &mut Vec<Term>) -> bool {
        shapes.iter().zip(row).all(|(shape, &term)| match shape {
            Self::Key => {
                key.push(term);
                true
            }
            Self::Any => true,
            Self::Function(name, negative, inner) => {
                terms.as_function(term).is_some_and(|(symbol, arguments)| {
                    (symbol.name, symbol.negative, arguments.len())
                        == (*name, *negative, inner.len())
                        && Self::extract(inner, arguments, terms, key)
                })
            }
        })
    }
}

/// A row in the chain of its key.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) row: u32,
    pub(crate) next: u32,
}

/// The rows of each key, chained in ascending order. It catches up with its relation when it is
/// probed, so an index that only served for an estimate costs nothing.
pub(crate) struct Index {
    shape: Box<[Shape]>,
    keys: Tuples,
    /// The first and last entry of each key.
    chains: Vec<(u32, u32)>,
    entries: Vec<Entry>,
    indexed: u32,
    /// The last estimate, and the size of the relation that it was made for.
    estimate: (f64, u32),
    /// How many plans chose to scan the relation instead.
    pub(crate) scans: u32,
}

impl Index {
    pub(crate) fn new(shape: Box<[Shape]>) -> Self {
        let keys = Tuples::new(Shape::keys(&shape));
        let (chains, entries) = (Vec::new(), Vec::new());
        Self { shape, keys, chains, entries, indexed: 0, estimate: (0.0, 0), scans: 0 }
    }

    /// The first entry of a key.
    #[inline]
    pub(super) fn probe(
        &mut self,
        key: &[Term],
        rows: &Tuples,
        directory: Option<&mut Directory>,
        terms: &Terms,
    ) -> u32 {
        if self.indexed < rows.len() {
            match directory.zip(self.symbol()) {
                Some((directory, place)) => {
                    let fresh = directory.rows(place, self.indexed, rows, terms);
                    self.catch_up(fresh.iter().copied(), rows, terms);
                }
                None => self.catch_up(self.indexed..rows.len(), rows, terms),
            }
        }
        self.keys.find(key).map_or(END, |key| self.chains[key as usize].0)
    }

    #[inline]
    pub(crate) fn entry(&self, entry: u32) -> Option<Entry> {
        self.entries.get(entry as usize).copied()
    }

    /// A column and the function symbol that all its rows have there.
    pub(super) fn symbol(&self) -> Option<(usize, Signature)> {
        self.shape.iter().enumerate().find_map(|(column, shape)| match *shape {
            Shape::Function(name, negative, ref inner) if !inner.is_empty() => {
                Some((column, Signature { name, arity: inner.len() as u32, negative }))
            }
            Shape::Key | Shape::Any | Shape::Function(..) => None,
        })
    }

    #[inline(never)]
    fn catch_up(&mut self, fresh: impl Iterator<Item = u32>, rows: &Tuples, terms: &Terms) {
        let mut key = Vec::new();
        for row in fresh {
            key.clear();
            if !Shape::extract(&self.shape, rows.get(row), terms, &mut key) {
                continue;
            }
            let entry = self.entries.len() as u32;
            self.entries.push(Entry { row, next: END });
            match self.keys.insert(&key) {
                (_, true) => self.chains.push((entry, entry)),
                (key, false) => {
                    let last = std::mem::replace(&mut self.chains[key as usize].1, entry);
                    self.entries[last as usize].next = entry;
                }
            }
        }
        self.indexed = rows.len();
    }

    /// How many rows share the key of a typical row.
    pub(crate) fn fanout(&mut self, rows: &Tuples, terms: &Terms) -> f64 {
        if rows.len() / 2 >= self.estimate.1 {
            self.estimate = (self.sample(rows, terms), rows.len());
        }
        self.estimate.0
    }

    /// Counts equal keys in a sample. Among twice the root of `n` rows, `2n` pairs can collide,
    /// which is enough to tell a fanout of 1 from one of 2.
    fn sample(&self, rows: &Tuples, terms: &Terms) -> f64 {
        let count = rows.len();
        let size = count.min(2 * count.isqrt() + 16);
        let (mut key, mut hashes) = (Vec::new(), Vec::with_capacity(size as usize));
        for draw in 0..u64::from(size) {
            // A prime stride draws no row twice.
            let row = draw * 2_654_435_761 % u64::from(count);
            key.clear();
            if Shape::extract(&self.shape, rows.get(row as u32), terms, &mut key) {
                hashes.push(tuples::hash(&key));
            }
        }
        if hashes.is_empty() {
            return f64::from(count) / f64::from(2 * size + 1);
        }
        hashes.sort_unstable();
        let pairs: usize = hashes.chunk_by(u64::eq).map(|run| run.len() * (run.len() - 1)).sum();
        1.0 + pairs as f64 / hashes.len() as f64 * f64::from(count) / f64::from(size)
    }
}
