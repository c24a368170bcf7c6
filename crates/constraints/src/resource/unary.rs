//! Detectable precedences and edge finding on one machine, in O(n log n) each (Vilím, "Global
//! constraints in scheduling", 2007; the explanations are from his paper at CPAIOR 2005).
//!
//! Both rules show that a task follows a set of others, and so starts after the set's envelope.

use super::energy::latest_tasks;
use super::rule;
use super::task::{FAR, Reason, Window};
use super::theta::{ThetaTree, sorted_by};
use crate::propagation::{Claims, Note};

fn time(envelope: i128) -> i64 {
    envelope.max((-FAR).into()) as i64
}

/// Sorts the windows, and drops the first ones for as long as each closes before the next opens.
pub(super) fn drop_finished(windows: &mut Vec<Window>) {
    windows.sort_unstable_by_key(|window| window.est);
    let finished = windows.windows(2).take_while(|pair| pair[0].lct() <= pair[1].est).count();
    windows.drain(..finished);
}

/// A task follows each one that must start before it can be complete.
pub(super) fn detect_precedences(
    windows: &[Window],
    is_mirrored: bool,
    tree: &mut ThetaTree,
    claims: &mut Claims<i64>,
) {
    tree.reset(windows, 1);
    let by_lst = sorted_by(windows, |window| window.lst);
    let mut waiting = by_lst.into_iter().filter(|&other| windows[other].is_present).peekable();
    for position in sorted_by(windows, Window::ect) {
        let window = &windows[position];
        while let Some(other) = waiting.next_if(|&other| windows[other].lst < window.ect()) {
            tree.insert(other, &windows[other], false);
        }
        if time(tree.envelope()) <= window.est {
            continue;
        }
        let is_inside = window.is_present && window.lst < window.ect();
        if is_inside {
            tree.remove(position);
        }
        let note =
            Note { rule: rule::DETECTABLE_PRECEDENCE, is_mirrored, subject: window.task, point: 0 };
        window.push(time(tree.envelope()), note, claims);
        if is_inside {
            tree.insert(position, window, false);
        }
    }
}

pub(super) fn explain_precedences(
    windows: &[Window],
    subject: &Window,
    needed: i64,
    reason: &mut Reason<'_, '_, '_>,
) {
    let earlier = others(windows, subject).filter(|window| window.lst < subject.ect());
    let (tasks, from) = reaching(earlier, needed);
    let last = tasks.iter().map(|window| window.lst).max().expect("some task is earlier");
    reason.starts_from(subject, last + 1 - subject.duration);
    tasks.iter().for_each(|window| reason.lies_within(window, from, last + window.duration));
}

/// If a task and a set cannot all be complete by the set's latest completion, the task follows the
/// set. The present tasks must not be overloaded by themselves.
pub(super) fn find_edges(
    windows: &[Window],
    is_mirrored: bool,
    tree: &mut ThetaTree,
    claims: &mut Claims<i64>,
) {
    tree.reset(windows, 1);
    for (position, window) in windows.iter().enumerate() {
        tree.insert(position, window, !window.is_present);
    }
    for position in sorted_by(windows, |window| -window.lct()) {
        let (window, end) = (&windows[position], windows[position].lct());
        if !window.is_present {
            continue;
        }
        debug_assert!(time(tree.envelope()) <= end, "overloads are found first");
        while window.lst < FAR && time(tree.gray_envelope()) > end {
            let later = tree.responsible();
            let note = Note {
                rule: rule::EDGE_FINDING,
                is_mirrored,
                subject: windows[later].task,
                point: end,
            };
            windows[later].push(time(tree.envelope()), note, claims);
            tree.remove(later);
        }
        tree.insert(position, window, true);
    }
}

pub(super) fn explain_edge(
    windows: &[Window],
    subject: &Window,
    end: i64,
    needed: i64,
    reason: &mut Reason<'_, '_, '_>,
) {
    let earlier = || others(windows, subject).filter(move |window| window.lct() <= end);
    let (tasks, envelope) =
        latest_tasks(earlier().chain([subject]), 1, |envelope| time(envelope) > end);
    let (start, end) = (tasks[tasks.len() - 1].est, time(envelope) - 1);
    reason.starts_from(subject, start);
    let blocking = tasks.iter().filter(|window| window.task != subject.task);
    blocking.for_each(|window| reason.lies_within(window, start, end));
    let (tasks, from) = reaching(earlier(), needed);
    tasks.iter().for_each(|window| reason.lies_within(window, from, end));
}

fn others<'a>(windows: &'a [Window], subject: &'a Window) -> impl Iterator<Item = &'a Window> {
    windows.iter().filter(|window| window.is_present && window.task != subject.task)
}

/// Tasks that cannot all be complete before `needed`, and the earliest start that still makes it so.
fn reaching<'a>(windows: impl Iterator<Item = &'a Window>, needed: i64) -> (Vec<&'a Window>, i64) {
    let (tasks, envelope) = latest_tasks(windows, 1, |envelope| time(envelope) >= needed);
    let from = tasks[tasks.len() - 1].est - (time(envelope) - needed);
    (tasks, from)
}
