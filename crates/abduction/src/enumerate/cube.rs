//! A part of the space of supports: those with some rules, and without some others.

use rustc_hash::FxHashMap;

use super::Support;

#[derive(Default)]
pub(super) struct Cube {
    pub(super) included: Vec<usize>,
    pub(super) excluded: Vec<usize>,
    /// Its minimal supports that are listed.
    pub(super) listed: Vec<Support>,
    /// Sets of rules such that all minimal supports that contain one are listed.
    pub(super) runs: Vec<Support>,
    /// Minimal supports of other cubes. Blocking them only saves candidates, so any may be dropped.
    pub(super) foreign: Vec<Support>,
}

impl Cube {
    /// The sets whose supersets are not to be found.
    pub(super) fn blocks(&self) -> impl Iterator<Item = &Support> {
        self.listed.iter().chain(&self.runs).chain(&self.foreign)
    }

    /// Excludes a rule, and returns it with the cube that includes it, which is told of at most
    /// `known` foreign supports. It takes two listed supports.
    ///
    /// The rule is the commonest that is not in all of them. One that is seldom needed would be
    /// needless in most candidates of the new cube.
    pub(super) fn split(&mut self, known: usize) -> Option<(usize, Self)> {
        let mut counts = FxHashMap::<usize, usize>::default();
        for &rule in self.listed.iter().flat_map(|support| support.iter()) {
            *counts.entry(rule).or_default() += 1;
        }
        let dividing = counts.into_iter().filter(|&(_, count)| count < self.listed.len());
        let (rule, _) = dividing.max_by_key(|&(rule, count)| (count, rule))?;
        let has_rule = |rules: &Support| rules.binary_search(&rule).is_ok();
        let listed = self.listed.extract_if(.., |support| has_rule(support)).collect();
        let latest = self.listed.iter().rev().chain(self.foreign.iter().rev());
        let mut other = Self {
            included: [&self.included[..], &[rule]].concat(),
            excluded: self.excluded.clone(),
            listed,
            runs: self.runs.clone(),
            foreign: latest.take(known).cloned().collect(),
        };
        other.foreign.reverse();
        self.excluded.push(rule);
        self.runs.retain(|rules| !has_rule(rules));
        self.foreign.retain(|rules| !has_rule(rules));
        Some((rule, other))
    }
}

#[test]
fn a_split_keeps_each_listed_support_in_its_half_and_each_run_where_it_matters() {
    let sets = |sets: &[&[usize]]| Vec::from_iter(sets.iter().map(|&set| Support::from(set)));
    let mut cube = Cube {
        included: vec![0],
        listed: sets(&[&[0, 1, 2], &[0, 1, 3], &[0, 4]]),
        runs: sets(&[&[1, 5], &[6]]),
        foreign: sets(&[&[7], &[1, 8]]),
        ..Cube::default()
    };
    let (rule, mut other) = cube.split(2).unwrap();
    assert_eq!((rule, &cube.excluded[..], &other.included[..]), (1, &[1][..], &[0, 1][..]));
    assert!(cube.blocks().eq(&sets(&[&[0, 4], &[6], &[7]])));
    assert!(other.blocks().eq(&sets(&[&[0, 1, 2], &[0, 1, 3], &[1, 5], &[6], &[1, 8], &[0, 4]])));
    assert!(cube.split(2).is_none());
    assert_eq!(other.split(2).unwrap().0, 3);
}
