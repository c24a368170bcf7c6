//! A part of the space of supports: those with some rules, and without some others.

use rustc_hash::FxHashMap;

use crate::rules::Support;

#[derive(Default)]
pub(super) struct Cube {
    pub(super) included: Vec<usize>,
    pub(super) excluded: Vec<usize>,
    /// Its minimal supports that have been found.
    pub(super) listed: Vec<Support>,
}

impl Cube {
    /// Excludes a rule, and returns it with the cube that includes it. It takes two listed supports.
    ///
    /// The rule is the commonest that is not in all of them. One that is seldom needed would be
    /// needless in most candidates of the new cube.
    pub(super) fn split(&mut self) -> Option<(usize, Self)> {
        let mut counts = FxHashMap::<usize, usize>::default();
        for &rule in self.listed.iter().flat_map(|support| support.iter()) {
            *counts.entry(rule).or_default() += 1;
        }
        let dividing = counts.into_iter().filter(|&(_, count)| count < self.listed.len());
        let (rule, _) = dividing.max_by_key(|&(rule, count)| (count, rule))?;
        let other = Self {
            included: [&self.included[..], &[rule]].concat(),
            excluded: self.excluded.clone(),
            listed: self.listed.extract_if(.., |it| it.binary_search(&rule).is_ok()).collect(),
        };
        self.excluded.push(rule);
        Some((rule, other))
    }
}

#[test]
fn a_split_keeps_each_listed_support_in_its_half() {
    let listed = [&[0, 1, 2][..], &[0, 1, 3], &[0, 4]].map(Support::from).to_vec();
    let mut cube = Cube { included: vec![0], excluded: vec![9], listed };
    let (rule, other) = cube.split().unwrap();
    assert_eq!((&cube.excluded[..], &other.included[..]), (&[9, rule][..], &[0, rule][..]));
    assert!(!cube.listed.is_empty() && cube.listed.iter().all(|it| !it.contains(&rule)));
    assert!(!other.listed.is_empty() && other.listed.iter().all(|it| it.contains(&rule)));
    assert_eq!(cube.listed.len() + other.listed.len(), 3);
}
