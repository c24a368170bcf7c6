//! Answers a request on any number of threads: a race for the goal, and then a divided listing.

use std::ops::ControlFlow::{Break, Continue};
use std::sync::OnceLock;

use acsolver_engine::Lit;
use acsolver_engine::parallel::{self, GuidingPaths};
use acsolver_ir::ground::Literal;
use acsolver_ir::{Failure, Interrupt};

use crate::batches::Batches;
use crate::listing::{self, Listing};
use crate::outlet::Outlet;
use crate::plan::{Goal, Listed};
use crate::portfolio::Portfolio;
use crate::run::Occasion;
use crate::space::{Space, Step};
use crate::valuations::Valuations;
use crate::worker::{Reached, Worker};

pub(crate) fn search<A: Send>(
    portfolio: &Portfolio<'_>,
    outlet: &Outlet<'_, A>,
) -> Result<(), Failure> {
    let (run, stops) = (outlet.run, portfolio.stops());
    let compete = |index: usize| {
        let stop = &stops[index];
        portfolio.with_worker(index, stop, |worker| Ok((index, pursue(worker, outlet, stop)?)))
    };
    let (winner, Some(reached)) = parallel::race(&stops, compete, drop)? else { return Ok(()) };
    let listed = outlet.lock().tally.reach(run, reached);
    if listed == Listed::None {
        return Ok(());
    }
    let is_complete =
        portfolio.with_worker(winner, &run.interrupt, |Worker { space, .. }| {
            if listed == Listed::First {
                let (is_only, values) = (listing::is_only(space, &run.plan), space.values());
                return outlet.report(space, values, Occasion::Listing).map(|_| is_only);
            }
            let _span = tracing::info_span!("enumerate").entered();
            let projection = listing::projection(space, &run.problem, &run.request);
            match run.plan.listers {
                1 => list_alone(space, projection.as_deref(), outlet),
                _ => list_together(portfolio, winner, space, projection.as_deref(), outlet),
            }
        })?;
    outlet.lock().tally.end_listing(is_complete);
    Ok(())
}

/// What a worker reaches, unless the outlet closes first.
fn pursue<A>(
    worker: &mut Worker,
    outlet: &Outlet<'_, A>,
    stop: &Interrupt,
) -> Result<Option<Reached>, Failure> {
    let optimises = outlet.run.plan.goal == Goal::Optimum;
    let _span = optimises.then(|| tracing::info_span!("optimise").entered());
    loop {
        stop.check()?;
        match worker.pursue(outlet.run)? {
            Step::Found(values) => {
                if outlet.report(&mut worker.space, values, Occasion::Improvement)?.is_break() {
                    return Ok(None);
                }
            }
            Step::Paused => {}
            Step::Done(reached) => return Ok(Some(reached)),
        }
    }
}

/// Returns whether no answer is left.
fn list_alone<A>(
    space: &mut Space,
    projection: Option<&[Literal]>,
    outlet: &Outlet<'_, A>,
) -> Result<bool, Failure> {
    let mut listing = Listing::new(space, projection, outlet.run.plan.lists_values);
    while let Some(values) = listing.next(&outlet.run.problem, space)? {
        if outlet.report(space, values, Occasion::Listing)?.is_break() {
            return Ok(listing.is_exhausted());
        }
    }
    Ok(true)
}

/// Divides the listing by guiding paths. The winner of the race starts, in its `space`; the others
/// join once they have only the same models left. Returns whether no answer is left.
fn list_together<A: Send>(
    portfolio: &Portfolio<'_>,
    winner: usize,
    space: &mut Space,
    projection: Option<&[Literal]>,
    outlet: &Outlet<'_, A>,
) -> Result<bool, Failure> {
    let run = outlet.run;
    let (paths, stop) = (GuidingPaths::new(Vec::new()), run.interrupt.child());
    let (first, failure) = (std::sync::Mutex::new(space), OnceLock::new());
    let share = |space: &mut Space, batches: &Batches<'_, '_, A>| {
        let (assumed, projection) = (space.assumed().to_vec(), projection.map(|it| space.lits(it)));
        let part = projection.as_deref().filter(|_| run.plan.lists_values);
        paths.enumerate(space, &assumed, projection.as_deref(), |space| {
            visit(space, part, outlet, batches)
        })
    };
    let work = |thread: usize, batches: &Batches<'_, '_, A>| {
        if thread == 0 {
            let ended = share(&mut parallel::lock(&first), batches);
            // The listing is over, so no worker need be built or prepared for it any more.
            stop.raise();
            return ended;
        }
        portfolio.with_worker(if thread == winner { 0 } else { thread }, &stop, |worker| {
            if run.plan.goal == Goal::Optimum && pursue(worker, outlet, &stop)?.is_none() {
                return Ok(());
            }
            worker.lift_hint();
            share(&mut worker.space, batches)
        })
    };
    let list = |batches: &Batches<'_, '_, A>| {
        parallel::run(run.plan.listers, |thread| match work(thread, batches) {
            Ok(()) | Err(Failure::Interrupted(_)) => {}
            Err(other) => {
                paths.cancel();
                failure.get_or_init(|| other);
            }
        });
    };
    Batches::during(outlet, run.plan.listers, || paths.cancel(), list);
    if let Some(failure) = failure.into_inner() {
        return Err(failure);
    }
    let is_closed = outlet.lock().tally.is_closed;
    if !paths.is_complete() && !is_closed {
        return Err(acsolver_ir::Interrupted.into());
    }
    Ok(!is_closed)
}

/// Lists a model, or all valuations with which the literals of `part` are as in it.
fn visit<A: Send>(
    space: &mut Space,
    part: Option<&[Lit]>,
    outlet: &Outlet<'_, A>,
    batches: &Batches<'_, '_, A>,
) -> acsolver_abduction::Step {
    let Some(part) = part else {
        let values = space.values();
        return Ok(batches.add(outlet.prepare(space, values, None)?));
    };
    let mut valuations = Valuations::new(&outlet.run.problem, space, part)?;
    while let Some(values) = valuations.next(space)? {
        if batches.add(outlet.prepare(space, values, None)?).is_break() {
            return Ok(Break(()));
        }
    }
    Ok(Continue(()))
}
