//! The supports that some member has found. The first to claim one lists its answers.

use std::hash::BuildHasher;
use std::sync::Mutex;

use crossbeam::utils::CachePadded;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxBuildHasher;

use super::team::lock;

const SHARDS: usize = 32;

/// All supports lie side by side, each behind its length, so a claim allocates nothing.
#[derive(Default)]
struct Shard {
    words: Vec<u32>,
    /// The hash and the start of each support. Small entries save cache misses, the main cost.
    index: HashTable<(u32, u32)>,
}

#[derive(Default)]
pub(super) struct Claims([CachePadded<Mutex<Shard>>; SHARDS]);

impl Claims {
    /// Claims an ascending support, and tells whether it was free.
    pub(super) fn claim(&self, support: &[usize]) -> bool {
        let hash = FxBuildHasher.hash_one(support);
        let Shard { words, index } = &mut *lock(&self.0[(hash >> 32) as usize % SHARDS]);
        let (hash, spread) = (hash as u32, |hash: u32| FxBuildHasher.hash_one(hash));
        let own = [support.len()].into_iter().chain(support.iter().copied()).map(|it| it as u32);
        let is_same = |&(known, start): &(u32, u32)| {
            known == hash && own.clone().zip(&words[start as usize..]).all(|(a, &b)| a == b)
        };
        let Entry::Vacant(place) = index.entry(spread(hash), is_same, |it| spread(it.0)) else {
            return false;
        };
        place.insert((hash, u32::try_from(words.len()).expect("a shard fits in 16 GB")));
        words.extend(own);
        true
    }
}
