//! Why there is no answer set: a minimal set of constraints and facts that cannot all hold.
//!
//! Each candidate becomes a *member* with a literal that enforces it. A member that is dropped is
//! relaxed, not deleted: a constraint no longer applies, and a fact or the head of a rule may hold
//! or not. That only ever adds answer sets, so a set of members is minimal as soon as no single
//! one can be dropped.

mod chain;
mod clash;
mod explanation;
mod instances;
mod members;
mod minimise;
mod odd_loops;
mod relax;

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use acsolver_ir::Failure;
use crossbeam::channel::{RecvTimeoutError, bounded};

use crate::search::Space;
use crate::syntax::Syntax;
use crate::{Answer, AppliedRule, Error, Interrupt, Loader, OptMode, Options, Program, with_stack};
pub use clash::Clash;
pub use explanation::{Explanation, Reason, ReasonKind};
use members::{Member, Relaxed};
use minimise::minimise;
use relax::Openness;

/// Facts that may be false can make grounding much larger, or endless. An attempt gets this many
/// times as long as the program took as it stands, but at least `LEAST_PATIENCE`.
const PATIENCE: u32 = 30;
const LEAST_PATIENCE: Duration = Duration::from_secs(2);

impl Loader {
    /// Why there is no answer set, or none that satisfies what [`assume`](Self::assume) gave.
    /// It is `None` if there is one.
    ///
    /// An interrupt during minimisation gives the smallest set found so far.
    pub fn explain(self, options: &Options) -> Result<Option<Explanation>, Error> {
        let _span = tracing::info_span!("explain").entered();
        with_stack(|| {
            let mut syntax = Syntax::read(self.lookup(true), &[])?;
            syntax.tree()?;
            let start = Instant::now();
            let program = syntax.clone().ground(false)?.compile()?;
            let patience = (start.elapsed() * PATIENCE).max(LEAST_PATIENCE);
            if first_answer(&program, options)?.is_some() {
                return Ok(None);
            }
            syntax.context.listener = None;
            let relaxed = relax_within(&syntax, patience)?;
            explain_relaxed(relaxed, syntax, options).map(Some)
        })
    }
}

fn first_answer(program: &Program, options: &Options) -> Result<Option<Answer>, Error> {
    let (options, mut first) = (options.clone().models(1).opt_mode(OptMode::Ignore), None);
    let summary = program.solve_with(&options, |answer| {
        first = Some(answer);
        ControlFlow::Break(())
    })?;
    if first.is_none() && summary.is_interrupted() {
        Err(Error::Interrupted(None))
    } else {
        Ok(first)
    }
}

/// Relaxes as much as can be ground and compiled in time.
fn relax_within(syntax: &Syntax, patience: Duration) -> Result<Relaxed, Error> {
    let user = &syntax.context.interrupt;
    for openness in [Openness::Facts, Openness::UnaggregatedFacts, Openness::SortBounds] {
        let mut attempt = syntax.clone();
        attempt.context.interrupt = user.child();
        let interrupt = attempt.context.interrupt.clone();
        match within(patience, &interrupt, || Relaxed::new(attempt, openness)) {
            Err(error) if !user.is_raised() => tracing::debug!(?openness, %error, "cannot relax"),
            outcome => return outcome,
        }
    }
    Relaxed::new(syntax.clone(), Openness::Constraints)
}

/// Raises the interrupt if the work takes longer than the limit.
fn within<T>(limit: Duration, interrupt: &Interrupt, work: impl FnOnce() -> T) -> T {
    std::thread::scope(|scope| {
        let (_working, finished) = bounded::<()>(0);
        scope.spawn(move || {
            if finished.recv_timeout(limit) == Err(RecvTimeoutError::Timeout) {
                interrupt.raise();
            }
        });
        work()
    })
}

fn explain_relaxed(
    relaxed: Relaxed,
    syntax: Syntax,
    options: &Options,
) -> Result<Explanation, Error> {
    let Relaxed { program, mut members, openness } = relaxed;
    let parts = &*program.0;
    let fail = |failure: Failure| parts.context.error(failure);
    let mut request = parts.request(options)?;
    let given = std::mem::take(&mut request.assumptions);
    let cr_rules: Vec<Member> = Member::unapplied_rules(parts).collect();
    let new_space = || Space::new(&parts.problem, &request, &options.interrupt);

    let mut explanation = Explanation::new(openness);
    let mut conflict = minimise(new_space, &given, &members).map_err(fail)?;
    if conflict.is_some() {
        explanation.set_useless_rules(&cr_rules, parts);
    } else {
        // Some cr-rules would do, but no answer set applies them.
        let support = support_without_assumption(syntax, options)?;
        explanation.blame_preferences = support.is_none();
        let applied = |member: &Member| {
            let rule = member.cr_rule(parts);
            support
                .iter()
                .flatten()
                .any(|applied| rule.as_ref().is_some_and(|r| r.key() == applied.key()))
        };
        members.extend(cr_rules.into_iter().filter(|member| !applied(member)));
        conflict = minimise(new_space, &given, &members).map_err(fail)?;
        explanation.blame_preferences |= conflict.is_none();
    }
    let Some(conflict) = conflict else { return Ok(explanation) };

    explanation
        .set_reasons(conflict.members.iter().map(|member| member.reason(parts)), conflict.minimal);
    if conflict.minimal {
        let enforced: Vec<_> = conflict.members.iter().map(|m| m.literal).chain(given).collect();
        match clash::find(parts, &enforced, &options.interrupt) {
            Ok(clashes) => explanation.clashes = clashes,
            Err(Failure::Interrupted(_)) => {}
            Err(failure) => return Err(fail(failure)),
        }
    }
    Ok(explanation)
}

/// The support of one answer of the program when nothing is assumed, if it has any.
fn support_without_assumption(
    mut syntax: Syntax,
    options: &Options,
) -> Result<Option<Vec<AppliedRule>>, Error> {
    syntax.context.assumes = false;
    let mut options = options.clone().costs_only(false);
    options.assumptions.clear();
    let program = syntax.ground(false)?.compile()?;
    Ok(first_answer(&program, &options)?.map(|answer| answer.support()))
}
