//! Counts the answers of a request, and sums up how it has ended.

use acsolver_engine::parallel::lock;
use acsolver_ir::Failure;

use crate::plan::{Goal, Listed};
use crate::run::{Occasion, Prepared, Run};
use crate::solution::{Optimum, Summary};
use crate::statistics::{self, Counters};
use crate::worker::Reached;

#[derive(Default)]
pub(crate) struct Tally {
    summary: Summary,
    /// Whether the caller or the request has had enough.
    pub(crate) is_closed: bool,
}

impl Tally {
    /// Counts an answer, unless it is not to be reported.
    pub(crate) fn admit<A>(&mut self, run: &Run, prepared: Prepared<A>) -> Option<A> {
        let (Prepared { answer, costs, occasion }, summary) = (prepared, &mut self.summary);
        let is_better = summary.models == 0 || costs < summary.costs;
        if self.is_closed || !is_better && occasion == Occasion::Improvement {
            return None;
        }
        if is_better {
            run.record.iter().for_each(|record| record.improve(&costs));
            summary.costs = costs;
        }
        let optimises = run.plan.goal == Goal::Optimum;
        summary.models += 1;
        summary.optimal_models += u64::from(optimises && occasion == Occasion::Listing);
        let lists_optima = optimises && run.plan.listed == Listed::All;
        let counted = if lists_optima { summary.optimal_models } else { summary.models };
        self.is_closed = counted > 0 && counted == run.plan.wanted;
        Some(answer)
    }

    /// Takes note of what the first worker has reached, and returns what is to be listed now.
    pub(crate) fn reach(&mut self, run: &Run, reached: Reached) -> Listed {
        let goes_on = match &reached {
            Reached::Start | Reached::Model => true,
            Reached::Optimum(Optimum::Attained) => run.plan.listed == Listed::All,
            Reached::Optimum(_) | Reached::Unsatisfiable | Reached::WithinGap => false,
        };
        self.summary.within_gap = reached == Reached::WithinGap;
        self.summary.exhausted = !goes_on && !self.summary.within_gap;
        if let Reached::Optimum(optimum) = reached {
            self.summary.optimum = Some(optimum);
        }
        if goes_on { run.plan.listed } else { Listed::None }
    }

    /// Takes note of whether a listing has left no answer out.
    pub(crate) fn end_listing(&mut self, is_complete: bool) {
        self.summary.exhausted = is_complete;
    }

    pub(crate) fn count(&mut self, counters: Counters) {
        statistics::merge(&mut self.summary.statistics, counters);
    }

    /// An interrupt is no failure: the summary records it.
    pub(crate) fn finish(self, run: &Run, ended: Result<(), Failure>) -> Result<Summary, Failure> {
        let mut summary = self.summary;
        match ended {
            Ok(()) => {}
            Err(Failure::Interrupted(_)) => summary.interrupted = true,
            Err(failure) => return Err(failure),
        }
        if summary.exhausted
            && summary.models > 0
            && run.plan.goal != Goal::Optimum
            && run.plan.meets_least_costs(&run.problem, &run.levels, &run.request)
        {
            summary.optimum = Some(Optimum::Attained);
        }
        if summary.interrupted && summary.models == 0 {
            summary.candidate = lock(&run.candidates.best).take();
        }
        let is_unsatisfiable = summary.exhausted && summary.models == 0;
        summary.bounds = run.record.as_ref().filter(|_| !is_unsatisfiable).map(|it| it.bounds());
        Ok(summary)
    }
}
