//! A truth value for each integer, stored by where it changes.

/// Stands for infinity. Bounds and distances have 64 bits, so no sum of them comes near it.
pub(super) const FAR: i128 = 1 << 100;

#[derive(Clone, Debug, Default)]
pub(super) struct Runs {
    /// The value below the first change.
    pub(super) first: bool,
    /// The integers whose value differs from their predecessor's, in ascending order.
    pub(super) changes: Vec<i128>,
}

impl Runs {
    fn passed(&self, x: i128) -> usize {
        self.changes.partition_point(|&change| change <= x)
    }

    /// The value at an integer, and the next change.
    pub(super) fn at(&self, x: i128) -> (bool, Option<i128>) {
        let passed = self.passed(x);
        (self.first ^ (passed % 2 == 1), self.changes.get(passed).copied())
    }

    fn start_of_run(&self, x: i128) -> i128 {
        self.passed(x).checked_sub(1).map_or(-2 * FAR, |last| self.changes[last])
    }

    /// Sets the value from an integer on, which is above all changes. Returns whether it changes.
    pub(super) fn set_from(&mut self, x: i128, value: bool) -> bool {
        let changes = value != (self.first ^ (self.changes.len() % 2 == 1));
        debug_assert!(!changes || self.changes.last().is_none_or(|&last| last <= x));
        self.changes.extend(changes.then_some(x));
        changes
    }

    /// The least `y` in `floor..=end` such that all of `y..end` have the value of one period later.
    pub(super) fn periodic_from(&self, end: i128, period: i128, floor: i128) -> i128 {
        let mut y = end;
        while y > floor && self.at(y - 1).0 == self.at(y - 1 + period).0 {
            y = floor.max(self.start_of_run(y - 1)).max(self.start_of_run(y - 1 + period) - period);
        }
        y
    }

    /// Forgets the values below an integer, and moves the others up.
    pub(super) fn keep_shifted(&mut self, from: i128, distance: i128) {
        self.first = self.at(from).0;
        self.changes.drain(..self.passed(from));
        self.changes.iter_mut().for_each(|change| *change += distance);
    }

    /// The half-open intervals within `from..to` where the value is true.
    pub(super) fn intervals(&self, mut from: i128, to: i128) -> Vec<(i128, i128)> {
        let mut intervals = Vec::new();
        while from < to {
            let (value, next) = self.at(from);
            let next = next.map_or(to, |next| next.min(to));
            intervals.extend(value.then_some((from, next)));
            from = next;
        }
        intervals
    }
}
