//! Arguments at which a predicate may call itself again, by solving for them.
//!
//! The calls of a body are taken apart from whether they hold, so this finds too much, and an
//! evaluation has the last word. It reaches the loops that no probe would hit, such as that of
//! `p(N) :- not p(3*N - 100000)`.

use acsolver_ir::Number;
use acsolver_ir::linear::{Linear, Relation};
use rustc_hash::FxHashMap;

use super::paths::Paths;
use crate::formula::{Dag, Formula, Outcome, PredicateId, Substitution};
use crate::parameters;
use crate::satisfy::{sample, satisfiable};

/// Arguments from which `root` may lead back to the same call, on a shortest such cycle.
pub(super) fn witness(
    dag: &mut Dag,
    members: &[PredicateId],
    root: PredicateId,
) -> Outcome<Option<Vec<Number>>> {
    let parameters = dag.predicate(root).parameters.clone();
    let goal: Vec<_> = parameters.iter().map(|&x| dag.local_like(x)).collect();
    let pairs = || goal.iter().zip(parameters.iter()).map(|(&y, &x)| (y, Linear::from(x)));
    let equal: Vec<_> = pairs().map(|(y, x)| dag.relate(&x, Relation::Equal, &y.into())).collect();
    // For each predicate, where it leads to the goal in just so many calls.
    let mut reach = FxHashMap::from_iter([(root, dag.and(equal))]);
    for _ in 0..parameters::CYCLE_LENGTH {
        let onward = |dag: &mut Dag, callee, arguments: &[Linear]| match reach.get(&callee) {
            Some(&rest) => dag.apply(callee, rest, arguments),
            None => Formula::FALSE,
        };
        let (mut paths, mut further) = (Paths::new(&onward), Vec::new());
        for &id in members {
            further.push((id, paths.through(dag, dag.predicate(id).body)?));
        }
        reach = further.into_iter().collect();
        let cycle = dag.substitute(reach[&root], &mut Substitution::new(dag, pairs()));
        if satisfiable(dag, cycle)?
            && let Some(arguments) = sample(dag, cycle, &parameters)?
        {
            return Ok(Some(arguments));
        }
    }
    Ok(None)
}
