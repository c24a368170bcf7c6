//! In which sign to decide a variable: saved, target and best phases, and rephasing.
//!
//! The target is the longest trail without a conflict since the last rephasing; steering back to it
//! finds models. The best is the longest since it was last used for rephasing.
//!
//! Phase saving is from Pipatsrisawat and Darwiche (2007), and the rest from Biere and Fleury
//! (2020).

use crate::util::Random;
use crate::{Lit, Var};

/// What the saved phases are reset to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rephase {
    Initial,
    Inverted,
    Best,
    Random,
}

#[derive(Clone, Copy, Default)]
struct Phase {
    initial: bool,
    saved: bool,
    target: Option<bool>,
    best: Option<bool>,
}

#[derive(Default)]
pub(crate) struct Phases {
    phases: Vec<Phase>,
    target_len: usize,
    best_len: usize,
}

impl Phases {
    pub(super) fn add_var(&mut self) {
        self.phases.push(Phase::default());
    }

    #[inline]
    pub(super) fn save(&mut self, lit: Lit) {
        self.phases[lit.var().index()].saved = !lit.is_negative();
    }

    /// Makes `lit` the next sign of its variable.
    pub(crate) fn set(&mut self, lit: Lit) {
        self.save(lit);
        self.phases[lit.var().index()].target = None;
    }

    /// Makes `lit` the next sign of its variable, and the one that rephasing returns to.
    pub(crate) fn set_initial(&mut self, lit: Lit) {
        self.set(lit);
        self.phases[lit.var().index()].initial = !lit.is_negative();
    }

    #[inline]
    pub(crate) fn pick(&self, var: Var, use_target: bool) -> Lit {
        let phase = self.phases[var.index()];
        var.lit(phase.target.filter(|_| use_target).unwrap_or(phase.saved))
    }

    /// Takes note of a trail that has no conflict.
    pub(crate) fn observe(&mut self, trail: &[Lit]) {
        if trail.len() <= self.target_len {
            return;
        }
        let is_best = trail.len() > self.best_len;
        self.target_len = trail.len();
        self.best_len = self.best_len.max(trail.len());
        for lit in trail {
            let phase = &mut self.phases[lit.var().index()];
            phase.target = Some(!lit.is_negative());
            if is_best {
                phase.best = phase.target;
            }
        }
    }

    pub(crate) fn rephase(&mut self, kind: Rephase, random: &mut Random) {
        for phase in &mut self.phases {
            phase.saved = match kind {
                Rephase::Initial => phase.initial,
                Rephase::Inverted => !phase.initial,
                Rephase::Best => phase.best.unwrap_or(phase.saved),
                Rephase::Random => random.next() & 1 == 1,
            };
            phase.target = None;
        }
        self.target_len = 0;
        if kind == Rephase::Best {
            self.best_len = 0;
        }
    }
}
