//! Why there is no answer set: a minimal set of constraints and facts that cannot all hold.
//!
//! This is a minimal unsatisfiable subset of soft constraints. One that is dropped is relaxed, not
//! deleted: a constraint no longer applies, and a fact or the head of a rule may hold or not. That
//! only ever adds answer sets, so a subset is minimal as soon as no single one can be dropped.

mod chain;
mod clash;
mod explanation;
mod instances;
mod odd_loops;
mod rewrite;
mod soft;

use std::ops::ControlFlow;

use acsolver_ir::Failure;

use crate::parameters::{SOFT_FACTS_FACTOR, SOFT_FACTS_LEAST_STEPS};
use crate::search::{self, Mus};
use crate::syntax::Syntax;
use crate::{Answer, AppliedRule, Error, Loader, OptMode, Options, Program, with_stack};
pub use clash::Clash;
pub use explanation::{Explanation, Reason, ReasonKind};
use rewrite::Softness;
use soft::{SoftConstraint, SoftProgram};

impl Loader {
    /// Why there is no answer set, or none that satisfies what [`assume`](Self::assume) gave.
    /// It is `None` if there is one.
    ///
    /// An interrupt during minimisation gives the smallest set found so far.
    pub fn explain(self, options: &Options) -> Result<Option<Explanation>, Error> {
        let _span = tracing::info_span!("explain").entered();
        with_stack(|| {
            let mut syntax = Syntax::read(self.lookup(true))?;
            syntax.tree()?;
            let metered = with_budget(&syntax, u64::MAX);
            let meter = metered.context.interrupt.clone();
            let program = metered.ground(false)?.compile()?;
            let steps = meter.spent().saturating_mul(SOFT_FACTS_FACTOR).max(SOFT_FACTS_LEAST_STEPS);
            if first_answer(&program, options)?.is_some() {
                return Ok(None);
            }
            syntax.context.listener = None;
            let (soft, compiled) = softest(&syntax, steps)?;
            explain(&soft, &compiled, &syntax, options).map(Some)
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

/// A copy whose grounding and compilation stop after so many steps.
fn with_budget(syntax: &Syntax, steps: u64) -> Syntax {
    let mut copy = syntax.clone();
    copy.context.interrupt = syntax.context.interrupt.with_budget(steps);
    copy
}

/// Makes as much soft as can be ground and compiled within the steps.
fn softest(syntax: &Syntax, steps: u64) -> Result<(SoftProgram, Program), Error> {
    let user = &syntax.context.interrupt;
    let load = |syntax, softness| {
        let mut soft = SoftProgram::ground(syntax, softness)?;
        let compiled = soft.compile()?;
        soft.context.interrupt = user.clone();
        Ok((soft, compiled))
    };
    for softness in [Softness::Facts, Softness::UnaggregatedFacts, Softness::SortBounds] {
        match load(with_budget(syntax, steps), softness) {
            Err(error) if !user.is_raised() => tracing::debug!(?softness, %error, "too soft"),
            outcome => return outcome,
        }
    }
    load(syntax.clone(), Softness::Constraints)
}

fn explain(
    soft: &SoftProgram,
    compiled: &Program,
    syntax: &Syntax,
    options: &Options,
) -> Result<Explanation, Error> {
    let parts = &*compiled.0;
    let request = parts.request(options)?;
    let minimise = |constraints: &[SoftConstraint]| {
        let soft: Vec<_> = constraints.iter().map(SoftConstraint::soft).collect();
        search::minimal_unsatisfiable_subset(
            &parts.problem,
            &request,
            &soft,
            None,
            &options.interrupt,
        )
        .map_err(|failure| parts.context.error(failure))
    };
    let mut explanation = Explanation::new(soft.softness < Softness::Facts);
    let mut constraints = soft.constraints.clone();
    let cr_rules = SoftConstraint::unapplied_rules(parts);
    let mut outcome = minimise(&constraints)?;
    if let Mus::Satisfiable = outcome {
        // Some cr-rules would do, but no answer set applies them.
        let support = support_without_assumption(syntax.clone(), options)?;
        explanation.blame_preferences = support.is_none();
        let is_applied =
            |rule: AppliedRule| support.iter().flatten().any(|r| r.key() == rule.key());
        constraints.extend(cr_rules.filter(|it| !it.cr_rule(parts).is_some_and(is_applied)));
        outcome = minimise(&constraints)?;
    } else {
        explanation.set_useless_rules(cr_rules.map(|rule| rule.reason(parts)));
    }
    let (subset, minimal) = match outcome {
        Mus::Minimal(subset) => (subset, true),
        Mus::Interrupted(subset) => (subset, false),
        Mus::Satisfiable | Mus::OverBudget => {
            explanation.blame_preferences = true;
            return Ok(explanation);
        }
    };

    let subset = subset.iter().map(|&index| &constraints[index]);
    explanation.set_reasons(subset.clone().map(|it| it.reason(parts)), minimal);
    if minimal {
        let enforced: Vec<_> = subset.map(|it| it.selector).chain(request.assumptions).collect();
        match clash::find(parts, &enforced, &options.interrupt) {
            Ok(clashes) => explanation.clashes = clashes,
            Err(Failure::Interrupted(_)) => {}
            Err(failure) => return Err(parts.context.error(failure)),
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
