//! For each literal, what to visit when it becomes false.
//!
//! All lists share one allocation. The other literals of binary clauses grow leftwards from a
//! list's pivot, and watches (a blocking literal and a clause) grow rightwards, so one run of memory
//! holds both. A list that is full moves to the end.
//!
//! Most clauses of a completion have three literals. Such a clause stands whole in the lists of all
//! three, as a watch that never moves and needs no visit to the arena, unless that makes a list long.

use super::{ClauseRef, Clauses, Meta};
use crate::Lit;
use crate::parameters::MAX_TERNARIES;

/// Marks room for a binary clause. No other word has this value.
const VACANT: Lit = Lit(u32::MAX);

/// Marks the second word of a watch as a literal, in place of a clause.
pub(super) const TERNARY: u32 = 1 << 31;

#[derive(Clone, Copy, Default)]
pub(super) struct List {
    pub(super) pivot: u32,
    pub(super) binaries: u32,
    /// The words right of the pivot that are in use: two for each watch.
    pub(super) used: u32,
    capacity: u32,
}

#[derive(Default)]
pub(crate) struct Watches {
    pub(super) lists: Vec<List>,
    pub(super) words: Vec<Lit>,
    /// The words that lists have left behind.
    waste: usize,
}

#[inline(always)]
fn prefetch<T>(_address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch is a hint, which is harmless at any address.
    unsafe {
        std::arch::x86_64::_mm_prefetch(_address.cast(), std::arch::x86_64::_MM_HINT_T0);
    }
}

impl Watches {
    pub(super) fn add_var(&mut self) {
        self.lists.extend([List::default(); 2]);
    }

    /// The size in words.
    pub(crate) fn size(&self) -> usize {
        self.words.len() - self.waste
    }

    /// The literals that form a binary clause with `lit`.
    #[inline]
    pub(crate) fn binaries(&self, lit: Lit) -> &[Lit] {
        let list = self.lists[lit.index()];
        &self.words[(list.pivot - list.binaries) as usize..list.pivot as usize]
    }

    /// Asks the processor to fetch the list of `soon`, and to find that of `later`.
    #[inline(always)]
    pub(super) fn prefetch(&self, soon: Option<&Lit>, later: Option<&Lit>) {
        if let Some(&lit) = later {
            prefetch(self.lists.as_ptr().wrapping_add((!lit).index()));
        }
        if let Some(&lit) = soon {
            let list = self.lists[(!lit).index()];
            prefetch(self.words.as_ptr().wrapping_add((list.pivot - list.binaries) as usize));
            prefetch(self.words.as_ptr().wrapping_add(list.pivot as usize + 8));
        }
    }

    /// Each binary clause, with the lesser literal first.
    pub(crate) fn all_binaries(&self) -> impl Iterator<Item = [Lit; 2]> {
        (0..self.lists.len()).map(Lit::from_index).flat_map(|first| {
            let later = self.binaries(first).iter().filter(move |&&second| first < second);
            later.map(move |&second| [first, second])
        })
    }

    pub(super) fn add_binary(&mut self, [first, second]: [Lit; 2]) {
        for (lit, other) in [(first, second), (second, first)] {
            let list = self.lists[lit.index()];
            let start = (list.pivot - list.binaries) as usize;
            if start == 0 || self.words[start - 1] != VACANT {
                self.relocate(lit, list.binaries / 2 + 2, list.capacity);
            }
            let list = &mut self.lists[lit.index()];
            list.binaries += 1;
            self.words[(list.pivot - list.binaries) as usize] = other;
        }
    }

    #[inline(always)]
    pub(super) fn add_watch(&mut self, lit: Lit, blocker: Lit, clause: ClauseRef) {
        let list = self.lists[lit.index()];
        if list.used == list.capacity {
            self.relocate(lit, 0, 2 * (list.capacity + list.binaries / 8).max(2));
        }
        let list = &mut self.lists[lit.index()];
        let at = (list.pivot + list.used) as usize;
        list.used += 2;
        self.words[at..at + 2].copy_from_slice(&[blocker, Lit(clause.0)]);
    }

    pub(super) fn attach(&mut self, clause: ClauseRef, lits: &[Lit]) {
        self.add_watch(lits[0], lits[1], clause);
        self.add_watch(lits[1], lits[0], clause);
    }

    /// Keeps the watches of `lit` whose clauses pass the test.
    pub(super) fn retain(&mut self, lit: Lit, keep: impl Fn(ClauseRef) -> bool) {
        let list = &mut self.lists[lit.index()];
        let words = &mut self.words[list.pivot as usize..][..list.used as usize];
        let mut kept = 0;
        for at in (0..words.len()).step_by(2) {
            if words[at + 1].0 >= TERNARY || keep(ClauseRef(words[at + 1].0)) {
                (words[kept], words[kept + 1]) = (words[at], words[at + 1]);
                kept += 2;
            }
        }
        list.used = kept as u32;
    }

    #[cold]
    fn relocate(&mut self, lit: Lit, vacancies: u32, capacity: u32) {
        let list = &mut self.lists[lit.index()];
        let pivot = self.words.len() + (vacancies + list.binaries) as usize;
        assert!(pivot + (capacity as usize) < u32::MAX as usize, "watches fit in 16 GB");
        self.waste += (list.binaries + list.capacity) as usize;
        self.words.resize(self.words.len() + vacancies as usize, VACANT);
        let content = (list.pivot - list.binaries) as usize..(list.pivot + list.used) as usize;
        self.words.extend_from_within(content);
        self.words.resize(pivot + capacity as usize, Lit::TRUE);
        (list.pivot, list.capacity) = (pivot as u32, capacity);
    }

    /// Lays the lists out in the order of their literals, if much room is wasted.
    pub(super) fn defragment(&mut self) {
        if self.waste * 3 < self.words.len() {
            return;
        }
        let mut words = Vec::with_capacity(self.size());
        for list in &mut self.lists {
            let start = (list.pivot - list.binaries) as usize;
            let pivot = words.len() + list.binaries as usize;
            words.extend_from_slice(&self.words[start..(list.pivot + list.used) as usize]);
            list.capacity = list.capacity.min(2 * list.used + 4);
            list.pivot = pivot as u32;
            words.resize(pivot + list.capacity as usize, Lit::TRUE);
        }
        (self.words, self.waste) = (words, 0);
    }

    /// Replaces all lists by those of the given clauses, of which the learnt ones come last.
    pub(super) fn rebuild(&mut self, binaries: &[[Lit; 2]], clauses: &Clauses) {
        self.lists.fill(List::default());
        for lit in binaries.as_flattened() {
            self.lists[lit.index()].pivot += 1;
        }
        let is_ternary = |&clause: &ClauseRef| {
            clauses.len(clause) == 3 && !clauses.meta(clause).has(Meta::LEARNT)
        };
        let mut ternaries = vec![0u32; self.lists.len()];
        for lit in clauses.all().filter(is_ternary).flat_map(|clause| clauses.lits(clause)) {
            ternaries[lit.index()] += 1;
        }
        let is_inlined = |clause: ClauseRef| {
            is_ternary(&clause)
                && clauses.lits(clause).iter().all(|lit| ternaries[lit.index()] <= MAX_TERNARIES)
        };
        for clause in clauses.all() {
            for lit in &clauses.lits(clause)[..2 + usize::from(is_inlined(clause))] {
                self.lists[lit.index()].capacity += 2;
            }
        }
        let mut size = 0;
        for list in &mut self.lists {
            size += list.pivot as usize;
            list.pivot = size as u32;
            size += list.capacity as usize;
        }
        assert!(size < u32::MAX as usize, "watches fit in 16 GB");
        self.words.clear();
        self.words.resize(size, Lit::TRUE);
        self.waste = 0;
        for &[first, second] in binaries.iter().rev() {
            for (lit, other) in [(first, second), (second, first)] {
                let list = &mut self.lists[lit.index()];
                list.binaries += 1;
                self.words[(list.pivot - list.binaries) as usize] = other;
            }
        }
        for lits in
            clauses.all().filter(|&clause| is_inlined(clause)).map(|clause| clauses.lits(clause))
        {
            for [lit, first, second] in [[0, 1, 2], [1, 0, 2], [2, 0, 1]] {
                self.add_watch(lits[lit], lits[first], ClauseRef(lits[second].0 | TERNARY));
            }
        }
        for clause in clauses.all().filter(|&clause| !is_inlined(clause)) {
            self.attach(clause, clauses.lits(clause));
        }
    }
}
