//! Large neighbourhood search (Shaw, 1998): keeps most of an answer, and searches the rest within a
//! small budget of conflicts.
//!
//! It searches under assumptions only, so it can find answers but never exclude one. While it stalls
//! it also moves to other answers that cost the same, since an objective such as a makespan has wide
//! plateaus.

use std::sync::Arc;

use acsolver_engine::{Lit, Outcome};
use acsolver_ir::linear::Relation;
use acsolver_ir::{Failure, Number};
use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::neighbourhoods::Neighbourhoods;
use super::polish::Polisher;
use super::record::{Incumbent, Record};
use crate::costs::{Costs, Encoding};
use crate::parameters::Parameters;
use crate::problem::Problem;
use crate::space::Space;

/// The search in one neighbourhood.
struct Visit {
    arm: usize,
    /// Under it, the part of the answer that is kept holds.
    guard: Lit,
    /// The stage to improve. The earlier ones may not get worse.
    stage: usize,
    /// Whether an answer that costs the same will do.
    is_sideways: bool,
    /// The solver's conflicts at which the budget ends, and its ticks at the start.
    deadline: u64,
    start: u64,
    gain: f64,
}

pub(super) struct Lns {
    parameters: &'static Parameters,
    random: Rng,
    /// Built at the first turn, which small problems never reach.
    neighbourhoods: Option<Neighbourhoods>,
    current: Option<Arc<Incumbent>>,
    visit: Option<Visit>,
    /// Guards of bounds at the costs `limited`, by stage and by whether they are strict.
    limits: FxHashMap<(usize, bool), Lit>,
    limited: Vec<Number>,
    /// Guards of earlier bounds. Retiring one that holds would undo the neighbourhood's level.
    stale: Vec<Lit>,
    polishers: FxHashMap<usize, Polisher>,
    /// Neighbourhoods in all, those with a better answer, and those since the last of these.
    visits: u64,
    successes: u64,
    failures: u64,
}

impl Lns {
    pub(super) fn new(parameters: &'static Parameters, seed: u64) -> Self {
        Self {
            parameters,
            random: Rng::with_seed(seed),
            neighbourhoods: None,
            current: None,
            visit: None,
            limits: FxHashMap::default(),
            limited: Vec::new(),
            stale: Vec::new(),
            polishers: FxHashMap::default(),
            visits: 0,
            successes: 0,
            failures: 0,
        }
    }

    /// Runs one search, at a stage from `first` on. If that finds a better answer, the space stands at
    /// it, and the result is its values.
    pub(super) fn advance(
        &mut self,
        problem: &Problem,
        space: &mut Space,
        costs: &mut Costs,
        first: usize,
        record: &Record,
    ) -> Result<Option<Vec<Number>>, Failure> {
        let best = record.bounds().upper;
        let mut visit = match self.visit.take() {
            Some(visit) if visit.deadline <= space.solver.conflicts() => {
                self.end(space, visit, false);
                return Ok(None);
            }
            Some(visit) => visit,
            None => match self.enter(problem, space, costs, first, record)? {
                Some(visit) => visit,
                None => return Ok(None),
            },
        };
        let mut assumptions = vec![visit.guard];
        for stage in first..=visit.stage {
            let is_strict = stage == visit.stage && !visit.is_sideways;
            assumptions.push(self.limit(space, costs, stage, is_strict, &best)?);
        }
        let conflicts = visit.deadline - space.solver.conflicts();
        let outcome = space.search(&assumptions, Some(conflicts))?;
        if outcome != Outcome::Model {
            self.end(space, visit, outcome == Outcome::Exhausted);
            return Ok(None);
        }
        let values = self.polish(space, costs, visit.stage)?;
        let paid = costs.evaluate(space, &values);
        let gain = best.iter().zip(&paid).map(|(old, new)| old - new).find(|it| !it.is_zero());
        let gain = gain.filter(Number::is_positive);
        if paid <= best {
            self.current = Some(Arc::new(Incumbent::new(space, values.clone(), paid)));
        }
        visit.gain += gain.as_ref().map_or(0.0, Number::to_f64);
        // Each answer counts as a conflict, or they could get better for ever over the rationals.
        let may_go_on = gain.is_some() || visit.is_sideways;
        let deadline = if may_go_on { visit.deadline - 1 } else { 0 };
        self.visit = Some(Visit { deadline, is_sideways: false, ..visit });
        Ok(gain.map(|_| values))
    }

    /// Whether a neighbourhood is being searched.
    pub(super) fn is_visiting(&self) -> bool {
        self.visit.is_some()
    }

    /// Ends the search in the present neighbourhood, as another technique takes its turn.
    pub(super) fn leave(&mut self, space: &mut Space) {
        if let Some(visit) = self.visit.take() {
            self.end(space, visit, false);
        }
    }

    /// Retires all guards.
    pub(super) fn finish(&mut self, space: &mut Space) {
        self.leave(space);
        self.limits.drain().for_each(|(_, guard)| space.retire(guard));
    }

    pub(super) fn statistics(&self) -> Vec<(&'static str, u64)> {
        let counters =
            [("neighbourhoods", self.visits), ("improving neighbourhoods", self.successes)];
        counters.into_iter().filter(|_| self.visits > 0).collect()
    }

    /// Chooses a neighbourhood, unless the problem has none.
    fn enter(
        &mut self,
        problem: &Problem,
        space: &mut Space,
        costs: &Costs,
        first: usize,
        record: &Record,
    ) -> Result<Option<Visit>, Failure> {
        let is_better = |shared: &Arc<Incumbent>| {
            self.current.as_ref().is_none_or(|current| shared.costs < current.costs)
        };
        self.current = record.incumbent().filter(is_better).or(self.current.take());
        let Some(current) = &self.current else { return Ok(None) };
        let neighbourhoods =
            self.neighbourhoods.get_or_insert_with(|| Neighbourhoods::new(problem, space));
        let start = space.solver.ticks();
        let entered = neighbourhoods.enter(problem, space, costs, current, &mut self.random);
        let Some((arm, guard)) = entered else { return Ok(None) };
        // Later stages get their turns too, since the first may never be proved.
        let is_stalled = self.failures > 0 && self.random.bool();
        let stage = if is_stalled { self.random.usize(first..costs.stages.len()) } else { first };
        let Parameters { neighbourhood_conflicts: least, neighbourhood_patience, .. } =
            *self.parameters;
        let conflicts = (least + least * self.failures / neighbourhood_patience) as f64;
        let deadline =
            space.solver.conflicts() + (conflicts * neighbourhoods.bandit.arms[arm].effort) as u64;
        let is_sideways = is_stalled && stage == first;
        Ok(Some(Visit { arm, guard, stage, is_sideways, deadline, start, gain: 0.0 }))
    }

    fn end(&mut self, space: &mut Space, visit: Visit, was_exhausted: bool) {
        space.solver.backtrack_to_root();
        self.stale.drain(..).chain([visit.guard]).for_each(|guard| space.retire(guard));
        space.set_diving(false);
        let has_improved = visit.gain > 0.0;
        self.visits += 1;
        self.successes += u64::from(has_improved);
        self.failures = if has_improved { 0 } else { self.failures + 1 };
        if let Some(Neighbourhoods { bandit, .. }) = &mut self.neighbourhoods {
            let (arm, work) = (&bandit.arms[visit.arm], space.solver.ticks() - visit.start);
            let (kind, size, gain) = (arm.kind, arm.size, visit.gain);
            tracing::trace!(?kind, size, gain, work, was_exhausted, "neighbourhood");
            bandit.reward(visit.arm, gain, work, was_exhausted);
        }
    }

    /// The guard under which a stage costs less than `best` does, or no more.
    fn limit(
        &mut self,
        space: &mut Space,
        costs: &mut Costs,
        stage: usize,
        is_strict: bool,
        best: &[Number],
    ) -> Result<Lit, Failure> {
        if self.limited != best {
            self.stale.extend(self.limits.drain().map(|(_, guard)| guard));
            best.clone_into(&mut self.limited);
        }
        if let Some(&guard) = self.limits.get(&(stage, is_strict)) {
            return Ok(guard);
        }
        let relation = if is_strict { Relation::Less } else { Relation::LessEqual };
        let guard = costs.guard_for(space, costs.stages[stage].clone(), relation, best)?;
        self.limits.insert((stage, is_strict), guard);
        Ok(guard)
    }

    fn polish(
        &mut self,
        space: &mut Space,
        costs: &mut Costs,
        stage: usize,
    ) -> Result<Vec<Number>, Failure> {
        let levels = costs.stages[stage].clone();
        let is_discrete = costs.levels[levels.start].grain.is_some();
        let Encoding::Term(term) = costs.encoding(space, levels)? else {
            return Ok(space.values());
        };
        let polisher = self.polishers.entry(stage).or_insert_with(|| Polisher::new(is_discrete));
        Ok(polisher.polish(space, &term)?.0)
    }
}
