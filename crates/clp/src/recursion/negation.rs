//! Recursion through negation.
//!
//! Giving each predicate a dual for its complement makes the system positive. Its least fixpoint
//! is the three-valued model of Fitting (1985), and where that leaves nothing undefined, it is the
//! only answer set.

use acsolver_ir::linear::Linear;
use acsolver_ir::{Interrupted, Number};
use rustc_hash::FxHashMap;

use super::{cycles, redirect, tabulate};
use crate::arithmetic::{DomainExt, integers};
use crate::formula::{Dag, Formula, Outcome, Predicate, PredicateId, Stop};
use crate::parameters;
use crate::satisfy::{sample_points, satisfiable};
use crate::table::{Cycle, Halt, Mode, Table};

pub(super) fn close(dag: &mut Dag, members: &[PredicateId]) -> Outcome<Vec<Formula>> {
    let mut copy = |id: PredicateId| dag.add_predicate(Predicate::clone(dag.predicate(id)));
    let twins: FxHashMap<_, _> = members.iter().map(|&id| (id, [copy(id), copy(id)])).collect();
    let target = |callee, negated: bool| Some((twins.get(&callee)?[usize::from(negated)], negated));
    for id in members {
        for (twin, negated) in twins[id].into_iter().zip([false, true]) {
            let body = redirect(dag, dag.predicate(*id).body.negated_if(negated), &target)?;
            dag.set_body(twin, body);
        }
    }
    let answers = tabulate(dag, &members.iter().flat_map(|id| twins[id]).collect::<Vec<_>>())?;
    for pair in answers.chunks(2) {
        let undefined = dag.and([!pair[0], !pair[1]]);
        if satisfiable(dag, undefined)? {
            return Err(Stop::GaveUp);
        }
    }
    Ok(answers.into_iter().step_by(2).collect())
}

/// Looks for a ground atom that depends negatively on itself: everywhere in small sorts, and in
/// large ones around the constants of the rules and on short cycles of calls. The members from
/// `stand_ins` on are those through which each negative loop passes.
pub(super) fn find_loop(
    dag: &mut Dag,
    members: &[PredicateId],
    stand_ins: usize,
    budget: u64,
) -> Result<Option<Cycle>, Interrupted> {
    let bodies: Vec<_> = members.iter().map(|&id| dag.predicate(id).body).collect();
    let (mut table, end) = (Table::new(Mode::Closing), dag.work() + budget);
    let mut probe = |dag: &mut Dag, id, arguments: &[Linear]| {
        let call = dag.call(id, arguments);
        match dag.within(parameters::PROBE_BUDGET.max(budget / 8), |dag| table.solve(dag, call)) {
            Err(Halt::NegativeLoop(cycle)) => Ok(Some(*cycle)),
            Err(Halt::Stop(Stop::Interrupted)) => Err(Interrupted),
            _ => Ok(None),
        }
    };
    for (index, &id) in members.iter().enumerate() {
        let share = dag.work() + end.saturating_sub(dag.work()) / (members.len() - index) as u64;
        for arguments in probes(dag, id, &bodies) {
            if let Some(cycle) = probe(dag, id, &arguments)? {
                return Ok(Some(cycle));
            }
            if dag.work() > share {
                break;
            }
        }
        if dag.work() > end {
            break;
        }
    }
    let share = budget / 4 / (members.len() - stand_ins) as u64;
    for &id in &members[stand_ins..] {
        if let Some(Some(values)) = dag.attempt(share, |dag| cycles::witness(dag, members, id))?
            && let Some(cycle) =
                probe(dag, id, &Vec::from_iter(values.into_iter().map(Into::into)))?
        {
            return Ok(Some(cycle));
        }
    }
    Ok(None)
}

fn probes(dag: &Dag, id: PredicateId, bodies: &[Formula]) -> Vec<Vec<Linear>> {
    let parameters = &dag.predicate(id).parameters;
    let each = (parameters::LOOP_PROBES as f64).powf(1.0 / parameters.len().max(1) as f64) as usize;
    let mut tuples = vec![Vec::new()];
    for &x in parameters.iter() {
        let all = integers(dag.domain(x).parts(), each).filter(|_| dag.is_integer(x));
        let values: Vec<Number> = all.unwrap_or_else(|| sample_points(dag, x, bodies));
        let extend = |tuple: &Vec<Linear>| {
            let longer = |value: &Number| [&tuple[..], &[value.clone().into()]].concat();
            values.iter().take(each).map(longer).collect::<Vec<_>>()
        };
        tuples = tuples.iter().flat_map(extend).collect();
    }
    tuples
}
