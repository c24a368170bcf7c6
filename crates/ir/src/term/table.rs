//! A hash table of ids whose keys live elsewhere.
//!
//! Interning is bound by cache misses. An entry holds its hash, so a lookup reads a key only if
//! it is all but certainly the right one, and growing reads none. The high bits of the hash pick
//! the place, so growing also writes in order.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

/// A hash, which is odd, and an id. A free place has the hash 0.
type Entry = (u32, u32);

#[derive(Clone, Debug)]
pub(super) struct Table {
    entries: Vec<Entry>,
    len: usize,
}

impl Default for Table {
    fn default() -> Self {
        Self { entries: vec![(0, 0); 64], len: 0 }
    }
}

#[inline]
pub(super) fn hash(key: impl Hash) -> u32 {
    (FxBuildHasher.hash_one(key).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32 | 1
}

impl Table {
    /// The id with this hash that passes the test, or else the place for it.
    #[inline]
    pub(super) fn find(&self, hash: u32, is_wanted: impl Fn(u32) -> bool) -> Result<u32, usize> {
        let mut place = ((u64::from(hash) * self.entries.len() as u64) >> 32) as usize;
        loop {
            match self.entries[place] {
                (0, _) => return Err(place),
                (known, id) if known == hash && is_wanted(id) => return Ok(id),
                _ => place = (place + 1) & (self.entries.len() - 1),
            }
        }
    }

    /// Fills the place that [`Self::find`] just gave.
    #[inline]
    pub(super) fn insert(&mut self, place: usize, hash: u32, id: u32) {
        self.entries[place] = (hash, id);
        self.len += 1;
        if self.len > self.entries.len() / 4 * 3 {
            self.grow();
        }
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![(0, 0); self.entries.len() * 2];
        for (hash, id) in std::mem::replace(&mut self.entries, larger) {
            if hash != 0
                && let Err(place) = self.find(hash, |_| false)
            {
                self.entries[place] = (hash, id);
            }
        }
    }
}
