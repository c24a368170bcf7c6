//! Bodies with mixed atoms, constraints and local constraint variables.

use super::Dice;
use super::hybrid::{Arithmetic, Extra, Hybrid};
use super::plain::guarded;
use crate::model::{
    Element, Function, Head, Literal, Name, Operator, Ratio, Relation, SWITCH, Sign, Statement,
    Term, Value, atom, compare, constant, number, positive, variable,
};

/// A term, and whether its type is rational, which makes a division exact.
pub(super) type Typed = (Term, bool);

/// A conjunction under construction.
pub(super) struct Body<'a> {
    pub(super) hybrid: &'a Hybrid,
    pub(super) literals: Vec<Literal>,
    /// The constraint variables that have values so far.
    pub(super) known: Vec<Typed>,
    /// Whether the regular variable `S` occurs.
    pub(super) has_step: bool,
    /// The odds, in percent, that a value comes from a new mixed atom.
    pub(super) curiosity: usize,
    fresh: Vec<Name>,
}

impl<'a> Body<'a> {
    pub(super) fn new(hybrid: &'a Hybrid) -> Self {
        let (literals, known, fresh) = (Vec::new(), Vec::new(), vec!["T4", "T3", "T2", "T1"]);
        Self { hybrid, literals, known, has_step: false, curiosity: 65, fresh }
    }

    pub(super) fn finish(mut self, dice: &mut Dice, head: Head) -> Statement {
        for _ in 0..=dice.weighted(&[3, 2]) {
            self.add(dice);
        }
        let least =
            i64::from(matches!(&head, Head::Disjunction(it) if it.is_empty()) && dice.chance(50));
        self.literals.extend(dice.several(least..=1, |dice| self.hybrid.plain.simple(dice)));
        dice.rotate(&mut self.literals);
        head.when(self.literals)
    }

    /// Adds any condition on the values.
    pub(super) fn add(&mut self, dice: &mut Dice) {
        let hybrid = self.hybrid;
        let switch = if hybrid.extra == Extra::Switch { 6 } else { 0 };
        match dice.weighted(&[16, 2, 2, 3, 1, switch, 1, if hybrid.defined { 36 } else { 0 }]) {
            0 => self.constraint(dice),
            1 => {
                let value = if dice.chance(50) { self.point(dice) } else { self.shifted(dice) };
                let mixed = atom("at", [self.step(dice), value]);
                self.literals.push(Literal::Atom(dice.sign(), mixed));
            }
            2 => self.local(dice),
            3 => self.aggregate(dice),
            4 => {
                let late = atom("late", [self.step(dice)]);
                self.literals.push(Literal::Atom(dice.sign(), late));
            }
            5 => {
                let switch = atom(dice.pick(&SWITCH), [self.step(dice)]);
                self.literals.push(Literal::Atom(dice.sign(), switch));
            }
            6 => {
                let mut inner = self.each_step();
                let literal = match dice.weighted(&[2, 1, 1]) {
                    0 => compare(variable("TA"), dice.relation(), self.point(dice)),
                    1 => Literal::Atom(dice.sign(), atom("late", [variable("A")])),
                    _ => hybrid.plain.simple(dice),
                };
                inner.constraint(dice);
                self.literals.push(Literal::Conditional(Box::new(literal), inner.literals));
            }
            _ => self.call(dice, super::defined::LEVELS),
        }
    }

    /// The start of a condition over `at(A,TA)`. It may use the first value of this body too.
    pub(super) fn each_step(&self) -> Self {
        let mut inner = Body { fresh: Vec::new(), ..Body::new(self.hybrid) };
        inner.literals.push(positive("at", [variable("A"), variable("TA")]));
        inner.known.push((variable("TA"), self.hybrid.is_dense()));
        inner.known.extend(self.known.first().cloned());
        inner
    }

    pub(super) fn step(&mut self, dice: &mut Dice) -> Term {
        if dice.chance(15) {
            self.has_step = true;
            return variable("S");
        }
        dice.number(0..=self.hybrid.steps - 1)
    }

    /// A constant among the values of the unknowns.
    pub(super) fn point(&self, dice: &mut Dice) -> Term {
        self.constant(dice, self.hybrid.window.clone())
    }

    fn constant(&self, dice: &mut Dice, range: std::ops::RangeInclusive<i64>) -> Term {
        let halves = 2 * dice.integer(range) + i64::from(self.hybrid.is_dense() && dice.chance(40));
        Term::Constant(Value::Number(Ratio::new(halves.into(), 2)))
    }

    /// A variable that has a value.
    pub(super) fn value(&mut self, dice: &mut Dice) -> Typed {
        if !self.known.is_empty() && (self.fresh.is_empty() || !dice.chance(self.curiosity)) {
            return dice.pick(&self.known);
        }
        let value = variable(self.fresh.pop().expect("there is a name left"));
        let (mixed, dense) = match self.hybrid.extra {
            Extra::Load if dice.chance(35) => (positive("load", [value.clone()]), false),
            Extra::Position if dice.chance(60) => {
                let other = self.fresh.pop().map_or(value.clone(), variable);
                self.known.push((other.clone(), false));
                (positive("pos", [value.clone(), other]), false)
            }
            _ => (positive("at", [self.step(dice), value.clone()]), self.hybrid.is_dense()),
        };
        self.literals.push(mixed);
        self.known.push((value.clone(), dense));
        (value, dense)
    }

    /// A value plus or minus a small constant, or just the value.
    pub(super) fn shifted(&mut self, dice: &mut Dice) -> Term {
        let (value, _) = self.value(dice);
        match dice.weighted(&[12, 4, 1, 4]) {
            0 => value,
            1 => value + dice.number(1..=2),
            2 => {
                self.has_step = true;
                self.literals.push(Literal::Member("step", variable("S")));
                value + variable("S")
            }
            _ => value - dice.number(1..=2),
        }
    }

    fn summand(&mut self, dice: &mut Dice) -> Typed {
        let (value, dense) = self.value(dice);
        match dice.weighted(&[4, 3, 1, if self.hybrid.is_dense() { 2 } else { 0 }]) {
            0 => (value, dense),
            1 => (number(dice.pick(&[2, 3, -2, 4])) * value, dense),
            2 => (Term::Negation(Box::new(value)), dense),
            _ => {
                let factor = Ratio::new(dice.pick(&[5, 15, 25, -3]), 10);
                (value * Term::Constant(Value::Number(factor)), true)
            }
        }
    }

    pub(super) fn linear(&mut self, dice: &mut Dice) -> Typed {
        if self.hybrid.extremes && dice.chance(40) {
            let mut terms = dice.several(1..=2, |dice| self.shifted(dice));
            terms.push(if dice.chance(50) { self.point(dice) } else { self.summand(dice).0 });
            let extreme = Term::Extreme(dice.pick(&[Function::Max, Function::Min]), terms);
            let term = if dice.chance(40) { extreme - self.value(dice).0 } else { extreme };
            return (term, self.hybrid.is_dense());
        }
        if self.hybrid.arithmetic == Arithmetic::Difference {
            let (value, _) = self.value(dice);
            return (if dice.chance(60) { value - self.value(dice).0 } else { value }, false);
        }
        let (mut term, mut dense) = self.summand(dice);
        for _ in 0..=dice.weighted(&[3, 1]) {
            let divisor = number(dice.pick(&[2, 3, -2, 4]));
            term = match dice.weighted(&[3, 10, 2, 2, if dense { 0 } else { 2 }]) {
                0 => term,
                1 => {
                    let (other, other_dense) = self.summand(dice);
                    dense |= other_dense;
                    term.apply(dice.pick(&[Operator::Sum, Operator::Difference]), other)
                }
                2 => Term::Absolute(Box::new(term - dice.number(0..=3))),
                3 => term.apply(if dense { Operator::Ratio } else { Operator::Quotient }, divisor),
                _ => term.apply(Operator::Remainder, divisor),
            };
        }
        (term, dense)
    }

    pub(super) fn constraint(&mut self, dice: &mut Dice) {
        let sign = if dice.chance(15) { Sign::Not } else { Sign::Positive };
        let literal = match dice.weighted(&[6, 3, 1]) {
            0 => {
                let (term, _) = self.linear(dice);
                Literal::Compare(sign, term, vec![(dice.relation(), self.constant(dice, -1..=3))])
            }
            1 => {
                let right = if dice.chance(40) { self.point(dice) } else { self.shifted(dice) };
                Literal::Compare(sign, self.shifted(dice), vec![(dice.relation(), right)])
            }
            _ => {
                let ((middle, _), low) = (self.linear(dice), dice.integer(-1..=2));
                let ends = [middle, number(low + dice.integer(1..=3))];
                let links = ends.map(|end| (dice.pick(&[Relation::AtMost, Relation::Less]), end));
                Literal::Compare(sign, number(low), links.into())
            }
        };
        self.literals.push(literal);
    }

    /// Adds constraints on a variable that no mixed atom fixes: `U` has a small sort, `V` is any
    /// integer and stays near the values, and `W` has no sort.
    pub(super) fn local(&mut self, dice: &mut Dice) {
        let name = dice.pick(&["U", "U", "V", "W"]);
        let scaled = |dice: &mut Dice| match dice.integer(1..=3) {
            1 => variable(name),
            factor => number(factor) * variable(name),
        };
        let (local, other) = (scaled(dice), self.shifted(dice));
        if dice.chance(40) {
            self.literals.push(compare(other, Relation::Equal, local));
        } else if name == "V" {
            let ends = [local, other.clone() + dice.number(1..=3)];
            let links = ends.map(|end| (dice.pick(&[Relation::Less, Relation::AtMost]), end));
            self.literals.push(Literal::Compare(Sign::Positive, other, links.into()));
        } else {
            self.literals.push(compare(local, dice.relation(), other));
        }
        if dice.chance(60) {
            let second = compare(scaled(dice), dice.relation(), self.shifted(dice));
            self.literals.push(second);
        }
    }

    fn aggregate(&mut self, dice: &mut Dice) {
        let hybrid = self.hybrid;
        let sum = hybrid.arithmetic != Arithmetic::Difference && dice.chance(60);
        let function = [Function::Sum, Function::Count, Function::Min, Function::Max];
        let function = function[if sum { 0 } else { dice.weighted(&[2, 4, 1, 1]) }];
        let elements = ["u", "v"][..=dice.weighted(&[3, 1])].iter().map(|tag| {
            let mut inner = self.each_step();
            let weight = if sum { inner.summand(dice).0 } else { dice.number(-1..=2) };
            match dice.weighted(&[
                if sum { 4 } else { 0 },
                4,
                2,
                if hybrid.defined { 5 } else { 0 },
            ]) {
                0 => {}
                1 => inner.constraint(dice),
                2 => inner.literals.push(hybrid.plain.simple(dice)),
                _ => inner.literals.push(Literal::Atom(dice.sign(), atom("d0", [variable("TA")]))),
            }
            Element { tuple: vec![weight, variable("A"), constant(tag)], literals: inner.literals }
        });
        let elements = elements.collect();
        let aggregate =
            guarded(dice, function, elements, |dice| dice.number(0..=if sum { 6 } else { 2 }));
        // Keeps sums of constraint terms off positive loops.
        let recursive = aggregate.elements.iter().flat_map(|it| &it.literals).any(|literal| {
            matches!(literal, Literal::Atom(Sign::Positive, atom) if atom.arguments.is_empty())
        });
        let sign =
            if sum && recursive { dice.pick(&[Sign::Not, Sign::NotNot]) } else { dice.sign() };
        self.literals.push(Literal::Aggregate(sign, aggregate));
    }
}
