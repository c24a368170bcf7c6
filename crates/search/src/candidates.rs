//! The search for the first minimal support: its best candidate so far, and the fewest rules.
//!
//! A *candidate* is an answer set of the program with some cr-rules applied, whose support is not
//! proved minimal. It is no answer, but it is what a caller gets if a limit ends the search early.

use std::sync::Arc;

use acsolver_abduction::Guide;
use acsolver_engine::Var;
use acsolver_engine::parallel::lock;
use acsolver_ir::linear::Linear;
use acsolver_ir::{Failure, Number};

use crate::costs::Costs;
use crate::levels::Level;
use crate::optimise::{Optimised, Optimiser, Record};
use crate::plan::Source;
use crate::request::{OptMode, OptStrategy, Request};
use crate::run::{Occasion, Run};
use crate::solution::{Candidate, Solution};
use crate::space::{Space, Step};

/// One worker's part in the search.
pub(crate) struct Opening<'a> {
    pub(crate) run: &'a Run,
    pub(crate) worker: usize,
}

impl Opening<'_> {
    /// Keeps the model at which the space stands, with these values, if it is the best candidate.
    fn offer(&self, space: &mut Space, values: Vec<Number>, rules: usize) -> Result<(), Failure> {
        let Run { problem, request, candidates, .. } = self.run;
        let is_better =
            |best: &Option<Candidate>| best.as_ref().is_none_or(|it| rules < it.support.len());
        let is_chosen = request.assumptions.iter().all(|&literal| space.holds(literal));
        if !is_chosen || !is_better(&lock(&candidates.best)) {
            return Ok(());
        }
        let atoms = problem.compiled.program().ground.atom_count();
        let read = |solution: &Solution<'_>| Ok(Candidate::new(solution, atoms));
        let candidate = self.run.prepare(space, values, None, Occasion::Improvement, &read)?.answer;
        let bounded = candidate.costs.len().min(request.bound.len());
        let best = &mut *lock(&candidates.best);
        if candidate.instance.is_some() == request.question.is_some()
            && candidate.costs[..bounded] <= request.bound[..bounded]
            && is_better(best)
        {
            tracing::debug!(rules, "candidate support");
            *best = Some(candidate);
        }
        Ok(())
    }

    /// Remembers the model at which the space stands, if none has fewer rules.
    fn remember(&self, space: &Space, rules: usize) {
        let model = &mut *lock(&self.run.candidates.model);
        if model.as_ref().is_none_or(|(known, _)| rules < *known) {
            let vars = (0..space.common_vars).map(Var::from_index);
            let lits = vars.map(|var| var.lit(space.solver.value(var.positive())));
            *model = Some((rules, lits.collect()));
        }
    }

    /// Leads the next search to the best model, which only neighbourhood search may be able to find.
    fn recall(&self, space: &mut Space) {
        let Some((_, model)) = &*lock(&self.run.candidates.model) else { return };
        space.solver.backtrack_to_root();
        model.iter().for_each(|&lit| space.solver.set_phase(lit));
        // Theories may overrule phases. Deciding the model first is sure, but bad for further search.
        if self.run.plan.source == Source::Supports
            && self.run.plan.wanted == 1
            && !self.run.plan.is_kept
        {
            space.solver.set_preferred(model);
        }
    }
}

impl Guide<Space> for Opening<'_> {
    fn candidate(&self, space: &mut Space, support: &[usize]) -> Result<(), Failure> {
        let values = space.values();
        self.offer(space, values, support.len())
    }

    /// The number of rules is an objective like any other, so it gets neighbourhood search in turns
    /// with the complete one.
    fn minimise(&self, space: &mut Space) -> Result<Option<usize>, Failure> {
        let Run { problem, request, candidates, .. } = self.run;
        let selectors = problem.hybrid.cr_rules.iter().map(|rule| rule.selector.positive());
        let weights = selectors.clone().map(|selector| (selector, Number::ONE)).collect();
        let levels: Arc<[_]> = [Level::new(Linear::default(), weights, &[])].into();
        let record = candidates.record.get_or_init(|| Record::new(&levels, None));
        let (seed, stress) = (request.seed, request.stress);
        let (opt_mode, strategy) = (OptMode::OptN, OptStrategy::Interleaved);
        let request = Request { opt_mode, strategy, seed, stress, ..Request::default() };
        let (mut optimiser, mut costs) =
            (Optimiser::new(&request, self.worker), Costs::new(levels));
        loop {
            space.interrupt.check()?;
            match optimiser.advance(problem, space, &mut costs, record)? {
                Step::Found(values) => {
                    let rules = selectors.clone().filter(|&it| space.holds(it)).count();
                    self.remember(space, rules);
                    self.offer(space, values, rules)?;
                    record.improve(&[Number::from(rules as i64)]);
                }
                Step::Paused => {}
                Step::Done(Optimised::Unsatisfiable) => return Ok(None),
                Step::Done(Optimised::Proved(_) | Optimised::WithinGap) => {
                    self.recall(space);
                    return Ok(lock(&candidates.model).as_ref().map(|&(rules, _)| rules));
                }
            }
        }
    }
}
