//! The result of a sweep: for each periodic pattern, the intervals on which it holds.

use std::collections::BTreeMap;

use acsolver_ir::Number;
use acsolver_ir::linear::{Interval, Linear, Relation};

use super::runs::{FAR, Runs};
use crate::arithmetic::LinearExt;
use crate::formula::{Dag, Formula};

/// Half-open intervals, in ascending order and apart from each other.
type Spans = Vec<(i128, i128)>;

#[derive(Clone, Debug, Default)]
pub(super) struct Pieces {
    /// By least period and the residues that belong to the set.
    patterns: BTreeMap<(i128, Spans), Spans>,
}

impl Pieces {
    pub(super) fn add_runs(&mut self, runs: &Runs, from: i128, to: i128) {
        for span in runs.intervals(from, to) {
            self.add(1, vec![(0, 1)], span);
        }
    }

    /// Repeats the values of `mark..mark + period` all over a span.
    pub(super) fn add_cycle(&mut self, runs: &Runs, mark: i128, period: i128, span: (i128, i128)) {
        let wrap = mark - mark.rem_euclid(period) + period;
        let mut residues = Spans::new();
        for (from, to, base) in [(wrap, mark + period, wrap), (mark, wrap, wrap - period)] {
            for (low, high) in runs.intervals(from, to) {
                append(&mut residues, (low - base, high - base));
            }
        }
        if residues == [(0, period)] {
            self.add(1, vec![(0, 1)], span);
        } else if !residues.is_empty() {
            let (period, residues) = shortest(period, residues);
            self.add(period, residues, span);
        }
    }

    fn add(&mut self, period: i128, residues: Spans, span: (i128, i128)) {
        append(self.patterns.entry((period, residues)).or_default(), span);
    }

    pub(super) fn to_formula(&self, dag: &mut Dag, term: &Linear) -> Formula {
        let mut cases = Vec::new();
        for ((period, residues), spans) in &self.patterns {
            let period = Number::from(*period);
            let quotient = dag.floor(&term.divided(&period));
            let remainder = term.plus(&-period, &quotient);
            let parts = [within(dag, term, spans), within(dag, &remainder, residues)];
            cases.push(dag.and(parts));
        }
        dag.or(cases)
    }
}

fn append(spans: &mut Spans, span: (i128, i128)) {
    match spans.last_mut() {
        Some(last) if last.1 == span.0 => last.1 = span.1,
        _ => spans.push(span),
    }
}

/// The same pattern with its least period.
fn shortest(period: i128, residues: Spans) -> (i128, Spans) {
    for copies in (2..=residues.len() as i128).rev().filter(|copies| period % copies == 0) {
        let part = period / copies;
        let first = residues.iter().take_while(|span| span.0 < part);
        let first: Spans = first.map(|&(low, high)| (low, high.min(part))).collect();
        let mut repeated = Spans::new();
        if first.len().saturating_sub(1) * copies as usize <= residues.len() {
            for shift in (0..copies).map(|copy| copy * part) {
                first
                    .iter()
                    .for_each(|span| append(&mut repeated, (span.0 + shift, span.1 + shift)));
            }
        }
        if repeated == residues {
            return (part, first);
        }
    }
    (period, residues)
}

fn within(dag: &mut Dag, term: &Linear, spans: &Spans) -> Formula {
    let finite = |end: i128| (end.abs() < FAR / 2).then(|| Number::from(end));
    let cases = spans.iter().map(|&(low, high)| match high - low {
        1 => dag.compare(&term.offset(&Number::from(-low)), Relation::Equal),
        _ => dag.between(term, &Interval { low: finite(low), high: finite(high - 1) }),
    });
    let cases: Vec<_> = cases.collect();
    dag.or(cases)
}
