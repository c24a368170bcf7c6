//! The work of each statement, and which is to blame when grounding is stopped.

use std::fmt;
use std::sync::Arc;

use acsolver_ir::{Diagnostic, Failure, Span};

pub(crate) const HELP: &str =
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
pub(crate) fn blame(work: &[Work]) -> Option<Diagnostic> {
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
