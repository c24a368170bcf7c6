//! The neighbours of a list: one activity is shifted, two are exchanged, or a mode is changed.
//!
//! On machines only a change along a critical path can help, and for a makespan only one at the end
//! of a block, which is a stretch of the path on one machine (Nowicki and Smutnicki, 1996; Balas and
//! Vazacopoulos, 1998). A shifted activity takes along what must stay on its side.

use acsolver_engine::{Lit, Random};

use super::decode::{NO_NODE, Schedule};
use super::instance::Instance;

pub(super) struct Moves {
    /// A critical path of the current schedule, from its end, if one has been traced.
    path: Vec<u32>,
    /// The nodes whose lateness costs something.
    late: Vec<u32>,
    /// The shift in which each node, and each resource, was last taken along.
    marks: [Vec<u64>; 2],
    shifts: u64,
    taken: Vec<u32>,
}

fn below(random: &mut Random, bound: usize) -> usize {
    (random.fraction() * bound as f64) as usize
}

impl Moves {
    pub(super) fn new(instance: &Instance) -> Self {
        let marks = [instance.nodes.len(), instance.capacities.len()].map(|count| vec![0; count]);
        Self { path: Vec::new(), late: Vec::new(), marks, shifts: 0, taken: Vec::new() }
    }

    /// Takes note that the current schedule has changed.
    pub(super) fn forget(&mut self) {
        self.path.clear();
        self.late.clear();
    }

    /// Sets the list and the modes of a random neighbour.
    pub(super) fn neighbour(
        &mut self,
        instance: &Instance,
        current: &Schedule,
        next: &mut Schedule,
        random: &mut Random,
    ) {
        next.list.clone_from(&current.list);
        next.modes.clone_from(&current.modes);
        if instance.has_capacities || !self.critical_move(instance, current, next, random) {
            let [from, to] = [(); 2].map(|()| below(random, next.list.len()));
            change_mode(instance, next.list[from], next, random);
            let reach = 1 + below(random, next.list.len());
            self.shift(instance, next, from, to.clamp(from.saturating_sub(reach), from + reach));
        }
    }

    fn trace(&mut self, instance: &Instance, current: &Schedule, random: &mut Random) {
        let start = |node: u32| current.starts[node as usize];
        if self.late.is_empty() {
            let missed = instance.due_dates.iter().filter(|due| start(due.node) > due.time);
            self.late.extend(
                missed
                    .filter(|due| due.met == Lit::TRUE || current.violation == 0)
                    .map(|due| due.node),
            );
            let broken = instance
                .windows
                .iter()
                .filter(|&&(from, to, weight)| start(from) + weight > start(to));
            self.late.extend(broken.map(|window| window.0));
            let costly =
                instance.costs.iter().filter(|cost| cost.1 > 0.0 && current.violation == 0);
            self.late.extend(
                costly
                    .map(|cost| cost.0)
                    .filter(|&node| current.causes[node as usize].0 != NO_NODE),
            );
        }
        if self.late.len() > 1 || self.path.is_empty() {
            self.path.clear();
            let end = self.late.get(below(random, self.late.len())).copied();
            let cause = |&node: &u32| {
                Some(current.causes[node as usize].0).filter(|&cause| cause != NO_NODE)
            };
            self.path.extend(std::iter::successors(end, cause));
        }
    }

    fn critical_move(
        &mut self,
        instance: &Instance,
        current: &Schedule,
        next: &mut Schedule,
        random: &mut Random,
    ) -> bool {
        self.trace(instance, current, random);
        let waits = |path: &[u32], index: usize| current.causes[path[index] as usize].1;
        let position = |node: u32| current.list.iter().position(|&other| other == node);
        // Some moves are not critical, so that costs which no path shows are lowered too.
        if self.path.is_empty() || below(random, 32) == 0 {
            return false;
        }
        for _ in 0..8 {
            let index = below(random, self.path.len());
            if change_mode(instance, self.path[index], next, random) {
                let Some(from) = position(self.path[index]) else { return true };
                let reach = below(random, 2 * instance.capacities.len());
                let to = (from + below(random, 2 * reach + 1)).saturating_sub(reach);
                self.shift(instance, next, from, to.min(next.list.len() - 1));
                return true;
            } else if !waits(&self.path, index) {
                continue;
            }
            let last =
                (0..index).rev().take_while(|&at| waits(&self.path, at)).last().unwrap_or(index);
            let first =
                (index..self.path.len()).find(|&at| !waits(&self.path, at)).unwrap_or(index + 1);
            let reach = 1 + below(random, first - last);
            let span = 1 + below(random, reach);
            let (later, earlier) = match (self.late.len() == 1, random.next() & 1 == 0) {
                (true, true) => (first - span, first),
                (true, false) => (last, last + span),
                (false, _) => (index, first.min(index + span)),
            };
            let Some((later, earlier)) =
                position(self.path[later]).zip(position(self.path[earlier]))
            else {
                continue;
            };
            match below(random, if self.late.len() == 1 { 2 } else { 3 }) {
                0 => self.shift(instance, next, later, earlier),
                1 => self.shift(instance, next, earlier, later),
                _ => {
                    self.shift(instance, next, later, earlier);
                    let moved = next.list.iter().position(|&node| node == current.list[earlier]);
                    self.shift(instance, next, moved.unwrap_or(later), later);
                }
            }
            return true;
        }
        false
    }

    /// Moves the node at one position past that at another, with the nodes between them that it
    /// depends on; on machines, also with those that they in turn must stay behind.
    fn shift(&mut self, instance: &Instance, next: &mut Schedule, from: usize, to: usize) {
        let is_forward = from < to;
        let neighbours = if is_forward { &instance.successors } else { &instance.predecessors };
        let stretch = &mut next.list[from.min(to)..=from.max(to)];
        if !is_forward {
            stretch.reverse();
        }
        self.shifts += 1;
        let ([nodes, resources], shift, mut kept) = (&mut self.marks, self.shifts, 0);
        for position in 0..stretch.len() {
            let node = stretch[position];
            let usages = &instance.usages[next.modes[node as usize] as usize];
            if position == 0
                || nodes[node as usize] == shift
                || usages.iter().any(|it| resources[it.resource as usize] == shift)
            {
                self.taken.push(node);
                neighbours[node as usize].iter().for_each(|&other| nodes[other as usize] = shift);
                if position > 0 && !instance.has_capacities {
                    usages.iter().for_each(|it| resources[it.resource as usize] = shift);
                }
            } else {
                stretch[kept] = node;
                kept += 1;
            }
        }
        stretch[kept..].copy_from_slice(&self.taken);
        self.taken.clear();
        if !is_forward {
            stretch.reverse();
        }
    }
}

/// Gives a node another mode, half of the times that it has one.
fn change_mode(instance: &Instance, node: u32, next: &mut Schedule, random: &mut Random) -> bool {
    let (activity, mode) = (&instance.nodes[node as usize], &mut next.modes[node as usize]);
    let changes = activity.choices > 1 && random.next() & 1 == 0;
    if changes {
        let other = *mode as usize - activity.modes.start + 1 + below(random, activity.choices - 1);
        *mode = (activity.modes.start + other % activity.choices) as u32;
    }
    changes
}
