//! How a request will be answered. It is worked out once, before any solver is built.

use std::num::NonZeroUsize;

use crate::levels::Level;
use crate::problem::Problem;
use crate::request::{OptMode, Request};
use crate::space::Purpose;
use crate::varying::Varying;

/// Where the answers come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    /// Nothing chooses among the answer sets, so abduction lists them support by support, unless it
    /// finds that no cr-rule is needed.
    Supports,
    /// Solvers whose models are the answer sets.
    Models,
}

/// What is searched for before any listing. All workers of a portfolio race for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    Nothing,
    Model,
    Optimum,
}

/// Which models are listed once the goal is reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Listed {
    None,
    /// The model that was the goal.
    First,
    All,
}

#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub(crate) source: Source,
    pub(crate) goal: Goal,
    pub(crate) listed: Listed,
    pub(crate) purpose: Purpose,
    /// Whether the solvers will serve later requests too.
    pub(crate) is_kept: bool,
    /// How many answers end the search; 0 is none.
    pub(crate) wanted: u64,
    /// Whether answers come with their costs.
    pub(crate) has_costs: bool,
    /// Whether costs choose among the answers.
    pub(crate) bounds_costs: bool,
    /// Whether answers with the same regular part are told apart by their values.
    pub(crate) lists_values: bool,
    /// The workers that race for the goal, and those that divide the listing.
    pub(crate) racers: usize,
    pub(crate) listers: usize,
}

impl Plan {
    pub(crate) fn new(
        problem: &Problem,
        levels: &[Level],
        request: &Request,
        is_kept: bool,
    ) -> Self {
        let has_costs = !levels.is_empty() && request.opt_mode != OptMode::Ignore;
        let optimises = has_costs && matches!(request.opt_mode, OptMode::Opt | OptMode::OptN);
        let bounds_costs = optimises || has_costs && !request.bound.is_empty();
        let wanted = request.models.unwrap_or(u64::from(!optimises));
        let lists_values = request.all_values && problem.hybrid.variables.iter().any(|x| x.mixed);
        let chooses = bounds_costs
            || lists_values
            || request.question.is_some()
            || !request.assumptions.is_empty()
            || request.start.is_some();
        // Listing by supports uses its solvers up, which one answer is not worth to a kept solver.
        let source = match problem.hybrid.cr_rules.is_empty() || chooses || is_kept && wanted == 1 {
            true => Source::Models,
            false => Source::Supports,
        };
        let threads = request.threads.map_or(1, NonZeroUsize::get);
        let racers = if source == Source::Models { threads } else { 1 };
        let (goal, listed) = match (optimises, request.opt_mode) {
            (true, OptMode::OptN) => (Goal::Optimum, Listed::All),
            (true, _) => (Goal::Optimum, Listed::None),
            _ if wanted == 1 => (Goal::Model, Listed::First),
            _ if racers > 1 || request.start.is_some() => (Goal::Model, Listed::All),
            _ => (Goal::Nothing, Listed::All),
        };
        let purpose = if is_kept || listed == Listed::All { Purpose::Any } else { Purpose::Single };
        let listers = if listed == Listed::All { threads } else { 1 };
        Self {
            source,
            goal,
            listed,
            purpose,
            is_kept,
            wanted,
            has_costs,
            bounds_costs,
            lists_values,
            racers,
            listers,
        }
    }

    /// How many solvers take part.
    pub(crate) fn workers(&self) -> usize {
        self.racers.max(self.listers)
    }

    /// Whether a complete listing meets the least costs. It does unless a projection or the choice
    /// of values hides some.
    pub(crate) fn meets_least_costs(
        &self,
        problem: &Problem,
        levels: &[Level],
        request: &Request,
    ) -> bool {
        let are_fixed = || {
            let varying = Varying::with_values(problem);
            let mut paid = problem.compiled.program().ground.costs.iter().map(|it| it.condition);
            levels.iter().all(|level| level.term.terms().is_empty())
                && !paid.any(|literal| varying.contains(literal.atom()))
        };
        self.has_costs && !request.project && (request.all_values || are_fixed())
    }
}
