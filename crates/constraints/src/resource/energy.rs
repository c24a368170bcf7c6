//! Overload checking (Wolf and Schrader, 2005): the tasks that lie within a stretch of time cannot
//! need more energy than the capacity offers there. An optional task that would overload is absent.

use acsolver_ir::Number;
use acsolver_ir::global::Kind;
use acsolver_ir::linear::Variable;

use super::task::{FAR, Reason, Window};
use super::theta::{ThetaTree, sorted_by};
use super::{NO_TASK, rule};
use crate::propagation::{Claim, Claims, Note};

/// Tasks that lie between two times, and need more energy than the capacity offers there.
#[derive(Clone, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct Overload {
    pub kind: Kind,
    /// The variables among their starts.
    pub starts: Vec<Variable>,
    pub from: Number,
    pub to: Number,
    pub energy: Number,
    /// The part of the energy that is of tasks with constant starts.
    pub fixed_energy: Number,
    pub capacity: Number,
}

impl Overload {
    pub(super) fn new(kind: Kind, windows: &[Window], capacity: i64, end: i64) -> Self {
        let (tasks, _) = overloading(windows, &None, capacity.into(), end);
        let energy = |window: &&Window| Number::from(window.duration) * Number::from(window.demand);
        Self {
            kind,
            starts: tasks.iter().filter_map(|window| Some(window.start.view?.variable())).collect(),
            from: tasks[tasks.len() - 1].est.into(),
            to: end.into(),
            energy: tasks.iter().map(energy).fold(Number::ZERO, |sum, energy| sum + energy),
            fixed_energy: (tasks.iter().filter(|window| window.start.view.is_none()))
                .fold(Number::ZERO, |sum, window| sum + energy(window)),
            capacity: capacity.into(),
        }
    }
}

pub(super) fn check_overload(
    windows: &[Window],
    capacity: i64,
    tree: &mut ThetaTree,
    claims: &mut Claims<i64>,
) {
    tree.reset(windows, capacity);
    for position in sorted_by(windows, Window::lct) {
        let window = &windows[position];
        if window.lst == FAR {
            return;
        }
        tree.insert(position, window, !window.is_present);
        let offered = i128::from(capacity) * i128::from(window.lct());
        let note = Note {
            rule: rule::OVERLOAD,
            subject: NO_TASK,
            point: window.lct(),
            is_mirrored: false,
        };
        if tree.envelope() > offered {
            return claims.push((Claim::Conflict, note));
        }
        while tree.gray_envelope() > offered {
            let optional = tree.responsible();
            let note = Note { subject: windows[optional].task, ..note };
            claims.push((windows[optional].exclusion(), note));
            tree.remove(optional);
        }
    }
}

/// Finds the shortest overloaded stretch that ends at `end`, and stretches that end as far as the
/// excess allows.
pub(super) fn explain(
    windows: &[Window],
    optional: Option<Window>,
    capacity: i64,
    end: i64,
    reason: &mut Reason<'_, '_, '_>,
) {
    let capacity = i128::from(capacity);
    let (tasks, envelope) = overloading(windows, &optional, capacity, end);
    let start = tasks[tasks.len() - 1].est;
    let end = (envelope - 1).div_euclid(capacity).min((FAR / 2).into()) as i64;
    tasks.iter().for_each(|window| reason.lies_within(window, start, end));
}

fn overloading<'a>(
    windows: &'a [Window],
    optional: &'a Option<Window>,
    capacity: i128,
    end: i64,
) -> (Vec<&'a Window>, i128) {
    let inside = windows.iter().filter(|window| window.is_present && window.lct() <= end);
    latest_tasks(inside.chain(optional), capacity, |envelope| envelope > capacity * i128::from(end))
}

/// The fewest tasks with the latest earliest starts whose envelope passes a test. Returns them by
/// descending start, and that envelope.
pub(super) fn latest_tasks<'a>(
    windows: impl Iterator<Item = &'a Window>,
    capacity: i128,
    is_enough: impl Fn(i128) -> bool,
) -> (Vec<&'a Window>, i128) {
    let mut tasks: Vec<_> = windows.collect();
    tasks.sort_unstable_by_key(|window| (-window.est, -window.energy()));
    let mut energy = 0;
    for count in 1..=tasks.len() {
        energy += tasks[count - 1].energy();
        let envelope = capacity * i128::from(tasks[count - 1].est) + energy;
        if is_enough(envelope) {
            tasks.truncate(count);
            return (tasks, envelope);
        }
    }
    unreachable!("the tasks that gave a claim are there to explain it")
}
