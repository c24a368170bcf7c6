//! Sets of tuples of one length, numbered in the order of their insertion.

use std::hash::{Hash, Hasher};

use acsolver_ir::Term;

use crate::parameters::{CACHED_TABLE, PREFETCHED_TUPLES, SMALLEST_TABLE};

/// The tuples lie side by side. The hash table, probed linearly, takes four bytes an entry: the
/// low bits hold the tuple's number plus one, and the bits that leaves hold more of its hash, so
/// that a miss seldom reads a tuple.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tuples {
    arity: usize,
    len: u32,
    terms: Vec<Term>,
    table: Vec<u32>,
}

impl Tuples {
    pub(crate) fn new(arity: usize) -> Self {
        Self { arity, ..Self::default() }
    }

    #[inline]
    pub(crate) fn len(&self) -> u32 {
        self.len
    }

    /// Whether insertions are worth batching.
    #[inline]
    pub(crate) fn is_large(&self) -> bool {
        self.table.len() >= CACHED_TABLE
    }

    #[inline]
    pub(crate) fn get(&self, number: u32) -> &[Term] {
        &self.terms[number as usize * self.arity..][..self.arity]
    }

    #[inline]
    pub(crate) fn find(&self, tuple: &[Term]) -> Option<u32> {
        if self.len == 0 { None } else { self.probe(tuple, hash(tuple)).1 }
    }

    /// The number of a tuple, and whether it is new.
    #[inline]
    pub(crate) fn insert(&mut self, tuple: &[Term]) -> (u32, bool) {
        self.make_room();
        let hash = hash(tuple);
        match self.probe(tuple, hash) {
            (_, Some(number)) => (number, false),
            (place, None) => (self.append(tuple, hash, place), true),
        }
    }

    /// Brings the places of some tuples into the cache. The loads do not depend on each other,
    /// so their misses overlap, which those of one insertion after another do not.
    pub(crate) fn prefetch<'t>(&self, tuples: impl Iterator<Item = &'t [Term]>) {
        if self.is_large() {
            self.touch(&tuples.map(hash).collect::<smallvec::SmallVec<[_; PREFETCHED_TUPLES]>>());
        }
    }

    fn touch(&self, hashes: &[u64]) {
        let entries =
            hashes.iter().map(|hash| self.table[((hash >> 32) as u32 & self.mask()) as usize]);
        std::hint::black_box(entries.fold(0, |all, entry| all | entry));
    }

    /// Adds a tuple once more. From now on it is found under the new number.
    pub(crate) fn renew(&mut self, tuple: &[Term]) -> u32 {
        self.make_room();
        let hash = hash(tuple);
        self.append(tuple, hash, self.probe(tuple, hash).0)
    }

    /// Empties the set in time proportional to its size, and sets the length of its tuples.
    pub(crate) fn reset(&mut self, arity: usize) {
        let size = (self.len as usize * 4).next_power_of_two().max(SMALLEST_TABLE);
        self.table.truncate(size);
        self.table.fill(0);
        self.terms.clear();
        (self.arity, self.len) = (arity, 0);
    }

    #[inline]
    fn mask(&self) -> u32 {
        (self.table.len() - 1) as u32
    }

    #[inline]
    fn append(&mut self, tuple: &[Term], hash: u64, place: usize) -> u32 {
        debug_assert_eq!(tuple.len(), self.arity);
        self.terms.extend(tuple.iter().copied());
        self.len += 1;
        debug_assert!(self.len <= self.mask(), "a number fits below the bits of the hash");
        self.table[place] = hash as u32 & !self.mask() | self.len;
        self.len - 1
    }

    /// The place of a tuple in the table, or the free place where it belongs.
    #[inline]
    fn probe(&self, tuple: &[Term], hash: u64) -> (usize, Option<u32>) {
        let mask = self.mask();
        let mut place = (hash >> 32) as u32 & mask;
        loop {
            let entry = self.table[place as usize];
            if entry == 0 {
                return (place as usize, None);
            }
            if (entry ^ hash as u32) & !mask == 0 {
                let number = (entry & mask) - 1;
                if self.get(number).iter().zip(tuple).all(|(a, b)| a == b) {
                    return (place as usize, Some(number));
                }
            }
            place = (place + 1) & mask;
        }
    }

    #[inline]
    fn make_room(&mut self) {
        if self.len as usize >= self.table.len() / 8 * 5 {
            self.grow();
        }
    }

    #[cold]
    fn grow(&mut self) {
        // A small table takes longer steps, which saves most of its rehashing.
        let factor = if self.table.len() <= CACHED_TABLE / 4 { 4 } else { 2 };
        let size = (self.table.len() * factor).max(SMALLEST_TABLE);
        // The old table is not read again, so the two never take memory together.
        self.table = Vec::new();
        self.table = vec![0; size];
        let mask = self.mask();
        // Newest first, so that a renewed tuple is met before its older copy.
        let mut hashes = Vec::with_capacity(PREFETCHED_TUPLES.min(self.len as usize));
        for start in (0..self.len).step_by(PREFETCHED_TUPLES).rev() {
            let numbers = (start..self.len.min(start + PREFETCHED_TUPLES as u32)).rev();
            hashes.clear();
            hashes.extend(numbers.clone().map(|number| hash(self.get(number))));
            self.touch(&hashes);
            for (number, &hash) in numbers.zip(&hashes) {
                let mut place = (hash >> 32) as u32 & mask;
                while self.table[place as usize] != 0 {
                    place = (place + 1) & mask;
                }
                self.table[place as usize] = hash as u32 & !mask | (number + 1);
            }
        }
    }
}

#[inline]
pub(crate) fn hash(tuple: &[Term]) -> u64 {
    let mut hasher = Mixer(0);
    tuple.iter().for_each(|term| term.hash(&mut hasher));
    hasher.finish()
}

/// A multiplicative hash whose halves are both well mixed.
struct Mixer(u64);

const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

impl Hasher for Mixer {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u32(byte.into()));
    }

    #[inline]
    fn write_u32(&mut self, word: u32) {
        self.0 = (self.0 ^ u64::from(word)).wrapping_mul(MULTIPLIER).rotate_left(32);
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0.wrapping_mul(MULTIPLIER)
    }
}

#[cfg(test)]
mod tests {
    use acsolver_ir::Terms;

    use super::*;

    #[test]
    fn numbers_survive_growth_and_renewal() {
        let mut terms = Terms::default();
        let mut pair = |n: i64| [terms.integer(n % 50), terms.integer(n / 50)];
        let mut set = Tuples::new(2);
        assert_eq!(set.insert(&pair(0)), (0, true));
        assert_eq!(set.renew(&pair(0)), 1);
        for n in 1..5000 {
            assert_eq!(set.insert(&pair(n)), (n as u32 + 1, true));
        }
        for n in 0..5000 {
            assert_eq!(set.insert(&pair(n)), (n as u32 + 1, false));
        }
        assert_eq!(set.find(&pair(5000)), None);
        set.reset(0);
        assert_eq!([set.insert(&[]), set.insert(&[])], [(0, true), (0, false)]);
    }
}
