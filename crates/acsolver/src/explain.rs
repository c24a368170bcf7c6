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
mod overload;
mod resources;
mod rewrite;
mod soft;

use std::ops::ControlFlow;

use acsolver_ir::ground::Literal;
use rustc_hash::FxHashSet;

use crate::parameters::{
    INSTANCE_CONFLICTS, OVERLOAD_CONFLICTS, SOFT_FACTS_FACTOR, SOFT_FACTS_LEAST_STEPS,
};
use crate::search::{self, Mus, Structure};
use crate::syntax::Syntax;
use crate::{Answer, AppliedRule, Error, Loader, OptMode, Options, Program, with_stack};
pub use clash::Clash;
pub use explanation::{Explanation, Reason, ReasonKind};
pub use overload::Overload;
use resources::{Group, selectors};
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
            let structure = program.structure(&options.interrupt)?;
            let has_resources = structure != Structure::default();
            let overload = match has_resources {
                true => overload::find(&program, &options.interrupt)?,
                false => None,
            };
            let explainer = Explainer { syntax: &syntax, options, has_resources, overload };

            let (soft, compiled) = softest(&syntax, steps, Softness::Facts)?;
            if !has_resources
                || resources::covers(&compiled.structure(&options.interrupt)?, &structure)
            {
                return explainer.explain(&soft, &compiled, Vec::new(), None);
            }
            let budget = Some(INSTANCE_CONFLICTS);
            if let Some(explanation) = explainer.explain(&soft, &compiled, Vec::new(), budget)? {
                return Ok(Some(explanation));
            }

            let (soft, _) = softest(&syntax, steps, Softness::SortBounds)?;
            let hard = resources::hard_groups(&soft, &options.interrupt)?;
            let compiled = soft.compile(selectors(&hard))?;
            let explanation = explainer.explain(&soft, &compiled, hard, None)?;
            Ok(explanation.map(|found| Explanation { for_resources: true, ..found }))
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

/// Makes as much soft as can be ground and compiled within the steps, but no more than `most`.
fn softest(syntax: &Syntax, steps: u64, most: Softness) -> Result<(SoftProgram, Program), Error> {
    let user = &syntax.context.interrupt;
    let load = |syntax, softness| {
        let mut soft = SoftProgram::ground(syntax, softness)?;
        let compiled = soft.compile([])?;
        soft.context.interrupt = user.clone();
        Ok((soft, compiled))
    };
    let levels = [Softness::Facts, Softness::UnaggregatedFacts, Softness::SortBounds];
    for softness in levels.into_iter().filter(|&level| level <= most) {
        match load(with_budget(syntax, steps), softness) {
            Err(error) if !user.is_raised() => tracing::debug!(?softness, %error, "too soft"),
            outcome => return outcome,
        }
    }
    load(syntax.clone(), Softness::Constraints)
}

struct Explainer<'a> {
    syntax: &'a Syntax,
    options: &'a Options,
    has_resources: bool,
    /// The overload that refutes the whole program without search, if one does.
    overload: Option<Overload>,
}

impl Explainer<'_> {
    /// Explains a program that was `compiled` with the `hard` groups, unless a search for a
    /// minimal subset takes more than so many conflicts.
    fn explain(
        &self,
        soft: &SoftProgram,
        compiled: &Program,
        mut hard: Vec<Group<'_>>,
        conflicts: Option<u64>,
    ) -> Result<Option<Explanation>, Error> {
        let parts = &*compiled.0;
        let mut explanation = Explanation::new(soft.softness < Softness::Facts);
        let is_hard: FxHashSet<Literal> = selectors(&hard).collect();
        let mut constraints = soft.constraints.clone();
        constraints.retain(|constraint| !is_hard.contains(&constraint.selector));
        let cr_rules = SoftConstraint::unapplied_rules(parts);
        let patience = self.overload.as_ref().map(|_| OVERLOAD_CONFLICTS);
        let mut outcome = match self.minimise(compiled, &constraints, conflicts.or(patience))? {
            Mus::OverBudget(Some(subset)) if conflicts.is_none() => Mus::Interrupted(subset),
            Mus::OverBudget(None) if conflicts.is_none() => {
                self.minimise(compiled, &constraints, None)?
            }
            outcome => outcome,
        };
        if let Mus::Satisfiable = outcome {
            // Some cr-rules would do, but no answer set applies them.
            let support = support_without_assumption(self.syntax.clone(), self.options)?;
            explanation.blame_preferences = support.is_none();
            let is_applied =
                |rule: AppliedRule| support.iter().flatten().any(|r| r.key() == rule.key());
            constraints.extend(cr_rules.filter(|it| !it.cr_rule(parts).is_some_and(is_applied)));
            outcome = self.minimise(compiled, &constraints, conflicts)?;
        } else {
            explanation.set_useless_rules(cr_rules.map(|rule| rule.reason(parts)));
        }
        let (mut subset, mut minimal) = match outcome {
            Mus::Minimal(subset) => (subset, true),
            Mus::Interrupted(subset) => (subset, false),
            Mus::Satisfiable => {
                return Ok(Some(Explanation { blame_preferences: true, ..explanation }));
            }
            Mus::OverBudget(_) => return Ok(None),
        };

        subset.sort_unstable();
        let subset = subset.iter().map(|&index| &constraints[index]);
        let mut enforced: Vec<_> = subset.clone().map(|constraint| constraint.selector).collect();
        minimal = minimal && finished(self.drop_unnecessary(soft, &mut hard, &enforced))?;
        let whole = hard.iter().map(|group| match group[0].reason(parts) {
            only if group.len() == 1 => only,
            first => Reason {
                bindings: Vec::new(),
                atom: None,
                bound: None,
                all_instances: true,
                ..first
            },
        });
        explanation.set_reasons(subset.map(|it| it.reason(parts)).chain(whole), minimal);
        if minimal {
            enforced.extend(selectors(&hard));
            // The hard groups that were dropped must not take part.
            let all_soft = (!is_hard.is_empty()).then(|| soft.compile([])).transpose();
            finished(all_soft.and_then(|program| {
                self.add_numbers(
                    &mut explanation,
                    soft,
                    program.as_ref().unwrap_or(compiled),
                    enforced,
                )
            }))?;
        }
        if explanation.overload.is_none() && explanation.clashes.is_empty() {
            explanation.overload.clone_from(&self.overload);
        }
        Ok(Some(explanation))
    }

    fn minimise(
        &self,
        program: &Program,
        constraints: &[SoftConstraint],
        conflicts: Option<u64>,
    ) -> Result<Mus, Error> {
        let (parts, interrupt) = (&*program.0, &self.options.interrupt);
        let soft: Vec<_> = constraints.iter().map(SoftConstraint::soft).collect();
        let request = parts.request(self.options)?;
        search::minimal_unsatisfiable_subset(&parts.problem, &request, &soft, conflicts, interrupt)
            .map_err(|failure| parts.context.error(failure))
    }

    /// Drops each hard group that the refutation can do without.
    fn drop_unnecessary(
        &self,
        soft: &SoftProgram,
        hard: &mut Vec<Group<'_>>,
        enforced: &[Literal],
    ) -> Result<(), Error> {
        for index in (0..hard.len()).rev() {
            let others = selectors(&hard[..index]).chain(selectors(&hard[index + 1..]));
            let trial = soft.compile(others.chain(enforced.iter().copied()))?;
            if !matches!(self.minimise(&trial, &[], None)?, Mus::Satisfiable) {
                hard.remove(index);
            }
        }
        Ok(())
    }

    /// Adds the overload or the theory conflicts that the enforced selectors lead to.
    fn add_numbers(
        &self,
        explanation: &mut Explanation,
        soft: &SoftProgram,
        compiled: &Program,
        mut enforced: Vec<Literal>,
    ) -> Result<(), Error> {
        let (parts, interrupt) = (&*compiled.0, &self.options.interrupt);
        if self.has_resources {
            explanation.overload = overload::find(&soft.compile(enforced.clone())?, interrupt)?;
        }
        if explanation.overload.is_none() {
            enforced.extend(parts.request(self.options)?.assumptions);
            let clashes = clash::find(parts, &enforced, interrupt);
            explanation.clashes = clashes.map_err(|failure| parts.context.error(failure))?;
        }
        Ok(())
    }
}

/// Whether a step that only improves an explanation came to its end before the interrupt.
fn finished(step: Result<(), Error>) -> Result<bool, Error> {
    match step {
        Err(Error::Interrupted(_)) => Ok(false),
        other => other.map(|()| true),
    }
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
