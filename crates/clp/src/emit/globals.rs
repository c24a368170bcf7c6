//! Denied violations of global constraints, without their pairs.
//!
//! Over integer terms, they go to the solver whole, for its propagators. Over constants, where only
//! literals decide which tasks count, they become weight constraints.

use acsolver_ir::global::{Global, Task};
use acsolver_ir::ground::{Body, Head, Literal};
use acsolver_ir::hybrid::{Expression, Goal, Query};
use acsolver_ir::linear::Linear;
use acsolver_ir::{Failure, Number};

use super::Emitter;
use crate::arithmetic::LinearExt;
use crate::formula::{Dag, Flags};
use crate::translate;

/// A query that is the violation of a global constraint which the solver can take whole: the
/// constraint, over the graph's symbols and without its guard, and the rest of the query.
pub(super) fn split(dag: &mut Dag, query: &Query) -> Option<(Global, Query)> {
    let (position, global) = query.goals.iter().enumerate().find_map(|(position, goal)| {
        if let Goal::Violated(global) = goal { Some((position, global)) } else { None }
    })?;
    let mut term = |expression: &Expression| {
        let term = is_closed(expression).then(|| translate::expression(dag, expression))?;
        let linear = !dag.facts_of_terms([&term]).has(Flags::NONLINEAR);
        (linear && dag.is_whole(&term)).then_some(term)
    };
    let mut tasks = Vec::with_capacity(global.tasks.len());
    for task in &global.tasks {
        let Goal::Regular(present) = task.present else { return None };
        let (start, duration, demand) =
            (term(&task.start)?, term(&task.duration)?, term(&task.demand)?);
        tasks.push(Task { present, start, duration, demand });
    }
    let capacity = term(&global.capacity)?;
    let may_be_positive = |term| dag.range(term).high.is_none_or(|high| high.is_positive());
    let tasks: Vec<_> = (tasks.iter())
        .filter(|task| may_be_positive(&task.duration) && may_be_positive(&task.demand))
        .cloned()
        .collect();
    // A condition that a formula mentions keeps its atom, exact in both directions.
    tasks.iter().for_each(|task| _ = dag.regular(task.present));
    let goals = [&query.goals[..position], &query.goals[position + 1..]].concat();
    let rest = Query { locals: query.locals.clone(), goals, origin: query.origin };
    let (guard, kind, origin) = (Literal::TRUE, global.kind, query.origin);
    Some((Global { guard, kind, tasks, capacity, origin }, rest))
}

/// Whether an expression has no local, and has a value whatever the variables are.
fn is_closed(expression: &Expression) -> bool {
    let mut pending = vec![expression];
    while let Some(next) = pending.pop() {
        match next {
            Expression::Local(_) => return false,
            Expression::Binary(operator, operands, _)
                if operator.divides()
                    && !matches!(&operands[1], Expression::Number(divisor) if !divisor.is_zero()) =>
            {
                return false;
            }
            _ => pending.extend(next.children()),
        }
    }
    true
}

impl Emitter<'_> {
    /// Demands a global constraint over the graph's symbols where a literal holds.
    pub(super) fn demand_global(&mut self, guard: Literal, global: &Global) -> Result<(), Failure> {
        if guard == Literal::FALSE || global.tasks.is_empty() {
            return Ok(());
        }
        if let Some((tasks, capacity)) = as_constants(global) {
            return self.limit_loads(guard, tasks, capacity);
        }
        let mut tasks = Vec::with_capacity(global.tasks.len());
        for task in &global.tasks {
            tasks.push(Task {
                present: task.present,
                start: self.output_term(&task.start)?,
                duration: self.output_term(&task.duration)?,
                demand: self.output_term(&task.demand)?,
            });
        }
        let capacity = self.output_term(&global.capacity)?;
        self.program.globals.push(Global { guard, tasks, capacity, ..*global });
        Ok(())
    }

    /// One weight constraint for each maximal set of tasks that run at one time.
    fn limit_loads(
        &mut self,
        guard: Literal,
        mut tasks: Vec<Fixed>,
        capacity: i64,
    ) -> Result<(), Failure> {
        tasks.sort_by(|a, b| a.start.cmp(&b.start));
        let mut running: Vec<&Fixed> = Vec::new();
        for (index, task) in tasks.iter().enumerate() {
            self.dag.poll()?;
            running.push(task);
            let next = tasks.get(index + 1).map(|next| &next.start);
            let ends = |task: &&Fixed| next.is_none_or(|next| task.end <= *next);
            // A later task with the same start ends none of them, so this is linear for `#distinct`.
            if next == Some(&task.start) || !running.iter().any(ends) {
                continue;
            }
            let (literals, weights): (Vec<_>, Vec<_>) =
                running.iter().map(|task| (task.present, task.demand)).unzip();
            if weights.iter().sum::<i64>() > capacity {
                let bound = capacity.max(0) + 1;
                let excess = Body::Weight { bound, literals: &literals, weights: &weights };
                let atom = self.program.ground.add_atom();
                self.program.ground.add_rule(Head::Disjunction(&[atom]), excess);
                self.rule(&[], &[guard, atom.positive()]);
            }
            running.retain(|task| !ends(task));
        }
        Ok(())
    }
}

/// A task whose terms are constants. Its duration and demand are positive.
struct Fixed {
    present: Literal,
    start: Number,
    end: Number,
    demand: i64,
}

/// The tasks and the capacity, if all are constants and the loads are small enough to add up.
fn as_constants(global: &Global) -> Option<(Vec<Fixed>, i64)> {
    let small = |term: &Linear| i32::try_from(term.as_constant()?.to_i64()?).ok().map(i64::from);
    let fixed = |task: &Task| {
        let start = task.start.as_constant()?.clone();
        let end = &start + task.duration.as_constant()?;
        Some(Fixed { present: task.present, start, end, demand: small(&task.demand)? })
    };
    Some((global.tasks.iter().map(fixed).collect::<Option<_>>()?, small(&global.capacity)?))
}
