//! The constructive dive: take a task that can start earliest, and start it then (the "set times"
//! search of Le Pape et al., 1994, with learning in place of postponing).
//!
//! The engine asks for a decision where no literal can be made, so the next one is prepared at each
//! fixpoint.

use acsolver_engine::{Assignment, Context, Lit};
use acsolver_ir::Number;

use super::Combination;
use crate::atoms::Source;
use crate::components::Method;
use crate::propagation::Domains;
use crate::resource::FAR;

#[derive(Default)]
pub(super) struct Dive {
    /// Whether the caller has asked for it.
    is_requested: bool,
    /// If a final check has started it: the number of conflicts then. The next one ends it.
    started_at: Option<u64>,
    /// Whether the next decision has yet to be prepared.
    pub(super) is_due: bool,
    next: Option<Lit>,
    /// A decision that a final check has asked for. It outlasts the propagation of new constraints.
    posted: Option<Lit>,
}

impl Dive {
    #[inline]
    pub(super) fn next(&mut self, assignment: &Assignment) -> Option<Lit> {
        self.posted.take().or(self.next).filter(|&lit| assignment.value(lit).is_none())
    }

    /// Takes note that the bounds have changed.
    #[inline]
    pub(super) fn invalidate(&mut self) {
        self.next = None;
        self.is_due = self.is_requested || self.started_at.is_some();
    }
}

impl Combination {
    pub(crate) fn set_diving(&mut self, is_on: bool) {
        self.dive.is_requested = is_on && !self.resources.is_empty();
        self.dive.invalidate();
    }

    /// In a final check: dives until the next conflict. Returns false if every task is fixed.
    pub(super) fn start_dive(&mut self, cx: &mut Context<'_>) -> bool {
        self.dive.started_at = Some(cx.conflicts());
        self.prepare_dive(cx);
        // The engine goes on deciding for as long as one of its own variables is open.
        self.dive.next.inspect(|_| _ = cx.new_var(true)).is_some()
    }

    /// In a final check: makes an open literal the next decision.
    pub(super) fn decide_next(&mut self, lit: Lit, cx: &mut Context<'_>) {
        self.dive.posted = Some(lit);
        cx.new_var(true);
    }

    pub(super) fn prepare_dive(&mut self, cx: &mut Context<'_>) {
        self.dive.is_due = false;
        self.dive.started_at.take_if(|conflicts| *conflicts != cx.conflicts());
        if self.dive.is_requested || self.dive.started_at.is_some() {
            self.dive.next = self.earliest_decision(cx);
            self.dive.started_at.take_if(|_| self.dive.next.is_none());
        }
    }

    fn earliest_decision(&mut self, cx: &mut Context<'_>) -> Option<Lit> {
        let domains = self.words.current(cx);
        let resources = self.resources.iter().filter(|resource| cx.is_true(resource.guard));
        let open = resources.flat_map(|resource| &resource.tasks).filter_map(|task| {
            let (est, lst) = (task.start.lower(&domains), task.start.upper(&domains));
            let is_open = domains.value(task.present).is_none_or(|is| is && est < lst);
            (is_open && est > -FAR).then(|| ((est, lst, task.duration.lower(&domains)), task))
        });
        let (_, task) = open.min_by_key(|(rank, _)| *rank)?;
        if cx.value(task.present).is_none() {
            return Some(task.present);
        }
        let view = task.start.view?;
        let (side, value) = (self.side_of_view(view), Number::from(*self.words.lower(view)));
        if self.components.method(view.variable()) == Method::Simplex {
            // The simplex hears of a propagated bound only through a literal.
            self.bound_literal(self.forms.bound(side, value.clone(), false), Source::Dive, cx);
        }
        Some(!self.bound_literal(self.forms.bound(side, value, true), Source::Dive, cx))
    }
}
