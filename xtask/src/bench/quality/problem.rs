//! One model for all the scheduling problems: its facts, and the check of a schedule.
//!
//! The peer reads the same model as JSON.

use std::fmt::Write;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

/// The minutes of a day.
const DAY: i64 = 1440;

#[derive(Clone, Copy, Serialize)]
pub(super) struct Mode {
    pub(super) machine: Option<usize>,
    pub(super) duration: i64,
}

#[derive(Default, Serialize)]
pub(super) struct Task {
    /// No two have the same machine.
    pub(super) modes: Vec<Mode>,
    /// How much it takes of each capacity.
    pub(super) needs: Vec<i64>,
    pub(super) follows: Vec<usize>,
    pub(super) release: i64,
    pub(super) due: i64,
    pub(super) weight: i64,
}

#[derive(Clone, Copy, Default, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Objective {
    #[default]
    Makespan,
    /// The weighted time by which tasks end after they are due.
    Tardiness,
    /// The number of tasks that do.
    Late,
}

#[derive(Default, Serialize)]
pub(super) struct Problem {
    pub(super) tasks: Vec<Task>,
    pub(super) capacities: Vec<i64>,
    /// The minutes of each day between which a task has to lie.
    pub(super) shift: Option<(i64, i64)>,
    pub(super) objective: Objective,
}

/// When a task starts, and on which machine if it has a choice.
#[derive(Clone, Copy, Deserialize)]
pub(super) struct Placement {
    pub(super) start: i64,
    pub(super) machine: Option<usize>,
}

impl Problem {
    pub(super) fn facts(&self) -> Result<String> {
        let mut facts = format!("task(0..{}).\n", self.tasks.len() - 1);
        for (resource, capacity) in self.capacities.iter().enumerate() {
            writeln!(facts, "capacity({resource},{capacity}).")?;
        }
        self.shift
            .iter()
            .try_for_each(|(opens, closes)| writeln!(facts, "shift({opens},{closes})."))?;
        for (name, task) in self.tasks.iter().enumerate() {
            if let [mode] = task.modes[..] {
                write!(facts, "lasts({name},{}). ", mode.duration)?;
            }
            for Mode { machine, duration } in &task.modes {
                machine
                    .iter()
                    .try_for_each(|it| write!(facts, "mode({name},{it},{duration}). "))?;
            }
            for (resource, amount) in task.needs.iter().enumerate().filter(|it| *it.1 > 0) {
                write!(facts, "needs({name},{resource},{amount}). ")?;
            }
            task.follows.iter().try_for_each(|it| write!(facts, "follows({name},{it}). "))?;
            if self.objective != Objective::Makespan {
                write!(
                    facts,
                    "release({name},{}). due({name},{},{}).",
                    task.release, task.due, task.weight
                )?;
            }
            facts.push('\n');
        }
        Ok(facts)
    }

    /// The cost of a schedule, or the constraint that it breaks.
    pub(super) fn cost(&self, schedule: &[Placement]) -> Result<i64> {
        ensure!(schedule.len() == self.tasks.len(), "only {} tasks start", schedule.len());
        let mode = |(task, placement): (&Task, &Placement)| match task.modes[..] {
            [mode] => Some(mode),
            _ => task.modes.iter().copied().find(|mode| mode.machine == placement.machine),
        };
        let modes: Option<Vec<_>> = self.tasks.iter().zip(schedule).map(mode).collect();
        let modes = modes.context("a task is on none of its machines")?;
        let end = |task: usize| schedule[task].start + modes[task].duration;
        for (name, task) in self.tasks.iter().enumerate() {
            let Placement { start, .. } = schedule[name];
            let earliest = task.follows.iter().map(|it| end(*it)).fold(task.release, i64::max);
            ensure!(earliest <= start, "task {name} starts before {earliest}");
            let midnight = start / DAY * DAY;
            let within =
                |(opens, closes)| midnight + opens <= start && end(name) <= midnight + closes;
            ensure!(self.shift.is_none_or(within), "task {name} lies outside the shift");
            let running =
                (0..schedule.len()).filter(|&it| schedule[it].start <= start && start < end(it));
            let machine = modes[name].machine;
            let sharing =
                running.clone().filter(|&it| machine.is_some() && modes[it].machine == machine);
            ensure!(sharing.count() <= 1, "the machine of task {name} is busy");
            for (resource, capacity) in self.capacities.iter().enumerate() {
                let load: i64 = running.clone().map(|it| self.tasks[it].needs[resource]).sum();
                ensure!(load <= *capacity, "resource {resource} is overloaded at {start}");
            }
        }
        let ends = self.tasks.iter().enumerate().map(|(name, task)| (task, end(name)));
        Ok(match self.objective {
            Objective::Makespan => ends.map(|(_, end)| end).max().unwrap_or(0),
            Objective::Tardiness => {
                ends.map(|(task, end)| task.weight * (end - task.due).max(0)).sum()
            }
            Objective::Late => ends.filter(|(task, end)| *end > task.due).count() as i64,
        })
    }
}

#[test]
fn a_schedule_that_breaks_any_constraint_has_no_cost() {
    let task = |machine, follows| Task {
        modes: vec![Mode { machine: Some(machine), duration: 10 }],
        needs: vec![i64::from(machine > 0)],
        follows,
        ..Task::default()
    };
    let tasks = vec![task(0, vec![]), task(0, vec![]), task(1, vec![0]), task(2, vec![])];
    let problem =
        Problem { tasks, capacities: vec![1], shift: Some((0, 30)), ..Problem::default() };
    let cost = |starts: [i64; 4]| {
        problem
            .cost(&starts.map(|start| Placement { start, machine: None }))
            .map_err(|it| it.to_string())
    };
    assert_eq!(cost([0, 10, 10, 0]), Ok(20));
    assert_eq!(cost([0, 9, 10, 0]), Err("the machine of task 1 is busy".into()));
    assert_eq!(cost([0, 10, 9, 20]), Err("task 2 starts before 10".into()));
    assert_eq!(cost([0, 10, 10, 1]), Err("resource 0 is overloaded at 10".into()));
    assert_eq!(cost([0, 21, 10, 0]), Err("task 1 lies outside the shift".into()));
}
