//! Clause sharing within a portfolio (Hamadi, Jabbour and Saïs, 2009).
//!
//! A worker sends each short learnt clause to all others, and takes in theirs when it restarts.
//! A full inbox drops clauses, so no worker ever waits.

use crossbeam::channel::{Receiver, Sender, bounded};
use smallvec::SmallVec;

use crate::Lit;
use crate::kernel::{Kernel, Meta, Status};
use crate::parameters::{INBOX_CAPACITY, MAX_SHARED_GLUE, MAX_SHARED_LENGTH};

struct Clause {
    lits: SmallVec<[Lit; 6]>,
    glue: u32,
}

/// One worker's end of the channels over which a portfolio shares clauses.
pub struct Exchange {
    inbox: Receiver<Clause>,
    others: Vec<Sender<Clause>>,
    /// The number of variables that mean the same to all workers.
    common: usize,
}

impl Exchange {
    /// The ends for a portfolio with this many workers.
    pub fn among(workers: usize) -> Vec<Self> {
        let (senders, inboxes): (Vec<_>, Vec<_>) =
            (0..workers).map(|_| bounded(INBOX_CAPACITY)).unzip();
        let end = |(worker, inbox)| {
            let mut others: Vec<_> = senders.clone();
            others.remove(worker);
            Self { inbox, others, common: 0 }
        };
        inboxes.into_iter().enumerate().map(end).collect()
    }

    /// Sets how many of the first variables mean the same to all.
    #[doc(hidden)]
    #[must_use]
    pub fn over(self, common: usize) -> Self {
        Self { common, ..self }
    }

    pub(crate) fn export(&self, lits: &[Lit], glue: u32) {
        let is_common = |lit: &Lit| lit.var().index() < self.common;
        if glue <= MAX_SHARED_GLUE && lits.len() <= MAX_SHARED_LENGTH && lits.iter().all(is_common)
        {
            for other in &self.others {
                other.try_send(Clause { lits: lits.into(), glue }).ok();
            }
        }
    }

    pub(crate) fn import(&self, kernel: &mut Kernel) {
        for Clause { lits, glue } in self.inbox.try_iter().take(INBOX_CAPACITY) {
            let status = |lit: &Lit| kernel.status.get(lit.var().index());
            if lits.iter().all(|lit| status(lit).is_some_and(|&it| it != Status::Eliminated)) {
                kernel.counters.imported += 1;
                // It earns the first tier only by being of use here.
                kernel.insert(&lits, Meta::learnt(glue + 2));
            }
        }
    }
}
