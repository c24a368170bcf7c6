//! Programs in which a choice decides the difference from each step to the next, among any other
//! rules. The choices may leave a case open, or overlap.

use super::Dice;
use super::constraints::Body;
use super::hybrid::{Arithmetic, Extra, Hybrid};
use crate::model::{
    Head, Literal, Operator, Program, Ratio, Relation, Sign, Statement, Term, Value, atom, choice,
    compare, denial, number, positive, variable,
};

pub(super) fn program(header: &mut Dice, mut tapes: Vec<Dice>) -> Program {
    let (arithmetic, steps, width) = header.pick(&[
        (Arithmetic::Difference, 3, 4),
        (Arithmetic::Difference, 3, 5),
        (Arithmetic::Difference, 4, 3),
        (Arithmetic::Linear, 3, 4),
        (Arithmetic::Rational, 3, 1),
    ]);
    let mut hybrid = Hybrid::sized(header, arithmetic, Extra::None, steps, width);
    hybrid.costs = header.chance(50);
    let mut own = tapes.remove(0);
    let mut program = hybrid.program(header, tapes);
    (1..steps).for_each(|step| program.statements.extend(cases(&mut own, &hybrid, step)));
    if hybrid.costs {
        let last = super::plain::cost(header, variable("T"), vec![number(-1)]);
        program
            .statements
            .push(last.when(vec![positive("at", [number(steps - 1), variable("T")])]));
    }
    program
}

/// The choice before a step, and a denial for each of its cases.
fn cases(dice: &mut Dice, hybrid: &Hybrid, step: i64) -> Vec<Statement> {
    let [first, second] = ["go", "run"].map(|name| atom(name, [number(step)]));
    let [go, run] = [&first, &second].map(|it| Literal::Atom(Sign::Positive, it.clone()));
    let stay = Literal::Atom(Sign::Not, first.clone());
    let (head, conditions) = match dice.weighted(&[5, 3, 1, 1]) {
        0 => (choice([first]), vec![go, stay]),
        1 => (Head::Disjunction(vec![go.clone(), run.clone()]), vec![go, run]),
        2 => (choice([first, second]), vec![go, run]),
        _ => (choice([first]), vec![go, stay, hybrid.plain.simple(dice)]),
    };
    let mut statements = vec![head.when(Vec::new())];
    for condition in conditions {
        let units = Ratio::new(dice.pick(&[1, 0, 2, 1, -1]), if hybrid.is_dense() { 4 } else { 1 });
        let mut next = variable("T") + Term::Constant(Value::Number(units));
        if hybrid.arithmetic == Arithmetic::Linear && dice.chance(40) {
            next = next.apply(Operator::Quotient, number(2));
        }
        let relation = dice.pick(&[
            Relation::Less,
            Relation::Less,
            Relation::Unequal,
            Relation::AtMost,
            Relation::Greater,
        ]);
        let mut body = Body::new(hybrid);
        body.literals = vec![
            condition,
            positive("at", [number(step - 1), variable("T")]),
            positive("at", [number(step), variable("TN")]),
            compare(variable("TN"), relation, next),
        ];
        if dice.chance(8) {
            body.constraint(dice);
        }
        statements.push(denial(body.literals));
    }
    statements
}
