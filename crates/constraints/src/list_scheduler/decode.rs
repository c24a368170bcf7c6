//! From a list of activities to their times, by serial schedule generation (Kolisch, 1996).
//!
//! Each activity in turn starts as early as it can. If all resources are machines it goes behind
//! the last one on each, so the list fixes their orders; otherwise it may fill an earlier gap.

use super::LARGEST;
use super::instance::{Instance, Node, Usage};
use super::profile::Profile;
use crate::parameters::VIOLATION_PRICE;

pub(super) const NO_NODE: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Schedule {
    /// The listed nodes, in an order that keeps their precedences.
    pub(super) list: Vec<u32>,
    pub(super) modes: Vec<u32>,
    pub(super) starts: Vec<i64>,
    /// For each node, the one that it had to wait for, and whether that was for a machine.
    pub(super) causes: Vec<(u32, bool)>,
    /// The time by which the deadlines and windows are missed in all.
    pub(super) violation: i64,
    pub(super) cost: f64,
}

impl Clone for Schedule {
    fn clone(&self) -> Self {
        let mut copy = Self::default();
        copy.clone_from(self);
        copy
    }

    fn clone_from(&mut self, source: &Self) {
        self.list.clone_from(&source.list);
        self.modes.clone_from(&source.modes);
        self.starts.clone_from(&source.starts);
        self.causes.clone_from(&source.causes);
        (self.violation, self.cost) = (source.violation, source.cost);
    }
}

pub(super) struct Decoder {
    releases: Vec<i64>,
    /// For each machine, when it is free again, and its last activity.
    machines: Vec<(i64, u32)>,
    profile: Profile,
    postponed: Vec<u32>,
    is_placed: Vec<bool>,
    /// Whether no listed node can start before one that precedes it.
    is_chronological: bool,
    /// Whether precedences and machines are all that there is to respect.
    is_plain: bool,
    pub(super) effort: u64,
}

impl Decoder {
    pub(super) fn new(instance: &Instance) -> Self {
        let mut is_listed = vec![false; instance.nodes.len()];
        instance.listed.iter().for_each(|&node| is_listed[node as usize] = true);
        let is_plain = |node: &Node| node.calendar.is_none() && node.given_up_after > LARGEST;
        Self {
            releases: instance.nodes.iter().map(|node| node.release).collect(),
            machines: Vec::new(),
            profile: Profile::default(),
            postponed: Vec::new(),
            is_chronological: instance
                .lags
                .pairs()
                .all(|(_, (to, lag))| lag >= 0 || !is_listed[to as usize]),
            is_plain: !instance.has_capacities
                && instance.setups.is_empty()
                && instance.nodes.iter().all(is_plain),
            is_placed: is_listed,
            effort: 0,
        }
    }

    /// Empties the resources, and puts every node at its release.
    pub(super) fn reset(&mut self, instance: &Instance, schedule: &mut Schedule) {
        schedule.starts.clone_from(&self.releases);
        schedule.causes.clear();
        schedule.causes.resize(self.releases.len(), (NO_NODE, false));
        self.machines.clear();
        self.machines.resize(instance.capacities.len(), (-4 * LARGEST, NO_NODE));
        self.profile.reset(&instance.capacities);
    }

    pub(super) fn decode(&mut self, instance: &Instance, schedule: &mut Schedule) {
        self.reset(instance, schedule);
        for position in 0..schedule.list.len() {
            let node = schedule.list[position];
            let mode = schedule.modes[node as usize] as usize;
            let (start, cause) = self.earliest(instance, schedule, node, mode);
            // What is late anyway makes room for the rest.
            if !self.is_plain && start > instance.nodes[node as usize].given_up_after {
                self.postponed.push(node);
            } else {
                self.place(instance, schedule, node, mode, start, cause);
            }
        }
        let mut postponed = std::mem::take(&mut self.postponed);
        let mut relief = 0;
        for &node in postponed.iter().chain(&instance.sinks) {
            let mode = schedule.modes[node as usize] as usize;
            let (start, cause) = self.earliest(instance, schedule, node, mode);
            self.place(instance, schedule, node, mode, start, cause);
            relief += instance.modes[mode].duration;
        }
        postponed.clear();
        self.postponed = postponed;
        price(instance, schedule);
        // Of two schedules with the same late activities, prefer the one that leaves more room.
        if relief > 0 {
            schedule.cost -= relief as f64
                / (5.0 * instance.longest_duration as f64 * instance.listed.len() as f64);
        }
        self.effort +=
            10 + (instance.nodes.len() as u64 + std::mem::take(&mut self.profile.visited)) / 2;
    }

    /// When a node can start in a mode, and the last activity on a machine if that is the cause.
    #[inline(always)]
    pub(super) fn earliest(
        &mut self,
        instance: &Instance,
        schedule: &Schedule,
        node: u32,
        mode: usize,
    ) -> (i64, u32) {
        let (mut start, mut cause, usages) =
            (schedule.starts[node as usize], NO_NODE, &instance.usages[mode]);
        if instance.has_capacities {
            return (self.first_fit(instance, node, usages, start), NO_NODE);
        }
        for usage in usages {
            let (mut free, last) = self.machines[usage.resource as usize];
            if !self.is_plain
                && let Some(setup) = instance.setups.get(&[last, node])
            {
                free = free.max(schedule.starts[last as usize] + setup + usage.offset);
            }
            if free - usage.offset > start {
                (start, cause) = (free - usage.offset, last);
            }
        }
        if !self.is_plain
            && let Some(calendar) = &instance.nodes[node as usize].calendar
        {
            start = calendar.next_open(start);
        }
        (start, cause)
    }

    fn first_fit(
        &mut self,
        instance: &Instance,
        node: u32,
        usages: &[Usage],
        mut start: i64,
    ) -> i64 {
        let calendar = instance.nodes[node as usize].calendar.as_deref();
        // A calendar that is never open must not hold the search up.
        for _ in 0..=2 * instance.listed.len() {
            start = calendar.map_or(start, |calendar| calendar.next_open(start));
            let (before, mut groups) = (start, 0);
            for group in usages.chunk_by(is_simultaneous) {
                (start, groups) = (self.profile.first_fit(group, start), groups + 1);
            }
            if start == before || groups == 1 && calendar.is_none() {
                break;
            }
        }
        start
    }

    #[inline(always)]
    pub(super) fn place(
        &mut self,
        instance: &Instance,
        schedule: &mut Schedule,
        node: u32,
        mode: usize,
        start: i64,
        cause: u32,
    ) {
        schedule.starts[node as usize] = start;
        if cause != NO_NODE {
            schedule.causes[node as usize] = (cause, true);
        }
        if instance.has_capacities {
            instance.usages[mode]
                .chunk_by(is_simultaneous)
                .for_each(|group| self.profile.take(group, start));
        } else {
            for usage in &instance.usages[mode] {
                self.machines[usage.resource as usize] =
                    (start + usage.offset + usage.duration, node);
            }
        }
        for &(next, lag) in &instance.lags[mode] {
            if start + lag > schedule.starts[next as usize] {
                (schedule.starts[next as usize], schedule.causes[next as usize]) =
                    (start + lag, (node, false));
            }
        }
    }

    /// Double justification (Valls, Ballestín and Quintanilla, 2005): packs the schedule towards its
    /// end, latest completion first, and decodes the order that this gives.
    pub(super) fn justify(&mut self, instance: &Instance, schedule: &mut Schedule) {
        let Schedule { list, modes, starts, .. } = schedule;
        let duration = |node: u32| instance.modes[modes[node as usize] as usize].duration;
        self.order_by(instance, list, |node| -starts[node as usize] - duration(node), true);
        self.profile.reset(&instance.capacities);
        // Time runs backwards from 0, and a node's value is the distance of its start from there.
        instance.sinks.iter().for_each(|&sink| starts[sink as usize] = -4 * LARGEST);
        for &node in &*list {
            let (mode, length) = (modes[node as usize] as usize, duration(node));
            let lags =
                instance.lags[mode].iter().map(|&(next, lag)| starts[next as usize] + lag - length);
            let mut end = lags.max().unwrap_or(0).max(0);
            for group in instance.usages[mode].chunk_by(is_simultaneous) {
                end = self.profile.first_fit(group, end);
                self.profile.take(group, end);
            }
            starts[node as usize] = end + length;
        }
        self.order_by(instance, list, |node| -starts[node as usize], false);
        self.decode(instance, schedule);
    }

    /// Sorts a list by a key, as far as the precedences allow; with `is_reversed`, their converses.
    pub(super) fn order_by(
        &mut self,
        instance: &Instance,
        list: &mut Vec<u32>,
        key: impl Fn(u32) -> i64,
        is_reversed: bool,
    ) {
        let earlier = if is_reversed { &instance.successors } else { &instance.predecessors };
        if is_reversed {
            list.reverse();
        }
        list.sort_by_key(|&node| key(node));
        self.is_placed.fill(true);
        list.iter().for_each(|&node| self.is_placed[node as usize] = false);
        let mut open: Vec<_> = list.drain(..).rev().collect();
        while let Some(&node) = open.last() {
            let height = open.len();
            if !self.is_placed[node as usize] {
                open.extend(
                    earlier[node as usize].iter().filter(|&&other| !self.is_placed[other as usize]),
                );
            }
            if open.len() == height {
                open.pop();
                list.extend(
                    (!std::mem::replace(&mut self.is_placed[node as usize], true)).then_some(node),
                );
            }
        }
        self.effort += 2 * list.len() as u64;
    }

    /// Brings neighbours in time together in the list, which decodes to the same schedule.
    pub(super) fn sort_by_start(&mut self, instance: &Instance, schedule: &mut Schedule) {
        if self.is_chronological
            && instance.usages.pairs().next().is_some_and(|(_, usage)| usage.offset == 0)
        {
            let Schedule { list, starts, .. } = schedule;
            for position in 1..list.len() {
                let (node, mut place) = (list[position], position);
                while place > 0 && starts[list[place - 1] as usize] > starts[node as usize] {
                    list[place] = list[place - 1];
                    place -= 1;
                }
                list[place] = node;
                self.effort += (position - place) as u64 / 8;
            }
            self.effort += list.len() as u64 / 4;
        }
    }
}

fn is_simultaneous(a: &Usage, b: &Usage) -> bool {
    (a.offset, a.duration) == (b.offset, b.duration)
}

fn price(instance: &Instance, schedule: &mut Schedule) {
    let start = |node: u32| schedule.starts[node as usize];
    let mut cost: f64 =
        instance.costs.iter().map(|&(node, weight)| weight * start(node) as f64).sum();
    if instance.has_mode_costs {
        cost += schedule.modes.iter().map(|&mode| instance.modes[mode as usize].cost).sum::<f64>();
    }
    let missed = instance
        .windows
        .iter()
        .map(|&(from, to, weight)| (start(from) + weight - start(to)).max(0));
    let mut violation = missed.fold(0, i64::saturating_add);
    for due in instance.due_dates.iter().filter(|due| start(due.node) > due.time) {
        if due.met == acsolver_engine::Lit::TRUE {
            violation = violation.saturating_add(start(due.node) - due.time);
        } else {
            cost += due.penalty;
        }
    }
    (schedule.violation, schedule.cost) = (violation, cost + VIOLATION_PRICE * violation as f64);
}
