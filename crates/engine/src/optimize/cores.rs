//! Core-guided optimisation (OLL), one level at a time, with stratification and hardening.
//!
//! The level's cost is `lower` plus the weights of the penalties that hold. A core is a set of
//! penalties of which one must hold: their least weight moves into `lower`, and a counter over them
//! charges it again for each further one. Counters wait until the other penalties have no core.
//!
//! OLL is from Andres et al. (2012), stratification and hardening from Ansótegui et al. (2012), and
//! delaying the counters from Berg and Järvisalo (2017).

use std::cmp::Reverse;

use acsolver_ir::Failure;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Objective;
use crate::parameters::{CORE_SHRINK_CONFLICTS, CORE_SHRINK_TICKS, MAX_UNSHRUNK_CORE};
use crate::{Lit, Outcome, Solver};

/// "At least `count` of `lits` hold", which costs `weight`.
struct Counter {
    lits: Vec<Lit>,
    count: usize,
    weight: i128,
}

struct Penalty {
    lit: Lit,
    weight: i128,
    /// The counter's next step, which only matters once this penalty has been in a core.
    next: Option<Counter>,
}

pub(super) struct Cores {
    /// The assumptions of every call. The last is the guard of what hardening adds.
    base: Vec<Lit>,
    /// The caller's assumptions and that guard, negated: cores are valid unless one of them holds.
    unless: Vec<Lit>,
    in_base: FxHashSet<Lit>,
    /// The levels that have been taken up. All but the last are proved optimal.
    levels: usize,
    lower: i128,
    penalties: Vec<Penalty>,
    waiting: Vec<Counter>,
    /// Lighter penalties are not yet assumed false.
    threshold: i128,
    outputs: Vec<Lit>,
    /// The ticks that shrinking may still take. It earns as many as finding cores takes.
    credit: u64,
    pub(super) shrinks: bool,
}

impl Cores {
    /// The bound under `better` is switched off, as it would take part in every core.
    pub(super) fn new(assumptions: &[Lit], promising: Lit, better: Lit) -> Self {
        let base = [assumptions, &[!better, promising]].concat();
        let (penalties, waiting, outputs) = (Vec::new(), Vec::new(), Vec::new());
        Self {
            unless: assumptions.iter().chain([&promising]).map(|&lit| !lit).collect(),
            in_base: base.iter().copied().collect(),
            base,
            levels: 0,
            lower: 0,
            penalties,
            waiting,
            threshold: 0,
            outputs,
            credit: CORE_SHRINK_TICKS,
            shrinks: true,
        }
    }

    /// Raises the lower bound until there is a model, which need not beat `best`, or none can.
    pub(super) fn advance(
        &mut self,
        solver: &mut Solver,
        objective: &Objective,
        best: &[i128],
    ) -> Result<Outcome, Failure> {
        loop {
            if self.levels == 0 {
                self.take_up_level(solver, objective);
            }
            let (gap, is_last) = (best[self.levels - 1] - self.lower, self.levels == best.len());
            if gap <= 0 {
                self.add_counters(solver);
            }
            self.harden(solver, gap);
            if gap <= 0 && is_last {
                return Ok(Outcome::Exhausted);
            } else if gap <= 0 {
                self.take_up_level(solver, objective);
                continue;
            }
            let assumed = self.penalties.iter().filter(|penalty| penalty.weight >= self.threshold);
            let assumptions: Vec<Lit> =
                self.base.iter().copied().chain(assumed.map(|penalty| !penalty.lit)).collect();
            solver.kernel.counters.ticks += self.penalties.len() as u64 / 4;
            let start = solver.kernel.counters.ticks;
            let outcome = solver.solve(&assumptions)?;
            self.credit += solver.kernel.counters.ticks - start;
            match outcome {
                Outcome::Paused => return Ok(Outcome::Paused),
                Outcome::Model if !objective.costs(solver).as_slice().lt(best) => {
                    self.widen(solver)
                }
                Outcome::Model => return Ok(Outcome::Model),
                Outcome::Exhausted => {
                    let cores = self.gather(solver)?;
                    if cores[0].is_empty() {
                        return Ok(Outcome::Exhausted);
                    }
                    self.relax(&cores, solver);
                }
            }
        }
    }

    /// The level that is being worked on, with its lower bound.
    pub(super) fn lower_bound(&self) -> Option<(usize, i128)> {
        Some((self.levels.checked_sub(1)?, self.lower))
    }

    fn take_up_level(&mut self, solver: &Solver, objective: &Objective) {
        let (offset, terms) = solver.theory(objective.0).level(self.levels);
        self.penalties = terms.map(|(lit, weight)| Penalty { lit, weight, next: None }).collect();
        (self.levels, self.lower, self.threshold) = (self.levels + 1, offset, i128::MAX);
        self.lower_threshold();
    }

    /// Forbids the penalties that are heavier than what a model as good as the best can afford.
    fn harden(&mut self, solver: &mut Solver, gap: i128) {
        let guard = self.base[self.base.len() - 1];
        for penalty in self.penalties.extract_if(.., |penalty| penalty.weight > gap) {
            solver.add_clause(&[!guard, !penalty.lit]);
        }
    }

    /// Assumes more, since the present assumptions have a model.
    fn widen(&mut self, solver: &mut Solver) {
        if self.waiting.is_empty() {
            self.lower_threshold();
        }
        self.add_counters(solver);
    }

    fn lower_threshold(&mut self) {
        self.penalties.sort_by_key(|penalty| Reverse(penalty.weight));
        let next = self.penalties.iter().find(|penalty| penalty.weight < self.threshold);
        self.threshold = next.map_or(0, |penalty| penalty.weight / 2 + 1);
    }

    fn add_counters(&mut self, solver: &mut Solver) {
        for Counter { lits, count, weight } in self.waiting.drain(..) {
            let lit = solver.new_var().positive();
            let terms = lits.iter().map(|&lit| (lit, -1)).collect();
            solver.add_sum(!lit, terms, 1 - count as i128);
            let next = (count < lits.len()).then(|| Counter { lits, count: count + 1, weight });
            self.penalties.push(Penalty { lit, weight, next });
            self.outputs.push(lit);
        }
    }

    /// The solver's core, shrunk, and then others as small that propagation alone shows. Without
    /// those, an objective over many independent parts would take a pass over all for each part.
    fn gather(&mut self, solver: &mut Solver) -> Result<Vec<Vec<Lit>>, Failure> {
        let first = self.penalties_in_core(solver);
        let mut cores = vec![Vec::new()];
        while !first.is_empty() && solver.next_core()? {
            let core = self.penalties_in_core(solver);
            if core.is_empty() || core.len() > first.len().min(MAX_UNSHRUNK_CORE) {
                break;
            }
            cores.push(core);
        }
        cores[0] = if self.shrinks { self.shrink(first, solver)? } else { first };
        let size = cores[0].len();
        cores.retain(|core| core.len() <= size);
        Ok(cores)
    }

    fn penalties_in_core(&self, solver: &Solver) -> Vec<Lit> {
        solver.core().iter().filter(|lit| !self.in_base.contains(lit)).map(|&lit| !lit).collect()
    }

    /// A core without the penalties that a short search can do without; the lightest go first.
    fn shrink(&mut self, core: Vec<Lit>, solver: &mut Solver) -> Result<Vec<Lit>, Failure> {
        let core = FxHashSet::from_iter(core);
        let mut members: Vec<_> =
            self.penalties.iter().filter(|penalty| core.contains(&penalty.lit)).collect();
        members.sort_by_key(|penalty| Reverse(penalty.weight));
        let mut open: Vec<Lit> = members.iter().map(|penalty| !penalty.lit).collect();
        let mut needed = Vec::new();
        let limits = (solver.search.conflict_limit, solver.search.tick_limit);
        let end = solver.kernel.counters.ticks + self.credit.min(CORE_SHRINK_TICKS);
        let start = solver.kernel.counters.ticks;
        while open.len() + needed.len() > 1 && solver.kernel.counters.ticks < end {
            let Some(candidate) = open.pop() else { break };
            solver.search.conflict_limit = solver.conflicts() + CORE_SHRINK_CONFLICTS;
            solver.search.tick_limit = end;
            let outcome = solver.solve(&[&self.base[..], &open, &needed].concat());
            (solver.search.conflict_limit, solver.search.tick_limit) = limits;
            if outcome? == Outcome::Exhausted {
                let found: FxHashSet<&Lit> = solver.core().iter().collect();
                open.retain(|lit| found.contains(lit));
                needed.retain(|lit| found.contains(lit));
            } else {
                needed.push(candidate);
            }
        }
        self.credit = self.credit.saturating_sub(solver.kernel.counters.ticks - start);
        Ok(open.into_iter().chain(needed).map(|lit| !lit).collect())
    }

    /// Pays for each core whose penalties have weight left after the earlier ones.
    fn relax(&mut self, cores: &[Vec<Lit>], solver: &mut Solver) {
        let mut places: FxHashMap<Lit, usize> =
            cores.iter().flatten().map(|&lit| (lit, 0)).collect();
        for (place, penalty) in self.penalties.iter().enumerate() {
            if let Some(entry) = places.get_mut(&penalty.lit) {
                *entry = place;
            }
        }
        for core in cores {
            let weights = core.iter().map(|lit| self.penalties[places[lit]].weight);
            let Some(weight) = weights.min().filter(|&weight| weight >= self.threshold.max(1))
            else {
                continue;
            };
            self.lower += weight;
            for lit in core {
                let penalty = &mut self.penalties[places[lit]];
                penalty.weight -= weight;
                self.waiting.extend(penalty.next.take());
            }
            if core.len() > 1 {
                self.waiting.push(Counter { lits: core.clone(), count: 2, weight });
            }
            solver.add_clause(&[&self.unless[..], core].concat());
        }
        self.penalties.retain(|penalty| penalty.weight > 0);
        tracing::trace!(level = self.levels, lower = %self.lower, cores = cores.len(), "relaxed");
    }

    /// Lifts the counters' constraints.
    pub(super) fn finish(self, solver: &mut Solver) {
        self.outputs.iter().for_each(|&output| solver.add_clause(&[output]));
    }
}
