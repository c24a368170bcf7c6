//! The move-to-front queue (VMTF). Every variable in front of the cursor is assigned.

use crate::Var;

/// The neighbours in a ring through variable 0, which is never decided and has stamp 0.
#[derive(Clone, Copy, Default)]
struct Link {
    older: u32,
    newer: u32,
}

#[derive(Default)]
pub(super) struct Queue {
    links: Vec<Link>,
    /// When each variable was last moved to the front; 0 if it is not in the queue.
    stamps: Vec<u64>,
    clock: u64,
    cursor: usize,
}

impl Queue {
    #[inline]
    pub(super) fn stamp(&self, var: Var) -> u64 {
        self.stamps.get(var.index()).copied().unwrap_or(0)
    }

    /// Makes this the whole queue; the last comes first.
    pub(super) fn rebuild(&mut self, var_count: usize, vars: &[Var]) {
        self.links = vec![Link::default(); var_count];
        self.stamps = vec![0; var_count];
        self.cursor = 0;
        vars.iter().for_each(|&var| self.move_to_front(var, true));
    }

    #[inline]
    pub(super) fn move_to_front(&mut self, var: Var, is_free: bool) {
        let at = var.index();
        if at >= self.links.len() {
            self.links.resize(at + 1, Link::default());
            self.stamps.resize(at + 1, 0);
        }
        if self.stamps[at] != 0 {
            let Link { older, newer } = self.links[at];
            self.links[older as usize].newer = newer;
            self.links[newer as usize].older = older;
            if self.cursor == at {
                self.cursor = older as usize;
            }
        }
        let front = self.links[0].older;
        self.links[at] = Link { older: front, newer: 0 };
        self.links[front as usize].newer = at as u32;
        self.links[0].older = at as u32;
        self.clock += 1;
        self.stamps[at] = self.clock;
        if is_free {
            self.cursor = at;
        }
    }

    /// Takes note of variables that have lost their values.
    #[inline]
    pub(super) fn release(&mut self, vars: impl Iterator<Item = Var>) {
        let mut best = (self.stamps[self.cursor], self.cursor);
        for var in vars {
            let stamp = self.stamp(var);
            if stamp > best.0 {
                best = (stamp, var.index());
            }
        }
        self.cursor = best.1;
    }

    /// The first variable that is open.
    #[inline]
    pub(super) fn first(&mut self, is_open: impl Fn(Var) -> bool) -> Option<Var> {
        while self.cursor != 0 && !is_open(Var::from_index(self.cursor)) {
            self.cursor = self.links[self.cursor].older as usize;
        }
        (self.cursor != 0).then(|| Var::from_index(self.cursor))
    }
}
