//! Shops whose windows are about as wide as their work needs. Each tape is one task.

use super::Dice;
use crate::problem::shop::{Mode, Objective, Shop, Styles, Task};

/// How many tasks may have a second mode.
const CHOICES: usize = 4;

pub(super) fn problem(header: &mut Dice, mut tapes: Vec<Dice>) -> Shop {
    use Objective::{Earliness, Excused, Late, Makespan, Starts, Tardiness};
    let styles = Styles::draw(|bound| header.below(bound));
    let objective = [Objective::None, Makespan, Starts, Earliness, Tardiness, Late, Excused];
    let objective = objective[header.weighted(&[1, 4, 2, 2, 2, 1, 1])];
    let (machines, shared) =
        header.pick(&[(1, false), (1, false), (2, false), (0, true), (0, true), (2, true)]);
    let capacity = header.integer(2..=5);
    // Tasks of length 1 on a machine are values that differ.
    let longest = header.pick(&[4, 4, 3, 5, 1]);
    let priced = !matches!(objective, Objective::None | Excused) && header.chance(60);
    let (choosing, ordering, spoiling) =
        (header.pick(&[0, 30, 60]), header.pick(&[0, 25]), header.pick(&[0, 0, 30]));

    let mode = |dice: &mut Dice| Mode {
        duration: dice.integer(1..=longest),
        machine: (machines > 0 && !dice.chance(8)).then(|| dice.below(machines)),
        demand: if shared { dice.integer(0..=capacity.min(3)).max(dice.integer(0..=1)) } else { 0 },
        price: if priced { dice.integer(0..=2) } else { 0 },
    };
    let mut modes: Vec<_> = tapes.iter_mut().map(|dice| vec![mode(dice)]).collect();
    let chosen = modes
        .iter_mut()
        .zip(&mut tapes)
        .filter_map(|(modes, dice)| dice.chance(choosing).then_some((modes, dice)));
    for (modes, dice) in chosen.take(CHOICES) {
        let absent =
            Mode { price: if priced { dice.integer(0..=9) } else { 0 }, ..Mode::default() };
        modes.push(if dice.chance(40) { absent } else { mode(dice) });
    }

    let work = |load: &dyn Fn(&Mode) -> i64| {
        modes.iter().map(|it| it[0].duration * load(&it[0])).sum::<i64>()
    };
    let busiest = (0..machines).map(|it| work(&|mode| i64::from(mode.machine == Some(it))));
    let needed = busiest.fold(work(&|mode| mode.demand) / capacity + 1, i64::max);
    let horizon =
        needed.max(longest) + header.pick(&[0, 0, 1, 1, 2, 3, -1]) + 2 * i64::from(ordering > 0);
    let task = |(index, (modes, dice)): (usize, (Vec<Mode>, &mut Dice))| {
        let room = (horizon - modes[0].duration).max(0);
        let release = if dice.chance(40) { dice.integer(0..=room * 2 / 3) } else { 0 };
        let cut = if dice.chance(40) { dice.integer(0..=(room - release) * 2 / 3) } else { 0 };
        let earlier =
            |dice: &mut Dice, odds| (index > 0 && dice.chance(odds)).then(|| dice.below(index));
        Task {
            modes,
            release,
            deadline: horizon - cut,
            due: dice.integer(release..=horizon - cut),
            weight: dice.integer(1..=3),
            after: earlier(dice, ordering),
            exception: earlier(dice, spoiling).map(|it| (it, dice.pick(&[None, Some(1)]))),
        }
    };
    let tasks = modes.into_iter().zip(&mut tapes).enumerate().map(task).collect();
    Shop { tasks, capacity, objective, styles }
}
