//! Answers a request on the caller's thread, one answer for each call.

use acsolver_ir::{Failure, Interrupt};

use crate::listing::{self, Listing};
use crate::plan::Listed;
use crate::request::Request;
use crate::run::{Occasion, Run};
use crate::solution::{Solution, Summary};
use crate::solver::{Attachment, Route, Solver};
use crate::space::{Space, Step};
use crate::supports;
use crate::tally::Tally;
use crate::worker::Worker;

enum Phase {
    Pursuing,
    Listing(Box<Listing>),
    Supports(Box<acsolver_abduction::Listing<'static, Space>>),
    Ended,
}

/// A search that stands still between its answers.
#[doc(hidden)]
pub struct Cursor {
    solver: Solver,
    run: Run,
    attachment: Attachment,
    /// All that the solver has. The first one works.
    workers: Vec<Option<Worker>>,
    phase: Phase,
    tally: Tally,
    ended: Result<(), Failure>,
}

impl Cursor {
    /// The request must be [sequential](Solver::is_sequential). A failure waits for
    /// [`finish`](Self::finish).
    pub fn new(mut solver: Solver, request: Request, interrupt: &Interrupt) -> Self {
        debug_assert!(solver.is_sequential(&request));
        let (run, attachment) = solver.begin(request, interrupt);
        let started = solver.route(&run).and_then(|route| match route {
            Route::Models(portfolio) => Ok((portfolio.lend_first()?, Phase::Pursuing)),
            Route::Supports(abduction, _) => {
                Ok((Vec::new(), Phase::Supports(supports::pull(*abduction, &run)?.into())))
            }
        });
        let ((workers, phase), ended) = match started {
            Ok(started) => (started, Ok(())),
            Err(failure) => ((Vec::new(), Phase::Ended), Err(failure)),
        };
        Self { solver, run, attachment, workers, phase, tally: Tally::default(), ended }
    }

    /// What `read` makes of the next solution; `None` once the search has ended, for any reason.
    pub fn next<A>(&mut self, read: impl Fn(&Solution<'_>) -> Result<A, Failure>) -> Option<A> {
        let _span = tracing::info_span!("search").entered();
        self.advance(read).unwrap_or_else(|failure| {
            self.end_supports();
            (self.phase, self.ended) = (Phase::Ended, Err(failure));
            None
        })
    }

    /// Ends the request, and gives the solver back.
    pub fn finish(mut self) -> (Solver, Result<Summary, Failure>) {
        if let Phase::Listing(listing) = &self.phase {
            self.tally.end_listing(listing.is_exhausted());
        }
        self.end_supports();
        // A listing by supports has borrowed none of the solver's workers.
        if !self.workers.is_empty() {
            self.tally.count(self.solver.take_back(&self.run, self.workers, self.ended.is_ok()));
        }
        drop(self.attachment);
        (self.solver, self.tally.finish(&self.run, self.ended))
    }

    fn end_supports(&mut self) {
        if let Phase::Supports(listing) = &self.phase {
            self.tally.count(listing.statistics());
            self.phase = Phase::Ended;
        }
    }

    fn advance<A>(
        &mut self,
        read: impl Fn(&Solution<'_>) -> Result<A, Failure>,
    ) -> Result<Option<A>, Failure> {
        let Self { run, workers, phase, tally, .. } = self;
        if let Phase::Supports(listing) = phase
            && !tally.is_closed
        {
            let prepared = listing.next(|space, support| {
                let values = space.values();
                run.prepare(space, values, Some(support), Occasion::Listing, &read)
            })?;
            tally.end_listing(prepared.is_none());
            return Ok(prepared.and_then(|prepared| tally.admit(run, prepared)));
        }
        let Some(Some(worker)) = workers.first_mut() else { return Ok(None) };
        while !tally.is_closed {
            let (values, occasion) = match phase {
                Phase::Supports(_) | Phase::Ended => break,
                Phase::Listing(listing) => match listing.next(&run.problem, &mut worker.space)? {
                    Some(values) => (values, Occasion::Listing),
                    None => {
                        tally.end_listing(true);
                        *phase = Phase::Ended;
                        break;
                    }
                },
                Phase::Pursuing => match worker.pursue(run)? {
                    Step::Found(values) => (values, Occasion::Improvement),
                    Step::Paused => continue,
                    Step::Done(reached) => {
                        let space = &mut worker.space;
                        *phase = Phase::Ended;
                        match tally.reach(run, reached) {
                            Listed::None => break,
                            Listed::First => tally.end_listing(listing::is_only(space, &run.plan)),
                            Listed::All => {
                                let onto = listing::projection(space, &run.problem, &run.request);
                                let all =
                                    Listing::new(space, onto.as_deref(), run.plan.lists_values);
                                *phase = Phase::Listing(all.into());
                                continue;
                            }
                        }
                        (space.values(), Occasion::Listing)
                    }
                },
            };
            let prepared = run.prepare(&mut worker.space, values, None, occasion, &read)?;
            if let Some(answer) = tally.admit(run, prepared) {
                return Ok(Some(answer));
            }
        }
        Ok(None)
    }
}
