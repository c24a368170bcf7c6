//! Unit propagation with two watched literals and blocking literals.
//!
//! At a fixpoint, a watched literal is false only if the clause's other watch or the blocking
//! literal is true. This is the hottest loop, and the only one that leaves out bounds checks.
//!
//! Watches are from Chaff (Moskewicz et al., 2001). The search for a new one resumes where the last
//! ended (Gent, 2013).

use super::clauses::HEADER;
use super::watches::TERNARY;
use super::{ClauseRef, Conflict, Kernel, Meta, Reason};
use crate::Lit;

impl Kernel {
    /// Propagates the clauses until a fixpoint or a conflict.
    pub(crate) fn propagate(&mut self) -> Result<(), Conflict> {
        let first = self.propagated;
        let mut result = Ok(());
        let mut ticks = 0;
        while result.is_ok() && self.propagated < self.assignment.trail.len() {
            let falsified = !self.assignment.trail[self.propagated];
            self.propagated += 1;
            let queue = &self.assignment.trail[self.propagated..];
            self.watches.prefetch(queue.get(1).or(queue.first()), queue.get(4));
            result = self.propagate_binaries(falsified, &mut ticks);
            if result.is_ok() {
                result = self.propagate_watches(falsified, &mut ticks);
            }
        }
        self.counters.propagations += (self.propagated - first) as u64;
        self.counters.ticks += ticks;
        result
    }

    #[inline(always)]
    fn propagate_binaries(&mut self, falsified: Lit, ticks: &mut u64) -> Result<(), Conflict> {
        let others = self.watches.binaries(falsified);
        *ticks += 1 + others.len() as u64 / 16;
        for &other in others {
            // SAFETY: clauses hold only literals of existing variables.
            let value = unsafe { *self.assignment.values.get_unchecked(other.index()) };
            if value > 0 {
                continue;
            }
            if value < 0 {
                return Err(Conflict::Binary([falsified, other]));
            }
            self.assignment.assign(other, Reason::Binary(falsified));
        }
        Ok(())
    }

    #[inline(always)]
    fn propagate_watches(&mut self, falsified: Lit, ticks: &mut u64) -> Result<(), Conflict> {
        let mut list = self.watches.lists[falsified.index()];
        if list.used == 0 {
            return Ok(());
        }
        if list.used >= self.parking.long {
            self.park_when_due(falsified);
            list = self.watches.lists[falsified.index()];
        }
        *ticks += u64::from(list.used / 16);
        let (mut read, mut write) = (list.pivot as usize, list.pivot as usize);
        let end = read + list.used as usize;
        let mut result = Ok(());
        let arena = self.clauses.words.as_mut_ptr();
        let mut words = self.watches.words.as_mut_ptr();
        // SAFETY: `read` and `write` stay within the list, which does not move, because a new watch
        // is never on the false literal; `words` is fetched anew after each addition. Every watch
        // names a clause of the arena, whose saved search position is at most its length, and
        // clauses hold only literals of existing variables.
        unsafe {
            while read < end {
                let values = self.assignment.values.as_ptr();
                let value = |lit: Lit| *values.add(lit.index());
                let watch = words.add(read).cast::<[Lit; 2]>().read();
                words.add(write).cast::<[Lit; 2]>().write(watch);
                (read, write) = (read + 2, write + 2);
                if value(watch[0]) > 0 {
                    continue;
                }
                if watch[1].0 >= TERNARY {
                    let (first, second) = (watch[0], Lit(watch[1].0 - TERNARY));
                    let (implied, cause) =
                        if value(first) < 0 { (second, first) } else { (first, second) };
                    match value(first) + value(second) {
                        -1 => self.assignment.assign(implied, Reason::Ternary([falsified, cause])),
                        -2 => {
                            result = Err(Conflict::Ternary([falsified, first, second]));
                            break;
                        }
                        _ => {}
                    }
                    continue;
                }
                *ticks += 1;
                let clause = ClauseRef(watch[1].0);
                let header = arena.add(clause.0 as usize);
                let lits = header.add(HEADER);
                let other = Lit((*lits).0 ^ (*lits.add(1)).0 ^ falsified.0);
                let other_value = value(other);
                if other_value > 0 {
                    *words.add(write - 2) = other;
                    continue;
                }
                let (len, meta) = ((*header).index(), (*header.add(1)).0);
                let resume = (meta >> Meta::SEARCH_SHIFT) as usize;
                let is_open = |&at: &usize| value(*lits.add(at)) >= 0;
                if let Some(at) = (resume..len).find(is_open).or_else(|| (2..resume).find(is_open))
                {
                    let replacement = *lits.add(at);
                    (*header.add(1)).0 =
                        meta & 0xffff | (at.min(0xffff) as u32) << Meta::SEARCH_SHIFT;
                    if value(replacement) > 0 {
                        *words.add(write - 2) = replacement;
                        continue;
                    }
                    (*lits, *lits.add(1), *lits.add(at)) = (other, replacement, falsified);
                    write -= 2;
                    *ticks += 1;
                    self.watches.add_watch(replacement, other, clause);
                    words = self.watches.words.as_mut_ptr();
                } else if other_value == 0 {
                    (*lits, *lits.add(1)) = (other, falsified);
                    self.assignment.assign(other, Reason::Clause(clause));
                } else {
                    result = Err(Conflict::Clause(clause));
                    break;
                }
            }
            if read < end {
                std::ptr::copy(words.add(read), words.add(write), end - read);
                write += end - read;
            }
        }
        self.watches.lists[falsified.index()].used = write as u32 - list.pivot;
        result
    }
}
