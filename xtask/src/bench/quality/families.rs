//! The generated problems. Each is a function of its size.

use super::problem::{Mode, Objective, Problem, Task};
use crate::bench::instances::Random;

pub(super) struct Instance {
    pub(super) family: &'static str,
    pub(super) name: String,
    /// The files of `xtask/suite/quality` that encode it.
    pub(super) encodings: &'static [&'static str],
    pub(super) problem: Problem,
}

pub(super) fn all() -> Vec<Instance> {
    let mut all = Vec::new();
    let mut add = |family, size: String, encodings, problem| {
        all.push(Instance { family, name: format!("{family}-{size}"), encodings, problem });
    };
    for (jobs, machines) in [(20, 15), (60, 20)] {
        add("jobshop", format!("{jobs}x{machines}"), &["jobshop"], shop(jobs, machines, 1));
    }
    for (jobs, machines) in [(12, 8), (25, 10)] {
        add("flexible", format!("{jobs}x{machines}"), &["flexible"], shop(jobs, machines, 3));
    }
    for tasks in [60, 120] {
        add("project", tasks.to_string(), &["project"], project(tasks));
    }
    for tasks in [40, 100] {
        let problem = machine(tasks, Objective::Tardiness, None);
        add("tardiness", tasks.to_string(), &["machine", "tardiness"], problem);
    }
    for tasks in [30, 70] {
        let problem = machine(tasks, Objective::Tardiness, Some((420, 900)));
        add("calendar", tasks.to_string(), &["machine", "tardiness", "calendar"], problem);
    }
    for tasks in [40, 100] {
        let problem = machine(tasks, Objective::Late, None);
        add("deadlines", tasks.to_string(), &["machine", "deadlines"], problem);
    }
    all
}

impl Random {
    fn between(&mut self, low: i64, high: i64) -> i64 {
        low + self.below((high - low + 1) as u64) as i64
    }
}

/// Each job visits the machines in a random order, for 1 to 99 minutes each, as in Taillard's
/// instances. A task may have further machines, on which it takes up to twice as long.
fn shop(jobs: u64, machines: u64, most_modes: i64) -> Problem {
    let (mut random, mut tasks) = (Random(jobs * 1000 + machines), Vec::new());
    for _ in 0..jobs {
        for (position, usual) in random.shuffled(machines).into_iter().enumerate() {
            let (duration, further) = (random.between(1, 99), random.between(0, most_modes - 1));
            let others = random.shuffled(machines).into_iter().filter(|it| *it != usual);
            let slower = others
                .take(further as usize)
                .map(|it| (it, random.between(duration, 2 * duration)));
            let mode = |(machine, duration)| Mode { machine: Some(machine as usize), duration };
            let modes = std::iter::once((usual, duration)).chain(slower).map(mode).collect();
            let follows = Vec::from_iter((position > 0).then(|| tasks.len() - 1));
            tasks.push(Task { modes, follows, ..Task::default() });
        }
    }
    Problem { tasks, ..Problem::default() }
}

/// Each task has up to two predecessors, and needs most of four scarce resources.
fn project(count: u64) -> Problem {
    let mut random = Random(count);
    let capacities: Vec<_> = (0..4).map(|_| random.between(18, 26)).collect();
    let task = |index: u64| {
        let mut follows: Vec<_> = (0..2).map(|_| random.below(index + 3) as usize).collect();
        follows.retain(|it| (*it as u64) < index);
        follows.dedup();
        let modes = vec![Mode { machine: None, duration: random.between(1, 10) }];
        let needs = capacities.iter().map(|_| random.between(-2, 10).max(0)).collect();
        Task { modes, needs, follows, ..Task::default() }
    };
    Problem { tasks: (0..count).map(task).collect(), capacities, ..Problem::default() }
}

/// The tasks arrive during the first third of the time that they need together, and are due so
/// soon that many must be late.
fn machine(count: u64, objective: Objective, shift: Option<(i64, i64)>) -> Problem {
    let mut random = Random(count * 10 + objective as u64);
    let longest = shift.map_or(100, |(opens, closes)| (closes - opens) / 2);
    let durations: Vec<_> = (0..count).map(|_| random.between(longest / 20, longest)).collect();
    let work: i64 = durations.iter().sum();
    let span = shift.map_or(work, |(opens, closes)| work * 1440 / (closes - opens));
    let task = |duration| {
        let release = random.between(0, span / 3);
        let (due, weight) =
            (release + duration + random.between(0, span / 2), random.between(1, 10));
        Task {
            modes: vec![Mode { machine: Some(0), duration }],
            release,
            due,
            weight,
            ..Task::default()
        }
    };
    Problem {
        tasks: durations.into_iter().map(task).collect(),
        shift,
        objective,
        ..Problem::default()
    }
}
