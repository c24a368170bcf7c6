//! What a search for good schedules may ask of the constraint solvers.

use acsolver_engine::{Lit, Solver};
use acsolver_ir::Number;
use acsolver_ir::linear::Variable;

use crate::propagation::word;
use crate::resource::{Affine, Overload, Placed, chains};
use crate::{Arithmetic, Structure};

/// A task on a resource that was written or found.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct ScheduledTask {
    pub resource: usize,
    pub start: Variable,
    pub present: Lit,
}

#[doc(hidden)]
impl Arithmetic {
    pub fn structure(self, solver: &Solver) -> Structure {
        Structure::of(solver.theory(self.0))
    }

    /// The last overload that was a conflict at one of the first levels.
    pub fn overload(self, solver: &Solver) -> Option<Overload> {
        solver.theory(self.0).words.last_overload()
    }

    /// The tasks whose starts are variables, resource by resource.
    pub fn tasks(self, solver: &Solver) -> Vec<ScheduledTask> {
        let resources = solver.theory(self.0).resources.iter().enumerate();
        let tasks = resources.flat_map(|(resource, all)| {
            all.tasks.iter().filter_map(move |task| {
                Some(ScheduledTask {
                    resource,
                    start: task.start.view?.variable(),
                    present: task.present,
                })
            })
        });
        tasks.collect()
    }

    /// Whether decisions start a task that can start earliest, for as long as there is one.
    pub fn set_diving(self, solver: &mut Solver, is_on: bool) {
        solver.with_theory(self.0, |theory, _| theory.set_diving(is_on));
    }

    /// Goes to level 0, and returns an assumption that keeps the presence and the order, but not
    /// the times, of the tasks of a solution whose starts are not free. It retires the last such
    /// assumption, and the last proposal.
    pub fn keep_order(
        self,
        solver: &mut Solver,
        values: &[Number],
        holds: &dyn Fn(Lit) -> bool,
        is_free: &dyn Fn(Variable) -> bool,
    ) -> Lit {
        solver.backtrack_to_root();
        let value = |term: Affine| {
            let Some(view) = term.view else { return Some(term.offset) };
            let value = word(values.get(view.variable().index())?)?;
            Some(term.offset + if view.is_negated() { -value } else { value })
        };
        let (mut kept, mut differences) = (Vec::new(), Vec::new());
        for resource in &solver.theory(self.0).resources {
            let mut placed = Vec::new();
            for (index, task) in resource.tasks.iter().enumerate() {
                if task.start.view.is_none_or(|view| view.is_negated() || is_free(view.variable()))
                {
                    continue;
                }
                let is_present = task.present == Lit::TRUE || holds(task.present);
                kept.push(if is_present { task.present } else { !task.present });
                if let [Some(start), Some(duration @ 1..), Some(demand @ 1..)] =
                    [task.start, task.duration, task.demand].map(value)
                    && is_present
                {
                    let [start, end, demand] = [start, start + duration, demand].map(Number::from);
                    placed.push(Placed { task: index, start, end, demand });
                }
            }
            let capacity = Number::from(value(resource.capacity).unwrap_or(0));
            let (pairs, peak) = chains(&mut placed, &capacity);
            // A resource that the solution overloads was not in force.
            for pair in pairs.into_iter().filter(|_| peak <= capacity) {
                let [first, second] = pair.map(|task| &resource.tasks[task]);
                let gap =
                    value(first.duration).map(|it| first.start.offset + it - second.start.offset);
                differences.extend(
                    first
                        .start
                        .view
                        .zip(second.start.view)
                        .zip(gap)
                        .map(|((a, b), gap)| (a, b, gap)),
                );
            }
        }
        kept.retain(|&lit| lit != Lit::TRUE);
        kept.sort_unstable();
        kept.dedup();
        solver.with_theory(self.0, |theory, cx| {
            let guard = theory.words.replace_temporary(Vec::new(), differences, cx);
            kept.into_iter().for_each(|lit| _ = cx.add_clause(&[!guard, lit]));
            guard
        })
    }
}
