//! The literals that are decided before all others, so that a maximal set of them holds.
//!
//! Any order gives a maximal set, so the order is chosen to keep the trail: a literal that has had
//! to fail moves to the back. The many that never fail then stay on the first levels, and going
//! from one maximal set to the next redoes only the last few.
//!
//! That such decisions give a maximal set is from Di Rosa, Giunchiglia and Maratea (2010).

use crate::{Assignment, Lit};

#[derive(Default)]
pub(crate) struct Preferred {
    /// [`Lit::TRUE`] fills the places of those that have moved.
    queue: Vec<Lit>,
    /// For each literal, its place in the queue plus one, or 0.
    places: Vec<u32>,
    /// Levels, each with a length of the queue that is all assigned at that level.
    progress: Vec<(u32, usize)>,
    /// The false literals within that length, each with the level at which it was passed.
    failed: Vec<(u32, Lit)>,
    holes: usize,
}

impl Preferred {
    pub(crate) fn new(lits: impl IntoIterator<Item = Lit>) -> Self {
        let mut this = Self::default();
        for lit in lits {
            if !this.contains(lit) && lit != Lit::TRUE {
                this.places.resize(this.places.len().max(lit.index() + 1), 0);
                this.push(lit);
            }
        }
        this
    }

    pub(crate) fn contains(&self, lit: Lit) -> bool {
        self.places.get(lit.index()).is_some_and(|&place| place > 0)
    }

    fn push(&mut self, lit: Lit) {
        self.queue.push(lit);
        self.places[lit.index()] = self.queue.len() as u32;
    }

    /// The first literal without a value.
    #[inline]
    pub(super) fn next(&mut self, assignment: &Assignment) -> Option<Lit> {
        let start = self.progress.last().map_or(0, |&(_, done)| done);
        let mut done = start;
        for &lit in self.queue[start..].iter().take_while(|&&lit| !assignment.is_free(lit)) {
            if assignment.is_false(lit) {
                self.failed.push((assignment.level(), lit));
            }
            done += 1;
        }
        if done > start {
            self.progress.push((assignment.level(), done));
        }
        self.queue.get(done).copied()
    }

    /// The false literals, some perhaps repeated, if there are literals and all have been passed.
    pub(crate) fn failed(&self) -> Option<impl Iterator<Item = Lit>> {
        let &(_, done) = self.progress.last()?;
        (done == self.queue.len()).then(|| self.failed.iter().map(|&(_, lit)| lit))
    }

    /// Takes note that the levels above `level` are undone.
    #[inline]
    pub(super) fn undo(&mut self, level: u32) {
        while self.progress.pop_if(|(at, _)| *at > level).is_some() {}
        while self.failed.pop_if(|(at, _)| *at > level).is_some() {}
    }

    /// Moves a literal to the back, if it is a preferred one.
    pub(super) fn postpone(&mut self, lit: Lit) {
        if !self.contains(lit) {
            return;
        }
        self.queue[self.places[lit.index()] as usize - 1] = Lit::TRUE;
        self.push(lit);
        self.holes += 1;
        if self.holes > 64 + self.queue.len() / 4 {
            *self = Self::new(std::mem::take(&mut self.queue));
        }
    }
}
