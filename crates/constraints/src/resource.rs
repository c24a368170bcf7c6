//! Tasks that share a capacity, and the propagator that reasons about all of them at once.
//!
//! One machine is the case of capacity 1. All-different is a machine with tasks of length 1, on
//! which overload checking and edge finding are the reasoning about Hall intervals. Each rule sees a
//! task at its least duration and demand, and is written for earliest starts only: for latest
//! starts it runs again with time mirrored.

mod chains;
mod energy;
mod task;
mod theta;
mod timetable;
mod twin;
mod unary;

use std::sync::Arc;

use acsolver_engine::{Context, Lit};
use acsolver_ir::global::Kind;

pub(crate) use self::chains::{Placed, chains};
pub use self::energy::Overload;
use self::task::Window;
pub(crate) use self::task::{Affine, FAR, Task};
use self::theta::ThetaTree;
use crate::parameters::{EAGER_LEVELS, RESOURCE_CALLS_PER_SKIP, RESOURCE_MOST_SKIPS};
use crate::propagation::{
    Claim, Claims, Current, Domains, Explainer, Note, Premises, Priority, Propagation, Propagator,
};

/// Where the guard holds, the tasks that run at one time fit the capacity.
pub(crate) struct Resource {
    pub(crate) guard: Lit,
    pub(crate) kind: Kind,
    pub(crate) tasks: Vec<Task>,
    pub(crate) capacity: Affine,
    /// Whether differences between the pairs of tasks say the same.
    pub(crate) is_redundant: bool,
    /// Whether it was a global constraint, and not found.
    pub(crate) is_written: bool,
}

impl Resource {
    pub(crate) fn is_unary(&self) -> bool {
        self.kind != Kind::Cumulative
    }

    /// Whether it is two tasks whose differences say all. Only heuristics have a use for those.
    pub(crate) fn is_lone_pair(&self) -> bool {
        !self.is_written && self.tasks.len() == 2
    }

    /// The tasks that may occupy something.
    fn windows(&self, domains: &impl Domains<i64>, is_mirrored: bool, out: &mut Vec<Window>) {
        out.clear();
        let tasks = self.tasks.iter().zip(0..);
        out.extend(tasks.filter_map(|(task, index)| task.window(index, domains, is_mirrored)));
    }
}

/// The values of [`Note::rule`].
mod rule {
    pub(super) const OVERLOAD: u8 = 0;
    pub(super) const DETECTABLE_PRECEDENCE: u8 = 1;
    pub(super) const EDGE_FINDING: u8 = 2;
    pub(super) const TIMETABLE: u8 = 3;
    pub(super) const PEAK: u8 = 4;
    pub(super) const TOO_LARGE: u8 = 5;
}

/// In place of a [`Note::subject`].
const NO_TASK: u32 = u32::MAX;

/// Skips more and more calls of rules that find no conflict.
#[derive(Default)]
struct Backoff {
    fruitless: u32,
    skips: u32,
}

impl Backoff {
    fn is_due(&mut self) -> bool {
        self.skips = self.skips.saturating_sub(1);
        self.skips == 0
    }

    fn record(&mut self, has_conflict: bool) {
        self.fruitless = if has_conflict { self.fruitless / 2 } else { self.fruitless + 1 };
        self.fruitless = self.fruitless.min(RESOURCE_MOST_SKIPS * RESOURCE_CALLS_PER_SKIP);
        self.skips = self.fruitless / RESOURCE_CALLS_PER_SKIP;
    }
}

struct ResourcePropagator {
    resource: Arc<Resource>,
    backoff: Backoff,
    windows: Vec<Window>,
    tree: ThetaTree,
    overload: Option<Overload>,
}

impl Propagator<i64> for ResourcePropagator {
    fn propagate(&mut self, domains: &Current<'_, i64>, claims: &mut Claims<i64>) {
        let Self { resource, backoff, windows, tree, overload } = self;
        *overload = None;
        if domains.value(resource.guard) != Some(true) {
            return;
        }
        let is_eager = domains.assignment.level() <= EAGER_LEVELS;
        let is_thorough = is_eager || backoff.is_due();
        if !is_thorough && resource.is_redundant && resource.is_unary() {
            return;
        }
        let capacity = resource.capacity.upper(domains);
        let has_conflict =
            |claims: &Claims<i64>| claims.iter().any(|c| matches!(c.0, Claim::Conflict));
        for is_mirrored in [false, true] {
            resource.windows(domains, is_mirrored, windows);
            if resource.is_unary() {
                unary::drop_finished(windows);
            }
            if is_thorough && !is_mirrored && (1..FAR).contains(&capacity) {
                energy::check_overload(windows, capacity, tree, claims);
                if is_eager && let Some((Claim::Conflict, note)) = claims.last() {
                    *overload = Some(Overload::new(resource.kind, windows, capacity, note.point));
                }
            }
            let is_overloaded = has_conflict(claims);
            if !resource.is_unary() && !is_overloaded {
                timetable::propagate(windows, resource.capacity, domains, is_mirrored, claims);
                // Timetabling always runs, so its conflicts do not count for the other rules.
                if has_conflict(claims) {
                    return;
                }
            }
            if resource.is_unary() && !is_overloaded {
                unary::detect_precedences(windows, is_mirrored, tree, claims);
                if is_thorough {
                    unary::find_edges(windows, is_mirrored, tree, claims);
                }
            }
            if has_conflict(claims) {
                claims.retain(|claim| matches!(claim.0, Claim::Conflict));
                break;
            }
            // Without deadlines, no latest start can move.
            if windows
                .iter()
                .all(|window| window.lst == FAR || window.est == window.lst && window.is_present)
            {
                break;
            }
        }
        if is_thorough {
            backoff.record(has_conflict(claims));
        }
    }

    fn explain(&self, claim: &Claim<i64>, note: Note, why: &mut Explainer<'_, '_, i64>) {
        let (resource, mut windows) = (&*self.resource, Vec::new());
        resource.windows(why, note.is_mirrored, &mut windows);
        why.literal(resource.guard);
        let subject = windows.iter().find(|window| window.task == note.subject).copied();
        let mut reason = task::Reason { resource, why };
        if note.rule == rule::PEAK {
            return timetable::explain_peak(&windows, claim, note.point, &mut reason);
        }
        let capacity = resource.capacity.upper(reason.why);
        (-resource.capacity).require(-capacity, reason.why);
        if note.rule == rule::OVERLOAD {
            return energy::explain(&windows, subject, capacity, note.point, &mut reason);
        }
        let subject = subject.expect("the rule has a task as its subject");
        reason.occupies(&subject);
        if note.rule == rule::TOO_LARGE {
            return;
        }
        // A conflict or an absence is a push beyond the latest start.
        let needed = if let Claim::Bound(_, value) = claim {
            value + subject.start.offset
        } else {
            reason.starts_by(&subject, subject.lst);
            subject.lst + 1
        };
        match note.rule {
            rule::TIMETABLE => {
                timetable::explain(&windows, &subject, capacity, needed, &mut reason)
            }
            rule::EDGE_FINDING => {
                unary::explain_edge(&windows, &subject, note.point, needed, &mut reason);
            }
            _ => unary::explain_precedences(&windows, &subject, needed, &mut reason),
        }
    }

    fn is_refuted_by(&self, premises: &Premises<i64>) -> bool {
        twin::is_infeasible(&self.resource, premises)
    }
}

impl Propagation<i64> {
    pub(crate) fn last_overload(&self) -> Option<Overload> {
        self.last_conflicting::<ResourcePropagator>()?.overload.clone()
    }

    pub(crate) fn add_resource(&mut self, resource: &Arc<Resource>, cx: &mut Context<'_>) {
        let terms = resource.tasks.iter().flat_map(|t| [t.start, -t.start, t.duration, t.demand]);
        let views = terms.chain([-resource.capacity]).filter_map(|term| term.view);
        let propagator = ResourcePropagator {
            resource: Arc::clone(resource),
            backoff: Backoff::default(),
            windows: Vec::new(),
            tree: ThetaTree::default(),
            overload: None,
        };
        let item = self.add_propagator(propagator, Priority::Costly, views);
        let presences = resource.tasks.iter().map(|task| task.present);
        for lit in presences.filter(|&lit| lit != Lit::TRUE).chain([resource.guard]) {
            self.activate_on(lit, item, cx);
        }
    }
}
