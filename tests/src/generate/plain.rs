//! Variable-free programs.

use super::Dice;
use crate::model::{
    Aggregate, Atom, CostStyle, Effect, Element, Function, Head, Literal, Name, Program, Relation,
    Sign, Statement, Term, atom, choice, constant, denial, number, rule,
};

const NAMES: [Name; 14] = ["a", "b", "c", "d", "e", "f", "i", "j", "k", "l", "m", "n", "o", "p"];

/// Makes rules over some atoms without arguments.
pub(super) struct Plain {
    pub(super) names: Vec<Name>,
}

pub(super) fn function(dice: &mut Dice) -> Function {
    use Function::{Braces, Count, Max, Min, Sum, SumPlus};
    dice.pick(&[Braces, Count, Sum, Sum, Sum, SumPlus, Min, Max])
}

/// An aggregate with a guard on one side or on both.
pub(super) fn guarded(
    dice: &mut Dice,
    function: Function,
    elements: Vec<Element>,
    mut bound: impl FnMut(&mut Dice) -> Term,
) -> Aggregate {
    let sides = dice.weighted(&[5, 2, 2]);
    let right = (sides != 1).then(|| (dice.relation(), bound(dice)));
    let left = (sides != 0).then(|| (bound(dice), dice.relation()));
    Aggregate { function, elements, left, right }
}

pub(super) fn cost(dice: &mut Dice, weight: Term, rest: Vec<Term>) -> Effect {
    let style = dice.pick(&[CostStyle::Weak, CostStyle::Minimize, CostStyle::Maximize]);
    let priority = number(dice.pick(&[0, 0, 0, 1, 1, 3, -1]));
    Effect::Cost(style, [vec![weight, priority], rest].concat())
}

impl Plain {
    pub(super) fn new(atoms: usize) -> Self {
        Self { names: NAMES[..atoms].to_vec() }
    }

    pub(super) fn ground(header: &mut Dice, tapes: Vec<Dice>, costs: bool) -> Program {
        let mut plain = Self::new(header.integer(2..=6) as usize);
        let mut program = plain.preamble(header, if costs { 2..=5 } else { 0..=3 });
        if header.chance(15) {
            plain.names.push("-a");
        }
        for dice in &mut { tapes } {
            program.statements.push(match dice.weighted(&[16, 2, if costs { 14 } else { 0 }]) {
                0 => plain.rule(dice),
                1 => plain.directive(dice),
                _ => plain.cost(dice),
            });
        }
        if header.chance(8) {
            let value = header.pick(&["false", "true", "free"]);
            let external = Literal::Atom(header.sign(), atom("x", []));
            program.statements.push(Effect::External(atom("x", []), value).when(Vec::new()));
            program.statements.push(rule(plain.atom(header), vec![external]));
        }
        program
    }

    pub(super) fn loops(header: &mut Dice, tapes: Vec<Dice>) -> Program {
        let plain = Self::new(header.integer(3..=9) as usize);
        let mut program = plain.preamble(header, 0..=2);
        let mostly_positive = |dice: &mut Dice| {
            Literal::Atom(
                if dice.chance(15) { Sign::Not } else { Sign::Positive },
                plain.atom(dice),
            )
        };
        for dice in &mut { tapes } {
            let head = match dice.weighted(&[10, 7, 2]) {
                0 => plain.atom(dice).into(),
                1 => Head::Disjunction(dice.several(2..=3, |dice| plain.positive(dice))),
                _ => choice([plain.atom(dice)]),
            };
            let least = i64::from(!matches!(&head, Head::Disjunction(it) if it.len() > 1));
            let body = match dice.weighted(&[12, 3, 2]) {
                0 => dice.several(least..=2, mostly_positive),
                1 => vec![weighted(dice, Relation::AtLeast, mostly_positive)],
                _ => vec![Literal::Aggregate(Sign::Positive, plain.aggregate(dice, false))],
            };
            program.statements.push(head.when(body));
        }
        program
    }

    pub(super) fn search(header: &mut Dice, tapes: Vec<Dice>) -> Program {
        let free = 4 + (tapes.len() / 6).min(7);
        let (plain, costs) = (Self::new(free + 3), header.chance(40));
        let mut program = plain.preamble(header, free as i64..=free as i64);
        let literal = |dice: &mut Dice| {
            Literal::Atom(dice.pick(&[Sign::Positive, Sign::Not]), plain.atom(dice))
        };
        for dice in &mut { tapes } {
            let statement = match dice.weighted(&[10, 2, 4, if costs { 6 } else { 0 }]) {
                0 => denial(dice.several(3..=3, literal)),
                1 => {
                    let relation = dice.relation();
                    denial(vec![literal(dice), weighted(dice, relation, literal)])
                }
                2 => rule(atom(dice.pick(&plain.names[free..]), []), dice.several(1..=2, literal)),
                _ => plain.cost(dice),
            };
            program.statements.push(statement);
        }
        program
    }

    /// A choice of the first few atoms, what to show and project on, and an assumption.
    pub(super) fn preamble(&self, dice: &mut Dice, free: std::ops::RangeInclusive<i64>) -> Program {
        let mut program = Program::default();
        let free = &self.names[..self.names.len().min(dice.integer(free) as usize)];
        if !free.is_empty() {
            program.statements.push(choice(free.iter().map(|it| atom(it, []))).when(Vec::new()));
        }
        let signature = |dice: &mut Dice| (dice.pick(&self.names), 0);
        program.shown = dice.chance(20).then(|| dice.several(0..=3, signature));
        if dice.chance(15) {
            program.projected = dice.several(1..=3, signature);
        }
        program.assumption = dice.several(1..=2, |dice| self.simple(dice));
        program
    }

    pub(super) fn atom(&self, dice: &mut Dice) -> Atom {
        atom(dice.pick(&self.names), [])
    }

    pub(super) fn positive(&self, dice: &mut Dice) -> Literal {
        Literal::Atom(Sign::Positive, self.atom(dice))
    }

    pub(super) fn simple(&self, dice: &mut Dice) -> Literal {
        Literal::Atom(dice.sign(), self.atom(dice))
    }

    fn conditional(&self, dice: &mut Dice, literal: Literal) -> Literal {
        Literal::Conditional(Box::new(literal), dice.several(1..=2, |dice| self.simple(dice)))
    }

    pub(super) fn literal(&self, dice: &mut Dice) -> Literal {
        match dice.weighted(&[12, 4, 1]) {
            0 => self.simple(dice),
            1 => Literal::Aggregate(dice.sign(), self.aggregate(dice, false)),
            _ => {
                let literal = self.simple(dice);
                self.conditional(dice, literal)
            }
        }
    }

    fn aggregate(&self, dice: &mut Dice, head: bool) -> Aggregate {
        let function = function(dice);
        let elements = dice.several(1..=4, |dice| {
            let mut literals = vec![if head { self.positive(dice) } else { self.simple(dice) }];
            literals.extend(dice.chance(25).then(|| self.simple(dice)));
            let mut tuple = vec![number(dice.pick(&[1, 1, 2, 2, 3, 0, -1, -2]))];
            tuple.extend(dice.chance(60).then(|| constant(dice.pick(&["u", "v", "w"]))));
            Element { tuple, literals }
        });
        guarded(dice, function, elements, |dice| number(dice.pick(&[1, 1, 2, 2, 0, 3, 4, -1])))
    }

    pub(super) fn head(&self, dice: &mut Dice) -> Head {
        match dice.weighted(&[10, 2, 3, 3, 2]) {
            0 => self.atom(dice).into(),
            1 => Head::Disjunction(Vec::new()),
            2 => choice(dice.several(1..=2, |dice| self.atom(dice))),
            3 => Head::Disjunction(dice.several(2..=3, |dice| match dice.weighted(&[8, 1, 2]) {
                0 => self.positive(dice),
                1 => self.simple(dice),
                _ => {
                    let literal = self.positive(dice);
                    self.conditional(dice, literal)
                }
            })),
            _ => Head::Aggregate(self.aggregate(dice, true)),
        }
    }

    pub(super) fn rule(&self, dice: &mut Dice) -> Statement {
        let head = self.head(dice);
        let least = i64::from(!matches!(&head, Head::Disjunction(it) if it.len() > 1));
        head.when(dice.several(least..=2, |dice| self.literal(dice)))
    }

    pub(super) fn cost(&self, dice: &mut Dice) -> Statement {
        let (weight, tag) = (dice.number(-2..=5), constant(dice.pick(&NAMES[..5])));
        cost(dice, weight, vec![tag]).when(dice.several(1..=2, |dice| self.simple(dice)))
    }

    fn directive(&self, dice: &mut Dice) -> Statement {
        let effect = match dice.weighted(&[1, 3, 2]) {
            0 => Effect::Show(Term::Function("seen", vec![dice.number(0..=1)])),
            1 => Effect::Edge(dice.number(0..=1), dice.number(0..=2)),
            _ => {
                let modifier = dice.pick(&["sign", "level", "true", "false", "init", "factor"]);
                Effect::Heuristic(self.atom(dice), dice.integer(-1..=3), modifier)
            }
        };
        effect.when(dice.several(1..=2, |dice| self.simple(dice)))
    }
}

/// A sum of distinct positive weights.
fn weighted(
    dice: &mut Dice,
    relation: Relation,
    literal: impl Fn(&mut Dice) -> Literal,
) -> Literal {
    let elements = (0..dice.integer(2..=6)).map(|index| Element {
        tuple: vec![dice.number(1..=3), number(index)],
        literals: vec![literal(dice)],
    });
    let (elements, right) = (elements.collect(), Some((relation, dice.number(2..=6))));
    let sum = Aggregate { function: Function::Sum, elements, left: None, right };
    Literal::Aggregate(Sign::Positive, sum)
}
