//! Chooses how to answer a request, and sums up how that went.

use std::num::NonZeroUsize;
use std::ops::ControlFlow::{self, Break, Continue};

use acsolver_ir::{Failure, Interrupt, Interrupted};

use crate::answer_sets::{cr_rules, for_listing, for_portfolio};
use crate::costs::Costs;
use crate::optimise::optimise;
use crate::portfolio::race;
use crate::reporter::{Answer, Reporter};
use crate::space::Purpose;
use crate::varying::Varying;
use crate::{
    OptMode, Optimum, Problem, Request, Solution, Space, Summary, listing, team, valuations,
};

/// Streams the solutions. An interrupt is no failure: the summary records it.
pub fn solve<A: Send + 'static>(
    problem: &Problem,
    request: &Request,
    interrupt: &Interrupt,
    read: &(dyn Fn(&Solution<'_>) -> Result<A, Failure> + Sync),
    sink: &mut (dyn FnMut(A) -> ControlFlow<()> + Send),
) -> Result<Summary, Failure> {
    let read = &|solution: &Solution<'_>| {
        let (costs, optimal) = (solution.costs.clone(), solution.optimal);
        Ok(Answer { content: Box::new(read(solution)?), costs, optimal })
    };
    let mut sink = |answer: Answer| sink(*answer.content.downcast().expect("`read` has made it"));
    let _span = tracing::info_span!("search").entered();
    if request.all_values {
        valuations::require_finite_sorts(problem)?;
    }
    let mut reporter = Reporter::new(problem, request, interrupt, read, &mut sink);
    let mut optimum = None;
    let ended = search(&mut reporter, interrupt, &mut optimum);
    // Without a choice of values or projection, a complete listing has met the least costs.
    let are_fixed = || {
        let (varying, costs) =
            (Varying::with_values(problem), &problem.compiled.program().ground.costs);
        reporter.levels.iter().all(|level| level.term.terms().is_empty())
            && !costs.iter().any(|cost| varying.contains(cost.condition.atom()))
    };
    let is_listing = optimum.is_none() && !reporter.levels.is_empty();
    let met_all = is_listing && !request.project && (request.all_values || are_fixed());
    let mut summary = reporter.into_summary();
    match ended {
        Ok(exhausted) => summary.exhausted = exhausted,
        Err(Failure::Interrupted(_)) => summary.interrupted = true,
        Err(failure) => return Err(failure),
    }
    let listed = summary.exhausted && met_all && !summary.costs.is_empty();
    summary.optimum = optimum.or(listed.then_some(Optimum::Attained));
    Ok(summary)
}

/// Returns whether the search ran to its end.
fn search(
    reporter: &mut Reporter<'_>,
    interrupt: &Interrupt,
    optimum: &mut Option<Optimum>,
) -> Result<bool, Failure> {
    let (problem, request) = (reporter.problem, reporter.request);
    let chooses = reporter.is_bounded()
        || request.question.is_some()
        || !request.assumptions.is_empty()
        || valuations::lists_values(problem, request);
    let by_supports = !problem.hybrid.cr_rules.is_empty() && !chooses;
    let threads = request.threads.unwrap_or(NonZeroUsize::MIN);
    if !by_supports {
        reporter.members = threads.get();
    }
    let rules = cr_rules(problem);
    let is_single = match reporter.is_optimising() {
        true => request.opt_mode == OptMode::Opt,
        false => reporter.wanted() == 1,
    };
    let purpose = if is_single { Purpose::Single } else { Purpose::Any };
    let abduction = if by_supports {
        let (abduction, stop) = for_listing(problem, request, &rules, purpose, interrupt)?;
        if !abduction.is_standard() {
            return team::by_supports(abduction, reporter, &stop);
        }
        abduction
    } else {
        for_portfolio(problem, request, &rules, reporter.members, purpose, interrupt)?
    };
    let (mut space, flow) = race(&abduction, reporter, interrupt, |space| open(space, reporter))?;
    let exhausted = match flow {
        Break(()) => Some(Ok(false)),
        Continue(Opening::Unsatisfiable) => Some(Ok(true)),
        Continue(Opening::Model) if reporter.wanted() == 1 => {
            Some(listing::first(&mut space, reporter))
        }
        Continue(Opening::Model | Opening::Unexplored) => None,
        Continue(Opening::Optimum(proved)) => match optimum.insert(proved) {
            Optimum::Attained if request.opt_mode == OptMode::OptN => None,
            _ => Some(Ok(true)),
        },
    };
    let exhausted = match exhausted {
        Some(exhausted) => exhausted,
        None if threads.get() == 1 => listing::all(&mut space, reporter),
        None => {
            let reporter = &*reporter;
            return team::by_branches(space, threads, reporter, interrupt, |member, stop| {
                let mut space = abduction.solver(member, stop)?;
                match narrow(&mut space, reporter)? {
                    // The reporter has had enough.
                    Break(()) => Err(Interrupted.into()),
                    Continue(_) => Ok(space),
                }
            });
        }
    };
    reporter.count(space.solver.statistics());
    exhausted
}

/// Where the part of a search that a portfolio can speed up has left its space.
enum Opening {
    Unexplored,
    Unsatisfiable,
    Model,
    Optimum(Optimum),
}

fn open(space: &mut Space, reporter: &Reporter<'_>) -> Result<ControlFlow<(), Opening>, Failure> {
    let decides = reporter.members > 1 || reporter.wanted() == 1;
    Ok(match narrow(space, reporter)? {
        Continue(Opening::Unexplored) if decides => {
            Continue(if space.solve(&[])? { Opening::Model } else { Opening::Unsatisfiable })
        }
        flow => flow,
    })
}

/// Leaves the space only the models that the request chooses, which may take optimising.
fn narrow(space: &mut Space, reporter: &Reporter<'_>) -> Result<ControlFlow<(), Opening>, Failure> {
    space.assume(reporter.problem, reporter.request);
    let mut costs = Costs::new(&reporter.levels);
    costs.bound(space, &reporter.request.bound)?;
    if !reporter.is_optimising() {
        return Ok(Continue(Opening::Unexplored));
    }
    let proved = optimise(space, &mut costs, reporter)?;
    Ok(proved.map_continue(|proved| proved.map_or(Opening::Unsatisfiable, Opening::Optimum)))
}
