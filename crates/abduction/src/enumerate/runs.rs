//! The rules that consecutive supports have in common.
//!
//! A solver tends to find all supports that contain some rules before it leaves those. One clause
//! can then block the whole run, so the cost of a support does not grow with their number, and no
//! other member has to refute the run support by support.

/// A shorter run is never worth the search that checks it.
const SHORTEST: usize = 16;
/// That search undoes a decision for each rule; a support costs as much as so many of those.
const RULES_PER_SUPPORT: usize = 36;
/// So many checks may fail in a row.
const SAVINGS: usize = 4;

#[derive(Clone, Default)]
struct History {
    /// How often the rule has entered the support.
    entries: u32,
    /// How many long runs it has left since one of them was closed.
    exits: u32,
}

pub(super) struct Runs {
    /// The rules of the last support, each with the number of the first support of its run.
    since: Vec<(usize, usize)>,
    count: usize,
    least: usize,
    /// Supports pay for the checks that fail, at `least` each.
    credit: usize,
    histories: Vec<History>,
    /// The rules of a long run that the last support lacks.
    left: Vec<usize>,
}

impl Runs {
    pub(super) fn new(rules: usize) -> Self {
        let least = SHORTEST.max(rules / RULES_PER_SUPPORT);
        let (since, count, left) = Default::default();
        let histories = vec![History::default(); rules];
        Self { since, count, least, credit: SAVINGS * least, histories, left }
    }

    /// Takes in the next ascending support. If that ends a long run that is worth a check, returns
    /// its common rules. A rule whose runs stay open gets ever fewer checks.
    pub(super) fn push(&mut self, support: &[usize]) -> Option<Vec<usize>> {
        let is_old = |&&(_, since): &&_| self.count - since >= self.least;
        let old = self.since.iter().filter(is_old).map(|it| it.0);
        self.left.clear();
        self.left.extend(old.clone().filter(|rule| support.binary_search(rule).is_err()));
        let mut is_due = false;
        for &rule in &self.left {
            let exits = &mut self.histories[rule].exits;
            *exits = exits.saturating_add(1);
            is_due |= exits.is_power_of_two();
        }
        let common = (is_due && self.credit >= self.least).then(|| old.collect());
        let since = |&rule: &usize| match self.since.binary_search_by_key(&rule, |it| it.0) {
            Ok(at) => self.since[at],
            Err(_) => {
                let entries = &mut self.histories[rule].entries;
                *entries = entries.saturating_add(1);
                (rule, self.count)
            }
        };
        self.since = support.iter().map(since).collect();
        self.count += 1;
        self.credit = (self.credit + 1).min(SAVINGS * self.least);
        common
    }

    /// Takes note that the last run had all supports with its rules.
    pub(super) fn close(&mut self) {
        self.left.iter().for_each(|&rule| self.histories[rule].exits = 0);
    }

    /// Takes note that the last run lacked some support with its rules.
    pub(super) fn charge(&mut self) {
        self.credit -= self.least;
    }

    /// All rules, those that have changed least first. Deciding them so lists supports as an
    /// odometer counts, which keeps runs whole.
    pub(super) fn by_steadiness(&self) -> Vec<usize> {
        let mut rules: Vec<_> = (0..self.histories.len()).collect();
        rules.sort_by_key(|&rule| self.histories[rule].entries);
        rules
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_ends_when_an_old_rule_leaves() {
        let mut runs = Runs::new(100);
        assert!((10..30).all(|rule| runs.push(&[1, 2, rule]).is_none()));
        assert_eq!(runs.push(&[1, 3, 29]), Some(vec![1, 2]));
        assert_eq!(runs.push(&[1, 4, 29]), None);
        assert_eq!(runs.push(&[4, 29]), Some(vec![1]));
    }

    #[test]
    fn checks_thin_out_until_a_run_is_closed() {
        let is_checked = |runs: &mut Runs| {
            assert!((10..30).all(|rule| runs.push(&[1, rule]).is_none()));
            runs.push(&[2]).is_some()
        };
        let mut runs = Runs::new(100);
        assert!((1..=8).filter(|_| is_checked(&mut runs)).eq([1, 2, 4, 8]));
        runs.close();
        assert!(is_checked(&mut runs));
    }

    #[test]
    fn rules_that_change_often_come_last() {
        let mut runs = Runs::new(4);
        assert!([[0, 2], [1, 2], [0, 2]].iter().all(|support| runs.push(support).is_none()));
        assert_eq!(runs.by_steadiness(), [3, 1, 2, 0]);
    }
}
