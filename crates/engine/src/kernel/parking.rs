//! Moves true clauses out of long watch lists.
//!
//! Propagation leaves a clause in its list while the blocking literal is true. A clause that blocks
//! a model starts in the lists of the literals that change most often, so each further model would
//! scan all such clauses. *Parked* on the literal that has been true the longest, a clause is not
//! seen again until the search has undone that.

use super::watches::TERNARY;
use super::{ClauseRef, Kernel};
use crate::Lit;
use crate::parameters::{PARKING_LENGTH, PARKING_SCANS};

pub(crate) struct Parking {
    /// A list of so many words is long. None is, unless the solver is to find many models.
    pub(super) long: u32,
    /// For each literal, how often its list has been long and scanned since it was cleared.
    scans: Vec<u8>,
}

impl Default for Parking {
    fn default() -> Self {
        Self { long: u32::MAX, scans: Vec::new() }
    }
}

impl Parking {
    pub(crate) fn switch(&mut self, on: bool) {
        self.long = if on { PARKING_LENGTH } else { u32::MAX };
    }
}

impl Kernel {
    /// Takes note that the long list of a false literal is about to be scanned.
    #[inline(never)]
    pub(super) fn park_when_due(&mut self, falsified: Lit) {
        self.parking.scans.resize(self.watches.lists.len(), 0);
        let scans = &mut self.parking.scans[falsified.index()];
        *scans += 1;
        if *scans == PARKING_SCANS {
            *scans = 0;
            self.park(falsified);
        }
    }

    fn park(&mut self, falsified: Lit) {
        let list = self.watches.lists[falsified.index()];
        let mut kept = list.pivot as usize;
        for at in (kept..kept + list.used as usize).step_by(2) {
            let watch = [self.watches.words[at], self.watches.words[at + 1]];
            if watch[1].0 >= TERNARY || !self.rewatch(ClauseRef(watch[1].0), falsified) {
                self.watches.words[kept..kept + 2].copy_from_slice(&watch);
                kept += 2;
            }
        }
        self.counters.ticks += u64::from(list.used);
        self.watches.lists[falsified.index()].used = kept as u32 - list.pivot;
    }

    /// Watches the oldest true literal that is not watched yet in place of `falsified`, if there is one.
    fn rewatch(&mut self, clause: ClauseRef, falsified: Lit) -> bool {
        let (lits, assignment) = (self.clauses.lits_mut(clause), &self.assignment);
        let holding = (2..lits.len()).filter(|&at| assignment.is_true(lits[at]));
        let Some(oldest) = holding.min_by_key(|&at| assignment.level_of(lits[at].var())) else {
            return false;
        };
        let place = usize::from(lits[1] == falsified);
        lits.swap(place, oldest);
        self.watches.add_watch(lits[place], lits[1 - place], clause);
        true
    }
}
