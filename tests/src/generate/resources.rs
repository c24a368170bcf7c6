//! Machines, shared capacities and values that differ, written in many ways among any other rules.
//!
//! The steps are the tasks, and `at` gives their starts. A structure may have flaws, which make it
//! almost but not quite the global constraint that it looks like.

mod global;
mod rules;

use super::Dice;
use super::hybrid::{Arithmetic, Extra, Hybrid};
use crate::model::{
    Literal, Name, Program, Sign, Statement, Term, atom, choice, number, positive, variable,
};

/// One case of a task.
#[derive(Clone)]
struct Mode {
    /// When the task is present in this mode. A variable duration `TL` is fixed here too.
    condition: Vec<Literal>,
    duration: Term,
    demand: i64,
}

struct Tasks<'a> {
    hybrid: &'a Hybrid,
    /// The modes of each task. Mostly, no two of them hold together.
    modes: Vec<Vec<Mode>>,
}

pub(super) fn program(header: &mut Dice, mut tapes: Vec<Dice>, globals: bool) -> Program {
    let (extra, steps, width) = header.pick(&[
        (Extra::None, 3, 3),
        (Extra::None, 3, 4),
        (Extra::None, 3, 5),
        (Extra::None, 4, 3),
        (Extra::Load, 3, 3),
    ]);
    let arithmetic = header.pick(&[Arithmetic::Difference, Arithmetic::Linear]);
    let mut hybrid = Hybrid::sized(header, arithmetic, extra, steps, width);
    (hybrid.costs, hybrid.restoring, hybrid.extremes) =
        (header.chance(50), header.chance(15), globals);
    let tasks =
        Tasks { hybrid: &hybrid, modes: (0..steps).map(|_| modes(header, &hybrid)).collect() };
    let others = tapes.split_off(if tapes.len() > 1 && header.chance(40) { 2 } else { 1 });
    let mut program = hybrid.program(header, others);
    program.statements.push(choice(["x", "y"].map(|name| atom(name, []))).when(Vec::new()));
    for dice in &mut tapes {
        let guard = Vec::from_iter(dice.chance(20).then(|| switch(dice)));
        let statements =
            if globals && dice.chance(85) { vec![tasks.global(dice)] } else { tasks.rules(dice) };
        let guarded = |it: Statement| it.effect.when([it.body, guard.clone()].concat());
        program.statements.extend(statements.into_iter().map(guarded));
    }
    program
}

/// A literal over the two atoms that are always free.
fn switch(dice: &mut Dice) -> Literal {
    Literal::Atom(dice.pick(&[Sign::Positive, Sign::Not]), atom(dice.pick(&["x", "y"]), []))
}

fn modes(dice: &mut Dice, hybrid: &Hybrid) -> Vec<Mode> {
    let mode = |dice: &mut Dice, condition| Mode {
        condition,
        duration: number(dice.pick(&[1, 2, 1, 2, 3, 1, 2, 0])),
        demand: dice.pick(&[1, 1, 2, 2, 1, 3, 0]),
    };
    let x = |sign| vec![Literal::Atom(sign, atom("x", []))];
    match dice.weighted(&[10, 3, 1, 3, 1, if hybrid.extra == Extra::Load { 8 } else { 0 }]) {
        0 => vec![mode(dice, Vec::new())],
        1 => {
            let condition = vec![switch(dice)];
            vec![mode(dice, condition)]
        }
        2 => {
            let condition = vec![hybrid.plain.simple(dice)];
            vec![mode(dice, condition)]
        }
        3 => vec![mode(dice, x(Sign::Positive)), mode(dice, x(Sign::Not))],
        4 => vec![mode(dice, x(Sign::Positive)), mode(dice, vec![positive("y", [])])],
        _ => {
            let duration = variable("TL") + dice.number(-1..=1);
            vec![Mode { duration, ..mode(dice, vec![positive("load", [variable("TL")])]) }]
        }
    }
}

impl Mode {
    /// The condition, and the literal that gives the task's start to a variable.
    fn starting(&self, task: usize, start: Name) -> Vec<Literal> {
        [vec![at(task, start)], self.condition.clone()].concat()
    }
}

impl Tasks<'_> {
    /// Each mode with its task.
    fn all(&self) -> impl Iterator<Item = (usize, &Mode)> {
        self.modes
            .iter()
            .enumerate()
            .flat_map(|(task, modes)| modes.iter().map(move |it| (task, it)))
    }

    /// A capacity, with the literals that fix it.
    fn capacity(&self, dice: &mut Dice) -> (Term, Vec<Literal>) {
        if self.hybrid.extra == Extra::Load && dice.chance(40) {
            return (variable("TC") + dice.number(0..=2), vec![positive("load", [variable("TC")])]);
        }
        (number(dice.pick(&[2, 3, 2, 3, 4, 1])), Vec::new())
    }
}

fn at(task: usize, start: Name) -> Literal {
    positive("at", [number(task as i64), variable(start)])
}
