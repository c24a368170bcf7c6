//! The promises about a printed store: each of its solutions gives an answer set with the same
//! regular part, the ranges are those of its solutions, and the values are the earliest.

use std::collections::{BTreeMap, BTreeSet};

use acsolver::{Answer, Extreme};

use super::inequality::{Scope, evaluate, is_difference};
use super::loaded::Loaded;
use super::matching::{Seen, ratio, values};
use super::{Checked, Stop, Trial, require};
use crate::model::Ratio;
use crate::reference::Point;

impl Trial<'_> {
    pub(super) fn stores(&mut self, loaded: &Loaded) -> Checked {
        if self.program.unknowns.is_empty() {
            return Ok(());
        }
        self.settings.question.stores = true;
        let (answers, _) = self.solve(loaded)?;
        self.one_of_each(&answers)?;
        // A store with a witness for a local variable cannot be evaluated on the values alone.
        let is_closed = |answer: &&Answer| answer.constraints().iter().all(|it| !it.contains('_'));
        answers.iter().filter(is_closed).take(8).try_for_each(|answer| {
            self.store(answer)
                .map_err(|stop| stop.about(format!("{answer} {:?}", answer.constraints())))
        })
    }

    fn store(&self, answer: &Answer) -> Checked {
        let values = values(self.program, answer);
        let labels: Vec<_> = values.iter().map(|value| value.label.to_string()).collect();
        let mut solutions = Vec::new();
        for point in self.reference.points() {
            let scope = Scope { labels: &labels, point, dense: self.program.dense };
            let truths = answer.constraints().iter().map(|text| evaluate(text, &scope));
            let truths: Option<Vec<_>> = truths.collect();
            if truths.ok_or(Stop::Wrong("the store is unreadable".into()))?.iter().all(|it| *it) {
                solutions.push(point);
            }
        }
        let seen = Seen::of_answer(self.program, answer);
        require(solutions.contains(&&seen.point), || "the values do not solve the store".into())?;
        self.same_regular_part(&seen, &solutions)?;
        let earliest =
            !self.program.dense && answer.constraints().iter().all(|it| is_difference(it, &labels));
        for (index, value) in values.iter().enumerate() {
            let taken: BTreeSet<_> = solutions.iter().map(|point| point[index]).collect();
            let ends = taken.first().zip(taken.last()).expect("the values are a solution");
            let fits = value.range.as_ref().is_some_and(|range| {
                self.is_end(&range.least, *ends.0, -1) && self.is_end(&range.greatest, *ends.1, 1)
            });
            require(fits, || format!("{} takes {ends:?}, not {:?}", value.label, value.range))?;
            let is_least = !earliest || seen.point[index] == *ends.0;
            require(is_least, || format!("{} could be earlier", value.label))?;
        }
        Ok(())
    }

    fn same_regular_part(&self, seen: &Seen, solutions: &[&Point]) -> Checked {
        let views = self.expected();
        let mut points = BTreeMap::<_, BTreeSet<_>>::new();
        for view in &views {
            points.entry(&view.regular).or_default().insert(&view.point);
        }
        let own = views.iter().filter(|view| view.point == seen.point && view.shown == seen.shown);
        let stray =
            own.map(|view| solutions.iter().find(|it| !points[&view.regular].contains(**it)));
        let stray = stray.min().flatten();
        require(stray.is_none(), || format!("the solution {stray:?} gives no such answer set"))
    }

    /// Whether a range ends at the outermost value on a side; for rationals, at or beyond it.
    fn is_end(&self, end: &Extreme, outermost: Ratio, side: i64) -> bool {
        let beyond = |end| (ratio(end) - outermost) * side.into() > Ratio::ZERO;
        let window = self.program.unknowns.iter().flat_map(|unknown| &unknown.candidates);
        let within = |end| window.clone().any(|it| (*it - ratio(end)) * side.into() >= Ratio::ZERO);
        match end {
            Extreme::Attained(end) if ratio(end) == outermost => true,
            Extreme::Attained(end) | Extreme::Limit(end) => {
                self.program.dense && beyond(end) && within(end)
            }
            Extreme::Unbounded => false,
        }
    }
}
