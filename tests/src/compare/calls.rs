//! A random sequence of library calls on one program or one kept solver. No call may disturb another, whether
//! it ran to its end, was interrupted, or is an iterator that is still open or was dropped.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use acsolver::{Answer, Answers, OptMode, Symbol};

use super::loaded::{Loaded, call};
use super::matching::{Seen, one_of_each};
use super::settings::Question;
use super::{Checked, Trial, require, same};
use crate::model::Value;

const CALLS: usize = 8;

/// An iterator that has given some of its answers.
struct Open {
    question: Question,
    rest: Answers,
    given: Vec<Answer>,
}

impl Trial<'_> {
    pub(super) fn calls(&mut self, loaded: &Loaded) -> Checked {
        let views = self.reference.answer_sets(false);
        let atoms: BTreeSet<_> = views.iter().flat_map(|view| &view.regular).collect();
        let atoms: Vec<_> = atoms.into_iter().filter_map(symbol).collect();
        let mut iterators = Vec::new();
        for _ in 0..CALLS {
            self.settings.vary();
            self.settings.fix_some(&atoms);
            match self.settings.below(8) {
                0 => self.enumeration(loaded)?,
                1 => self.optimal_answers(loaded)?,
                2 => self.consequences(loaded)?,
                3 => self.bounded(loaded)?,
                4 => self.interrupted(loaded)?,
                5 if !iterators.is_empty() => drop(iterators.swap_remove(0)),
                _ => iterators.push(Open {
                    question: self.settings.question.clone(),
                    rest: call!(loaded, solve(&self.settings.options())),
                    given: Vec::new(),
                }),
            }
            for open in &mut iterators {
                open.given.extend(open.rest.next().transpose()?);
            }
        }
        iterators.into_iter().try_for_each(|open| self.finish(open))
    }

    fn finish(&mut self, Open { question, mut rest, mut given }: Open) -> Checked {
        self.settings.question = question;
        for answer in &mut rest {
            given.push(answer?);
        }
        same(
            "the iterator's count",
            rest.summary().map(|it| it.models()),
            Some(given.len() as u64),
        )?;
        self.visit(&given)?;
        self.one_of_each(&given)
    }

    /// Lists the answers that cost no more than one of them does.
    fn bounded(&mut self, loaded: &Loaded) -> Checked {
        self.settings.question.mode = OptMode::Enum;
        let (answers, _) = self.solve(loaded)?;
        let Some(answer) = self.settings.pick(&answers) else { return Ok(()) };
        // The reference has a cost for every priority, so find the answer among its views.
        let seen = Seen::of_answer(self.program, answer);
        let mut views = self.expected();
        views.retain(|view| Seen::of_view(view, &self.settings.question) == seen);
        let costs: BTreeSet<_> = views.iter().map(|view| view.costs.clone()).collect();
        let (Some(bound), 1) = (costs.first(), costs.len()) else { return Ok(()) };
        self.settings.question.bound = Some(answer.costs().to_vec());
        let (answers, _) = self.solve(loaded)?;
        let mut views = self.expected();
        views.retain(|view| view.costs <= *bound);
        one_of_each(&self.seen(&answers), &views, &self.settings.question)
    }

    /// Raises an interrupt at the first answer. What came is right, and is called complete only
    /// if it is.
    fn interrupted(&mut self, loaded: &Loaded) -> Checked {
        let (interrupt, mut answers) = (self.settings.interrupt.child(), Vec::new());
        let receive = |answer| {
            answers.push(answer);
            interrupt.raise();
            ControlFlow::Continue(())
        };
        let options = self.settings.options().interrupt(&interrupt);
        let summary = call!(loaded, solve_with(&options, receive))?;
        require(summary.is_exhausted() || summary.is_interrupted(), || "it just ended".into())?;
        if !summary.is_exhausted() {
            self.settings.question.models = answers.len() as u64;
        }
        self.visit(&answers)?;
        self.one_of_each(&answers)
    }
}

/// An atom or term as the library takes it.
fn symbol(value: &Value) -> Option<Symbol> {
    match value {
        Value::Number(number) => number.integer().map(Symbol::from),
        Value::String(text) => Some(Symbol::string(text)),
        Value::Infimum | Value::Supremum => None,
        Value::Symbol(_) | Value::Function(..) => {
            let (name, arguments) = value.parts();
            let arguments: Option<Vec<_>> = arguments.iter().map(symbol).collect();
            let positive = Symbol::function(name.trim_start_matches('-'), arguments?);
            if name.starts_with('-') { positive.complement() } else { Some(positive) }
        }
    }
}
