//! Tasks with time windows and modes, on machines and with a shared capacity.
//!
//! The solver tries every start of each task in turn, and gives a branch up when it breaks a
//! constraint or costs too much already.

mod encoding;

use std::collections::BTreeMap;

pub(crate) use encoding::Styles;

use super::{Problem, Selection, selections};
use crate::model::Ratio;
use crate::reference::TooLarge;

/// How many starts the solver may try.
const BUDGET: u64 = 600_000;

/// One way to do a task. To leave it out is a mode without duration.
#[derive(Default)]
pub(crate) struct Mode {
    pub(crate) duration: i64,
    pub(crate) machine: Option<usize>,
    pub(crate) demand: i64,
    pub(crate) price: i64,
}

pub(crate) struct Task {
    pub(crate) modes: Vec<Mode>,
    pub(crate) release: i64,
    pub(crate) deadline: i64,
    pub(crate) due: i64,
    pub(crate) weight: i64,
    /// An earlier task that has to end first.
    pub(crate) after: Option<usize>,
    /// An earlier task, and the setup time between the two on one machine. Without a time, they
    /// may overlap. Either spoils the machine's clique.
    pub(crate) exception: Option<(usize, Option<i64>)>,
}

/// What is paid beside the prices of the modes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Objective {
    None,
    Makespan,
    /// The weighted starts.
    Starts,
    /// The weighted time from each start to the deadline.
    Earliness,
    /// The weighted time by which tasks end after they are due.
    Tardiness,
    /// The number of tasks that do.
    Late,
    /// The same, by a cr-rule for each.
    Excused,
}

pub(crate) struct Shop {
    pub(crate) tasks: Vec<Task>,
    pub(crate) capacity: i64,
    pub(crate) objective: Objective,
    pub(crate) styles: Styles,
}

/// The shop under one selection.
struct Schedule<'a> {
    shop: &'a Shop,
    modes: Vec<&'a Mode>,
    starts: Vec<i64>,
}

impl<'a> Schedule<'a> {
    fn new(shop: &'a Shop, selection: &Selection) -> Self {
        let modes = shop.tasks.iter().zip(selection).map(|(task, mode)| &task.modes[*mode]);
        Self { shop, modes: modes.collect(), starts: Vec::new() }
    }

    fn end(&self, task: usize) -> i64 {
        self.starts[task] + self.modes[task].duration
    }

    /// Whether the next task can start then.
    fn admits(&self, start: i64) -> bool {
        let placed = 0..self.starts.len();
        let (task, mode) = (&self.shop.tasks[placed.end], self.modes[placed.end]);
        let end = start + mode.duration;
        let is_clear_of = |other: usize| {
            let exception = task.exception.filter(|it| it.0 == other);
            let shared = mode.machine.is_some() && mode.machine == self.modes[other].machine;
            exception.map_or(Some(0), |it| it.1).filter(|_| shared).is_none_or(|setup| {
                self.end(other) + setup <= start || end + setup <= self.starts[other]
            })
        };
        let load = |time| {
            let running =
                placed.clone().filter(|&it| self.starts[it] <= time && time < self.end(it));
            mode.demand + running.map(|it| self.modes[it].demand).sum::<i64>()
        };
        (task.release <= start && end <= task.deadline)
            && task.after.is_none_or(|other| self.end(other) <= start)
            && placed.clone().all(is_clear_of)
            && (mode.demand == 0 || (start..end).all(|time| load(time) <= self.shop.capacity))
    }

    /// What the tasks that have a start cost. Further tasks only add to it.
    fn cost(&self) -> i64 {
        let each = self.shop.tasks.iter().zip(&self.starts).enumerate();
        let each = each.map(|(index, (task, start))| match self.shop.objective {
            Objective::None => 0,
            Objective::Makespan => self.end(index),
            Objective::Starts => task.weight * start,
            Objective::Earliness => task.weight * (task.deadline - start),
            Objective::Tardiness => task.weight * (self.end(index) - task.due).max(0),
            Objective::Late | Objective::Excused => i64::from(self.end(index) > task.due),
        });
        let prices: i64 = self.modes.iter().map(|mode| mode.price).sum();
        prices
            + if self.shop.objective == Objective::Makespan {
                each.max().unwrap_or(0)
            } else {
                each.sum()
            }
    }

    /// Lowers `best` to the least cost of any way to go on.
    fn search(&mut self, best: &mut Option<i64>, budget: &mut u64) -> Result<(), TooLarge> {
        let cost = self.cost();
        let Some(task) = self.shop.tasks.get(self.starts.len()) else {
            *best = Some(best.map_or(cost, |best| best.min(cost)));
            return Ok(());
        };
        for start in task.release..=task.deadline {
            *budget = budget.checked_sub(1).ok_or(TooLarge)?;
            if best.is_some_and(|best| best <= cost) {
                break;
            }
            if self.admits(start) {
                self.starts.push(start);
                self.search(best, budget)?;
                self.starts.pop();
            }
        }
        Ok(())
    }
}

impl Problem for Shop {
    fn optima(&self) -> Result<BTreeMap<Selection, Ratio>, TooLarge> {
        let (mut optima, mut budget) = (BTreeMap::new(), BUDGET);
        for selection in selections(self.tasks.iter().map(|task| task.modes.len())) {
            let mut best = None;
            Schedule::new(self, &selection).search(&mut best, &mut budget)?;
            optima.extend(best.map(|cost| (selection, cost.into())));
        }
        Ok(optima)
    }

    fn cost(&self, selection: &Selection, values: &[Ratio]) -> Option<Ratio> {
        if [selection.len(), values.len()] != [self.tasks.len(); 2] {
            return None;
        }
        let mut schedule = Schedule::new(self, selection);
        for value in values {
            let start = value.integer().filter(|start| schedule.admits(*start))?;
            schedule.starts.push(start);
        }
        Some(schedule.cost().into())
    }

    fn has_costs(&self) -> bool {
        !matches!(self.objective, Objective::None | Objective::Excused)
    }

    fn costs_are_supports(&self) -> bool {
        self.objective == Objective::Excused
    }
}
