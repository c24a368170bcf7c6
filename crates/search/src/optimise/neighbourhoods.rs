//! The kinds of neighbourhood that a problem has, and the choice among them.

use acsolver_engine::Lit;
use fastrand::Rng;

use super::bandit::Bandit;
use super::guesses::{Guesses, Release};
use super::record::Incumbent;
use super::schedules::{Schedule, Tasks};
use crate::costs::Costs;
use crate::problem::Problem;
use crate::space::Space;

#[derive(Clone, Copy, Debug)]
pub(super) enum Kind {
    Guesses(Release),
    /// With `dives`, the released tasks are started as early as possible, one after another.
    Tasks {
        pick: Tasks,
        dives: bool,
    },
}

pub(super) struct Neighbourhoods {
    guesses: Guesses,
    schedule: Option<Schedule>,
    pub(super) bandit: Bandit<Kind>,
}

impl Neighbourhoods {
    pub(super) fn new(problem: &Problem, space: &Space) -> Self {
        let (guesses, schedule) = (Guesses::new(problem, space), Schedule::new(space));
        let picks = schedule.iter().flat_map(Schedule::picks);
        let tasks = schedule.as_ref().map_or(0, Schedule::task_count);
        // A dive leaves bound literals behind, which slow down the proof of a small problem.
        let is_large = space.common_vars >= space.parameters.large_problem;
        let dives: &[bool] = if is_large { &[false, true] } else { &[false] };
        let ways = |pick| dives.iter().map(move |&dives| (Kind::Tasks { pick, dives }, tasks));
        let mut kinds: Vec<_> = picks.flat_map(ways).collect();
        // Where there are tasks, the other kinds seldom pay, and each try is dear.
        let favoured = if kinds.is_empty() { usize::MAX } else { kinds.len() };
        kinds.extend(guesses.kinds().into_iter().map(|(it, count)| (Kind::Guesses(it), count)));
        Self { guesses, schedule, bandit: Bandit::new(space.parameters, kinds, favoured) }
    }

    /// Picks a neighbourhood of an answer, unless the problem has none. Returns the arm of the
    /// bandit, and the guard that confines the space to the neighbourhood.
    pub(super) fn enter(
        &mut self,
        problem: &Problem,
        space: &mut Space,
        costs: &Costs,
        answer: &Incumbent,
        random: &mut Rng,
    ) -> Option<(usize, Lit)> {
        let arm = self.bandit.choose(random)?;
        let size = self.bandit.arms[arm].size;
        let guard = match self.bandit.arms[arm].kind {
            Kind::Guesses(release) => {
                let kept = self.guesses.kept(release, size, problem, space, costs, answer, random);
                space.solver.add_ticks(kept.len() as u64);
                space.fix(kept)
            }
            Kind::Tasks { pick, dives } => {
                space.set_diving(dives);
                self.schedule.as_ref()?.keep(pick, size, space, answer, random)
            }
        };
        Some((arm, guard))
    }
}
