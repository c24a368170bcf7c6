//! Narrowing of an interval by the values of variables that are bound before it.
//!
//! In `purse(B), S <= B, X = 0..2000000000, S = 20*X` the value of `B` bounds `X`. A comparison of
//! `X` itself is a [`Limit`], which costs a few instructions. Whatever takes more than one step
//! is left to bounds propagation, which runs each time the interval starts and is still long.

use acsolver_ir::Terms;
use acsolver_ir::linear::Relation;

use crate::binding::{Bounds, Inequality};
use crate::evaluation::Evaluator;
use crate::expression::{Expression, Slot};
use crate::parameters::NARROWING_CONJUNCTS;
use crate::rule::{self, Conjunct};

/// How a variable compares with a term whose value is known before.
pub(crate) type Limit<'r> = (Relation, &'r Expression);

/// The comparisons of a variable with known terms. Those with constants are part of its interval.
pub(super) fn limits<'r>(
    conjuncts: &'r [Conjunct],
    slot: Slot,
    bound: &[bool],
) -> Box<[Limit<'r>]> {
    let comparisons = conjuncts.iter().take(NARROWING_CONJUNCTS).filter_map(Conjunct::sides);
    let limits = comparisons.flatten().filter(|(side, _, limit)| {
        matches!(side, Expression::Variable(own) if *own == slot)
            && limit.constant().is_none()
            && limit.is_bound(bound)
    });
    limits.map(|(_, relation, limit)| (relation, limit)).collect()
}

/// The inequalities that link the variable of an interval to bound variables.
pub(crate) struct Narrowing {
    inequalities: Vec<Inequality<Slot>>,
    /// The bound variables among theirs.
    pub(super) inputs: Vec<Slot>,
}

impl Narrowing {
    /// There is none if no chain of inequalities leads from the variable to a bound one.
    pub(super) fn new(
        conjuncts: &[Conjunct],
        slot: Slot,
        bound: &[bool],
        terms: &Terms,
    ) -> Option<Box<Self>> {
        let mut rest =
            rule::inequalities(&conjuncts[..conjuncts.len().min(NARROWING_CONJUNCTS)], terms);
        let (mut inequalities, mut inputs, mut pending) = (Vec::new(), Vec::new(), vec![slot]);
        while let Some(next) = pending.pop() {
            for inequality in rest.extract_if(.., |it| it.variables().any(|slot| slot == next)) {
                for slot in inequality.variables() {
                    if bound[slot as usize] { inputs.push(slot) } else { pending.push(slot) }
                }
                inequalities.push(inequality);
            }
        }
        inputs.sort_unstable();
        inputs.dedup();
        (!inputs.is_empty()).then(|| Box::new(Self { inequalities, inputs }))
    }

    /// A range that holds all values of the variable which can pass the inequalities.
    #[inline(never)]
    pub(crate) fn range(&self, slot: Slot, evaluator: &Evaluator<'_>) -> Option<[i64; 2]> {
        let value = |slot: Slot| evaluator.terms.as_number(evaluator.bindings[slot as usize]);
        let rest = self.inequalities.iter().filter_map(|it| it.given(&self.inputs, value));
        Bounds::infer(rest.collect::<Vec<_>>().iter()).range(slot)
    }
}
