//! What is left of all capacities over time, while a schedule is built.

use super::instance::Usage;

#[derive(Default)]
pub(super) struct Profile {
    /// The times at which something changes. The first lies before all others.
    times: Vec<i64>,
    /// From each of those times on, what is left of each resource.
    left: Vec<i64>,
    width: usize,
    /// The steps that have been looked at.
    pub(super) visited: u64,
}

impl Profile {
    pub(super) fn reset(&mut self, capacities: &[i64]) {
        self.times.clear();
        self.times.push(i64::MIN);
        self.left.clear();
        self.left.extend(capacities);
        self.width = capacities.len();
    }

    fn step_at(&self, time: i64) -> usize {
        self.times.partition_point(|&other| other <= time) - 1
    }

    /// The first time from one on at which usages fit that all lie over the same stretch.
    pub(super) fn first_fit(&mut self, usages: &[Usage], from: i64) -> i64 {
        let Usage { offset, duration, .. } = usages[0];
        let (mut start, first) = (from + offset, self.step_at(from + offset));
        let mut step = first;
        // The last step has all capacity left, and every demand fits that.
        while step + 1 < self.times.len() && self.times[step] < start + duration {
            let left = &self.left[step * self.width..][..self.width];
            step += 1;
            if usages
                .iter()
                .fold(false, |lacks, it| lacks | (left[it.resource as usize] < it.demand))
            {
                start = self.times[step];
            }
        }
        self.visited += (step - first) as u64;
        start - offset
    }

    pub(super) fn take(&mut self, usages: &[Usage], time: i64) {
        let Usage { offset, duration, .. } = usages[0];
        let [first, last] = [time + offset, time + offset + duration].map(|time| self.split(time));
        for left in self.left[first * self.width..last * self.width].chunks_exact_mut(self.width) {
            usages.iter().for_each(|it| left[it.resource as usize] -= it.demand);
        }
        self.visited += (last - first + 8) as u64;
    }

    /// The step that starts at a time, which is made if need be.
    fn split(&mut self, time: i64) -> usize {
        let step = self.step_at(time);
        if self.times[step] == time {
            return step;
        }
        self.times.insert(step + 1, time);
        let end = self.left.len();
        self.left.resize(end + self.width, 0);
        self.left.copy_within(step * self.width..end, (step + 1) * self.width);
        step + 1
    }
}
