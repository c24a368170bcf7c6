//! Keeps the unfolding of closed predicates from exploding.
//!
//! A chain whose links call the next with two different arguments can have exponentially many
//! instances, as the subset sums of a list have. Alternatives then share one call, whose
//! arguments are variables. What is still too large is evaluated on candidates.

use std::sync::Arc;

use acsolver_ir::Interrupted;
use acsolver_ir::linear::{Linear, Relation};
use rustc_hash::FxHashSet;

use crate::formula::{
    Dag, Facts, Flags, Formula, Kind, Node, Outcome, Predicate, PredicateId, Step,
};
use crate::parameters;

/// The calls whose instances are known to be few enough.
#[derive(Default)]
pub(super) struct Unfolding(FxHashSet<Formula>);

fn calls(facts: &Facts) -> bool {
    facts.has(Flags::CALL)
}

impl Unfolding {
    /// An equivalent formula whose closed calls can be unfolded.
    pub(super) fn bounded(
        &mut self,
        dag: &mut Dag,
        formula: Formula,
    ) -> Result<Formula, Interrupted> {
        if !dag.has(formula, Flags::CALL) || dag.has(formula, Flags::DEFERRED | Flags::NONLINEAR) {
            return Ok(formula);
        }
        if let Some(instances) =
            dag.attempt(parameters::UNFOLDING_BUDGET, |dag| self.instances(dag, formula))?
        {
            self.0.extend(instances);
            return Ok(formula);
        }
        let merged = dag.attempt(parameters::UNFOLDING_BUDGET, |dag| {
            dag.rewrite(formula, &calls, &mut |dag, leaf| {
                if dag.callee(leaf).is_none_or(|callee| callee.kind != Kind::Closed) {
                    return Ok(Step::Enter);
                }
                let body = dag.unfold(leaf.positive());
                Ok(Step::Again(merge_alternatives(dag, body).negated_if(leaf.is_negated())))
            })
        })?;
        Ok(merged.unwrap_or_else(|| deferred(dag, formula)))
    }

    fn instances(&self, dag: &mut Dag, formula: Formula) -> Outcome<FxHashSet<Formula>> {
        let (mut found, mut pending) = (FxHashSet::default(), vec![formula]);
        while let Some(next) = pending.pop() {
            dag.spend(1)?;
            for call in dag.inner_leaves(next, &calls).into_iter().map(Formula::positive) {
                let closed = dag.callee(call).is_some_and(|callee| callee.kind == Kind::Closed);
                if closed && !self.0.contains(&call) && found.insert(call) {
                    pending.push(dag.unfold(call));
                }
            }
        }
        Ok(found)
    }
}

/// Turns `(a & p(s)) | (b & p(t))` into `exists y: (a & y = s | b & y = t) & p(y)`.
fn merge_alternatives(dag: &mut Dag, body: Formula) -> Formula {
    let mut cases = dag.alternatives(body);
    let call_in = |dag: &Dag, case: Formula, wanted: Option<PredicateId>| {
        dag.conjuncts(case).into_iter().find_map(|f| match dag.node(f) {
            Node::Call(id, arguments) if !f.is_negated() && wanted.is_none_or(|w| w == *id) => {
                Some((f, *id, arguments.clone()))
            }
            _ => None,
        })
    };
    let callee = cases.iter().find_map(|&case| call_in(dag, case, None)).map(|call| call.1);
    let sharing: Vec<_> =
        cases.extract_if(.., |case| call_in(dag, *case, callee).is_some()).collect();
    let Some(callee) = callee.filter(|_| sharing.len() > 1) else { return body };
    let parameters = dag.predicate(callee).parameters.clone();
    let variables: Vec<_> = parameters.iter().map(|&x| dag.local_like(x)).collect();
    let shared: Arc<[Linear]> = variables.iter().map(|&y| y.into()).collect();
    let alternatives = sharing.into_iter().filter_map(|case| {
        let (call, _, arguments) = call_in(dag, case, Some(callee))?;
        let mut parts = dag.conjuncts(case);
        parts.retain(|&part| part != call);
        parts.extend(
            shared
                .iter()
                .zip(arguments.iter())
                .map(|(y, term)| dag.relate(y, Relation::Equal, term)),
        );
        Some(dag.and(parts))
    });
    let alternatives: Vec<_> = alternatives.collect();
    let parts = [dag.or(alternatives), dag.bare_call(callee, shared)];
    let merged = dag.and(parts);
    cases.push(dag.bind(&variables, merged));
    dag.or(cases)
}

/// A formula behind a call that only the refiner opens.
fn deferred(dag: &mut Dag, body: Formula) -> Formula {
    let flags = dag.facts(body).flags.only(Flags::ANSWER) | Flags::RECURSIVE | Flags::DEFERRED;
    let (definition, component) = (usize::MAX, usize::MAX);
    let id = dag.add_predicate(Predicate {
        parameters: Arc::new([]),
        body,
        kind: Kind::Open,
        flags,
        definition,
        component,
    });
    dag.head(id)
}
