//! The solvers of one problem, which answer request after request.

use std::ops::ControlFlow;
use std::sync::Arc;

use acsolver_abduction::{Abduction, CrRules};
use acsolver_ir::ground::Literal;
use acsolver_ir::hybrid::Expression;
use acsolver_ir::{Failure, Interrupt, Relay};

use crate::answer_sets::{cr_rules, for_listing, for_portfolio};
use crate::levels::{self, Level};
use crate::outlet::Outlet;
use crate::plan::{Plan, Source};
use crate::portfolio::Portfolio;
use crate::problem::Problem;
use crate::range::Range;
use crate::reasoning::{self, Reasoning};
use crate::request::{OptMode, Request, Supports};
use crate::run::Run;
use crate::solution::{Solution, Summary};
use crate::space::Space;
use crate::statistics::{self, Counters};
use crate::store::Analysis;
use crate::worker::Worker;
use crate::{supports, threads, valuations};

/// Answers requests about a problem.
#[doc(hidden)]
pub struct Solver {
    problem: Arc<Problem>,
    levels: Arc<[Level]>,
    rules: CrRules,
    analysis: Arc<Analysis>,
    /// `None` if each request builds solvers of its own.
    kept: Option<Kept>,
}

/// The workers that the last request has left.
#[derive(Default)]
struct Kept {
    workers: Vec<Option<Worker>>,
    /// What they were built with: the minimality, the seed, and whether they are under stress.
    settings: (Supports, u64, bool),
    /// Their interrupt. That of each request is relayed to it; once raised, it ends them.
    stop: Interrupt,
    /// Whether their answer sets apply no cr-rule.
    is_standard: bool,
}

/// What finds the answers of a request.
#[expect(clippy::large_enum_variant, reason = "a request has one, and seldom moves it")]
pub(crate) enum Route<'a> {
    Models(Portfolio<'a>),
    /// Abduction, with an interrupt that stops it alone.
    Supports(Box<Abduction<'static, Space>>, Interrupt),
}

/// Ties the kept workers to the interrupt of a request, until it is dropped.
pub(crate) type Attachment = Option<Relay>;

impl Solver {
    /// A solver that keeps nothing, and so need not guard what a request adds.
    pub fn single_shot(problem: Arc<Problem>) -> Self {
        let (levels, rules) = (levels::levels(problem.compiled.program()), cr_rules(&problem));
        let analysis = Arc::default();
        Self { problem, levels: levels.into(), rules, analysis, kept: None }
    }

    /// A solver that keeps what it has learnt for the next request.
    pub fn incremental(problem: Arc<Problem>) -> Self {
        Self { kept: Some(Kept::default()), ..Self::single_shot(problem) }
    }

    /// Whether a [`Cursor`](crate::Cursor) can answer the request.
    pub fn is_sequential(&self, request: &Request) -> bool {
        let plan = self.plan(request);
        let by_supports = plan.source == Source::Supports;
        plan.workers() == 1 && (!by_supports || supports::threads(request, &plan).get() == 1)
    }

    /// Streams the solutions. An interrupt is no failure: the summary records it.
    ///
    /// Several threads may call `read` at once. `sink` gets one answer at a time, from any of them.
    pub fn solve<A: Send>(
        &mut self,
        request: Request,
        interrupt: &Interrupt,
        read: &(dyn Fn(&Solution<'_>) -> Result<A, Failure> + Sync),
        mut sink: &mut (dyn FnMut(A) -> ControlFlow<()> + Send),
    ) -> Result<Summary, Failure> {
        let _span = tracing::info_span!("search").entered();
        let (run, _attachment) = self.begin(request, interrupt);
        let outlet = Outlet::new(&run, read, &mut sink);
        let ended = self.search(&outlet);
        outlet.into_tally().finish(&run, ended)
    }

    /// For each literal, whether it is a consequence; `None` if there is no answer set.
    /// The request's assumptions choose among the answer sets; costs do not.
    pub fn consequences(
        &mut self,
        request: Request,
        interrupt: &Interrupt,
        literals: &[Literal],
        reasoning: Reasoning,
    ) -> Result<Option<Vec<bool>>, Failure> {
        self.reason(request, interrupt, |space| reasoning::consequences(space, literals, reasoning))
    }

    /// For each linear term, its range over the answer sets in which its condition holds, if any.
    pub fn ranges(
        &mut self,
        request: Request,
        interrupt: &Interrupt,
        terms: &[(Literal, &Expression)],
    ) -> Result<Vec<Option<Range>>, Failure> {
        self.reason(request, interrupt, |space| reasoning::ranges(space, terms))
    }

    /// Asks a space whose models are the answer sets that the request's assumptions choose.
    fn reason<T>(
        &mut self,
        request: Request,
        interrupt: &Interrupt,
        ask: impl FnOnce(&mut Space) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let opt_mode = if request.bounds_consequences { OptMode::Enum } else { OptMode::Ignore };
        let models = Some(0);
        let request = Request { models, opt_mode, threads: None, all_values: false, ..request };
        let (run, _attachment) = self.begin(request, interrupt);
        let mut workers = self.portfolio(&run)?.lend_first()?;
        let result = ask(&mut workers[0].as_mut().expect("the first worker is built").space);
        self.take_back(&run, workers, result.is_ok());
        result
    }

    fn plan(&self, request: &Request) -> Plan {
        Plan::new(&self.problem, &self.levels, request, self.kept.is_some())
    }

    /// Plans a request, and drops the kept workers if they cannot serve it.
    pub(crate) fn begin(&mut self, request: Request, interrupt: &Interrupt) -> (Run, Attachment) {
        let plan = self.plan(&request);
        let attachment = self.kept.as_mut().map(|kept| {
            let settings = (request.supports, request.seed, request.stress);
            let limit = request.parameters().leftover_variables;
            let serves = |worker: &&Worker| {
                let Space { solver, common_vars, .. } = &worker.space;
                worker.is_usable() && solver.var_count() <= 2 * common_vars + limit
            };
            let serving = kept.workers.iter().map_while(|it| it.as_ref().filter(serves)).count();
            // Workers that trade clauses are built together.
            if kept.settings != settings || serving < plan.workers() {
                *kept = Kept { settings, ..Kept::default() };
            }
            interrupt.relay_to(&kept.stop)
        });
        (
            Run::new(&self.problem, &self.levels, &self.analysis, request, plan, interrupt),
            attachment,
        )
    }

    fn search<A: Send>(&mut self, outlet: &Outlet<'_, A>) -> Result<(), Failure> {
        let run = outlet.run;
        let portfolio = match self.route(run)? {
            Route::Models(portfolio) => portfolio,
            Route::Supports(abduction, stop) => return supports::list(*abduction, outlet, &stop),
        };
        let ended = threads::search(&portfolio, outlet);
        let (workers, mut counters) = portfolio.into_parts();
        statistics::merge(&mut counters, self.take_back(run, workers, ended.is_ok()));
        outlet.lock().tally.count(counters);
        ended
    }

    /// Finds out whether cr-rules are needed, where that decides how the answers are found.
    pub(crate) fn route<'a>(&mut self, run: &'a Run) -> Result<Route<'a>, Failure> {
        let by_supports = run.plan.source == Source::Supports;
        if !by_supports || run.plan.is_kept {
            let portfolio = self.portfolio(run)?;
            if !by_supports || self.kept.as_ref().is_some_and(|kept| kept.is_standard) {
                return Ok(Route::Models(portfolio));
            }
            self.take_back(run, portfolio.into_parts().0, true);
        }
        let (abduction, stop) = for_listing(run, &self.rules)?;
        Ok(match abduction.is_standard() {
            true => Route::Models(Portfolio::new(run, abduction, None)?),
            false => Route::Supports(abduction.into(), stop),
        })
    }

    /// The kept workers, or else new ones.
    fn portfolio<'a>(&mut self, run: &'a Run) -> Result<Portfolio<'a>, Failure> {
        let Run { problem, request, interrupt, .. } = run;
        if request.all_values {
            valuations::require_finite_sorts(problem)?;
        }
        if let Some(kept) = self.kept.as_mut().filter(|kept| !kept.workers.is_empty()) {
            return Ok(Portfolio::of(run, std::mem::take(&mut kept.workers)));
        }
        let kept_stop = self.kept.as_ref().map(|kept| kept.stop.clone());
        let stop = kept_stop.as_ref().unwrap_or(interrupt);
        let abduction = for_portfolio(run, &self.rules, stop)?;
        self.kept.iter_mut().for_each(|kept| kept.is_standard = abduction.is_standard());
        Portfolio::new(run, abduction, kept_stop)
    }

    /// Ends a request for its workers, and returns their counters. After a failure none is kept.
    pub(crate) fn take_back(
        &mut self,
        run: &Run,
        mut workers: Vec<Option<Worker>>,
        is_sound: bool,
    ) -> Counters {
        let mut counters = Vec::new();
        for worker in workers.iter_mut().flatten() {
            worker.has_failed |= !is_sound;
            statistics::merge(&mut counters, worker.close(run));
        }
        if let Some(kept) = self.kept.as_mut().filter(|_| is_sound) {
            kept.workers = workers;
        }
        counters
    }
}
