//! The truth of the helper atoms under other values than a model's own.

use acsolver_ir::ground::Atom;
use acsolver_ir::linear::{Relation, Variable};
use acsolver_ir::{Diagnostic, Failure, Number, Span};

use crate::problem::Problem;
use crate::space::Space;

/// Finds in `spare` the model with the regular part of `model` and these values of the value
/// variables: its atoms, and the values of the helper variables too.
pub(super) fn confirm(
    problem: &Problem,
    spare: &mut Space,
    model: &Space,
    values: &[Number],
) -> Result<(Vec<bool>, Vec<Number>), Failure> {
    let guard = spare.new_lit();
    for (index, value) in values.iter().enumerate().take(problem.hybrid.variables.len()) {
        spare.demand(guard, &Variable::from_index(index).into(), Relation::Equal, value)?;
    }
    let own = problem.own_atoms();
    let atoms = || (0..own.len()).map(|index| Atom::from_index(index).positive());
    let part = atoms().filter(|literal| own[literal.atom().index()]);
    let part: Vec<_> = part.map(|l| if model.holds(l) { l } else { !l }).collect();
    if !spare.solve(&[vec![guard], spare.lits(&part)].concat())? {
        let message = "internal error: a solution of an answer's store is no answer set";
        return Err(Diagnostic::error(Span::NONE, message).into());
    }
    let truth = atoms().map(|literal| spare.holds(literal)).collect();
    let values = spare.values();
    spare.retire(guard);
    Ok((truth, values))
}
