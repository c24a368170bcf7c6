//! Arguments at which a predicate may call itself again, by solving for them.
//!
//! The calls of a body are taken apart from whether they hold, so this finds too much, and an
//! evaluation has the last word. It reaches the loops that no probe would hit, such as that of
//! `p(N) :- not p(3*N - 100000)`.

use acsolver_ir::Number;
use acsolver_ir::linear::{Linear, Relation};
use rustc_hash::FxHashMap;

use crate::formula::{Dag, Flags, Formula, Node, Outcome, PredicateId, Substitution, deeper};

/// The most calls in a cycle. One under negation counts twice, for its stand-in.
const LONGEST: usize = 8;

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
    for _ in 0..LONGEST {
        let (mut paths, mut further) = (Paths { reach, memo: FxHashMap::default() }, Vec::new());
        for &id in members {
            further.push((id, paths.through(dag, dag.predicate(id).body)?));
        }
        reach = further.into_iter().collect();
        let cycle = dag.substitute(reach[&root], &mut Substitution::new(dag, pairs()));
        if dag.satisfiable(cycle)?
            && let Some(arguments) = dag.sample(cycle, &parameters)?
        {
            return Ok(Some(arguments));
        }
    }
    Ok(None)
}

struct Paths {
    reach: FxHashMap<PredicateId, Formula>,
    memo: FxHashMap<Formula, Formula>,
}

impl Paths {
    /// Where a formula makes a call that reaches the goal.
    fn through(&mut self, dag: &mut Dag, formula: Formula) -> Outcome<Formula> {
        if !dag.has(formula, Flags::RECURSIVE) {
            return Ok(Formula::FALSE);
        }
        if let Some(&known) = self.memo.get(&formula) {
            return Ok(known);
        }
        dag.spend(1)?;
        let path = match dag.node(formula).clone() {
            Node::Call(callee, arguments) => match self.reach.get(&callee) {
                Some(&onward) => dag.apply(callee, onward, &arguments),
                None => Formula::FALSE,
            },
            Node::Exists(variables, body) => {
                let inner = deeper(|| self.through(dag, body))?;
                dag.exists(&variables, inner)?
            }
            Node::And(children) => {
                let signed = children.iter().map(|child| child.negated_if(formula.is_negated()));
                let (calls, mut guards): (Vec<_>, Vec<_>) =
                    signed.partition(|&child| dag.has(child, Flags::RECURSIVE));
                if formula.is_negated() {
                    guards.clear();
                }
                guards.push(dag.any(calls, |dag, call| deeper(|| self.through(dag, call)))?);
                dag.and(guards)
            }
            _ => Formula::FALSE,
        };
        self.memo.insert(formula, path);
        Ok(path)
    }
}
