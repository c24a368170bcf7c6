//! Which technique works next. Each gets a share of the work, by stride scheduling (Waldspurger and
//! Weihl, 1995), so the order of turns never depends on the machine.
//!
//! The complete search has the weight 1. A technique that only finds answers weighs far more while it
//! improves, and less once it has stalled for longer than it took to get where it is. On a small
//! problem such weights start low, since the proof may be near.

use crate::parameters::Parameters;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Technique {
    Probing,
    Annealing,
    Neighbourhoods,
    Complete,
}

const ALL: [Technique; 4] =
    [Technique::Probing, Technique::Annealing, Technique::Neighbourhoods, Technique::Complete];

#[derive(Clone, Copy, Default)]
struct Account {
    /// Its work divided by its share. The technique with the least is next.
    pass: f64,
    /// Its work up to its last improvement, and since then.
    fruitful: u64,
    stalled: u64,
}

/// What the shares depend on, beside the past.
#[derive(Clone, Copy)]
pub(super) struct Situation {
    pub(super) has_neighbourhoods: bool,
    pub(super) has_probing: bool,
    /// If there is annealing, how many of its proposals in a row have failed.
    pub(super) rejections: Option<u32>,
    /// The size of the problem, if it has constraints. Without them, size says little about how long
    /// a proof takes.
    pub(super) variables: Option<usize>,
}

pub(super) struct Turns {
    parameters: &'static Parameters,
    /// Whether the techniques that find answers keep their weights even when they stall.
    is_persistent: bool,
    probing_share: f64,
    accounts: [Account; ALL.len()],
    current: Technique,
    /// The share of the current technique, and the work that is left of its turn.
    share: f64,
    left: u64,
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
            accounts: Default::default(),
            current: Technique::Complete,
            // The head start is not charged.
            share: f64::INFINITY,
            left: if is_persistent { 0 } else { parameters.head_start },
        }
    }

    /// The technique whose turn it is.
    pub(super) fn next(&mut self, situation: Situation) -> Technique {
        let is_large = situation.variables >= Some(self.parameters.large_problem);
        if self.left == 0
            || self.share.is_infinite() && is_large
            || self.weight(self.current, situation) == 0.0
        {
            let weights = ALL.map(|technique| self.weight(technique, situation));
            let pass = |technique: &Technique| self.accounts[*technique as usize].pass;
            let available = ALL.into_iter().filter(|&it| weights[it as usize] > 0.0);
            let first = available.min_by(|a, b| pass(a).total_cmp(&pass(b)));
            self.current = first.unwrap_or(Technique::Complete);
            self.share = match self.current {
                Technique::Probing => self.probing_share,
                other => weights[other as usize] / weights.iter().sum::<f64>(),
            };
            self.left = self.parameters.turn;
            // A technique saves nothing up while it is not available.
            let now = self.accounts[self.current as usize].pass;
            self.accounts.iter_mut().for_each(|account| account.pass = account.pass.max(now));
        }
        self.current
    }

    /// Takes note of work that the current technique has done.
    pub(super) fn charge(&mut self, work: u64, has_improved: bool) {
        let (work, account) = (work.max(1), &mut self.accounts[self.current as usize]);
        self.left = self.left.saturating_sub(work);
        account.pass += work as f64 / self.share;
        account.stalled += work;
        if has_improved {
            account.fruitful += std::mem::take(&mut account.stalled);
        }
    }

    fn weight(&self, technique: Technique, situation: Situation) -> f64 {
        let Parameters { neighbourhood_weight, annealing_weight, .. } = *self.parameters;
        match (technique, situation.rejections) {
            (Technique::Complete, _) => 1.0,
            (Technique::Probing, _) if situation.has_probing => self.probing_share,
            // Where annealing sees the whole problem, its moves are far cheaper.
            (Technique::Neighbourhoods, Some(0)) if situation.has_neighbourhoods => {
                self.faded(technique, neighbourhood_weight / 8.0, situation)
            }
            (Technique::Neighbourhoods, _) if situation.has_neighbourhoods => {
                self.faded(technique, neighbourhood_weight, situation)
            }
            (Technique::Annealing, Some(rejections)) => {
                let doubt = f64::from(rejections) + 1.0;
                self.faded(technique, annealing_weight / (doubt * doubt), situation)
            }
            (Technique::Probing | Technique::Neighbourhoods | Technique::Annealing, _) => 0.0,
        }
    }

    /// The weight of a technique that finds answers, given its greatest.
    fn faded(&self, technique: Technique, greatest: f64, situation: Situation) -> f64 {
        let Parameters { patience, ramp, large_problem, least_weight, .. } = *self.parameters;
        if self.is_persistent {
            return greatest;
        }
        let total: u64 = self.accounts.iter().map(|it| it.fruitful + it.stalled).sum();
        let maturity = match situation.variables {
            Some(count) => total as f64 / ramp as f64 + count as f64 / large_problem as f64,
            None => total as f64 / self.parameters.propositional_ramp as f64,
        };
        let Account { fruitful, stalled, .. } = self.accounts[technique as usize];
        let stall = stalled as f64 / (fruitful + patience) as f64;
        let maturity = maturity.min(1.0);
        // Annealing waits longer, since its problems have strong propagators for the proof.
        let maturity =
            if technique == Technique::Annealing { maturity * maturity } else { maturity };
        (greatest * maturity * maturity / (1.0 + stall * stall * stall)).max(least_weight)
    }
}

#[test]
fn a_technique_that_stalls_gives_way_to_the_proof() {
    let situation = Situation {
        has_neighbourhoods: true,
        has_probing: false,
        rejections: None,
        variables: Some(5000),
    };
    let mut turns = Turns::new(Parameters::preset(false), false, false);
    let mut play = |rounds: usize, improves: bool| {
        let played = (0..rounds).filter(|_| {
            let is_played = turns.next(situation) == Technique::Neighbourhoods;
            turns.charge(100_000, is_played && improves);
            is_played
        });
        played.count()
    };
    assert!(play(1000, true) > 700);
    play(100_000, false);
    assert!((1..200).contains(&play(1000, false)));
}
