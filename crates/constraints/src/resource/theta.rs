//! The theta-lambda tree (Vilím, "Global constraints in scheduling", 2007, and CP 2009).
//!
//! Its leaves are the tasks by earliest start. The *envelope* of a set is the greatest value of
//! `capacity * est + energy` over its subsets; on one machine that is the earliest time at which
//! the set can be complete. The tree keeps the envelope of a set Θ, and the greatest that one task
//! of a second set Λ can raise it to.

use super::task::Window;

const NONE: i128 = i128::MIN / 4;

#[derive(Clone, Copy)]
struct Node {
    energy: i128,
    envelope: i128,
    /// The same, with the best task of Λ added.
    gray_energy: i128,
    gray_envelope: i128,
}

const EMPTY: Node = Node { energy: 0, envelope: NONE, gray_energy: 0, gray_envelope: NONE };

#[derive(Default)]
pub(super) struct ThetaTree {
    nodes: Vec<Node>,
    capacity: i128,
    /// The windows in the order of the leaves, and the leaf of each window.
    by_est: Vec<usize>,
    leaves: Vec<usize>,
}

impl ThetaTree {
    /// Empties both sets. Tasks are then named by their positions among these windows.
    pub(super) fn reset(&mut self, windows: &[Window], capacity: i64) {
        let first = windows.len().next_power_of_two();
        self.capacity = capacity.into();
        self.nodes.clear();
        self.nodes.resize(2 * first, EMPTY);
        self.by_est = sorted_by(windows, |window| window.est);
        self.leaves.resize(windows.len(), 0);
        for (rank, &window) in self.by_est.iter().enumerate() {
            self.leaves[window] = first + rank;
        }
    }

    pub(super) fn envelope(&self) -> i128 {
        self.nodes[1].envelope
    }

    pub(super) fn gray_envelope(&self) -> i128 {
        self.nodes[1].gray_envelope
    }

    /// Puts a task into Θ, or with `is_gray` into Λ.
    pub(super) fn insert(&mut self, position: usize, window: &Window, is_gray: bool) {
        let gray_energy = window.energy();
        let gray_envelope = self.capacity * i128::from(window.est) + gray_energy;
        let (energy, envelope) = if is_gray { (0, NONE) } else { (gray_energy, gray_envelope) };
        self.set(position, Node { energy, envelope, gray_energy, gray_envelope });
    }

    pub(super) fn remove(&mut self, position: usize) {
        self.set(position, EMPTY);
    }

    fn set(&mut self, position: usize, leaf: Node) {
        let mut index = self.leaves[position];
        self.nodes[index] = leaf;
        while index > 1 {
            index /= 2;
            let (left, right) = (self.nodes[2 * index], self.nodes[2 * index + 1]);
            self.nodes[index] = Node {
                energy: left.energy + right.energy,
                envelope: right.envelope.max(left.envelope + right.energy),
                gray_energy: (left.gray_energy + right.energy).max(left.energy + right.gray_energy),
                gray_envelope: (right.gray_envelope)
                    .max(left.envelope + right.gray_energy)
                    .max(left.gray_envelope + right.energy),
            };
        }
    }

    /// The task of Λ that gives the gray envelope, which must exceed the envelope of Θ.
    pub(super) fn responsible(&self) -> usize {
        debug_assert!(self.gray_envelope() > self.envelope());
        let (first, mut index, mut by_energy) = (self.nodes.len() / 2, 1, false);
        while index < first {
            let [node, left, right] = [index, 2 * index, 2 * index + 1].map(|at| &self.nodes[at]);
            let goes_right = if by_energy {
                node.gray_energy == left.energy + right.gray_energy
            } else {
                let is_inside = node.gray_envelope == right.gray_envelope;
                by_energy = !is_inside && node.gray_envelope == left.envelope + right.gray_energy;
                is_inside || by_energy
            };
            index = 2 * index + usize::from(goes_right);
        }
        self.by_est[index - first]
    }
}

/// The positions of windows, by an ascending key.
pub(super) fn sorted_by(windows: &[Window], key: impl Fn(&Window) -> i64) -> Vec<usize> {
    let mut positions: Vec<_> = (0..windows.len()).collect();
    positions.sort_unstable_by_key(|&position| key(&windows[position]));
    positions
}
