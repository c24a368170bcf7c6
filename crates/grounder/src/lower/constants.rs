//! Constant propagation: `p(Y) :- p(X), X = 1, Y = 2.` becomes `p(2) :- p(1), X = 1, Y = 2.`
//!
//! The order of rules and the waking of recursive ones go by the constants in atoms, and would
//! otherwise take every such rule over a predicate to feed every other.

use acsolver_ir::Term;
use acsolver_ir::linear::Relation;
use rustc_hash::FxHashMap;

use crate::evaluation::Evaluator;
use crate::expression::{Expression, Slot};
use crate::rule::{Conjunct, Head};

/// Puts the constants that variables equal into the atoms, outside arithmetic and aggregates.
pub(super) fn propagate(head: &mut Head, body: &mut [Conjunct], evaluator: &mut Evaluator<'_>) {
    let mut values = FxHashMap::default();
    for sides in body.iter().filter_map(Conjunct::sides).flatten() {
        if let (&Expression::Variable(slot), Relation::Equal, &Expression::Constant(value)) = sides
        {
            values.insert(slot, value);
        }
    }
    if values.is_empty() {
        return;
    }
    if let Head::Disjunction(atoms) | Head::Choice(atoms) = head {
        atoms.iter_mut().for_each(|atom| substitute(&mut atom.arguments, &values, evaluator));
    }
    for conjunct in body {
        if let Conjunct::Atom(occurrence) = conjunct {
            substitute(&mut occurrence.atom.arguments, &values, evaluator);
        }
    }
}

fn substitute(
    arguments: &mut [Expression],
    values: &FxHashMap<Slot, Term>,
    evaluator: &mut Evaluator<'_>,
) {
    for argument in arguments {
        if let Expression::Function(_, _, inner) = argument {
            substitute(inner, values, evaluator);
            // Semi-naive evaluation takes an atom without variables to be all constants.
            *argument =
                evaluator.fold(std::mem::replace(argument, Expression::Constant(Term::INFIMUM)));
        } else if let Expression::Variable(slot) = argument
            && let Some(&value) = values.get(slot)
        {
            *argument = Expression::Constant(value);
        }
    }
}
