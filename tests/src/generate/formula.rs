//! Propositional formulas, among a few rules.

use super::{Dice, Plain};
use crate::model::{Connective, Effect, Formula, Program};

pub(super) fn program(header: &mut Dice, tapes: Vec<Dice>) -> Program {
    let plain = Plain::new(header.integer(2..=5) as usize);
    let mut program = plain.preamble(header, 0..=1);
    for dice in &mut { tapes } {
        let statement = if dice.chance(20) {
            plain.rule(dice)
        } else {
            let depth = dice.integer(1..=4);
            Effect::Formula(formula(dice, &plain, depth)).when(Vec::new())
        };
        program.statements.push(statement);
    }
    program
}

fn formula(dice: &mut Dice, plain: &Plain, depth: i64) -> Formula {
    use Connective::{And, Equivalent, Implies, Or};
    let weights: &[usize] = if depth == 0 { &[20, 1] } else { &[3, 0, 2, 14] };
    match dice.weighted(weights) {
        0 => Formula::Atom(plain.atom(dice)),
        1 => Formula::Truth(dice.chance(50)),
        2 => Formula::Not(Box::new(formula(dice, plain, depth - 1))),
        _ => {
            let connective = dice.pick(&[And, Or, Or, Or, Implies, Implies, Implies, Equivalent]);
            Formula::Binary(connective, Box::new([(); 2].map(|()| formula(dice, plain, depth - 1))))
        }
    }
}
