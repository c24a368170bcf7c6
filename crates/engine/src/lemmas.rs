//! Learnt clauses that are worth passing to another solver of the same program.

use smallvec::SmallVec;

use crate::kernel::{Kernel, Meta, Status};
use crate::parameters::{INBOX_CAPACITY, MAX_SHARED_LENGTH};
use crate::{Lit, Solver};

/// Solvers that list supports refute the same problems in the end, so more is worth passing on among
/// them than in a portfolio.
const MAX_GLUE: u32 = 7;

/// A short learnt clause.
#[derive(Clone)]
pub struct Lemma {
    lits: SmallVec<[Lit; 6]>,
    glue: u32,
}

impl Lemma {
    /// `common` is the number of variables that mean the same to all solvers.
    pub(crate) fn new(lits: &[Lit], glue: u32, common: usize) -> Option<Self> {
        let is_common = |lit: &Lit| lit.var().index() < common;
        (lits.len() <= MAX_SHARED_LENGTH && lits.iter().all(is_common))
            .then(|| Self { lits: lits.into(), glue })
    }

    pub(crate) fn add_to(&self, kernel: &mut Kernel) {
        let is_present = |lit: &Lit| {
            kernel.status.get(lit.var().index()).is_some_and(|&status| status != Status::Eliminated)
        };
        if self.lits.iter().all(is_present) {
            kernel.counters.imported += 1;
            // It earns the first tier only by being of use here.
            kernel.insert(&self.lits, Meta::learnt(self.glue + 2));
        }
    }
}

/// Lemmas for a caller that decides when they may travel.
pub(crate) struct Outbox {
    lemmas: Vec<Lemma>,
    common: usize,
}

impl Outbox {
    pub(crate) fn offer(&mut self, lits: &[Lit], glue: u32) {
        if glue <= MAX_GLUE && self.lemmas.len() < INBOX_CAPACITY {
            self.lemmas.extend(Lemma::new(lits, glue, self.common));
        }
    }
}

#[doc(hidden)]
impl Solver {
    /// Starts to keep lemmas over the variables that exist now.
    pub fn keep_lemmas(&mut self) {
        self.outbox = Some(Outbox { lemmas: Vec::new(), common: self.var_count() });
    }

    /// The lemmas since the last call.
    pub fn take_lemmas(&mut self) -> Vec<Lemma> {
        self.outbox.as_mut().map_or_else(Vec::new, |outbox| std::mem::take(&mut outbox.lemmas))
    }

    /// Takes in lemmas, which must follow from what this solver has been given.
    pub fn add_lemmas(&mut self, lemmas: &[Lemma]) {
        lemmas.iter().for_each(|lemma| lemma.add_to(&mut self.kernel));
    }
}
