//! One thread's solver, and how its models become answers.

use std::ops::ControlFlow;

use acsolver_engine::Lit;
use acsolver_ir::Failure;
use rustc_hash::FxHashSet;

use super::surveyor::Surveyor;
use super::tasks::{Branch, Task};
use super::team::Team;
use super::{Answers, Support};
use crate::abduction::Regime;
use crate::backend::Helpers;
use crate::rules::outside;
use crate::{Backend, Step};

pub(super) struct Member<'a, S: Backend> {
    team: &'a Team<'a, S>,
    pub(super) solver: S,
    pub(super) selectors: Vec<Lit>,
    /// The rules that a model may apply.
    possible: Vec<usize>,
    /// The literals that tell answers apart.
    identity: Vec<Lit>,
    /// Whether two supports may share an answer. They cannot if each selector is a literal of it.
    ambiguous: bool,
}

impl<'a, S: Backend> Member<'a, S> {
    pub(super) fn new(team: &'a Team<'a, S>, mut solver: S) -> Self {
        let (Answers::Determined(literals) | Answers::Projected(literals)) = team.answers;
        let identity: Vec<_> = literals.iter().map(|&literal| solver.lit(literal)).collect();
        let selectors = team.abduction.rules.selectors(&solver);
        let ambiguous = !team.abduction.is_standard() && {
            solver.observe(&identity);
            let known: FxHashSet<_> =
                identity.iter().chain([&Lit::TRUE]).map(|l| l.var()).collect();
            selectors.iter().any(|selector| !known.contains(&selector.var()))
        };
        let possible = match &team.abduction.regime {
            Regime::Standard => Vec::new(),
            Regime::Subset => (0..selectors.len()).collect(),
            Regime::Fewest(relaxation) => relaxation.possible_rules(selectors.len()),
        };
        Self { team, solver, selectors, possible, identity, ambiguous }
    }

    pub(super) fn support(&self) -> Vec<usize> {
        applied(&self.solver, &self.selectors, &self.possible)
    }

    /// Hands over the model at which the solver stands.
    pub(super) fn offer(&mut self, support: &[usize]) -> Step {
        let identity = self.ambiguous.then_some(&self.identity[..]);
        offer(self.team, &mut self.solver, identity, support)
    }

    /// Hands over the answers in which the assumptions hold. `support` is theirs, if known.
    pub(super) fn list(&mut self, assumptions: &[Lit], support: Option<&Support>) -> Step {
        let Self { team, solver, selectors, possible, identity, ambiguous } = self;
        let project =
            matches!(team.answers, Answers::Projected(_)) || *ambiguous && support.is_none();
        // One projection over all supports meets no answer twice, however it is divided. But one
        // that follows a hunt meets the answers of that.
        let repeats = *ambiguous && (support.is_some() || team.by_projection);
        let helpers = Others { team, support };
        solver.divide_models(assumptions, project.then_some(identity), &helpers, &mut |solver| {
            if team.is_leaving() {
                return Ok(ControlFlow::Break(()));
            }
            let identity = repeats.then_some(&identity[..]);
            match support {
                Some(support) => offer(team, solver, identity, support),
                None => offer(team, solver, identity, &applied(solver, selectors, possible)),
            }
        })
    }

    /// Hands over the answers of a support that the solver has not blocked.
    pub(super) fn list_support(&mut self, support: &Support) -> Step {
        let mut exactly = outside(&self.selectors, support);
        exactly.extend(support.iter().map(|&rule| self.selectors[rule]));
        self.list(&exactly, Some(support))
    }

    /// Takes on the tasks that others give up, until the enumeration ends. Nothing may be blocked.
    pub(super) fn help(&mut self, index: usize) -> Result<(), Failure> {
        let mut surveyor = None;
        while !self.team.is_leaving()
            && let Some(task) = self.team.tasks.next()
        {
            let flow = match (task, &mut surveyor) {
                (Task::Branch(branch), _) => {
                    self.list(&branch.assumptions, branch.support.as_ref())
                }
                (Task::Cube(cube), None) => {
                    surveyor.insert(Surveyor::new(self.team, index, self)?).survey(cube, self)
                }
                (Task::Cube(cube), Some(surveyor)) => surveyor.survey(cube, self),
            };
            if flow?.is_break() {
                break;
            }
            self.team.end_task();
        }
        Ok(())
    }
}

impl<S: Backend> Drop for Member<'_, S> {
    fn drop(&mut self) {
        self.team.count(&self.solver);
    }
}

/// The helpers of a member that lists the answers of this support, or of any.
struct Others<'a, S> {
    team: &'a Team<'a, S>,
    support: Option<&'a Support>,
}

impl<S: Backend> Helpers for Others<'_, S> {
    fn are_idle(&self) -> bool {
        self.team.tasks.are_wanted()
    }

    fn are_leaving(&self) -> bool {
        self.team.is_leaving()
    }

    fn take(&self, assumptions: Vec<Lit>) {
        self.team.tasks.give(Task::Branch(Branch { assumptions, support: self.support.cloned() }));
    }
}

fn applied(solver: &impl Backend, selectors: &[Lit], possible: &[usize]) -> Vec<usize> {
    let mut support = Vec::new();
    for &rule in possible {
        if solver.value(selectors[rule]) {
            support.push(rule);
        }
    }
    support
}

/// Visits a model, unless `identity` is given and shows it to be an answer that has been seen.
fn offer<S: Backend>(
    team: &Team<'_, S>,
    solver: &mut S,
    identity: Option<&[Lit]>,
    support: &[usize],
) -> Step {
    let word =
        |lits: &[Lit]| lits.iter().fold(0, |bits, &l| bits << 1 | u64::from(solver.value(l)));
    if identity.is_some_and(|lits| !team.is_new(lits.chunks(64).map(word).collect())) {
        return Ok(ControlFlow::Continue(()));
    }
    team.visit(solver, support)
}
