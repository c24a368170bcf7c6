//! The arena of clauses with three or more literals.
//!
//! A clause is its length, a word of [`Meta`] and its literals, of which the first two are watched.

use crate::Lit;

/// The offset of a clause in the arena.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ClauseRef(pub(super) u32);

pub(super) const HEADER: usize = 2;

/// From the lowest bit: four flags, `life` (4 bits), glue (8), and where the last search for a
/// watch ended (16).
#[derive(Clone, Copy)]
pub(crate) struct Meta(u32);

impl Meta {
    pub(crate) const LEARNT: u32 = 1;
    pub(crate) const GARBAGE: u32 = 2;
    /// It is a reason, and so must not be deleted.
    pub(crate) const LOCKED: u32 = 4;
    pub(crate) const VIVIFIED: u32 = 8;
    /// The `life` of a clause that has just been used.
    pub(crate) const FULL_LIFE: u32 = 15;
    pub(super) const SEARCH_SHIFT: u32 = 16;

    pub(crate) const PERMANENT: Self = Self(2 << Self::SEARCH_SHIFT);

    pub(crate) fn learnt(glue: u32) -> Self {
        Self(Self::PERMANENT.0 | Self::LEARNT).with_glue(glue).with_life(Self::FULL_LIFE)
    }

    #[inline]
    pub(crate) fn has(self, flag: u32) -> bool {
        self.0 & flag != 0
    }

    pub(crate) fn with(self, flag: u32, on: bool) -> Self {
        Self(if on { self.0 | flag } else { self.0 & !flag })
    }

    /// Falls by one with each reduction since the clause was last used.
    pub(crate) fn life(self) -> u32 {
        self.0 >> 4 & 15
    }

    pub(crate) fn with_life(self, life: u32) -> Self {
        Self(self.0 & !0xf0 | life << 4)
    }

    pub(crate) fn glue(self) -> u32 {
        self.0 >> 8 & 255
    }

    pub(crate) fn with_glue(self, glue: u32) -> Self {
        Self(self.0 & !0xff00 | glue.min(255) << 8)
    }
}

#[derive(Default)]
pub(crate) struct Clauses {
    /// Headers are stored as literals too.
    pub(super) words: Vec<Lit>,
    /// No learnt clause lies before this offset.
    first_learnt: Option<u32>,
}

impl Clauses {
    pub(crate) fn push(&mut self, lits: &[Lit], meta: Meta) -> ClauseRef {
        debug_assert!(lits.len() > 2);
        assert!(self.words.len() + lits.len() < (1 << 31) - HEADER, "clauses fit in 8 GB");
        let clause = self.end();
        if meta.has(Meta::LEARNT) {
            self.first_learnt.get_or_insert(clause.0);
        }
        let meta = meta.0 & 0xffff | Meta::PERMANENT.0;
        self.words.extend([Lit(lits.len() as u32), Lit(meta)]);
        self.words.extend_from_slice(lits);
        clause
    }

    /// The size of the arena in words.
    pub(crate) fn size(&self) -> usize {
        self.words.len()
    }

    fn end(&self) -> ClauseRef {
        ClauseRef(self.words.len() as u32)
    }

    #[inline]
    pub(crate) fn len(&self, clause: ClauseRef) -> usize {
        self.words[clause.0 as usize].index()
    }

    #[inline]
    pub(crate) fn lits(&self, clause: ClauseRef) -> &[Lit] {
        &self.words[clause.0 as usize + HEADER..][..self.len(clause)]
    }

    #[inline]
    pub(crate) fn lits_mut(&mut self, clause: ClauseRef) -> &mut [Lit] {
        let len = self.len(clause);
        &mut self.words[clause.0 as usize + HEADER..][..len]
    }

    #[inline]
    pub(crate) fn meta(&self, clause: ClauseRef) -> Meta {
        Meta(self.words[clause.0 as usize + 1].0)
    }

    #[inline]
    pub(crate) fn set_meta(&mut self, clause: ClauseRef, meta: Meta) {
        self.words[clause.0 as usize + 1] = Lit(meta.0);
    }

    pub(crate) fn set_flag(&mut self, clause: ClauseRef, flag: u32, on: bool) {
        self.set_meta(clause, self.meta(clause).with(flag, on));
    }

    /// The clauses from `first` on.
    pub(crate) fn starting_at(&self, first: ClauseRef) -> impl Iterator<Item = ClauseRef> + Clone {
        let exists = |clause: &ClauseRef| *clause < self.end();
        std::iter::successors(Some(first).filter(exists), move |&clause| {
            Some(ClauseRef(clause.0 + (HEADER + self.len(clause)) as u32)).filter(exists)
        })
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = ClauseRef> + Clone {
        self.starting_at(ClauseRef(0))
    }

    pub(crate) fn learnt(&self) -> impl Iterator<Item = ClauseRef> {
        let first = self.first_learnt.map_or(self.end(), ClauseRef);
        self.starting_at(first).filter(|&clause| self.meta(clause).has(Meta::LEARNT))
    }

    /// Closes the gaps that garbage leaves from `first` on. Unlocks the locked clauses there, and
    /// returns their old and new places in ascending order.
    pub(super) fn compact(&mut self, first: ClauseRef) -> Vec<(ClauseRef, ClauseRef)> {
        let mut moves = Vec::new();
        self.first_learnt = self.first_learnt.map(|offset| offset.min(first.0));
        let (mut read, mut write) = (first.0 as usize, first.0 as usize);
        while read < self.words.len() {
            let clause = ClauseRef(read as u32);
            let (meta, size) = (self.meta(clause), HEADER + self.len(clause));
            if !meta.has(Meta::GARBAGE) {
                if meta.has(Meta::LOCKED) {
                    self.set_flag(clause, Meta::LOCKED, false);
                    moves.push((clause, ClauseRef(write as u32)));
                }
                self.words.copy_within(read..read + size, write);
                write += size;
            }
            read += size;
        }
        self.words.truncate(write);
        moves
    }
}
