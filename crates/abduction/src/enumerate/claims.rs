//! The supports that some member has found. The first to claim one lists its answers.

use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::Mutex;

use crossbeam::utils::CachePadded;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxBuildHasher;

use super::team::lock;

const SHARDS: usize = 32;

/// The rules of all supports lie side by side, so a claim allocates nothing.
#[derive(Default)]
struct Shard {
    rules: Vec<u32>,
    /// The hash and the place of each support.
    index: HashTable<(u64, Range<usize>)>,
}

#[derive(Default)]
pub(super) struct Claims([CachePadded<Mutex<Shard>>; SHARDS]);

impl Claims {
    /// Claims an ascending support, and tells whether it was free.
    pub(super) fn claim(&self, support: &[usize]) -> bool {
        let hash = FxBuildHasher.hash_one(support);
        let Shard { rules, index } = &mut *lock(&self.0[(hash >> 32) as usize % SHARDS]);
        let own = support.iter().map(|&rule| rule as u32);
        let is_same =
            |(_, at): &(u64, Range<usize>)| rules[at.clone()].iter().copied().eq(own.clone());
        let Entry::Vacant(place) = index.entry(hash, is_same, |known| known.0) else {
            return false;
        };
        place.insert((hash, rules.len()..rules.len() + support.len()));
        rules.extend(own);
        true
    }
}
