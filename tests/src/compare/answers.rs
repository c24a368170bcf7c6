//! Enumeration and optimisation.

use std::collections::BTreeSet;

use acsolver::{Answer, OptMode, Optimum, Summary, Verdict};

use super::loaded::Loaded;
use super::matching::{Seen, one_of_each, ratio, significant};
use super::settings::Question;
use super::{Checked, Stop, Trial, require, same};
use crate::model::{Effect, Extent, PRIORITIES, Ratio, Term, Value};
use crate::reference::View;

impl Trial<'_> {
    /// Solves under the current settings, and shows the reference the values that came out.
    pub(super) fn solve(&mut self, loaded: &Loaded) -> Checked<(Vec<Answer>, Summary)> {
        let (answers, summary) = loaded.solve(self.settings)?;
        self.visit(&answers)?;
        Ok((answers, summary))
    }

    /// Adds the answers' values to the reference's sample of the rationals.
    pub(super) fn visit(&mut self, answers: &[Answer]) -> Checked {
        if self.program.dense {
            self.seen(answers).iter().try_for_each(|seen| self.reference.visit(&seen.point))?;
        }
        Ok(())
    }

    pub(super) fn seen(&self, answers: &[Answer]) -> Vec<Seen> {
        answers.iter().map(|answer| Seen::of_answer(self.program, answer)).collect()
    }

    /// The answer sets that the current question is about.
    pub(super) fn expected(&self) -> Vec<&View> {
        let question = &self.settings.question;
        let mut views = self.reference.answer_sets(question.by_cardinality);
        views.retain(|view| view.assumed || question.assumption.is_none());
        for (atom, truth) in &question.fixed {
            let atom = atom.to_string();
            views.retain(|view| view.regular.iter().any(|it| it.to_string() == atom) == *truth);
        }
        views
    }

    pub(super) fn one_of_each(&self, answers: &[Answer]) -> Checked {
        one_of_each(&self.seen(answers), &self.expected(), &self.settings.question)
    }

    pub(super) fn enumeration(&mut self, loaded: &Loaded) -> Checked {
        let (answers, summary) = self.solve(loaded)?;
        self.one_of_each(&answers)?;
        same("unsatisfiability", summary.verdict() == Verdict::Unsatisfiable, answers.is_empty())?;
        let complete = summary.is_exhausted() || self.settings.question.models > 0;
        require(complete, || "a full enumeration claims that there may be more".into())
    }

    pub(super) fn all_values(&mut self, loaded: &Loaded) -> Checked {
        self.settings.question.all_values = true;
        if self.is_finite() { self.enumeration(loaded) } else { Ok(()) }
    }

    pub(super) fn projection(&mut self, loaded: &Loaded) -> Checked {
        self.settings.question.project = true;
        if self.can_project() { self.enumeration(loaded) } else { Ok(()) }
    }

    pub(super) fn first_answers(&mut self, loaded: &Loaded) -> Checked {
        self.settings.question.models = 1 + self.settings.below(3);
        self.enumeration(loaded)
    }

    pub(super) fn assumption(&mut self, _: &Loaded) -> Checked {
        let body = self.program.assumption_text();
        let loaded = Loaded::new(self.loader(&self.text).assume(&body).load()?, self.settings);
        self.settings.question.assumption = Some(body);
        self.settings.question.all_values = self.is_finite() && self.settings.chance(40);
        self.enumeration(&loaded)?;
        self.optimal_answers(&loaded)
    }

    pub(super) fn optimum(&mut self, loaded: &Loaded) -> Checked {
        self.optimise(loaded, OptMode::Opt).map(drop)
    }

    pub(super) fn optimal_answers(&mut self, loaded: &Loaded) -> Checked {
        if self.is_finite() && self.settings.chance(30) {
            self.settings.question.all_values = true;
        } else if self.can_project() && !self.settings.question.all_values {
            self.settings.question.project = self.settings.chance(25);
        }
        let Some(mut answers) = self.optimise(loaded, OptMode::OptN)? else { return Ok(()) };
        answers.retain(Answer::is_optimal);
        let mut best = self.expected();
        let least = best.iter().map(|view| view.costs.clone()).min();
        best.retain(|view| Some(&view.costs) == least.as_ref());
        one_of_each(&self.seen(&answers), &best, &self.settings.question)
    }

    /// Checks the optimum and the answers on the way. Returns these if there is an optimum.
    fn optimise(&mut self, loaded: &Loaded, mode: OptMode) -> Checked<Option<Vec<Answer>>> {
        if !self.program.has(|effect| matches!(effect, Effect::Cost(..))) {
            return Ok(None);
        }
        self.settings.question.mode = mode;
        let (answers, summary) = self.solve(loaded)?;
        let (expected, question): (_, &Question) = (self.expected(), &self.settings.question);
        if summary.costs().is_empty() {
            return self.one_of_each(&answers).map(|()| None);
        }
        let right: BTreeSet<_> = expected.iter().map(|it| Seen::of_view(it, question)).collect();
        for seen in self.seen(&answers) {
            require(right.contains(&seen), || format!("{seen} is not a right answer"))?;
        }
        let least =
            &expected.iter().map(|view| &view.costs).min().ok_or(wrong("costs of nothing"))?;
        match summary.optimum() {
            Some(Optimum::Attained) => {
                let found = significant(summary.costs().iter().map(ratio));
                same("the optimum", found, significant(least.to_vec()))?;
                same("the last costs", answers.last().map(Answer::costs), Some(summary.costs()))?;
                Ok(Some(answers))
            }
            Some(Optimum::Limit { level, value }) if self.program.dense => {
                self.limit(least, &summary, level, ratio(&value)).map(|()| None)
            }
            other => Err(wrong(&format!("the optimum is {other:?}"))),
        }
    }

    /// No answer set may reach a limit, once the more important costs are optimal.
    fn limit(&self, least: &[Ratio], summary: &Summary, level: usize, limit: Ratio) -> Checked {
        let occurs = |priority: i64| {
            let is_it =
                |it: &Term| matches!(it, Term::Constant(it) if *it == Value::from(priority));
            self.program.has(|effect| matches!(effect, Effect::Cost(_, tuple) if is_it(&tuple[1])))
        };
        let levels = PRIORITIES.rev().zip(least).filter(|(priority, _)| occurs(*priority));
        let least: Vec<_> = levels.map(|(_, cost)| *cost).collect();
        if least.len() != summary.costs().len() {
            return Ok(());
        }
        let before: Vec<_> = summary.costs()[..level].iter().map(ratio).collect();
        same("the costs before the limit", &before[..], &least[..level])?;
        require(limit < least[level], || format!("the limit {limit} is reached"))
    }

    fn is_finite(&self) -> bool {
        let finite = |extent: &Extent| matches!(extent, Extent::Listed(_) | Extent::Integers(_));
        !self.program.unknowns.is_empty() && self.program.sorts.iter().all(|it| finite(&it.extent))
    }

    /// What shown terms do to a projection on the shown atoms is left open.
    fn can_project(&self) -> bool {
        !self.program.projected.is_empty() || !self.program.has(|it| matches!(it, Effect::Show(_)))
    }
}

fn wrong(detail: &str) -> Stop {
    Stop::Wrong(detail.into())
}
