//! Compares the product with the solver of a [`Problem`]: which selections have a solution, and
//! at what least cost.

use std::collections::{BTreeMap, BTreeSet};

use acsolver::{Answer, Loader, OptMode, Optimum, Summary, Symbol};

use super::loaded::Loaded;
use super::matching::ratio;
use super::settings::Settings;
use super::{Checked, Outcome, Stop, require, same};
use crate::model::Ratio;
use crate::problem::{Problem, Selection};

pub(super) fn run(problem: &dyn Problem, settings: &mut Settings) -> Checked<Outcome> {
    let optima = problem.optima()?;
    let coherent = !optima.is_empty();
    let loader = Loader::new().text("program.lp", problem.to_string());
    let loaded = Loaded::new(loader.interrupt(&settings.interrupt).load()?, settings);
    let picks = optima.keys().flat_map(|selection| (0..).zip(selection));
    let picks: BTreeSet<_> = picks.map(|(item, option)| pick(item, *option)).collect();
    let (mut trial, picks) = (Trial { problem, loaded, optima, settings }, Vec::from_iter(picks));
    if problem.costs_are_supports() {
        trial.settings.begin("smallest support");
        return trial.smallest_support().map(|()| Outcome::Agreed { coherent });
    }
    let checks: [(_, fn(&mut _) -> _); 5] = [
        ("selections", Trial::selections),
        ("optimum", Trial::optimum),
        ("gap", Trial::gap),
        ("optimal selections", Trial::optimal_selections),
        ("selections within a bound", Trial::bounded),
    ];
    for (name, check) in checks {
        trial.settings.begin(name);
        check(&mut trial)?;
        trial.settings.vary();
        trial.settings.fix_some(&picks);
        check(&mut trial)?;
    }
    Ok(Outcome::Agreed { coherent })
}

fn pick(item: i64, option: usize) -> Symbol {
    Symbol::function("pick", [item, option as i64].map(Symbol::from))
}

/// The cost of a program with at most one level.
fn total(costs: &[acsolver::Number]) -> Ratio {
    costs.first().map_or(Ratio::ZERO, ratio)
}

struct Trial<'a> {
    problem: &'a dyn Problem,
    loaded: Loaded,
    optima: BTreeMap<Selection, Ratio>,
    settings: &'a mut Settings,
}

impl Trial<'_> {
    /// The selections that agree with the fixed atoms, with their least costs.
    fn expected(&self) -> impl Iterator<Item = (&Selection, Ratio)> {
        let agrees = |selection: &Selection| {
            let has = |atom: &Symbol| {
                (0..).zip(selection).any(|(item, option)| pick(item, *option) == *atom)
            };
            self.settings.question.fixed.iter().all(|(atom, truth)| has(atom) == *truth)
        };
        self.optima
            .iter()
            .filter(move |it| agrees(it.0))
            .map(|(selection, cost)| (selection, *cost))
    }

    fn least(&self) -> Option<Ratio> {
        self.expected().map(|(_, cost)| cost).min()
    }

    /// Solves, and checks that each answer is a solution that costs no more than it says.
    fn solve(&mut self, mode: OptMode) -> Checked<(Vec<Answer>, Summary)> {
        self.settings.question.mode = mode;
        let (answers, summary) = self.loaded.solve(self.settings)?;
        for answer in &answers {
            let values = arguments(answer, "at").map(|value| ratio(&value));
            let cost = self.problem.cost(&selection(answer), &Vec::from_iter(values));
            let cost = cost.ok_or_else(|| Stop::Wrong(format!("{answer} is no solution")))?;
            let claimed = total(answer.costs());
            require(mode == OptMode::Ignore || cost <= claimed, || {
                format!("{answer} costs {cost}, not {claimed}")
            })?;
        }
        Ok((answers, summary))
    }

    /// Checks that there is one answer for each selection within the bound.
    fn one_of_each(&self, answers: &[Answer], bound: Option<Ratio>) -> Checked {
        let mut found: Vec<_> = answers.iter().map(selection).collect();
        found.sort();
        let within = self.expected().filter(|(_, cost)| bound.is_none_or(|bound| *cost <= bound));
        same("the list of selections", found, within.map(|it| it.0.clone()).collect())
    }

    fn selections(&mut self) -> Checked {
        self.settings.question.project = true;
        let (answers, _) = self.solve(OptMode::Ignore)?;
        self.one_of_each(&answers, None)
    }

    fn optimum(&mut self) -> Checked {
        self.settings.question.project = !self.problem.has_costs();
        let (answers, summary) = self.solve(OptMode::Opt)?;
        same("the last cost", answers.last().map(|it| total(it.costs())), self.least())?;
        let proved = summary.costs().is_empty() || summary.optimum() == Some(Optimum::Attained);
        require(proved, || "the optimum is not proved".into())
    }

    /// A search that stops early has the optimum between its bounds, and those close enough.
    fn gap(&mut self) -> Checked {
        let Some(least) = self.least().filter(|_| self.problem.has_costs()) else { return Ok(()) };
        let percent = 5 + self.settings.below(60) as i64;
        self.settings.question.gap = Some(percent);
        let (answers, summary) = self.solve(OptMode::Opt)?;
        let ends =
            summary.bounds().and_then(|it| it.lower().first()?.as_ref().zip(it.upper().first()));
        let (lower, upper) =
            ends.map_or((Ratio::ZERO, Ratio::ZERO), |it| (ratio(it.0), ratio(it.1)));
        same("the last cost", answers.last().map(|it| total(it.costs())), Some(upper))?;
        let is_close =
            (upper - lower) * 100.into() <= lower.abs().max(upper.abs()) * percent.into();
        require(lower <= least && is_close, || {
            format!("the bounds of {least} are {lower} and {upper}")
        })
    }

    fn optimal_selections(&mut self) -> Checked {
        self.settings.question.project = true;
        let (mut answers, _) = self.solve(OptMode::OptN)?;
        answers.retain(|answer| answer.is_optimal() || answer.costs().is_empty());
        self.one_of_each(&answers, self.least())
    }

    /// A bound at the least cost of a selection, or just below it, leaves the least room.
    fn bounded(&mut self) -> Checked {
        let costs: Vec<_> = self.expected().filter_map(|(_, cost)| cost.integer()).collect();
        let Some(cost) = self.settings.pick(&costs).filter(|_| self.problem.has_costs()) else {
            return Ok(());
        };
        let bound = cost - self.settings.below(2) as i64;
        self.settings.question.project = true;
        self.settings.question.bound = Some(vec![bound.into()]);
        let (answers, _) = self.solve(OptMode::Enum)?;
        self.one_of_each(&answers, Some(bound.into()))
    }

    fn smallest_support(&mut self) -> Checked {
        (self.settings.question.by_cardinality, self.settings.question.models) = (true, 1);
        let (answers, _) = self.solve(OptMode::Ignore)?;
        let size = answers.first().map(|answer| Ratio::from(answer.support().len() as i64));
        same("the size of the support", size, self.least())
    }
}

/// The second argument of each atom with this name, in the order of the first.
fn arguments(answer: &Answer, name: &str) -> impl Iterator<Item = acsolver::Number> {
    let atoms = answer.atoms().filter(move |atom| atom.name() == Some(name));
    atoms.filter_map(|atom| atom.argument(1)?.as_number())
}

fn selection(answer: &Answer) -> Selection {
    arguments(answer, "pick").filter_map(|it| ratio(&it).integer()).map(|it| it as usize).collect()
}
