//! Dispatch rules and simulated annealing over lists of activities.
//!
//! It works on a picture of the program: its resources, precedences, calendars and costs. A move
//! there costs microseconds, where a search costs milliseconds. What it finds is only a proposal,
//! which the solver takes as assumptions and judges with the whole program. So the picture may be
//! incomplete, and floating-point costs decide nothing.

mod calendar;
mod decode;
mod dispatch;
mod instance;
mod moves;
mod profile;

use acsolver_engine::{Lit, Random, Solver};
use acsolver_ir::linear::Linear;
use acsolver_ir::{Interrupt, Number};

use self::decode::{Decoder, Schedule};
use self::instance::Instance;
use self::moves::Moves;
use crate::Arithmetic;
use crate::parameters::{FIRST_ACCEPTANCE, FIRST_ANNEALING, LAST_ACCEPTANCE};
use crate::propagation::View;

/// Times and amounts up to this, which milliseconds since 1970 are, add up within a word.
const LARGEST: i64 = 1 << 42;

/// A local search for cheap schedules. It repeats exactly for a seed.
#[doc(hidden)]
pub struct ListScheduler {
    instance: Instance,
    decoder: Decoder,
    moves: Moves,
    random: Random,
    current: Schedule,
    candidate: Schedule,
    best: Schedule,
    /// The cost of the last schedule that was announced or adopted.
    known: f64,
    temperature: f64,
    /// The moves of this annealing so far, and in all.
    progress: [u64; 2],
}

impl ListScheduler {
    /// Searches for some effort, of which a second has about fifty million. Returns whether there is
    /// a schedule to propose that is cheaper than all before.
    pub fn improve(&mut self, effort: u64, interrupt: &Interrupt) -> bool {
        let limit = self.decoder.effort.saturating_add(effort);
        while self.decoder.effort < limit && !interrupt.is_raised() {
            self.step();
        }
        let is_new = self.best.violation == 0 && self.best.cost < self.known;
        if is_new {
            self.known = self.best.cost;
        }
        is_new
    }

    /// One move of the annealing (Kirkpatrick, Gelatt and Vecchi, 1983). The temperature is steered so
    /// that a falling share of the worsening moves is accepted, which needs no scale for the costs.
    /// Each annealing starts from the best schedule, and is longer than the one before.
    fn step(&mut self) {
        let Self {
            instance,
            decoder,
            moves,
            random,
            current,
            candidate,
            best,
            temperature,
            progress,
            ..
        } = self;
        progress[0] += 1;
        if progress[0] > progress[1] {
            *progress = [0, progress[1] + progress[1] / 2];
            current.clone_from(best);
            moves.forget();
        }
        moves.neighbour(instance, current, candidate, random);
        decoder.decode(instance, candidate);
        if instance.has_capacities && candidate.starts != current.starts {
            decoder.justify(instance, candidate);
        }
        let rise = candidate.cost - current.cost;
        let mut is_accepted = rise <= 0.0;
        if !is_accepted {
            if *temperature == 0.0 {
                *temperature = rise / 8.0;
            }
            is_accepted = rise < -*temperature * random.fraction().ln();
            let done = progress[0] as f64 / progress[1] as f64;
            let share = FIRST_ACCEPTANCE * (LAST_ACCEPTANCE / FIRST_ACCEPTANCE).powf(done);
            *temperature *=
                if is_accepted { 1.0 / (1.0 + 0.02 * (1.0 - share)) } else { 1.0 + 0.02 * share };
        }
        if is_accepted {
            std::mem::swap(current, candidate);
            decoder.sort_by_start(instance, current);
            moves.forget();
            if (current.violation, current.cost) < (best.violation, best.cost) {
                best.clone_from(current);
            }
        }
    }

    /// Takes note of a solution from elsewhere, and goes on from it if it is the best.
    pub fn adopt(&mut self, values: &[Number], holds: &dyn Fn(Lit) -> bool) {
        let Self { instance, decoder, candidate, .. } = self;
        candidate.clone_from(&self.best);
        for (node, activity) in instance.nodes.iter().enumerate() {
            let mut modes = instance.modes[activity.modes.clone()].iter();
            let chosen = modes.position(|mode| {
                mode.lit == Lit::TRUE || mode.lit != Lit::FALSE && holds(mode.lit)
            });
            candidate.modes[node] =
                (activity.modes.start + chosen.unwrap_or(activity.modes.len() - 1)) as u32;
        }
        let start = |node: u32| values.get(node as usize).and_then(Number::to_i64).unwrap_or(0);
        decoder.order_by(instance, &mut candidate.list, start, false);
        decoder.decode(instance, candidate);
        decoder.sort_by_start(instance, candidate);
        if (candidate.violation, candidate.cost) < (self.best.violation, self.best.cost) {
            self.best.clone_from(candidate);
            self.current.clone_from(candidate);
            self.moves.forget();
        }
    }

    fn choices(&self) -> impl Iterator<Item = Lit> {
        let (instance, best) = (&self.instance, &self.best);
        let modes =
            best.list.iter().map(|&node| instance.modes[best.modes[node as usize] as usize].lit);
        let met =
            instance.due_dates.iter().filter(|due| best.starts[due.node as usize] <= due.time);
        modes.chain(met.map(|due| due.met)).filter(|lit| lit.var() != Lit::TRUE.var())
    }
}

#[doc(hidden)]
impl Arithmetic {
    /// Goes to level 0, and returns a scheduler that minimises a term plus the weights of the true
    /// literals, with its dispatch rules' best schedule. `None` if there is nothing to schedule.
    pub fn list_scheduler(
        self,
        solver: &mut Solver,
        term: &Linear,
        weights: &[(Lit, i64)],
        seed: u64,
    ) -> Option<ListScheduler> {
        if solver.theory(self.0).resources.is_empty() || !solver.propagate(&[]).ok()? {
            return None;
        }
        let _span = tracing::debug_span!("dispatch").entered();
        let instance = Instance::new(solver, solver.theory(self.0), term, weights)?;
        let mut decoder = Decoder::new(&instance);
        let best = dispatch::best(&instance, &mut decoder);
        Some(ListScheduler {
            moves: Moves::new(&instance),
            random: Random::new(seed),
            current: best.clone(),
            candidate: best.clone(),
            known: f64::INFINITY,
            temperature: 0.0,
            progress: [0, FIRST_ANNEALING * best.list.len() as u64],
            best,
            instance,
            decoder,
        })
    }

    /// Goes to level 0, and returns assumptions under which the tasks start as in the scheduler's
    /// best schedule. It retires the last proposal, and the last [`keep_order`](Self::keep_order).
    pub fn propose(self, solver: &mut Solver, scheduler: &ListScheduler) -> Vec<Lit> {
        solver.backtrack_to_root();
        let tasks = scheduler
            .instance
            .tasks()
            .map(|(node, variable)| (variable, scheduler.best.starts[node]));
        let bounds = tasks
            .flat_map(|(x, start)| [(View::new(x, false), start), (View::new(x, true), -start)]);
        solver.with_theory(self.0, |theory, cx| {
            let guard = theory.words.replace_temporary(bounds.collect(), Vec::new(), cx);
            scheduler.choices().for_each(|lit| _ = cx.add_clause(&[!guard, lit]));
            vec![guard]
        })
    }

    /// Like [`propose`](Self::propose), but only the order of the tasks is assumed. That can hold
    /// where constraints that the scheduler does not see rule its times out.
    pub fn propose_order(self, solver: &mut Solver, scheduler: &ListScheduler) -> Vec<Lit> {
        let values: Vec<_> =
            scheduler.best.starts.iter().map(|&start| Number::from(start)).collect();
        let chosen: rustc_hash::FxHashSet<_> = scheduler.choices().collect();
        vec![self.keep_order(solver, &values, &|lit| chosen.contains(&lit), &|_| false)]
    }
}
