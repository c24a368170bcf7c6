//! The supports that some member has found. The first to claim one lists its answers.

use std::hash::BuildHasher;
use std::sync::Mutex;

use crossbeam::utils::CachePadded;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxBuildHasher;

use super::team::lock;

const SHARDS: usize = 1024;

/// Small entries save cache misses, the main cost.
#[repr(C, packed(4))]
struct Claim {
    hash: u32,
    /// Where the support starts in its member's log, times the number of logs, plus that member.
    place: usize,
}

pub(super) struct Claims {
    shards: Vec<CachePadded<Mutex<HashTable<Claim>>>>,
    /// Each member's supports side by side, each behind its length. Another member reads them only
    /// if a hash matches, so they stay in their writer's cache. A log is locked after a shard.
    logs: Vec<CachePadded<Mutex<Vec<u32>>>>,
}

impl Claims {
    pub(super) fn new(members: usize) -> Self {
        let logs = (0..members).map(|_| Default::default()).collect();
        Self { shards: (0..SHARDS).map(|_| Default::default()).collect(), logs }
    }

    /// Claims an ascending support, and tells whether it was free.
    pub(super) fn claim(&self, member: usize, support: &[usize]) -> bool {
        let hash = FxBuildHasher.hash_one(support);
        let mut shard = lock(&self.shards[shard(support)]);
        let (hash, spread) = (hash as u32, |hash: u32| FxBuildHasher.hash_one(hash));
        let own = [support.len()].into_iter().chain(support.iter().copied()).map(|it| it as u32);
        let members = self.logs.len();
        let is_same = |claim: &Claim| {
            claim.hash == hash && {
                let (start, owner) = (claim.place / members, claim.place % members);
                own.clone().zip(&lock(&self.logs[owner])[start..]).all(|(a, &b)| a == b)
            }
        };
        let Entry::Vacant(entry) = shard.entry(spread(hash), is_same, |it| spread(it.hash)) else {
            return false;
        };
        let mut log = lock(&self.logs[member]);
        entry.insert(Claim { hash, place: log.len() * members + member });
        log.extend(own);
        true
    }
}

/// By the two rules of least hash. A member's next support differs in few rules, so it tends to go to
/// a shard that is in that member's cache.
fn shard(support: &[usize]) -> usize {
    let hashes = support.iter().map(|rule| FxBuildHasher.hash_one(rule));
    let least = hashes.fold([u64::MAX; 2], |[a, b], hash| [a.min(hash), b.min(a.max(hash))]);
    FxBuildHasher.hash_one(least) as usize % SHARDS
}

#[test]
fn a_support_goes_to_the_first_that_claims_it() {
    let claims = Claims::new(2);
    assert!((2..5000).all(|rule| claims.claim(rule % 2, &[1, rule])));
    assert!((2..5000).all(|rule| !claims.claim(rule % 3 % 2, &[1, rule])));
    assert!(claims.claim(0, &[1]) && claims.claim(1, &[1, 2, 3]));
}
