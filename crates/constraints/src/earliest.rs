//! The earliest and the latest solution of difference constraints that are known to have one.
//!
//! Differences and domains, holes included, are closed under the pointwise minimum. So raising
//! each value only as far as it must go reaches the least solution.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use acsolver_ir::linear::Domain;

use crate::delta::Delta;
use crate::domain;
use crate::forms::{Bound, Forms, Shape};
use crate::propagation::View;

pub(crate) struct Differences<'a> {
    domains: &'a [Domain],
    /// A solution, which orders the work as in Dijkstra's algorithm.
    known: &'a [Delta],
    /// The bound of each view that needs no arc.
    given: Vec<Option<Delta>>,
    /// `head >= tail + bound`, sorted by tail.
    arcs: Vec<(View, View, &'a Bound)>,
}

impl<'a> Differences<'a> {
    /// Bounds on other forms than variables and differences are ignored.
    pub(crate) fn new(
        domains: &'a [Domain],
        forms: &Forms,
        bounds: impl Iterator<Item = &'a Bound>,
        known: &'a [Delta],
    ) -> Self {
        let ends = domains.iter().map(domain::ends);
        let ends = ends.flat_map(|[low, high]| [low.cloned(), high.map(|high| -high)]);
        let mut given: Vec<_> = ends.map(|end| end.map(Delta::from)).collect();
        let mut arcs = Vec::new();
        for bound in bounds {
            let view = |variable| View::new(variable, bound.side.is_negated());
            match forms.shape(bound.side.form()) {
                Shape::Single(x) => {
                    let old = &mut given[view(x).index()];
                    *old = old.take().max(Some(bound.least()));
                }
                Shape::Difference(x, y) => {
                    arcs.extend([(view(y), view(x), bound), (!view(x), !view(y), bound)]);
                }
                Shape::Sum => {}
            }
        }
        arcs.sort_unstable_by_key(|&(tail, ..)| tail);
        Self { domains, known, given, arcs }
    }

    /// The least value of each variable, or with `negated` of its negation, where it has one.
    pub(crate) fn least(&self, negated: bool) -> Vec<Option<Delta>> {
        self.close(negated, self.given.iter().skip(negated.into()).step_by(2).cloned().collect())
    }

    /// The earliest solution. Variables without a least value are taken as close to 0 from below as
    /// the others allow, and then as early as possible.
    pub(crate) fn solution(&self) -> Vec<Delta> {
        let mut least = self.least(false);
        if least.contains(&None) {
            let given = self.given.iter().skip(1).step_by(2);
            let ceilings = least
                .iter()
                .zip(given)
                .map(|(own, given)| own.as_ref().map(|v| -v).or(given.clone()));
            let latest = self.close(true, ceilings.collect());
            for (least, negated) in least.iter_mut().zip(latest) {
                least.get_or_insert_with(|| -&negated.unwrap_or_default().max(Delta::ZERO));
            }
            least = self.close(false, least);
        }
        least.into_iter().flatten().collect()
    }

    /// Raises lower bounds of the variables, or of their negations, until all arcs hold.
    fn close(&self, negated: bool, mut lower: Vec<Option<Delta>>) -> Vec<Option<Delta>> {
        let gap = |index: usize, value: &Delta| {
            Reverse(&self.known[index].clone().negate_if(negated) - value)
        };
        let mut queue = BinaryHeap::new();
        for (index, lower) in lower.iter_mut().enumerate() {
            *lower =
                lower.take().map(|value| domain::round_up(&self.domains[index], negated, value));
            queue.extend(lower.as_ref().map(|value| (gap(index, value), index)));
        }
        while let Some((key, index)) = queue.pop() {
            let Some(value) = lower[index].clone().filter(|value| gap(index, value) == key) else {
                continue;
            };
            let tail = View::new(acsolver_ir::linear::Variable::from_index(index), negated);
            let first = self.arcs.partition_point(|arc| arc.0 < tail);
            for (_, head, bound) in self.arcs[first..].iter().take_while(|arc| arc.0 == tail) {
                let (head, offer) = (head.variable().index(), &value + &bound.least());
                if lower[head].as_ref().is_none_or(|old| offer > *old) {
                    let offer = domain::round_up(&self.domains[head], negated, offer);
                    queue.push((gap(head, &offer), head));
                    lower[head] = Some(offer);
                }
            }
        }
        lower
    }
}
