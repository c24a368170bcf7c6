//! Defined predicates, in levels that keep any atom from depending negatively on itself.
//!
//! A rule calls lower levels freely. `d1/1` and `d2/2` share a level and call each other
//! positively. `d3/1` calls itself with any sign, on a smaller argument.

use super::Dice;
use super::constraints::Body;
use super::hybrid::Hybrid;
use crate::model::{
    Atom, CONS, Declaration, Kind, Literal, Name, Program, Relation, Sign, Statement, Term, atom,
    compare, constant, number, positive, rule, variable,
};

/// The predicates with their levels. `during` takes a step too, and `among` a list.
const PREDICATES: [(Name, usize); 6] =
    [("d0", 1), ("among", 0), ("during", 1), ("d1", 2), ("d2", 2), ("d3", 3)];

/// One more than the highest level.
pub(super) const LEVELS: usize = 4;

impl Hybrid {
    /// Declares the predicates, and gives most of them a first rule.
    pub(super) fn declare_defined(&self, dice: &mut Dice, program: &mut Program) {
        let time = self.time.name;
        for (name, _) in PREDICATES {
            let sorts = match name {
                "among" => vec![time, "term"],
                "during" => vec!["step", time],
                "d2" => vec![time, time],
                _ => vec![time],
            };
            program.declarations.push(Declaration { kind: Kind::Defined, name, sorts });
        }
        let list = |head| Term::Function(CONS, vec![variable(head), variable("L")]);
        let among = |list| atom("among", [variable("T"), list]);
        let found = compare(variable("T"), Relation::Equal, variable("H"));
        program.statements.push(rule(among(list("H")), vec![found]));
        let further = Literal::Atom(Sign::Positive, among(variable("L")));
        program.statements.push(rule(among(list("H")), vec![further]));
        for name in ["d0", "d1", "d3"] {
            if dice.chance(70) {
                let base = compare(variable("T"), dice.relation(), Body::new(self).point(dice));
                program.statements.push(rule(atom(name, [variable("T")]), vec![base]));
            }
        }
    }

    pub(super) fn defined_rule(&self, dice: &mut Dice) -> Statement {
        let (name, level) = PREDICATES[dice.pick(&[0, 0, 2, 3, 3, 4, 4, 5, 5])];
        let mut body = Body::new(self);
        body.curiosity = 6;
        let mut parameters = vec![variable("T")];
        parameters.extend((name == "d2").then(|| variable("T0")));
        body.known.extend(parameters.iter().map(|it| (it.clone(), self.is_dense())));
        if name == "during" {
            parameters.insert(0, body.step(dice));
        }
        for _ in 0..=dice.weighted(&[3, 2]) {
            match dice.weighted(&[5, 3, 4, 1, if level > 1 { 7 } else { 0 }]) {
                0 => body.constraint(dice),
                1 => body.local(dice),
                2 => body.call(dice, level),
                3 => body.literals.push(Literal::Atom(dice.sign(), atom("g", []))),
                _ => body.recursion(dice, name),
            }
        }
        rule(atom(name, parameters), body.literals)
    }
}

impl Body<'_> {
    /// Adds a call of a predicate below the level.
    pub(super) fn call(&mut self, dice: &mut Dice, level: usize) {
        let lower: Vec<_> = PREDICATES.iter().filter(|it| it.1 < level).map(|it| it.0).collect();
        let (sign, name) = (dice.sign(), dice.pick(&lower));
        let atom = self.defined_atom(dice, name);
        self.literals.push(Literal::Atom(sign, atom));
    }

    fn defined_atom(&mut self, dice: &mut Dice, name: Name) -> Atom {
        let first = self.argument(dice);
        match name {
            "among" => {
                let items = dice.several(1..=3, |dice| self.point(dice));
                let prepend = |tail, head| Term::Function(CONS, vec![head, tail]);
                atom(name, [first, items.into_iter().fold(constant("[]"), prepend)])
            }
            "during" => atom(name, [self.step(dice), first]),
            "d2" => atom(name, [first, self.argument(dice)]),
            _ => atom(name, [first]),
        }
    }

    fn argument(&mut self, dice: &mut Dice) -> Term {
        match dice.weighted(&[10, 1, 2]) {
            0 => self.shifted(dice),
            1 => self.point(dice),
            _ => {
                let related = compare(variable("U"), dice.relation(), self.shifted(dice));
                self.literals.push(related);
                variable("U")
            }
        }
    }

    /// Adds a recursive call, and what keeps it from going on for ever.
    fn recursion(&mut self, dice: &mut Dice, name: Name) {
        let hybrid = self.hybrid;
        let (low, high) = (*hybrid.window.start(), *hybrid.window.end());
        if name == "d3" || name == "d1" && dice.chance(40) {
            let smaller = atom(name, [variable("T") - dice.number(1..=3)]);
            let sign = if name == "d3" { dice.sign() } else { Sign::Positive };
            self.literals.push(Literal::Atom(sign, smaller));
            if matches!(hybrid.time.name, "int" | "real") {
                self.literals.push(compare(variable("T"), Relation::Greater, number(low)));
            }
            return;
        }
        let callee = dice.pick(&["d1", "d2"]);
        let Atom { name, arguments } = self.defined_atom(dice, callee);
        for argument in arguments.iter().filter(|_| hybrid.confined) {
            let links = [argument.clone(), number(high + 1)].map(|it| (Relation::AtMost, it));
            self.literals.push(Literal::Compare(Sign::Positive, number(low - 1), links.into()));
        }
        self.literals.push(positive(name, arguments));
    }
}
