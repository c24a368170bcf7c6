//! The rules that consecutive supports have in common.
//!
//! A solver tends to find all supports that contain some rules before it leaves those. One clause
//! can then block the whole run, so the cost of a support does not grow with their number, and no
//! other member has to refute the run support by support.

/// A shorter run is never worth the search that checks it.
const SHORTEST: usize = 16;
/// That search undoes a decision for each rule; a support costs as much as so many of those.
const RULES_PER_SUPPORT: usize = 12;
/// So many checks may fail in a row.
const SAVINGS: usize = 4;

pub(super) struct Runs {
    /// The rules of the last support, each with the number of the first support of its run.
    since: Vec<(usize, usize)>,
    count: usize,
    least: usize,
    /// Supports pay for the checks that fail, at `least` each.
    credit: usize,
}

impl Runs {
    pub(super) fn new(rules: usize) -> Self {
        let least = SHORTEST.max(rules / RULES_PER_SUPPORT);
        Self { since: Vec::new(), count: 0, least, credit: SAVINGS * least }
    }

    /// Takes in the next ascending support. If that ends a long run, returns its common rules.
    pub(super) fn push(&mut self, support: &[usize]) -> Option<Vec<usize>> {
        let is_old = |&&(_, since): &&_| self.count - since >= self.least;
        let old = self.since.iter().filter(is_old).map(|it| it.0);
        let ends = old.clone().any(|rule| support.binary_search(&rule).is_err());
        let common = (ends && self.credit >= self.least).then(|| old.collect());
        let since = |&rule: &usize| match self.since.binary_search_by_key(&rule, |it| it.0) {
            Ok(at) => self.since[at],
            Err(_) => (rule, self.count),
        };
        self.since = support.iter().map(since).collect();
        self.count += 1;
        self.credit = (self.credit + 1).min(SAVINGS * self.least);
        common
    }

    /// Takes note that the last run lacked some support with its rules.
    pub(super) fn charge(&mut self) {
        self.credit -= self.least;
    }
}

#[test]
fn a_run_ends_when_an_old_rule_leaves() {
    let mut runs = Runs::new(100);
    assert!((10..30).all(|rule| runs.push(&[1, 2, rule]).is_none()));
    assert_eq!(runs.push(&[1, 3, 29]), Some(vec![1, 2]));
    assert_eq!(runs.push(&[1, 4, 29]), None);
    assert_eq!(runs.push(&[4, 29]), Some(vec![1]));
}
