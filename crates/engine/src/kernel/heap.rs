//! A four-way heap of variables that holds their keys, so that sifting stays within its own memory.

use crate::Var;

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) score: f64,
    /// Counts before the score.
    pub(super) rank: i32,
    pub(super) var: Var,
}

impl Entry {
    #[inline]
    pub(super) fn precedes(&self, other: &Self) -> bool {
        if self.rank == other.rank { self.score > other.score } else { self.rank > other.rank }
    }
}

const ABSENT: u32 = u32::MAX;
const ARITY: usize = 4;

#[derive(Default)]
pub(super) struct Heap {
    entries: Vec<Entry>,
    positions: Vec<u32>,
}

impl Heap {
    pub(super) fn add_var(&mut self) {
        self.positions.push(ABSENT);
    }

    #[inline]
    pub(super) fn contains(&self, var: Var) -> bool {
        self.positions[var.index()] != ABSENT
    }

    #[inline]
    pub(super) fn top(&self) -> Option<Var> {
        self.entries.first().map(|entry| entry.var)
    }

    #[inline]
    pub(super) fn push(&mut self, entry: Entry) {
        self.entries.push(entry);
        self.sift_up(self.entries.len() - 1, entry);
    }

    pub(super) fn pop(&mut self) {
        let top = self.entries.swap_remove(0);
        self.positions[top.var.index()] = ABSENT;
        if let Some(&moved) = self.entries.first() {
            self.sift_down(0, moved);
        }
    }

    /// Takes note of a key that has not fallen, if its variable is in the heap.
    #[inline]
    pub(super) fn raise(&mut self, entry: Entry) {
        if self.contains(entry.var) {
            self.sift_up(self.positions[entry.var.index()] as usize, entry);
        }
    }

    /// Takes note of any change to a key, if its variable is in the heap.
    pub(super) fn update(&mut self, entry: Entry) {
        if self.contains(entry.var) {
            self.raise(entry);
            self.sift_down(self.positions[entry.var.index()] as usize, entry);
        }
    }

    pub(super) fn scale(&mut self, factor: f64) {
        self.entries.iter_mut().for_each(|entry| entry.score *= factor);
    }

    pub(super) fn rebuild(&mut self, entries: Vec<Entry>) {
        self.positions.fill(ABSENT);
        self.entries = entries;
        for at in (0..self.entries.len()).rev() {
            self.sift_down(at, self.entries[at]);
        }
    }

    #[inline]
    fn place(&mut self, at: usize, entry: Entry) {
        self.entries[at] = entry;
        self.positions[entry.var.index()] = at as u32;
    }

    #[inline]
    fn sift_up(&mut self, mut at: usize, entry: Entry) {
        while at > 0 {
            let parent = (at - 1) / ARITY;
            if !entry.precedes(&self.entries[parent]) {
                break;
            }
            self.place(at, self.entries[parent]);
            at = parent;
        }
        self.place(at, entry);
    }

    fn sift_down(&mut self, mut at: usize, entry: Entry) {
        let len = self.entries.len();
        while ARITY * at + 1 < len {
            let first = ARITY * at + 1;
            let mut best = first;
            for child in first + 1..len.min(first + ARITY) {
                if self.entries[child].precedes(&self.entries[best]) {
                    best = child;
                }
            }
            if !self.entries[best].precedes(&entry) {
                break;
            }
            self.place(at, self.entries[best]);
            at = best;
        }
        self.place(at, entry);
    }
}
