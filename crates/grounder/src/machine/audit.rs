//! The periodic look at the work so far, and at how full the 32-bit tables are.

use acsolver_ir::{Diagnostic, Span};

use super::Machine;
use crate::growth::{HELP, Progress, Work, blame};
use crate::parameters::FULL_TABLE;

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
        if self.evaluator.terms.fullness().max(count as f64 / f64::from(i32::MAX)) > FULL_TABLE {
            let span = self.blame().map_or(Span::NONE, |note| note.span);
            let message = "this rule gives more ground terms or atoms than can be stored";
            self.evaluator.report.fail(Diagnostic::error(span, message).with_help(HELP));
        } else if let Some(Progress(tell)) = self.progress {
            self.blame().into_iter().for_each(&**tell);
        }
    }
}
