//! Programs with cr-rules and preferences.

use super::{Dice, Plain};
use crate::model::{
    Effect, Literal, Name, Operator, Program, Relation, Sign, Statement, Term, atom, compare,
    constant, denial, number, positive, rule, variable,
};

const NAMES: [Name; 5] = ["r0", "r1", "r2", "r3", "r4"];

pub(super) fn program(header: &mut Dice, tapes: Vec<Dice>, prefer: bool) -> Program {
    let plain = Plain::new(header.integer(3..=6) as usize);
    let mut program = plain.preamble(header, 0..=1);
    let mut names = rules(header, &plain, &mut program);
    if header.chance(30) {
        names.extend(with_variable(header, &plain, &mut program));
    }
    let wanted = header.several(1..=3, |dice| Literal::Atom(Sign::Not, plain.atom(dice)));
    program.statements.push(denial(wanted));
    let costs = if header.chance(25) { 4 } else { 0 };
    for dice in &mut { tapes } {
        let simple = |dice: &mut Dice| plain.simple(dice);
        let statement = match dice.weighted(&[6, 2, 2, costs, if prefer { 5 } else { 0 }]) {
            0 => rule(plain.atom(dice), dice.several(1..=2, |dice| plain.positive(dice))),
            1 => denial(vec![Literal::Atom(Sign::Not, plain.atom(dice)), simple(dice)]),
            2 => plain.rule(dice),
            3 => plain.cost(dice),
            _ => preference(dice, &plain, &names),
        };
        program.statements.push(statement);
    }
    program
}

/// Adds some cr-rules, and returns their names.
fn rules(dice: &mut Dice, plain: &Plain, program: &mut Program) -> Vec<Term> {
    let names: Vec<_> =
        NAMES[..dice.integer(2..=5) as usize].iter().copied().map(constant).collect();
    for name in &names {
        let effect = Effect::Restore((!dice.chance(10)).then(|| name.clone()), plain.atom(dice));
        program
            .statements
            .push(effect.when(Vec::from_iter(dice.chance(35).then(|| plain.simple(dice)))));
    }
    names
}

/// Adds a cr-rule with two instances, and returns their names.
fn with_variable(dice: &mut Dice, plain: &Plain, program: &mut Program) -> [Term; 2] {
    let name = |term| Term::Function("r", vec![term]);
    let range =
        compare(variable("X"), Relation::Equal, number(1).apply(Operator::Interval, number(2)));
    let effect = Effect::Restore(Some(name(variable("X"))), atom("ab", [variable("X")]));
    program.statements.push(effect.when(vec![range]));
    for instance in 1..=2 {
        program.statements.push(rule(plain.atom(dice), vec![positive("ab", [number(instance)])]));
    }
    [1, 2].map(number).map(name)
}

pub(super) fn preference(dice: &mut Dice, plain: &Plain, names: &[Term]) -> Statement {
    let better = dice.below(names.len());
    let step = if dice.chance(4) { 0 } else { 1 + dice.below(names.len() - 1) };
    let head = atom("prefer", [better, (better + step) % names.len()].map(|it| names[it].clone()));
    rule(head, Vec::from_iter(dice.chance(50).then(|| plain.simple(dice))))
}
