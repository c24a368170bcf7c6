//! Clause sharing within a portfolio.
//!
//! A member sends each short learnt clause to all others, and takes in theirs when it restarts.
//! A full inbox drops clauses, so no member ever waits.

use crossbeam::channel::{Receiver, Sender, bounded};
use smallvec::SmallVec;

use crate::Lit;
use crate::kernel::{Kernel, Meta, Status};

const INBOX: usize = 1 << 12;
const MAX_GLUE: u32 = 4;
const MAX_LEN: usize = 40;

struct Shared {
    lits: SmallVec<[Lit; 6]>,
    glue: u32,
}

/// One member's end of the channels over which a portfolio shares clauses.
pub struct Exchange {
    inbox: Receiver<Shared>,
    others: Vec<Sender<Shared>>,
    /// The number of variables that mean the same to all members.
    common: usize,
}

impl Exchange {
    /// The ends for a portfolio with this many members.
    pub fn among(members: usize) -> Vec<Self> {
        let (senders, inboxes): (Vec<_>, Vec<_>) = (0..members).map(|_| bounded(INBOX)).unzip();
        let end = |(member, inbox)| {
            let mut others: Vec<_> = senders.clone();
            others.remove(member);
            Self { inbox, others, common: 0 }
        };
        inboxes.into_iter().enumerate().map(end).collect()
    }

    pub(crate) fn over(self, common: usize) -> Self {
        Self { common, ..self }
    }

    pub(crate) fn export(&self, lits: &[Lit], glue: u32) {
        let is_common = |lit: &Lit| lit.var().index() < self.common;
        if glue <= MAX_GLUE && lits.len() <= MAX_LEN && lits.iter().all(is_common) {
            for other in &self.others {
                other.try_send(Shared { lits: lits.into(), glue }).ok();
            }
        }
    }

    pub(crate) fn import(&self, kernel: &mut Kernel) {
        for Shared { lits, glue } in self.inbox.try_iter().take(INBOX) {
            let is_present = |lit: &Lit| {
                kernel
                    .status
                    .get(lit.var().index())
                    .is_some_and(|&status| status != Status::Eliminated)
            };
            if lits.iter().all(is_present) {
                kernel.counters.imported += 1;
                // It earns the first tier only by being of use here.
                kernel.insert(&lits, Meta::learnt(glue + 2));
            }
        }
    }
}
