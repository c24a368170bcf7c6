//! Which technique works next. Each gets a share of the work, by stride scheduling (Waldspurger and
//! Weihl, 1995), so the order of turns never depends on the machine.

use crate::parameters::Parameters;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Technique {
    Complete,
    Neighbourhoods,
    Probing,
}

pub(super) struct Turns {
    parameters: &'static Parameters,
    /// Whether neighbourhood search keeps its largest share even when it stalls.
    is_persistent: bool,
    probing_share: f64,
    /// For each technique, its work divided by its share. The one with the least is next.
    passes: [f64; 3],
    current: Technique,
    /// The work that is left of the current turn.
    left: u64,
    /// The work of neighbourhood search up to its last improvement, and since then.
    fruitful: u64,
    stalled: u64,
}

impl Turns {
    pub(super) fn new(parameters: &'static Parameters, is_persistent: bool, has_gap: bool) -> Self {
        Self {
            parameters,
            is_persistent,
            probing_share: match has_gap {
                true => parameters.probing_share_for_gap,
                false => parameters.probing_share,
            },
            passes: [0.0; 3],
            current: Technique::Complete,
            left: parameters.head_start,
            fruitful: parameters.head_start,
            stalled: 0,
        }
    }

    /// The technique whose turn it is, among the available ones. A turn lasts at least `least` work.
    pub(super) fn next(&mut self, available: impl Fn(Technique) -> bool, least: u64) -> Technique {
        if self.left == 0 || !available(self.current) {
            let all = [Technique::Probing, Technique::Neighbourhoods, Technique::Complete];
            let pass = |technique: &Technique| self.passes[*technique as usize];
            let first = all.into_iter().filter(|&it| available(it));
            let first = first.min_by(|a, b| pass(a).total_cmp(&pass(b)));
            self.current = first.unwrap_or(Technique::Complete);
            self.left = self.parameters.turn.max(least);
            // A technique saves nothing up while it is not available.
            let now = self.passes[self.current as usize];
            self.passes.iter_mut().for_each(|pass| *pass = pass.max(now));
        }
        self.current
    }

    /// Takes note of work that the current technique has done.
    pub(super) fn charge(&mut self, work: u64, has_improved: bool) {
        let work = work.max(1);
        self.left = self.left.saturating_sub(work);
        let ratio = self.neighbourhood_share();
        let share = match self.current {
            Technique::Complete => 1.0 / (1.0 + ratio),
            Technique::Neighbourhoods => ratio / (1.0 + ratio),
            Technique::Probing => self.probing_share,
        };
        self.passes[self.current as usize] += work as f64 / share;
        if self.current == Technique::Neighbourhoods {
            self.stalled += work;
            if has_improved {
                self.fruitful += std::mem::take(&mut self.stalled);
            }
        }
    }

    /// The work of neighbourhood search for each unit of the complete search. It falls once the
    /// search has stalled for long, measured by the time that it took to get where it is.
    fn neighbourhood_share(&self) -> f64 {
        let Parameters { largest_share, least_share, .. } = *self.parameters;
        if self.is_persistent {
            return largest_share;
        }
        let stall = 2.0 * self.stalled as f64 / (self.fruitful + 1) as f64;
        (largest_share / (1.0 + stall * stall * stall)).max(least_share)
    }
}
