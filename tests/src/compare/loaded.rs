//! A loaded program, which answers each request with a fresh solver or all with one that is kept.

use std::ops::ControlFlow;

use acsolver::{Answer, Bounds, Optimum, Program, Progress, Solver, Summary};

use super::settings::Settings;
use super::{Checked, require, same};

/// More answers than any program within the reference's reach has.
const MOST_ANSWERS: usize = 100_000;

pub(super) struct Loaded {
    pub(super) program: Program,
    pub(super) kept: Option<Solver>,
}

/// Calls a method that a program and a solver both have.
macro_rules! call {
    ($loaded:expr, $method:ident($($argument:expr),*)) => {
        match &$loaded.kept {
            Some(solver) => solver.$method($($argument),*),
            None => $loaded.program.$method($($argument),*),
        }
    };
}

pub(super) use call;

impl Loaded {
    pub(super) fn new(program: Program, settings: &Settings) -> Self {
        Self { kept: settings.keeps_solver.then(|| program.solver()), program }
    }

    /// Every answer of a search that has to end by itself. Some later searches start from the last.
    pub(super) fn solve(&self, settings: &mut Settings) -> Checked<(Vec<Answer>, Summary)> {
        let (mut answers, mut bounds, progress) = (Vec::new(), Vec::new(), Progress::new());
        let options = settings.options().progress(&progress);
        let receive = |answer| {
            answers.push(answer);
            bounds.extend(progress.bounds());
            if answers.len() < MOST_ANSWERS {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        };
        let summary = call!(self, solve_with(&options, receive))?;
        require(!summary.is_interrupted() && answers.len() < MOST_ANSWERS, || "no end".into())?;
        same("the number of models", summary.models(), answers.len() as u64)?;
        if summary.optimum() == Some(Optimum::Attained) {
            bounds.iter().chain(summary.bounds()).try_for_each(|it| encloses(it, &summary))?;
        }
        if let Some(last) = answers.last() {
            settings.earlier = last.atoms().collect();
        }
        Ok((answers, summary))
    }
}

/// The callers check the optimum, so the bounds on the way only have to agree with it.
fn encloses(bounds: &Bounds, summary: &Summary) -> Checked {
    let optimum = summary.costs();
    let is_below = bounds.lower().iter().zip(optimum).all(|(it, cost)| it.as_ref() <= Some(cost));
    let is_above = bounds.upper().is_empty() || bounds.upper() >= optimum;
    require(is_below && is_above, || format!("{bounds:?} leave out the optimum {optimum:?}"))
}
