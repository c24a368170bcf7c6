//! First schedules, from dispatch rules.
//!
//! The *tail* of a node is the longest path from it to a cost or a due date. For a makespan that is
//! the rule "most work remaining", and for lateness it is "earliest due date".

use super::LARGEST;
use super::decode::{Decoder, Schedule};
use super::instance::{Instance, Node};
use crate::parameters::MOST_READY;

pub(super) fn best(instance: &Instance, decoder: &mut Decoder) -> Schedule {
    let tails = tails(instance);
    let shortest = |node: &Node| {
        let free = node.modes.start..node.modes.start + node.choices.max(1);
        free.min_by_key(|&mode| instance.modes[mode].duration).unwrap_or(node.modes.start) as u32
    };
    let modes = instance.nodes.iter().map(shortest).collect();
    let mut by_tail = Schedule { list: instance.listed.clone(), modes, ..Schedule::default() };
    decoder.order_by(instance, &mut by_tail.list, |node| -tails[node as usize], false);
    let mut by_time = by_tail.clone();
    without_delay(instance, decoder, &tails, &mut by_time);
    let [by_tail, by_time] = [by_tail, by_time].map(|mut schedule| {
        decoder.decode(instance, &mut schedule);
        decoder.sort_by_start(instance, &mut schedule);
        schedule
    });
    if (by_tail.violation, by_tail.cost) < (by_time.violation, by_time.cost) {
        by_tail
    } else {
        by_time
    }
}

fn tails(instance: &Instance) -> Vec<i64> {
    let mut tails = vec![-2 * LARGEST; instance.nodes.len()];
    for due in &instance.due_dates {
        tails[due.node as usize] = tails[due.node as usize].max(-due.time);
    }
    instance.costs.iter().filter(|cost| cost.1 > 0.0).for_each(|cost| tails[cost.0 as usize] = 0);
    for node in instance.listed.iter().chain(&instance.sinks).rev().map(|&node| node as usize) {
        let through = |mode: usize| {
            instance.lags[mode].iter().map(|&(next, lag)| tails[next as usize] + lag).max()
        };
        let least = instance.nodes[node].modes.clone().filter_map(through).min();
        tails[node] = least.map_or(tails[node], |least| least.max(tails[node]));
    }
    tails
}

/// Always starts the activity that can start first, in the mode in which it is complete first.
fn without_delay(
    instance: &Instance,
    decoder: &mut Decoder,
    tails: &[i64],
    schedule: &mut Schedule,
) {
    let mut waiting = vec![usize::MAX; instance.nodes.len()];
    schedule
        .list
        .iter()
        .for_each(|&node| waiting[node as usize] = instance.predecessors[node as usize].len());
    let mut ready: Vec<_> =
        schedule.list.drain(..).filter(|&node| waiting[node as usize] == 0).collect();
    ready.sort_by_key(|&node| tails[node as usize]);
    decoder.reset(instance, schedule);
    loop {
        let offers =
            ready.iter().enumerate().rev().take(MOST_READY).filter_map(|(position, &node)| {
                let (activity, given) =
                    (&instance.nodes[node as usize], schedule.modes[node as usize] as usize);
                let modes =
                    if activity.choices > 1 { activity.modes.clone() } else { given..given + 1 };
                let starts =
                    modes.map(|mode| (decoder.earliest(instance, schedule, node, mode), mode));
                let ((start, cause), mode) = starts
                    .min_by_key(|&((start, _), mode)| start + instance.modes[mode].duration)?;
                Some((start, cause, mode, position))
            });
        let Some((start, cause, mode, position)) = offers.min_by_key(|offer| offer.0) else {
            return;
        };
        let node = ready.remove(position);
        schedule.list.push(node);
        schedule.modes[node as usize] = mode as u32;
        decoder.place(instance, schedule, node, mode, start, cause);
        for &next in &instance.successors[node as usize] {
            waiting[next as usize] -= 1;
            if waiting[next as usize] == 0 {
                ready.insert(
                    ready.partition_point(|&other| tails[other as usize] < tails[next as usize]),
                    next,
                );
            }
        }
    }
}
