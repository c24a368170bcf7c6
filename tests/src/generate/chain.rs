//! Chains of numeric steps. Each tape is one step.

use super::Dice;
use crate::problem::chain::{Action, Chain, FAR};

/// A step has only one action once there are this many selections.
const SELECTIONS: usize = 150;

pub(super) fn problem(header: &mut Dice, tapes: Vec<Dice>) -> Chain {
    let (dense, priced, length) = (header.chance(30), header.chance(35), tapes.len() as i64);
    // Time only grows and may wait, a counter changes exactly, and a level does anything.
    let shapes = header.pick(&[[1, 0, 0, 0], [0, 1, 0, 0], [2, 4, 3, 1]]);
    let (least, mut selections) = (if shapes[1] == 0 { 0 } else { -3 }, 1);
    let action = |dice: &mut Dice| {
        let change = dice.integer(least..=7);
        let change = match dice.weighted(&shapes) {
            0 => (change, FAR),
            1 => (change, change),
            2 => (change, change + dice.integer(1..=3)),
            _ => (-FAR, change),
        };
        let threshold = dice.integer(0..=2 * length);
        let needs = [(-FAR, FAR), (threshold, FAR), (-FAR, threshold)][dice.weighted(&[12, 1, 1])];
        let price = if priced { dice.integer(-1..=4) } else { 0 };
        Action { needs, resets: dice.chance(4), change, price }
    };
    let mut steps = Vec::new();
    for dice in &mut { tapes } {
        let count = if selections < SELECTIONS { 1 + dice.weighted(&[1, 6, 3]) } else { 1 };
        selections *= count;
        steps.push(Vec::from_iter((0..count).map(|_| action(dice))));
    }
    let sort = match header.weighted(&[2, 2, 2, usize::from(!dense)]) {
        0 => (0, 1000),
        1 => (-2 * header.integer(0..=2), 2 * header.integer(length..=3 * length)),
        2 => (-FAR, FAR),
        _ => (0, FAR),
    };
    let goal = header.integer(length..=4 * length);
    let last =
        header.pick(&[(-500, 500), (-500, goal), (goal, 500), (goal, goal), (goal, goal + 2)]);
    let pick = |dice: &mut Dice| {
        let step = dice.below(steps.len());
        (step, dice.below(steps[step].len()))
    };
    Chain {
        exclusions: header.several(0..=2, |dice| [pick(dice), pick(dice)]),
        first: header.pick(&[(0, 0), (0, 0), (1, 4), (0, FAR)]),
        weight: header.pick(&[1, 1, -1, -1, 2, 0]),
        styles: [header.below(3), header.below(4)],
        steps,
        last,
        sort,
        dense,
    }
}
