//! The work of each statement, and which is to blame when grounding is stopped or outgrows its
//! 32-bit numbers.

use std::fmt;
use std::sync::Arc;

use acsolver_ir::{Diagnostic, Failure, Span};

use crate::machine::Machine;

/// The share of any table from which grounding ends. The rest outlasts the time between audits.
const FULL: f64 = 0.75;
const HELP: &str =
    "bound its recursion or narrow its body; a large range of numbers can be a `#csort`";

/// Gets, now and then, the note that an interrupt would give. A caller that cannot wait for a huge
/// table to be rebuilt or freed can then still name the rule.
#[derive(Clone)]
pub struct Progress(pub Arc<dyn Fn(Diagnostic) + Send + Sync>);

impl fmt::Debug for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Progress")
    }
}

/// What the instantiation of a statement took.
#[derive(Clone, Copy, Debug)]
pub struct Work {
    /// The statement.
    pub span: Span,
    /// Its instances, without those of the auxiliary rules that it becomes.
    pub instances: u64,
    /// The rows and values that its joins tried, fruitless ones and those within aggregates too.
    pub steps: u64,
}

/// Names the rule that took the most work. Instances would miss a join that finds little.
fn blame(work: &[Work]) -> Option<Diagnostic> {
    let Work { span, instances, steps } = *work.iter().max_by_key(|it| it.steps)?;
    let message = format!(
        "grounding stopped; this rule took the most work: {steps} steps for {instances} instances"
    );
    Some(Diagnostic::note(span, message).with_help(HELP))
}

/// Names the costliest rule in an interruption that came after the joins.
pub(crate) fn with_costliest(failure: impl Into<Failure>, work: &[Work]) -> Failure {
    let failure = failure.into();
    match matches!(failure, Failure::Interrupted(None)) {
        true => Failure::Interrupted(blame(work).map(Box::new)),
        false => failure,
    }
}

impl Machine<'_> {
    /// The work so far: one entry for each statement, in source order.
    pub(crate) fn work(&mut self) -> Vec<Work> {
        self.account();
        let mut work = self.profile.clone();
        work.sort_by_key(|it| it.span);
        work.dedup_by(|next, kept| {
            if next.span == kept.span {
                kept.instances += next.instances;
                kept.steps += next.steps;
            }
            next.span == kept.span
        });
        work
    }

    pub(crate) fn blame(&mut self) -> Option<Diagnostic> {
        blame(&self.work())
    }

    /// Tells of the progress, and fails if terms, atoms or rows are about to run out.
    #[cold]
    pub(crate) fn audit(&mut self) {
        let count = self.output.atom_count().max(self.store.most_rows() as usize);
        if self.evaluator.terms.fullness().max(count as f64 / f64::from(i32::MAX)) > FULL {
            let span = self.blame().map_or(Span::NONE, |note| note.span);
            let message = "this rule gives more ground terms or atoms than can be stored";
            self.evaluator.report.fail(Diagnostic::error(span, message).with_help(HELP));
        } else if let Some(Progress(tell)) = self.progress {
            self.blame().into_iter().for_each(&**tell);
        }
    }
}
