//! Neighbourhoods of a schedule.
//!
//! Each releases some tasks, and keeps the others in a partial order schedule (Godard, Laborie and
//! Nuijten, 2005): their order on each resource stays, and their times do not.

use acsolver_constraints::Arithmetic;
use acsolver_engine::Lit;
use acsolver_ir::linear::Variable;
use fastrand::Rng;

use super::record::Incumbent;
use super::sample::{share, window};
use crate::space::Space;

/// How the tasks to release are picked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tasks {
    Random,
    /// Those that start in a window of time.
    Window,
    /// Those in two windows, so that they can trade places.
    TwoWindows,
    /// Those on some resources, within a longer window.
    Resources,
}

pub(super) struct Schedule {
    arithmetic: Arithmetic,
    /// The starts of all tasks, each once.
    starts: Vec<Variable>,
    /// For each resource, the starts of its tasks, with the literals under which they use it.
    resources: Vec<Vec<(Variable, Lit)>>,
}

impl Schedule {
    /// `None` if the constraint solvers know of no resource.
    pub(super) fn new(space: &Space) -> Option<Self> {
        let arithmetic = space.attached_arithmetic()?;
        let tasks = arithmetic.tasks(&space.solver);
        let mut starts: Vec<_> = tasks.iter().map(|task| task.start).collect();
        starts.sort_unstable();
        starts.dedup();
        let resources = (tasks.chunk_by(|a, b| a.resource == b.resource))
            .map(|tasks| tasks.iter().map(|task| (task.start, task.present)).collect());
        (!starts.is_empty()).then(|| Self { arithmetic, starts, resources: resources.collect() })
    }

    pub(super) fn task_count(&self) -> usize {
        self.starts.len()
    }

    pub(super) fn picks(&self) -> Vec<Tasks> {
        let by_resource = (self.resources.len() > 1).then_some(Tasks::Resources);
        [Tasks::Window, Tasks::Random, Tasks::TwoWindows].into_iter().chain(by_resource).collect()
    }

    /// A guard that keeps an answer's order, but for about the fraction `size` of the tasks.
    pub(super) fn keep(
        &self,
        pick: Tasks,
        size: f64,
        space: &mut Space,
        answer: &Incumbent,
        random: &mut Rng,
    ) -> Lit {
        let mut is_free = vec![false; answer.values.len()];
        self.release(pick, size, answer, random).iter().for_each(|x| is_free[x.index()] = true);
        space.solver.add_ticks(self.resources.iter().map(|tasks| tasks.len() as u64).sum());
        let (holds, is_free) = (|lit| answer.holds(lit), |x: Variable| is_free[x.index()]);
        self.arithmetic.keep_order(&mut space.solver, &answer.values, &holds, &is_free)
    }

    fn release(
        &self,
        pick: Tasks,
        size: f64,
        answer: &Incumbent,
        random: &mut Rng,
    ) -> Vec<Variable> {
        let mut starts = self.starts.clone();
        random.shuffle(&mut starts);
        if pick != Tasks::Random {
            starts.sort_by_key(|x| &answer.values[x.index()]);
        }
        match pick {
            Tasks::Random | Tasks::Window => window(&starts, size, random).to_vec(),
            Tasks::TwoWindows => [(); 2].map(|()| window(&starts, size / 2.0, random)).concat(),
            Tasks::Resources => {
                // The window and the choice of resources each narrow the tasks by the same factor.
                let mut is_used = vec![false; answer.values.len()];
                let mut resources: Vec<_> = self.resources.iter().collect();
                random.shuffle(&mut resources);
                let tasks = resources[..share(resources.len(), size.sqrt())].iter().copied();
                for &(start, present) in tasks.flatten() {
                    is_used[start.index()] |= answer.holds(present);
                }
                starts.retain(|x| is_used[x.index()]);
                let wanted = size * self.starts.len() as f64 / starts.len().max(1) as f64;
                window(&starts, wanted, random).to_vec()
            }
        }
    }
}
