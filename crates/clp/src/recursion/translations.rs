//! Closes predicates over one integer that call each other at constant distances, all in one
//! direction, by a sweep for each truth assignment of their regular literals.

use acsolver_ir::Number;
use acsolver_ir::linear::{Linear, Variable};

use crate::formula::{Dag, Facts, Flags, Formula, Node, Outcome, PredicateId, Step, Stop};
use crate::parameters;
use crate::periodic;
use crate::periodic::normalised;

pub(super) fn close(dag: &mut Dag, members: &[PredicateId]) -> Outcome<Vec<Formula>> {
    let parameter = |&id: &PredicateId| match dag.predicate(id).parameters[..] {
        [x] if dag.is_integer(x) && !dag.has(dag.predicate(id).body, Flags::VALUE) => Ok(x),
        _ => Err(Stop::GaveUp),
    };
    let parameters = members.iter().map(parameter).collect::<Outcome<Vec<_>>>()?;
    // A recursion that looks ahead looks back once its argument is negated.
    let ahead = members.iter().any(|&id| looks_ahead(dag, dag.predicate(id).body));
    let sign = Number::from(if ahead { -1 } else { 1 });
    let y = dag.any_integer();
    let mut bodies = Vec::new();
    for (&id, &x) in members.iter().zip(&parameters) {
        let body = dag.assign(dag.predicate(id).body, x, Linear::from(y).scaled(&sign));
        bodies.push(dag.rewrite(body, &calls, &mut |dag, leaf| match dag.node(leaf).clone() {
            Node::Call(callee, arguments) => {
                let call = dag
                    .bare_call(callee, arguments.iter().map(|term| term.scaled(&sign)).collect());
                Ok(Step::Done(call.negated_if(leaf.is_negated())))
            }
            _ => Err(Stop::GaveUp),
        })?);
    }
    let terms: Vec<_> = parameters.iter().map(|&x| Linear::from(x).scaled(&sign)).collect();
    by_literals(dag, &System { y, members, terms: &terms }, &bodies, parameters::SWEPT_LITERALS)
}

struct System<'a> {
    y: Variable,
    members: &'a [PredicateId],
    /// What `y` stands for in the result of each member.
    terms: &'a [Linear],
}

fn calls(facts: &Facts) -> bool {
    facts.has(Flags::CALL)
}

fn looks_ahead(dag: &Dag, body: Formula) -> bool {
    dag.leaves(body, &calls).any(|leaf| match dag.node(leaf) {
        Node::Call(_, arguments) => arguments.iter().any(|term| term.constant().is_positive()),
        _ => false,
    })
}

fn by_literals(
    dag: &mut Dag,
    system: &System<'_>,
    bodies: &[Formula],
    splits: usize,
) -> Outcome<Vec<Formula>> {
    let Some(literal) =
        bodies.iter().find_map(|&body| dag.inputs(body, false).literals.first().copied())
    else {
        let solutions = periodic::solve(dag, system.y, system.members, bodies, system.terms)?;
        return solutions.into_iter().map(|solution| Ok(normalised(dag, solution)?)).collect();
    };
    let splits = splits.checked_sub(1).ok_or(Stop::GaveUp)?;
    let mut case = |literal| {
        let bodies: Vec<_> = bodies.iter().map(|&body| dag.assume(body, literal)).collect();
        by_literals(dag, system, &bodies, splits)
    };
    let (then, otherwise) = (case(literal)?, case(!literal)?);
    let test = dag.regular(literal);
    Ok(then
        .into_iter()
        .zip(otherwise)
        .map(|(then, otherwise)| dag.select(test, then, otherwise))
        .collect())
}
