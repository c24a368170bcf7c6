//! How a hunt ends: with all supports claimed, or with the rest left to surveyors as one cube.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use super::cube::Cube;
use super::team::lock;
use super::{Support, is_subset};

/// What one hunter has listed.
#[derive(Default)]
pub(super) struct Ledger {
    supports: Vec<Support>,
    runs: Vec<Support>,
}

impl Ledger {
    pub(super) fn add_support(&mut self, support: Support) {
        self.supports.push(support);
    }

    /// A run covers the latest entries, if any.
    pub(super) fn add_run(&mut self, rules: Support) {
        let is_covered = |set: &mut Support| is_subset(&rules, set);
        // The support that ended the run is not part of it.
        let last = self.supports.pop();
        while self.supports.pop_if(is_covered).is_some() {}
        while self.runs.pop_if(is_covered).is_some() {}
        self.supports.extend(last);
        self.runs.push(rules);
    }
}

pub(super) struct Handover {
    is_over: AtomicBool,
    state: Mutex<State>,
}

struct State {
    /// Those that have joined and not left. Members whose threads never start are not waited for.
    hunters: usize,
    /// The ledgers of those that have left, until the hunt is concluded either way.
    rest: Option<Cube>,
}

impl Handover {
    pub(super) fn new() -> Self {
        let state = Mutex::new(State { hunters: 0, rest: Some(Cube::default()) });
        Self { is_over: false.into(), state }
    }

    pub(super) fn join(&self) {
        lock(&self.state).hunters += 1;
    }

    /// Whether the hunters should leave.
    pub(super) fn is_over(&self) -> bool {
        self.is_over.load(Ordering::SeqCst)
    }

    /// Ends the hunt, because all supports are claimed. Returns whether that concludes it.
    pub(super) fn exhaust(&self) -> bool {
        let concludes = lock(&self.state).rest.take().is_some();
        self.call_off();
        concludes
    }

    pub(super) fn call_off(&self) {
        self.is_over.store(true, Ordering::SeqCst);
    }

    /// Leaves a hunt that is over. The last to do so concludes it, unless it is exhausted, and gets
    /// the cube of all supports, with those that are listed.
    pub(super) fn leave(&self, ledger: Ledger) -> Option<Cube> {
        let State { hunters, rest } = &mut *lock(&self.state);
        *hunters -= 1;
        if let Some(cube) = rest {
            cube.listed.extend(ledger.supports);
            cube.runs.extend(ledger.runs);
        }
        rest.take_if(|_| *hunters == 0)
    }
}

#[test]
fn the_last_hunter_gets_what_all_have_listed() {
    let set = |rules: &[usize]| Support::from(rules);
    let (handover, mut first, mut second) = (Handover::new(), Ledger::default(), Ledger::default());
    (0..2).for_each(|_| handover.join());
    [[0, 4], [1, 2], [1, 3], [2, 3]].iter().for_each(|rules| first.add_support(set(rules)));
    first.add_run(set(&[1]));
    second.add_support(set(&[5]));
    handover.call_off();
    assert!(handover.leave(first).is_none());
    let rest = handover.leave(second).unwrap();
    assert!(rest.blocks().eq(&[set(&[0, 4]), set(&[2, 3]), set(&[5]), set(&[1])]));
    handover.join();
    assert!(handover.leave(Ledger::default()).is_none() && !handover.exhaust());
}
