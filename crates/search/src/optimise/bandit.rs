//! Chooses the kind of the next neighbourhood, and its size (Laborie and Godard, 2007).
//!
//! A kind gets a share of the work that follows how much it has lately gained for its work. Its size
//! grows when a neighbourhood is searched to the end and shrinks when the budget runs out, so about
//! half of them are.

use fastrand::Rng;

use crate::parameters::Parameters;

pub(super) struct Arm<K> {
    pub(super) kind: K,
    /// The fraction of the answer to release.
    pub(super) size: f64,
    plays: u64,
    /// Moving averages over its plays.
    gain: f64,
    work: f64,
}

pub(super) struct Bandit<K> {
    parameters: &'static Parameters,
    pub(super) arms: Vec<Arm<K>>,
}

impl<K> Bandit<K> {
    pub(super) fn new(parameters: &'static Parameters, kinds: Vec<K>) -> Self {
        let arm = |kind| Arm { kind, size: parameters.first_size, plays: 0, gain: 0.0, work: 0.0 };
        Self { parameters, arms: kinds.into_iter().map(arm).collect() }
    }

    /// The index of an arm, if there is any.
    pub(super) fn choose(&self, random: &mut Rng) -> Option<usize> {
        if let Some(fresh) = self.arms.iter().position(|arm| arm.plays == 0) {
            return Some(fresh);
        }
        let total: f64 = self.arms.iter().map(|arm| arm.gain / arm.work).sum();
        let even = self.parameters.exploration / self.arms.len() as f64;
        let earned = |arm: &Arm<K>| if total > 0.0 { arm.gain / arm.work / total } else { 0.0 };
        // Shares are of the work, so an arm whose plays are short is played more often.
        let weight =
            |arm: &Arm<K>| (even + (1.0 - self.parameters.exploration) * earned(arm)) / arm.work;
        let mut point = random.f64() * self.arms.iter().map(weight).sum::<f64>();
        let chosen = self.arms.iter().position(|arm| {
            point -= weight(arm);
            point < 0.0
        });
        chosen.or(self.arms.len().checked_sub(1))
    }

    pub(super) fn reward(&mut self, arm: usize, gain: f64, work: u64, was_exhausted: bool) {
        let arm = &mut self.arms[arm];
        arm.plays += 1;
        let weight = (1.0 / arm.plays as f64).max(1.0 - self.parameters.reward_decay);
        // Costs have any size, and the sums of gains must stay finite.
        arm.gain += weight * (gain.min(f32::MAX.into()) - arm.gain);
        arm.work += weight * (work.max(1) as f64 - arm.work);
        let step =
            1.0 + (1.0 / (arm.plays as f64 + 1.0).sqrt()).max(self.parameters.least_size_step);
        // The odds change by a factor, so the size can come close to either end, and back.
        let odds = arm.size / (1.0 - arm.size) * if was_exhausted { step } else { 1.0 / step };
        let odds = odds.clamp(1e-4, 1e2);
        arm.size = odds / (1.0 + odds);
    }
}

#[test]
fn the_arm_that_gains_is_played_most_and_sizes_follow_the_outcomes() {
    let mut bandit = Bandit::new(Parameters::preset(false), vec!["idle", "gaining"]);
    let (mut random, mut plays) = (Rng::with_seed(1), [0; 2]);
    for _ in 0..1000 {
        let arm = bandit.choose(&mut random).unwrap();
        plays[arm] += 1;
        bandit.reward(arm, arm as f64, 100, arm == 0);
    }
    assert!(plays[0] > 10 && plays[1] > 3 * plays[0], "{plays:?}");
    assert!(bandit.arms[0].size > 0.5 && bandit.arms[1].size < 0.01);
}
