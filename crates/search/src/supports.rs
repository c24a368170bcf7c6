//! Lists the answers of a program with cr-rules support by support.

use std::num::NonZeroUsize;

use acsolver_abduction::{Abduction, Answers};
use acsolver_ir::{Failure, Interrupt};

use crate::batches::Batches;
use crate::listing;
use crate::outlet::Outlet;
use crate::run::Run;
use crate::space::Space;

/// `stop` is the interrupt of the abduction.
pub(crate) fn list<A: Send>(
    abduction: Abduction<'_, Space>,
    outlet: &Outlet<'_, A>,
    stop: &Interrupt,
) -> Result<(), Failure> {
    let Run { problem, request, plan, .. } = outlet.run;
    let identity = listing::identity(problem, request);
    let answers = match problem.is_hybrid() || request.project {
        true => Answers::Projected(&identity),
        false => Answers::Determined(&identity),
    };
    let cores = || (plan.wanted != 1).then(|| std::thread::available_parallelism().ok())?;
    let threads = request.threads.or_else(cores).unwrap_or(NonZeroUsize::MIN);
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
