//! Orders four tasks on one machine so that the last ends as early as possible.

use acsolver_constraints::Arithmetic;
use acsolver_constraints::engine::{Lit, Options, Outcome, Solver};
use acsolver_constraints::ir::linear::{Constraint, Domain, Interval, Linear, Relation, Variable};
use acsolver_constraints::ir::{Failure, Interrupt, Number, ground};

/// The name, release time and length of each task.
const TASKS: [(&str, i64, i64); 4] =
    [("cut", 0, 30), ("drill", 45, 10), ("sand", 5, 20), ("paint", 20, 40)];

/// `later >= earlier + gap`.
fn follows(later: Variable, earlier: Variable, gap: i64) -> Constraint {
    let linear = Linear::new([(later, Number::ONE), (earlier, (-1).into())], (-gap).into());
    Constraint { linear, relation: Relation::GreaterEqual }
}

pub(crate) fn main() -> Result<(), Failure> {
    let mut solver =
        Solver::new(&ground::Program::default(), &Options::default(), &Interrupt::new())?;
    let arithmetic = Arithmetic::new(&mut solver);
    let from = |low: i64| Domain::Integers([Interval { low: Some(low.into()), high: None }].into());
    let end = arithmetic.add_variable(&mut solver, from(0));
    let starts = TASKS.map(|(_, release, _)| arithmetic.add_variable(&mut solver, from(release)));
    for a in 0..TASKS.len() {
        arithmetic.imply(&mut solver, Lit::TRUE, &follows(end, starts[a], TASKS[a].2));
        for b in 0..a {
            let a_first = solver.new_var().positive();
            arithmetic.imply(&mut solver, a_first, &follows(starts[b], starts[a], TASKS[a].2));
            arithmetic.imply(&mut solver, !a_first, &follows(starts[a], starts[b], TASKS[b].2));
        }
    }
    while solver.solve(&[])? == Outcome::Model {
        let values = arithmetic.values(&solver);
        let plan = TASKS
            .iter()
            .zip(starts)
            .map(|(task, x)| format!("{} at {}", task.0, values[x.index()]));
        println!("done at {}: {}", values[end.index()], plan.collect::<Vec<_>>().join(", "));
        let linear = Linear::new([(end, Number::ONE)], -&values[end.index()]);
        arithmetic.imply(&mut solver, Lit::TRUE, &Constraint { linear, relation: Relation::Less });
    }
    println!("no schedule ends earlier");
    Ok(())
}
