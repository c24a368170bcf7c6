//! The times at which an activity may start, where the constraints on its variable alone say so.

use acsolver_engine::Assignment;
use acsolver_ir::linear::Variable;
use rustc_hash::FxHashMap;

use super::LARGEST;
use crate::atoms::{Atom, Source};
use crate::domain;
use crate::forms::Shape;
use crate::propagation::{View, Weight};
use crate::theory::Combination;

/// Closed stretches of time. With a period, they are those of `(time - phase) mod period`.
pub(super) struct Calendar {
    period: Option<i64>,
    phase: i64,
    /// The last open time before each stretch, and the first after it, by ascending first.
    gaps: Vec<[i64; 2]>,
}

impl Calendar {
    /// The first open time from one on, or some later time if there is none.
    #[inline]
    pub(super) fn next_open(&self, time: i64) -> i64 {
        let skip = |from: i64| {
            let rest = &self.gaps[self.gaps.partition_point(|gap| gap[1] <= from)..];
            let mut time = from;
            for gap in rest {
                if gap[0] >= time {
                    break;
                }
                time = gap[1];
            }
            time
        };
        let Some(period) = self.period else { return skip(time) };
        let within = (time - self.phase).rem_euclid(period);
        let next = skip(within);
        time - within + if next < period { next } else { period + skip(0) }
    }
}

/// A gap is a hole of a domain, or lies between the bounds that a literal and its complement set.
/// A variable has the gaps of its remainder, if it is equal to `period * quotient + remainder`.
pub(super) fn calendars(
    theory: &Combination,
    assignment: &Assignment,
) -> FxHashMap<Variable, Calendar> {
    let time = |number: &acsolver_ir::Number| {
        number.to_i64().filter(|it| (-LARGEST..LARGEST).contains(it))
    };
    let single = |atom: &Atom| match theory.forms.shape(atom.bound.side.form()) {
        Shape::Single(x) if atom.source == Source::Program => Some((x, time(&atom.bound.value)?)),
        _ => None,
    };
    let mut gaps = FxHashMap::<Variable, Vec<[i64; 2]>>::default();
    for (index, domain) in theory.domains.iter().enumerate() {
        for pair in domain::parts(domain).windows(2) {
            if let [Some(before), Some(after)] =
                [&pair[0].high, &pair[1].low].map(|end| time(end.as_ref()?))
            {
                gaps.entry(Variable::from_index(index)).or_default().push([before, after]);
            }
        }
    }
    for atom in theory.atoms.iter().filter(|atom| !atom.bound.side.is_negated()) {
        let Some((x, after)) = single(atom) else { continue };
        let below = theory
            .atoms
            .guarded_by(!atom.guard)
            .filter(|other| other.bound.side == !atom.bound.side);
        for (_, negated) in below.filter_map(single).filter(|&(_, negated)| -negated + 1 < after) {
            gaps.entry(x).or_default().push([-negated, after]);
        }
    }
    let mut found = FxHashMap::default();
    let given = theory
        .atoms
        .iter()
        .filter(|atom| atom.source == Source::Program && assignment.is_fixed(atom.guard));
    for atom in given.filter(|atom| !atom.bound.side.is_negated()) {
        let [(x, one), (_, period), (remainder, minus_one)] =
            theory.forms.terms(atom.bound.side.form())
        else {
            continue;
        };
        let root = |negated| {
            theory.in_words[remainder.index()]
                .then(|| theory.words.root_lower(View::new(*remainder, negated)).to_word())?
        };
        if let [Some(1), Some(period @ ..-1), Some(-1), Some(phase)] =
            [one, period, minus_one, &atom.bound.value].map(time)
            && let [Some(low @ 0..), Some(high)] = [root(false), root(true).map(|high| -high)]
            && high < -period
        {
            let mut gaps = gaps.get(remainder).cloned().unwrap_or_default();
            gaps.extend([[-1, low], [high, -period]]);
            found.insert(*x, Calendar { period: Some(-period), phase, gaps });
        }
    }
    for (variable, gaps) in gaps {
        found.entry(variable).or_insert(Calendar { period: None, phase: 0, gaps });
    }
    found.values_mut().for_each(|calendar| calendar.gaps.sort_unstable_by_key(|gap| gap[1]));
    found
}
