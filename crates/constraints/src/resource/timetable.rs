//! Timetabling, with the explanations of Schutt, Feydy, Stuckey and Wallace ("Explaining the
//! cumulative propagator", 2011).
//!
//! A task surely runs from its latest start to its earliest completion. These compulsory parts add
//! up to a profile, and no task can overlap a step of it on top of which its demand does not fit.

use super::task::{Affine, Reason, Window};
use super::{NO_TASK, rule};
use crate::propagation::{Claim, Claims, Current, Note};

/// A stretch of time over which the same compulsory parts lie.
#[derive(Clone, Copy)]
struct Step {
    from: i64,
    to: i64,
    height: i64,
}

/// The steps of positive height, in order.
fn profile(windows: &[Window]) -> Vec<Step> {
    let parts = windows.iter().filter(|window| window.is_present && window.lst < window.ect());
    let mut events: Vec<_> =
        parts.flat_map(|w| [(w.lst, w.demand), (w.ect(), -w.demand)]).collect();
    events.sort_unstable_by_key(|event| event.0);
    let (mut steps, mut height) = (Vec::with_capacity(events.len()), 0);
    for pair in events.windows(2) {
        height += pair[0].1;
        if pair[0].0 < pair[1].0 && height > 0 {
            steps.push(Step { from: pair[0].0, to: pair[1].0, height });
        }
    }
    steps
}

/// The last step that a task would overload if it started at a time.
#[inline]
fn obstacle(steps: &[Step], window: &Window, start: i64, capacity: i64) -> Option<Step> {
    let begun = &steps[..steps.partition_point(|step| step.from < start + window.duration)];
    let overlapped = begun.iter().rev().take_while(|step| step.to > start);
    let is_own =
        |step: &Step| window.is_present && window.lst <= step.from && step.to <= window.ect();
    overlapped.copied().find(|step| step.height + window.demand > capacity && !is_own(step))
}

pub(super) fn propagate(
    windows: &[Window],
    capacity: Affine,
    domains: &Current<'_, i64>,
    is_mirrored: bool,
    claims: &mut Claims<i64>,
) {
    let (steps, most) = (profile(windows), capacity.upper(domains));
    let peak = steps.iter().max_by_key(|step| step.height);
    if let Some(peak) = peak.filter(|peak| !is_mirrored && peak.height > capacity.lower(domains)) {
        let note = Note { rule: rule::PEAK, is_mirrored, subject: NO_TASK, point: peak.from };
        match capacity.view.filter(|_| peak.height <= most) {
            Some(view) => claims.push((Claim::Bound(view, peak.height - capacity.offset), note)),
            None => return claims.push((Claim::Conflict, note)),
        }
    }
    let free = most - peak.map_or(0, |peak| peak.height);
    for window in windows.iter().filter(|window| window.demand > free) {
        let note = Note { rule: rule::TIMETABLE, is_mirrored, subject: window.task, point: 0 };
        if window.demand > most {
            claims.push((window.exclusion(), Note { rule: rule::TOO_LARGE, ..note }));
        } else if window.est < window.lst || !window.is_present {
            let mut start = window.est;
            while start <= window.lst
                && let Some(step) = obstacle(&steps, window, start, most)
            {
                start = step.to;
            }
            window.push(start, note, claims);
        }
    }
}

/// Walks the task over the obstacles again, and names the tasks under each.
pub(super) fn explain(
    windows: &[Window],
    subject: &Window,
    capacity: i64,
    needed: i64,
    reason: &mut Reason<'_, '_, '_>,
) {
    let (steps, mut start) = (profile(windows), subject.est);
    while start < needed {
        let step = obstacle(&steps, subject, start, capacity).expect("the task was pushed further");
        let from = step.from.max((start + subject.duration).min(step.to).min(needed) - 1);
        let to = step.to.min(needed).max(from + 1);
        if start == subject.est {
            reason.starts_from(subject, from + 1 - subject.duration);
        }
        cover(windows, subject.task, [from, to], capacity - subject.demand + 1, reason);
        start = to;
    }
}

/// The profile at a time exceeds the capacity, or gives its claimed lower bound.
pub(super) fn explain_peak(
    windows: &[Window],
    claim: &Claim<i64>,
    time: i64,
    reason: &mut Reason<'_, '_, '_>,
) {
    let capacity = reason.resource.capacity;
    let height = if let Claim::Bound(_, value) = claim {
        value + capacity.offset
    } else {
        let most = capacity.upper(reason.why);
        (-capacity).require(-most, reason.why);
        most + 1
    };
    cover(windows, NO_TASK, [time, time + 1], height.max(1), reason);
}

/// States that the fewest tasks which reach a height run all through a stretch of time.
fn cover(
    windows: &[Window],
    except: u32,
    [from, to]: [i64; 2],
    mut height: i64,
    reason: &mut Reason<'_, '_, '_>,
) {
    let covers = |w: &&Window| w.is_present && w.task != except && w.lst <= from && to <= w.ect();
    let mut tasks: Vec<_> = windows.iter().filter(covers).collect();
    tasks.sort_unstable_by_key(|window| window.demand);
    while height > 0 {
        let window = tasks.pop().expect("the profile has the height");
        reason.lies_within(window, to - window.duration, from + window.duration);
        height -= window.demand;
    }
}
