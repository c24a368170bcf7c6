//! One request while it is being answered, and how a model becomes one of its answers.

use std::sync::{Arc, Mutex, OnceLock};

use acsolver_engine::Lit;
use acsolver_ir::{Failure, Interrupt, Number};

use crate::levels::Level;
use crate::optimise::Record;
use crate::plan::{Goal, Plan};
use crate::problem::Problem;
use crate::request::Request;
use crate::solution::{Candidate, Solution, Truth};
use crate::space::Space;
use crate::store::{Analysis, Stores};

/// Makes the caller's kind of answer from a solution.
pub(crate) trait Read<A>: Fn(&Solution<'_>) -> Result<A, Failure> {}
impl<A, F: Fn(&Solution<'_>) -> Result<A, Failure> + ?Sized> Read<A> for F {}

/// Why a model is reported.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Occasion {
    /// It counts only if it is better than all before it.
    Improvement,
    Listing,
}

/// An answer that is yet to be counted.
pub(crate) struct Prepared<A> {
    pub(crate) answer: A,
    pub(crate) costs: Vec<Number>,
    pub(crate) occasion: Occasion,
}

/// What the workers of a request share of the search for its first minimal support.
#[derive(Default)]
pub(crate) struct Candidates {
    /// The one with the fewest rules, among those that the request chooses.
    pub(crate) best: Mutex<Option<Candidate>>,
    /// The bounds on the number of rules, and the model to search around.
    pub(crate) record: OnceLock<Record>,
    /// The number of rules of that model, and the literals that hold in it.
    pub(crate) model: Mutex<Option<(usize, Vec<Lit>)>>,
}

/// What all workers on a request read. Only the record and the candidates change.
pub(crate) struct Run {
    pub(crate) problem: Arc<Problem>,
    pub(crate) levels: Arc<[Level]>,
    pub(crate) request: Request,
    pub(crate) plan: Plan,
    pub(crate) interrupt: Interrupt,
    /// Present if the goal is an optimum.
    pub(crate) record: Option<Record>,
    pub(crate) candidates: Candidates,
    stores: Stores,
}

impl Run {
    pub(crate) fn new(
        problem: &Arc<Problem>,
        levels: &Arc<[Level]>,
        analysis: &Arc<Analysis>,
        request: Request,
        plan: Plan,
        interrupt: &Interrupt,
    ) -> Self {
        let record = || Record::new(levels, request.progress.clone());
        Self {
            record: (plan.goal == Goal::Optimum).then(record),
            candidates: Candidates::default(),
            stores: Stores::new(problem, analysis, levels, &request, &plan, interrupt),
            problem: problem.clone(),
            levels: levels.clone(),
            request,
            plan,
            interrupt: interrupt.clone(),
        }
    }

    /// The answer of the model at which the space stands, with these values. `support` is given
    /// where it is known.
    pub(crate) fn prepare<A>(
        &self,
        space: &mut Space,
        values: Vec<Number>,
        support: Option<&[usize]>,
        occasion: Occasion,
        read: &(impl Read<A> + ?Sized),
    ) -> Result<Prepared<A>, Failure> {
        space.interrupt.check()?;
        let rules = &self.problem.hybrid.cr_rules;
        let applied = (0..rules.len()).filter(|&rule| space.holds(rules[rule].selector.positive()));
        let support = support.map_or_else(|| applied.collect(), <[_]>::to_vec);
        let instances = self.request.instances(&self.problem);
        let instance = instances.iter().position(|instance| space.holds(instance.condition));
        let held = instance.map(|index| instances[index].condition);
        let settled = self.stores.settle(&self.request, space, values, held)?;
        let mut solution = Solution {
            truth: settled.atoms.map_or(Truth::Solver(&space.solver), Truth::Atoms),
            costs: Vec::new(),
            values: settled.values,
            support,
            instance,
            store: settled.store,
            ranges: settled.ranges,
            optimal: occasion == Occasion::Listing && self.plan.goal == Goal::Optimum,
        };
        if self.plan.has_costs {
            let cost = |level: &Level| level.evaluate(|it| solution.holds(it), &solution.values);
            solution.costs = self.levels.iter().map(cost).collect();
        }
        Ok(Prepared { answer: read(&solution)?, costs: solution.costs, occasion })
    }
}
