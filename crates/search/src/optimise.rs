//! Lexicographic optimisation, one stage after another.
//!
//! Several techniques take [turns](turns) on one solver, and so share what they learn. The
//! [complete](complete) search alone proves a stage, and [probing](probing) raises the lower bound.
//! [Large neighbourhood search](lns) and, for schedules, [annealing](annealing) only find answers.
//! Each stage ends by fixing its levels at the costs of the best answer of all workers.

mod annealing;
mod bandit;
mod complete;
mod descent;
mod graph;
mod guesses;
mod lns;
mod neighbourhoods;
mod polish;
mod probing;
mod record;
mod sample;
mod schedules;
mod turns;

use std::sync::Arc;

use acsolver_engine::Outcome;
use acsolver_ir::linear::Relation;
use acsolver_ir::{Failure, Number};

use crate::bounds::Bounds;
use crate::costs::{Costs, Encoding};
use crate::problem::Problem;
use crate::request::{OptMode, OptStrategy, Request};
use crate::solution::Optimum;
use crate::space::{Space, Step};
use annealing::Annealing;
use complete::Complete;
pub(crate) use descent::Descent;
use lns::Lns;
use polish::Polisher;
use probing::{Probed, Probing};
use record::Incumbent;
pub(crate) use record::Record;
use schedules::Schedule;
use turns::{Situation, Technique, Turns};

/// How an optimisation has ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Optimised {
    Unsatisfiable,
    /// Under [`OptMode::OptN`], an attained optimum leaves the space only the optimal models.
    Proved(Optimum),
    WithinGap,
}

/// One worker's part in an optimisation.
pub(crate) struct Optimiser {
    strategy: OptStrategy,
    gap: Option<Number>,
    lists_optima: bool,
    seed: u64,
    /// The ways to construct a first schedule that have been tried.
    constructions: u8,
    /// The index of the stage that is not proved yet.
    stage: usize,
    complete: Option<Complete>,
    probing: Probing,
    lns: Lns,
    annealing: Option<Annealing>,
    turns: Turns,
}

impl Optimiser {
    /// Workers with an odd index keep to finding answers, and leave proofs to the others.
    pub(crate) fn new(request: &Request, worker: usize) -> Self {
        let parameters = request.parameters();
        let seed = request.seed.wrapping_add((worker as u64) << 32);
        Self {
            strategy: request.strategy,
            gap: request.gap.clone(),
            lists_optima: request.opt_mode == OptMode::OptN,
            seed,
            constructions: 0,
            stage: 0,
            complete: None,
            probing: Probing::default(),
            lns: Lns::new(parameters, seed),
            annealing: None,
            turns: Turns::new(parameters, worker % 2 == 1, request.gap.is_some()),
        }
    }

    /// Searches for a while. An answer that it has found must be [recorded](Record::improve) before
    /// the next call.
    pub(crate) fn advance(
        &mut self,
        problem: &Problem,
        space: &mut Space,
        costs: &mut Costs,
        record: &Record,
    ) -> Result<Step<Optimised>, Failure> {
        let bounds = record.bounds();
        let gaps = self.gap.as_ref().and_then(|wanted| Some((bounds.gap()?, wanted)));
        if gaps.is_some_and(|(gap, wanted)| gap.is_positive() && gap <= *wanted) {
            return Ok(Step::Done(Optimised::WithinGap));
        }
        if self.complete.is_none() {
            self.begin_stage(space, costs)?;
        }
        let technique = self.choose(space, costs, &bounds);
        if technique != Some(Technique::Neighbourhoods) {
            self.lns.leave(space);
        }
        self.probing.release(space);
        self.annealing.iter_mut().for_each(|annealing| annealing.release(space));
        let before = space.solver.ticks();
        let step = match technique {
            None if bounds.upper.is_empty() && self.constructions < 2 => {
                self.construct(space, costs, record)?
            }
            Some(Technique::Annealing) => {
                self.anneal(space, costs, record, space.parameters.annealing_slice)?
            }
            None | Some(Technique::Complete) => self.prove(space, costs, &bounds, record)?,
            Some(Technique::Probing) => self.probe(space, costs, &bounds, record)?,
            Some(Technique::Neighbourhoods) => {
                let found = self.lns.advance(problem, space, costs, self.stage, record)?;
                found.map_or(Step::Paused, Step::Found)
            }
        };
        let mut work = space.solver.ticks() - before;
        if let Step::Found(values) = &step {
            self.adopt(space, costs, values, record);
            self.take_root_bound(space, costs, record)?;
            work += space.answer_work();
            tracing::debug!(?technique, ticks = space.solver.ticks(), "better answer");
        }
        if technique.is_some() {
            self.turns.charge(work, matches!(step, Step::Found(_)));
        }
        Ok(step)
    }

    /// Lets neighbourhood search start from the model at which the space stands, if it is the best.
    pub(crate) fn adopt(&self, space: &Space, costs: &Costs, values: &[Number], record: &Record) {
        if self.strategy == OptStrategy::Interleaved {
            let paid = costs.evaluate(space, values);
            record.share(Arc::new(Incumbent::new(space, values.to_vec(), paid)));
        }
    }

    /// Retires all guards. The space may have moved off its model then.
    pub(crate) fn finish(&mut self, space: &mut Space) {
        self.lns.finish(space);
        self.annealing.iter_mut().for_each(|annealing| annealing.release(space));
        self.probing.release(space);
        self.complete.take().into_iter().for_each(|complete| complete.finish(space));
    }

    pub(crate) fn statistics(&self) -> Vec<(&'static str, u64)> {
        let annealed = self.annealing.as_ref().map(Annealing::statistics);
        self.lns.statistics().into_iter().chain(annealed).collect()
    }

    /// The technique whose turn it is. There are no turns before the first answer, or once the
    /// bounds of the stage have met.
    fn choose(&mut self, space: &Space, costs: &Costs, bounds: &Bounds) -> Option<Technique> {
        let is_open = |level: usize| bounds.lower[level].as_ref() != bounds.upper.get(level);
        if bounds.upper.is_empty() || !costs.stages[self.stage].clone().any(is_open) {
            return None;
        }
        if self.lns.is_visiting() {
            return Some(Technique::Neighbourhoods);
        }
        Some(self.turns.next(Situation {
            has_neighbourhoods: self.strategy == OptStrategy::Interleaved,
            has_probing: matches!(self.complete, Some(Complete::Term(_))),
            rejections: self.annealing.as_ref().map(|annealing| annealing.rejections),
            variables: space.attached_arithmetic().map(|_| space.common_vars),
        }))
    }

    /// Raises the lower bound of a term to what propagation knows. The space must stand at a model,
    /// which shows that level 0 is consistent.
    fn take_root_bound(
        &self,
        space: &mut Space,
        costs: &mut Costs,
        record: &Record,
    ) -> Result<(), Failure> {
        let stage = costs.stages[self.stage].clone();
        if let Encoding::Term(term) = costs.encoding(space, stage.clone())?
            && let Some(least) = space.arithmetic()?.root_minimum(&space.solver, &term)
        {
            record.raise(stage.start, least);
        }
        Ok(())
    }

    /// The scheduler is built now, before any bound on the stage's costs holds at the root.
    fn begin_stage(&mut self, space: &mut Space, costs: &mut Costs) -> Result<(), Failure> {
        let stage = costs.stages[self.stage].clone();
        self.complete = Some(Complete::new(space, costs, stage, self.strategy)?);
        self.probing = Probing::default();
        if self.strategy == OptStrategy::Interleaved {
            self.annealing = Annealing::new(space, costs, self.stage, self.seed)?;
        }
        Ok(())
    }

    fn anneal(
        &mut self,
        space: &mut Space,
        costs: &Costs,
        record: &Record,
        work: u64,
    ) -> Result<Step<Optimised>, Failure> {
        let Some(annealing) = &mut self.annealing else { return Ok(Step::Paused) };
        Ok(annealing.advance(space, costs, record, work)?.map_or(Step::Paused, Step::Found))
    }

    /// Tries the next way to build a first schedule: by dispatch rules, and then by a dive of the
    /// solver, which sees all constraints.
    fn construct(
        &mut self,
        space: &mut Space,
        costs: &Costs,
        record: &Record,
    ) -> Result<Step<Optimised>, Failure> {
        self.constructions += 1;
        if self.constructions == 1 {
            return self.anneal(space, costs, record, 0);
        }
        if Schedule::new(space).is_none() {
            return Ok(Step::Paused);
        }
        space.set_diving(true);
        let outcome = space.search(&[], Some(space.parameters.dive_conflicts))?;
        space.set_diving(false);
        Ok(if outcome == Outcome::Model { Step::Found(space.values()) } else { Step::Paused })
    }

    fn prove(
        &mut self,
        space: &mut Space,
        costs: &mut Costs,
        bounds: &Bounds,
        record: &Record,
    ) -> Result<Step<Optimised>, Failure> {
        let stage = costs.stages[self.stage].clone();
        let complete = self.complete.as_mut().expect("the stage has begun");
        let optimum = match complete.advance(space, costs, stage.clone(), bounds, record)? {
            Step::Found(values) => return Ok(Step::Found(values)),
            Step::Paused => return Ok(Step::Paused),
            Step::Done(None) => return Ok(Step::Done(Optimised::Unsatisfiable)),
            Step::Done(Some(optimum)) => optimum,
        };
        if let Optimum::Limit { level, value } = &optimum {
            record.raise(*level, value.clone());
        }
        if optimum != Optimum::Attained {
            return Ok(Step::Done(Optimised::Proved(optimum)));
        }
        let (best, is_last) = (&bounds.upper, stage.end == costs.levels.len());
        stage.clone().for_each(|level| record.raise(level, best[level].clone()));
        if !is_last || self.lists_optima {
            self.complete.take().into_iter().for_each(|complete| complete.conclude(space));
            self.finish(space);
            for level in stage {
                costs.limit(space, space.scope(), level, Relation::LessEqual, &best[level])?;
            }
        }
        if is_last {
            return Ok(Step::Done(Optimised::Proved(Optimum::Attained)));
        }
        self.stage += 1;
        Ok(Step::Paused)
    }

    fn probe(
        &mut self,
        space: &mut Space,
        costs: &mut Costs,
        bounds: &Bounds,
        record: &Record,
    ) -> Result<Step<Optimised>, Failure> {
        let stage = costs.stages[self.stage].clone();
        let (index, encoding) = (stage.start, costs.encoding(space, stage)?);
        let (Encoding::Term(term), Some(Complete::Term(descent))) = (encoding, &mut self.complete)
        else {
            unreachable!("only terms are probed")
        };
        let (level, lower) = (&costs.levels[index], bounds.lower[index].as_ref());
        match self.probing.probe(space, &term, level.grain.as_ref(), lower, &bounds.upper[index])? {
            Probed::Model => return Ok(Step::Found(Polisher::new(false).polish(space, &term)?.0)),
            Probed::Refuted(value) => {
                record.raise(index, level.above(&value));
                descent.refute(value);
            }
            Probed::Open => {}
        }
        Ok(Step::Paused)
    }
}
