//! A sum over constraint terms only looks at the truth of its elements, which is right as long as
//! no positive loop of the ground program passes through it.

use acsolver_ir::ground::{self, Atom, Literal};
use acsolver_ir::{Diagnostic, Failure, Graph, Span};

/// Fails if a condition and a literal of one of its elements depend positively on each other.
pub(super) fn check(
    program: &ground::Program,
    supports: &[(Atom, Literal, Span)],
) -> Result<(), Failure> {
    if supports.is_empty() {
        return Ok(());
    }
    let node = |atom: Atom| atom.index() as u32;
    let mut edges: Vec<_> =
        supports.iter().map(|&(from, to, _)| (node(from), node(to.atom()))).collect();
    for (index, rule) in program.rules().enumerate() {
        let body = (program.atom_count() + index) as u32;
        edges.extend(rule.head.atoms().iter().map(|&head| (node(head), body)));
        let positive = rule.body.literals().iter().filter(|literal| !literal.is_negative());
        edges.extend(positive.map(|literal| (body, node(literal.atom()))));
    }
    let component =
        Graph::new(program.atom_count() + program.rule_count(), edges.into_iter()).components();
    match supports
        .iter()
        .find(|(from, to, _)| component[from.index()] == component[to.atom().index()])
    {
        None => Ok(()),
        Some(&(.., span)) => {
            let message =
                "positive recursion through an aggregate over constraint terms is not supported";
            Err(Diagnostic::error(span, message)
                .with_help(
                    "an element depends on the head of this rule; write `not not` before that \
                     literal if the head may support itself, or else count steps in an argument",
                )
                .into())
        }
    }
}
