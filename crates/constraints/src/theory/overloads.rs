//! The last word on global constraints, which makes the search complete.
//!
//! The final check accepts values under which no capacity is exceeded, and records a partial order of
//! the tasks that makes it so. An overload starts a dive, and often enough becomes a clause: the tasks
//! cannot overlap in pairs. There are finitely many such clauses, so the search ends on any domain.

use acsolver_engine::{Context, Lit, Stop};
use acsolver_ir::Number;
use acsolver_ir::global::{Global, Kind};
use acsolver_ir::linear::{Constraint, Linear};
use rustc_hash::FxHashMap;

use super::Combination;
use super::globals::{Posted, at_most};
use crate::atoms::Source;
use crate::forms::Normal;
use crate::parameters::OVERLOADS_PER_LEMMA;
use crate::resource::{Placed, chains};

/// What the final checks keep about the overloads that they have met.
#[derive(Default)]
pub(super) struct Overloads {
    /// The engine's conflicts at the last one, and how many came after a new conflict.
    conflicts: u64,
    after_conflicts: u64,
    /// The guards of the precedences that have been posted.
    precedences: FxHashMap<Constraint, Lit>,
}

/// The fewest of some tasks that exceed the capacity together.
fn fewest_overloading(global: &Global, mut tasks: Vec<usize>, values: &[Number]) -> Vec<usize> {
    let demand = |&task: &usize| global.tasks[task].demand.evaluate(values);
    tasks.sort_by_cached_key(|task| -demand(task));
    let mut free = global.capacity.evaluate(values);
    let last = tasks.iter().position(|task| {
        free = &free - demand(task);
        free.is_negative()
    });
    tasks.truncate(last.expect("the tasks exceed the capacity") + 1);
    tasks
}

impl Combination {
    /// Returns whether the global constraints accept the current solution.
    pub(super) fn check_globals(&mut self, cx: &mut Context<'_>) -> Result<bool, Stop> {
        let globals = std::mem::take(&mut self.globals);
        let active: Vec<_> =
            globals.iter().filter(|p| cx.is_true(p.lits[&p.global.guard])).collect();
        let result = if active.is_empty() { Ok(true) } else { self.judge_globals(&active, cx) };
        self.globals = globals;
        result
    }

    fn judge_globals(&mut self, active: &[&Posted], cx: &mut Context<'_>) -> Result<bool, Stop> {
        let values = self.search_values(active.iter().flat_map(|posted| &posted.variables));
        let overloads = active.iter().filter_map(|&posted| {
            let holds = |literal| cx.is_true(posted.lits[&literal]);
            Some((posted, posted.global.overload(holds, &values)?.1))
        });
        let overloads: Vec<_> = overloads.collect();
        if overloads.is_empty() {
            active.iter().for_each(|posted| self.record_order(posted, &values, cx));
            return Ok(true);
        }
        // Between two conflicts, a dive and posted precedences come to an end by themselves.
        let has_failed =
            std::mem::replace(&mut self.overloads.conflicts, cx.conflicts()) != cx.conflicts();
        self.overloads.after_conflicts += u64::from(has_failed);
        let count = self.overloads.after_conflicts;
        let mut is_guided = self.start_dive(cx);
        let mut result = Ok(());
        for (posted, tasks) in overloads {
            if posted.global.kind == Kind::Cumulative {
                let fewest = fewest_overloading(&posted.global, tasks.clone(), &values);
                is_guided = is_guided
                    || fewest.len() > 1 && self.post_precedence(posted, tasks, &values, cx);
                if !is_guided || has_failed && count.is_multiple_of(OVERLOADS_PER_LEMMA) {
                    result = result.and(self.forbid(posted, &fewest, cx));
                }
            } else if !is_guided || count > 0 {
                let (mut placed, _) = place(posted, &values, cx);
                placed.sort_by(|a, b| a.start.cmp(&b.start));
                for pair in placed.windows(2).filter(|pair| pair[1].start < pair[0].end) {
                    result = result.and(self.forbid(posted, &[pair[0].task, pair[1].task], cx));
                }
            }
        }
        result.map(|()| false)
    }

    /// Precedence constraint posting (Cesta, Oddi and Smith, 2002), for tasks that the dive cannot
    /// place: the next decision puts a late task of an overload behind one that ends early. Returns
    /// false if all such orders have been ruled out.
    fn post_precedence(
        &mut self,
        posted: &Posted,
        mut tasks: Vec<usize>,
        values: &[Number],
        cx: &mut Context<'_>,
    ) -> bool {
        let all = &posted.global.tasks;
        tasks.sort_by_cached_key(|&task| {
            all[task].start.evaluate(values) + all[task].duration.evaluate(values)
        });
        for (position, &first) in tasks.iter().enumerate() {
            for &second in tasks[position + 1..].iter().rev() {
                let precedence = posted.precedes([first, second]);
                let guard =
                    self.overloads.precedences.get(&precedence).copied().unwrap_or_else(|| {
                        let guard = cx.new_var(false).positive();
                        _ = self.imply(guard, &precedence, Source::Order, cx);
                        self.overloads.precedences.insert(precedence, guard);
                        guard
                    });
                if cx.value(guard).is_none() {
                    self.decide_next(guard, cx);
                    return true;
                }
            }
        }
        false
    }

    /// Records linear constraints that the values satisfy, and that imply a global constraint.
    fn record_order(&mut self, posted: &Posted, values: &[Number], cx: &Context<'_>) {
        let (mut placed, mut constraints) = place(posted, values, cx);
        let capacity = &posted.global.capacity;
        let given = if capacity.terms().is_empty() { capacity.constant() } else { &Number::ZERO };
        let (pairs, peak) = chains(&mut placed, given);
        constraints.extend(pairs.into_iter().map(|pair| posted.precedes(pair)));
        constraints.extend((!placed.is_empty()).then(|| at_most(&peak.into(), capacity)));
        for constraint in constraints {
            debug_assert!(constraint.holds(values), "the values keep their own order");
            if let Normal::One(bound) = self.forms.normalize(&constraint) {
                self.orders.push(bound);
                self.grounds.push(constraint);
            }
        }
    }
}

/// The present tasks that occupy something, and constraints under which each occupies no more.
fn place(posted: &Posted, values: &[Number], cx: &Context<'_>) -> (Vec<Placed>, Vec<Constraint>) {
    let (mut placed, mut constraints, zero) = (Vec::new(), Vec::new(), Linear::default());
    for (index, task) in posted.global.tasks.iter().enumerate() {
        if !cx.is_true(posted.lits[&task.present]) {
            continue;
        }
        let [start, duration, demand] =
            [&task.start, &task.duration, &task.demand].map(|t| t.evaluate(values));
        if !duration.is_positive() {
            constraints.push(at_most(&task.duration, &zero));
        } else if !demand.is_positive() {
            constraints.push(at_most(&task.demand, &zero));
        } else {
            constraints.push(at_most(&zero, &task.duration));
            constraints.push(at_most(&task.demand, &demand.clone().into()));
            placed.push(Placed { task: index, end: &start + duration, start, demand });
        }
    }
    (placed, constraints)
}
