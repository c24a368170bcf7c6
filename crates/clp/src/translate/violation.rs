//! The formula that defines the violation of a global constraint, by pairs of tasks.
//!
//! It is quadratic, and serves where no propagator does: for rationals, and for tasks that depend
//! on quantified variables. For a shared capacity it is the task decomposition of Schutt, Feydy,
//! Stuckey and Wallace (2009), which tests the load at the start of each task.

use acsolver_ir::global::Kind;
use acsolver_ir::hybrid::Global;
use acsolver_ir::linear::{Domain, Interval, Linear, Relation, Variable};
use acsolver_ir::{Interrupted, Number};

use super::Translator;
use crate::arithmetic::DomainExt;
use crate::formula::{Dag, Flags, Formula};
use crate::parameters;
use crate::project::project_all;

struct Task {
    /// It is present, with a positive duration and demand.
    occupies: Formula,
    start: Linear,
    end: Linear,
    demand: Linear,
}

impl Translator<'_> {
    pub(super) fn violation(
        &mut self,
        global: &Global,
        depth: usize,
    ) -> Result<Formula, Interrupted> {
        let mut tasks = Vec::new();
        for task in &global.tasks {
            let [start, duration, demand] =
                [&task.start, &task.duration, &task.demand].map(|term| self.term(term));
            let parts = [
                self.goal(&task.present, depth)?,
                self.dag.compare(&duration, Relation::Greater),
                self.dag.compare(&demand, Relation::Greater),
            ];
            let (occupies, end) = (self.dag.and(parts), start.plus(&Number::ONE, &duration));
            tasks.extend((occupies != Formula::FALSE).then_some(Task {
                occupies,
                start,
                end,
                demand,
            }));
        }
        let capacity = self.term(&global.capacity);
        match global.kind {
            Kind::Cumulative => overload(self.dag, tasks, &capacity),
            Kind::Distinct => any_pair(self.dag, &tasks, |dag, a, b| {
                dag.relate(&a.start, Relation::Equal, &b.start)
            }),
            Kind::Disjoint => any_pair(self.dag, &tasks, |dag, a, b| {
                let sides =
                    [(a, b), (b, a)].map(|(a, b)| dag.relate(&a.start, Relation::Less, &b.end));
                dag.and(sides)
            }),
        }
    }
}

/// Some two tasks both count, and collide.
fn any_pair(
    dag: &mut Dag,
    tasks: &[Task],
    collide: impl Fn(&mut Dag, &Task, &Task) -> Formula,
) -> Result<Formula, Interrupted> {
    let mut pairs = Vec::new();
    for (index, second) in tasks.iter().enumerate() {
        dag.poll()?;
        for first in &tasks[..index] {
            let collision = collide(dag, first, second);
            pairs.push(dag.and([first.occupies, second.occupies, collision]));
        }
    }
    Ok(dag.or(pairs))
}

/// At the start of some task, those that run take more than the capacity.
fn overload(
    dag: &mut Dag,
    mut tasks: Vec<Task>,
    capacity: &Linear,
) -> Result<Formula, Interrupted> {
    let (mut flags, mut parts) = (Vec::new(), Vec::new());
    for task in &mut tasks {
        if let Some((flag, raised)) = make_testable(dag, &mut task.occupies)? {
            flags.push(flag);
            parts.push(raised);
        }
    }
    let mut cases = Vec::new();
    for (index, starting) in tasks.iter().enumerate() {
        dag.poll()?;
        let (mut terms, mut constant) = (Vec::new(), Number::ZERO);
        for (other, task) in tasks.iter().enumerate() {
            let runs = match other == index {
                true => Formula::TRUE,
                false => {
                    let started = dag.relate(&task.start, Relation::LessEqual, &starting.start);
                    let unfinished = dag.relate(&starting.start, Relation::Less, &task.end);
                    dag.and([task.occupies, started, unfinished])
                }
            };
            let share = dag.choice(runs, task.demand.clone(), Linear::default());
            terms.extend_from_slice(share.terms());
            constant += share.constant();
        }
        let exceeds = dag.relate(&Linear::new(terms, constant), Relation::Greater, capacity);
        cases.push(dag.and([starting.occupies, exceeds]));
    }
    parts.push(dag.or(cases));
    let body = dag.and(parts);
    Ok(dag.bind(&flags, body))
}

/// Frees a formula of calls and quantifiers, which the test of a conditional term cannot have.
///
/// If that fails, it becomes the test of a new 0/1 variable, which is returned with the formula
/// that lets it be 1 only where the old one holds. One direction is enough, since more tasks only
/// add to an overload.
fn make_testable(
    dag: &mut Dag,
    formula: &mut Formula,
) -> Result<Option<(Variable, Formula)>, Interrupted> {
    let is_testable = |dag: &Dag, formula| !dag.has(formula, Flags::CALL | Flags::EXISTS);
    if is_testable(dag, *formula) {
        return Ok(None);
    }
    let plain = dag.attempt(parameters::PRESENCE_BUDGET, |dag| {
        let unfolded = dag.unfold_closed(*formula)?;
        project_all(dag, unfolded)
    })?;
    if let Some(plain) = plain.filter(|&plain| is_testable(dag, plain)) {
        *formula = plain;
        return Ok(None);
    }
    let bit = Interval { low: Some(Number::ZERO), high: Some(Number::ONE) };
    let flag = dag.local(Domain::of(bit, true), None);
    let raised = dag.compare(&flag.into(), Relation::Greater);
    let implied = std::mem::replace(formula, raised);
    Ok(Some((flag, dag.or([!raised, implied]))))
}
