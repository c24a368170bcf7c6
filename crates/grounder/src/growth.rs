//! Which rule is to blame when grounding is stopped, or outgrows its 32-bit numbers.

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

/// One entry for each statement, in source order.
pub(crate) fn merged(counts: impl Iterator<Item = (Span, u64)>) -> Vec<(Span, u64)> {
    let mut profile: Vec<_> = counts.collect();
    profile.sort_by_key(|&(span, _)| span);
    profile.dedup_by(|next, kept| {
        kept.1 += if next.0 == kept.0 { next.1 } else { 0 };
        next.0 == kept.0
    });
    profile
}

fn note(span: Span, instances: u64) -> Diagnostic {
    let message = match instances {
        0 | 1 => "grounding stopped; this rule took the most work".to_owned(),
        _ => format!("grounding stopped; this rule grew to {instances} instances"),
    };
    Diagnostic::note(span, message).with_help(HELP)
}

/// Names the largest rule in an interruption that came after the joins.
pub(crate) fn with_largest(failure: impl Into<Failure>, profile: &[(Span, u64)]) -> Failure {
    match (failure.into(), profile.iter().max_by_key(|(_, instances)| instances)) {
        (Failure::Interrupted(None), Some(&(span, instances))) => {
            Failure::Interrupted(Some(Box::new(note(span, instances))))
        }
        (failure, _) => failure,
    }
}

impl Machine<'_> {
    /// Names the rule that took the most work. That is the one that grew, even if its joins were
    /// fruitless.
    pub(crate) fn blame(&mut self) -> Option<Diagnostic> {
        self.account();
        let steps = merged(self.profile.iter().map(|it| (it.span, it.steps)));
        let (span, _) = steps.into_iter().max_by_key(|&(_, steps)| steps)?;
        let own = self.profile.iter().filter(|it| it.span == span);
        Some(note(span, own.map(|it| it.instances + it.auxiliary).sum()))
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
