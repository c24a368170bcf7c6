//! Lists the answers of a program with cr-rules support by support.

use std::num::NonZeroUsize;

use acsolver_abduction::{Abduction, Answers, Listing};
use acsolver_ir::ground::Literal;
use acsolver_ir::{Failure, Interrupt};

use crate::batches::Batches;
use crate::listing;
use crate::outlet::Outlet;
use crate::plan::Plan;
use crate::request::Request;
use crate::run::Run;
use crate::space::Space;

/// Unless the request says otherwise, several answers are listed on every core.
pub(crate) fn threads(request: &Request, plan: &Plan) -> NonZeroUsize {
    let cores = || (plan.wanted != 1).then(|| std::thread::available_parallelism().ok())?;
    request.threads.or_else(cores).unwrap_or(NonZeroUsize::MIN)
}

fn answers<'a>(run: &Run, identity: &'a [Literal]) -> Answers<'a> {
    match run.problem.is_hybrid() || run.request.project {
        true => Answers::Projected(identity),
        false => Answers::Determined(identity),
    }
}

/// The listing for a caller that pulls the answers on its own thread.
pub(crate) fn pull(
    abduction: Abduction<'static, Space>,
    run: &Run,
) -> Result<Listing<'static, Space>, Failure> {
    abduction.into_listing(answers(run, &listing::identity(&run.problem, &run.request)))
}

/// `stop` is the interrupt of the abduction.
pub(crate) fn list<A: Send>(
    abduction: Abduction<'_, Space>,
    outlet: &Outlet<'_, A>,
    stop: &Interrupt,
) -> Result<(), Failure> {
    let Run { problem, request, plan, .. } = outlet.run;
    let (identity, threads) = (listing::identity(problem, request), threads(request, plan));
    let answers = answers(outlet.run, &identity);
    let list = |batches: &Batches<'_, '_, A>| {
        abduction.enumerate(answers, threads, |space, support| {
            let values = space.values();
            Ok(batches.add(outlet.prepare(space, values, Some(support))?))
        })
    };
    let report = Batches::during(outlet, threads.get(), || stop.raise(), list)?;
    let tally = &mut outlet.lock().tally;
    tally.count(report.statistics);
    tally.end_listing(report.complete && !tally.is_closed);
    if !report.complete && !tally.is_closed {
        stop.check()?;
    }
    Ok(())
}
