//! Bound propagation for linear inequalities over machine integers (Harvey and Schimpf, 2002).
//!
//! It only prunes: a complete answer needs splitting, or the simplex.

use std::any::Any;

use acsolver_engine::Lit;
use acsolver_ir::linear::Variable;

use super::{
    Claim, Claims, Current, Domains, Explainer, Item, Note, Premises, Priority, Propagation,
    Propagator, View, WORD_LIMIT, Weight,
};

/// With coefficients up to this, 2^32 products with bounds add up within 128 bits.
pub(crate) const COEFFICIENT_LIMIT: i64 = 1 << 32;

/// `guard -> sum of coefficient * view <= limit`, with positive coefficients.
pub(super) struct Sum {
    terms: Box<[(View, i64)]>,
    limit: i64,
    guard: Lit,
}

impl<W: Weight> Propagator<W> for Sum {
    fn propagate(&mut self, domains: &Current<'_, W>, claims: &mut Claims<W>) {
        let truth = domains.value(self.guard);
        if truth == Some(false) {
            return;
        }
        let (mut slack, mut unbounded) = (i128::from(self.limit), None);
        for &(view, coefficient) in &self.terms {
            match domains.lower(view).to_word() {
                Some(lower) => slack -= i128::from(coefficient) * i128::from(lower),
                None if unbounded.is_none() => unbounded = Some((view, coefficient)),
                None => return,
            }
        }
        if unbounded.is_none() && slack < 0 {
            let claim = truth.map_or(Claim::Literal(!self.guard), |_| Claim::Conflict);
            return claims.push((claim, Note::default()));
        }
        if truth.is_none() {
            return;
        }
        let mut cap = |view: View, upper: i128| {
            if upper.abs() <= i128::from(WORD_LIMIT) {
                claims.push((Claim::Bound(!view, W::from_word(-upper as i64)), Note::default()));
            }
        };
        if let Some((view, coefficient)) = unbounded {
            return cap(view, slack.div_euclid(coefficient.into()));
        }
        for &(view, coefficient) in &self.terms {
            let Some(lower) = domains.lower(view).to_word().map(i128::from) else { continue };
            let range = domains.lower(!view).to_word().map(|upper| -i128::from(upper) - lower);
            if range.is_none_or(|range| range * i128::from(coefficient) > slack) {
                cap(view, lower + slack / i128::from(coefficient));
            }
        }
    }

    /// The lower bounds violate the sum, with the complement of a claimed bound among them.
    fn explain(&self, claim: &Claim<W>, _: Note, why: &mut Explainer<'_, '_, W>) {
        let (mut least, mut denied) = (i128::from(self.limit) + 1, None);
        if let Claim::Bound(view, value) = claim {
            let own = self.terms.iter().find(|term| term.0 == !*view).expect("a term of the sum");
            let complement = W::STEP.minus(value).to_word().expect("a true bound");
            least -= i128::from(own.1) * i128::from(complement);
            denied = Some(own.0);
        }
        if !matches!(claim, Claim::Literal(_)) {
            why.literal(self.guard);
        }
        why.sum(self.terms.iter().copied().filter(|term| Some(term.0) != denied), least);
    }

    fn is_refuted_by(&self, premises: &Premises<W>) -> bool {
        let products = self.terms.iter().map(|&(view, coefficient)| {
            Some(i128::from(premises.lower(view).to_word()?) * i128::from(coefficient))
        });
        premises.value(self.guard) == Some(true)
            && products.sum::<Option<i128>>().is_some_and(|least| least > self.limit.into())
    }
}

impl<W: Weight> Propagation<W> {
    /// Adds `guard -> sum of coefficient * view <= limit` and returns its item. The coefficients
    /// are positive, and the variables differ.
    pub(crate) fn add_sum(&mut self, terms: Box<[(View, i64)]>, limit: i64, guard: Lit) -> u32 {
        debug_assert!(terms.iter().all(|term| (1..=COEFFICIENT_LIMIT).contains(&term.1)));
        let views: Vec<_> = terms.iter().map(|term| term.0).collect();
        self.add_propagator(Sum { terms, limit, guard }, Priority::Cheap, views)
    }

    pub(super) fn as_sum(&self, item: u32) -> Option<&Sum> {
        let Item::Propagator(index) = self.items[item as usize] else { return None };
        (self.queue.get(index) as &dyn Any).downcast_ref()
    }

    pub(super) fn sum_is_satisfied(&self, Sum { terms, limit, .. }: &Sum) -> bool {
        let total = terms.iter().try_fold(0, |total, &(view, coefficient)| {
            let lower = self.lower(View::new(view.variable(), false)).to_word()?;
            let value = if view.is_negated() { -lower } else { lower };
            Some(total + i128::from(coefficient) * i128::from(value))
        });
        total.is_some_and(|total| total <= i128::from(*limit))
    }

    /// For a sum over bounded variables that their lower bounds violate: the one with the fewest
    /// values among those that can still mend it, and the middle of its range.
    pub(crate) fn split_for(&self, item: u32) -> Option<(Variable, i64)> {
        let sum = self.as_sum(item).filter(|sum| !self.sum_is_satisfied(sum))?;
        let open =
            sum.terms.iter().filter(|(view, _)| view.is_negated()).filter_map(|&(view, _)| {
                let (low, high) = (self.lower(!view).to_word()?, -self.lower(view).to_word()?);
                (low < high).then_some((high - low, view.variable(), low))
            });
        let (range, variable, low) = open.min().expect("propagation refutes a hopeless sum");
        Some((variable, low + range / 2))
    }
}
