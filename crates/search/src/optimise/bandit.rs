//! Chooses the kind of the next neighbourhood, and its size (Laborie and Godard, 2007).
//!
//! A kind gets a share of the work that follows how much it has lately gained for its work. Its size
//! grows when a neighbourhood is searched to the end and shrinks when the budget runs out, so about
//! half of them are.

use fastrand::Rng;

use crate::parameters::{
    ARM_DELAY, FIRST_RELEASED, LARGEST_EFFORT, LATE_ARM_SHARE, LEAST_RELEASED, Parameters,
};

pub(super) struct Arm<K> {
    pub(super) kind: K,
    /// The fraction of the answer to release.
    pub(super) size: f64,
    /// The fraction that releases only a handful of elements.
    least_size: f64,
    /// Multiplies the budget. It grows if even the least size is too hard.
    pub(super) effort: f64,
    plays: u64,
    /// Moving averages over its plays.
    gain: f64,
    work: f64,
}

pub(super) struct Bandit<K> {
    parameters: &'static Parameters,
    pub(super) arms: Vec<Arm<K>>,
    /// So many arms are tried at once. The others join one by one, and are explored less.
    favoured: usize,
}

impl<K> Bandit<K> {
    /// Each kind comes with the number of elements that it picks from.
    pub(super) fn new(
        parameters: &'static Parameters,
        kinds: Vec<(K, usize)>,
        favoured: usize,
    ) -> Self {
        let arm = |(kind, elements): (K, usize)| {
            let least_size = (LEAST_RELEASED / elements as f64).min(0.5);
            let size = parameters.first_size.min(FIRST_RELEASED / elements as f64).max(least_size);
            Arm { kind, size, least_size, effort: 1.0, plays: 0, gain: 0.0, work: 0.0 }
        };
        Self { parameters, favoured, arms: kinds.into_iter().map(arm).collect() }
    }

    /// The index of an arm, if there is any.
    pub(super) fn choose(&self, random: &mut Rng) -> Option<usize> {
        let played = self.arms.iter().take_while(|arm| arm.plays > 0).count();
        let plays: u64 = self.arms.iter().map(|arm| arm.plays).sum();
        let is_due = (played + 1).saturating_sub(self.favoured) as u64 * ARM_DELAY <= plays;
        if played < self.arms.len() && is_due {
            return Some(played);
        }
        let (arms, exploration) = (&self.arms[..played], self.parameters.exploration);
        let total: f64 = arms.iter().map(|arm| arm.gain / arm.work).sum();
        let weight = |(index, arm): (usize, &Arm<K>)| {
            let favour = if index < self.favoured { 1.0 } else { LATE_ARM_SHARE };
            let earned = if total > 0.0 { arm.gain / arm.work / total } else { 0.0 };
            // Shares are of the work, so an arm whose plays are short is played more often.
            (favour * exploration / played as f64 + (1.0 - exploration) * earned) / arm.work
        };
        let mut weights = arms.iter().enumerate().map(weight);
        let mut point = random.f64() * weights.clone().sum::<f64>();
        let chosen = weights.position(|weight| {
            point -= weight;
            point < 0.0
        });
        chosen.or(played.checked_sub(1))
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
        if !was_exhausted && gain > 0.0 {
            return;
        }
        let factor = if was_exhausted { step } else { 1.0 / step };
        if arm.effort > 1.0 || !was_exhausted && arm.size <= arm.least_size {
            arm.effort = (arm.effort / factor).clamp(1.0, LARGEST_EFFORT);
            return;
        }
        // The odds change by the factor, so the size can come close to either end, and back.
        let odds = (arm.size / (1.0 - arm.size) * factor).min(100.0);
        arm.size = (odds / (1.0 + odds)).max(arm.least_size);
    }
}

#[test]
fn the_arm_that_gains_is_played_most_and_sizes_follow_the_outcomes() {
    let mut bandit =
        Bandit::new(Parameters::preset(false), vec![("idle", 1000), ("gaining", 1000)], 2);
    let (mut random, mut plays) = (Rng::with_seed(1), [0; 2]);
    for _ in 0..1000 {
        let arm = bandit.choose(&mut random).unwrap();
        plays[arm] += 1;
        bandit.reward(arm, arm as f64, 100, arm == 1);
    }
    assert!(plays[0] > 10 && plays[1] > 3 * plays[0], "{plays:?}");
    assert!(bandit.arms[0].size < 0.01 && bandit.arms[1].size > 0.5);
}
