//! Clause sharing within a portfolio.
//!
//! A member sends each short learnt clause to all others, and takes in theirs when it restarts.
//! A full inbox drops clauses, so no member ever waits.

use crossbeam::channel::{Receiver, Sender, bounded};

use crate::Lit;
use crate::kernel::Kernel;
use crate::lemmas::Lemma;
use crate::parameters::INBOX_CAPACITY;
use crate::parameters::MAX_SHARED_GLUE;

/// One member's end of the channels over which a portfolio shares clauses.
pub struct Exchange {
    inbox: Receiver<Lemma>,
    others: Vec<Sender<Lemma>>,
    /// The number of variables that mean the same to all members.
    common: usize,
}

impl Exchange {
    /// The ends for a portfolio with this many members.
    pub fn among(members: usize) -> Vec<Self> {
        let (senders, inboxes): (Vec<_>, Vec<_>) =
            (0..members).map(|_| bounded(INBOX_CAPACITY)).unzip();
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
        if glue <= MAX_SHARED_GLUE
            && let Some(lemma) = Lemma::new(lits, glue, self.common)
        {
            for other in &self.others {
                other.try_send(lemma.clone()).ok();
            }
        }
    }

    pub(crate) fn import(&self, kernel: &mut Kernel) {
        self.inbox.try_iter().take(INBOX_CAPACITY).for_each(|lemma| lemma.add_to(kernel));
    }
}
