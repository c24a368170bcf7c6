//! Fix-and-propagate (Achterberg, "Constraint integer programming", 2007): rounds one integer of a
//! rational solution after another, and lets propagation draw the consequences.
//!
//! The variable in most constraints goes first. Along a chain of truncating divisions that is an
//! input, and determines all the others, where branching would creep and a lattice be too large.

use std::cmp::Reverse;

use acsolver_ir::linear::{Constraint, Domain, Linear, Relation, Variable};
use acsolver_ir::{Interrupt, Interrupted, Number};

use super::probe::Probe;
use crate::parameters::ROUNDING_DOUBLINGS;
use crate::propagation::{View, Weight};

/// Whole values near some given ones that satisfy constraints over word-sized integers, if it finds any.
pub(crate) fn round(
    domains: &[Domain],
    constraints: &[Constraint],
    near: &[(Variable, Number)],
    interrupt: &Interrupt,
) -> Result<Option<Vec<Number>>, Interrupted> {
    let mut probe = Probe::new(domains, constraints, interrupt)?;
    probe.solver.with_theory(probe.arithmetic.0, |theory, _| theory.only_propagates = true);
    let mut uses = vec![0; domains.len()];
    constraints.iter().flat_map(|it| it.linear.terms()).for_each(|(x, _)| uses[x.index()] += 1);
    let mut order: Vec<_> = near.iter().collect();
    order.sort_by_key(|(x, _)| Reverse(uses[x.index()]));
    let (mut guards, mut values) = (Vec::new(), vec![Number::ZERO; domains.len()]);
    let steps = (0..ROUNDING_DOUBLINGS).flat_map(|power| [1 << power, -(1 << power)]);
    for (variable, value) in order {
        if !probe.solver.propagate(&guards).or(Err(Interrupted))? {
            return Ok(None);
        }
        let bound = |negated| probe.theory().words.lower(View::new(*variable, negated)).to_word();
        let (low, high) = (bound(false).map(Number::from), bound(true).map(|it| Number::from(-it)));
        let nearest = high
            .iter()
            .cloned()
            .fold(low.iter().cloned().fold(value.ceil(), Number::max), Number::min);
        let mut tries =
            [0].into_iter().chain(steps.clone()).map(|step: i64| &nearest + Number::from(step));
        values[variable.index()] = loop {
            let Some(value) = tries.next() else { return Ok(None) };
            if low.is_some() && low == high {
                break value;
            }
            let linear = Linear::new([(*variable, Number::ONE)], -&value);
            guards.push(probe.guard(&Constraint { linear, relation: Relation::Equal }));
            if probe.solver.propagate(&guards).or(Err(Interrupted))? {
                break value;
            }
            guards.pop();
        };
    }
    let is_solution = constraints.iter().all(|constraint| constraint.holds(&values))
        && near.iter().all(|(x, _)| domains[x.index()].contains(&values[x.index()]));
    Ok(is_solution.then_some(values))
}
