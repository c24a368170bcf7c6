//! Plain programs with variables.
//!
//! `d/1` holds for the whole universe. It makes each rule safe, and keeps heads inside the universe.

use super::Dice;
use super::plain::{cost, function, guarded};
use crate::model::{
    ASSIGNED, Aggregate, Atom, Effect, Element, Function, Head, Literal, Name, Operator, Program,
    Relation, Sign, Statement, Term, Value, atom, choice, compare, number, positive, rule,
    variable,
};

pub(super) fn program(header: &mut Dice, tapes: Vec<Dice>) -> Program {
    let universe: Vec<Value> = match header.weighted(&[2, 4, 2, 1, 1]) {
        0 => vec![1.into(), 2.into()],
        1 => vec![1.into(), 2.into(), 3.into()],
        2 => vec![(-1).into(), 0.into(), 1.into()],
        3 => vec![1.into(), 2.into(), Value::Symbol("u")],
        _ => vec![2.into(), Value::String("s"), Value::function("f", vec![1.into()])],
    };
    let constants: Vec<_> = universe.iter().cloned().map(Term::Constant).collect();
    let mut statements = vec![rule(atom("d", [Term::Pool(constants.clone())]), Vec::new())];
    for pair in header.several(1..=5, |dice| [dice.pick(&constants), dice.pick(&constants)]) {
        statements.push(rule(atom("e", pair), Vec::new()));
    }
    if header.chance(80) {
        let head = choice([atom("p", [variable("X")])]);
        statements.push(head.when(vec![positive("d", [variable("X")])]));
    }
    let costs = if header.chance(25) { 6 } else { 0 };
    let signature =
        |dice: &mut Dice| dice.pick(&[("p", 1), ("q", 1), ("r", 1), ("s", 2), ("t", 2)]);
    let shown = header.chance(25).then(|| header.several(0..=3, signature));
    let projected = if header.chance(15) { header.several(1..=2, signature) } else { Vec::new() };
    let mut scope = Scope::new(&constants, &["X", "Y"]);
    let assumption = header.several(1..=2, |dice| scope.simple(dice));
    let assumption = scope.close(header, assumption);
    for dice in &mut { tapes } {
        statements.push(Scope::new(&constants, &["X", "X", "Y", "Y", "Z"]).statement(dice, costs));
    }
    Program { universe, statements, shown, projected, assumption, ..Program::default() }
}

/// The variables of a rule, or the local ones of an element.
struct Scope<'a> {
    constants: &'a [Term],
    names: &'a [Name],
    /// The global variables, if these are local.
    outer: Vec<Name>,
    used: Vec<Name>,
    bound: Vec<Name>,
    /// What keeps derived atoms inside the universe.
    guards: Vec<Literal>,
}

impl<'a> Scope<'a> {
    fn new(constants: &'a [Term], names: &'a [Name]) -> Self {
        let (outer, used, bound, guards) = Default::default();
        Self { constants, names, outer, used, bound, guards }
    }

    fn local(&self, names: &'a [Name]) -> Self {
        Self { outer: self.used.clone(), ..Self::new(self.constants, names) }
    }

    /// Completes a body or condition, so that it binds every variable of the scope.
    fn close(mut self, dice: &mut Dice, mut literals: Vec<Literal>) -> Vec<Literal> {
        let is_number = |term: &Term| matches!(term, Term::Constant(Value::Number(_)));
        let numeric = self.constants.iter().all(is_number);
        for name in self.used.iter().filter(|name| !self.bound.contains(name)) {
            let [low, high] = [0, self.constants.len() - 1].map(|it| self.constants[it].clone());
            literals.push(match dice.weighted(if numeric { &[8, 1, 1] } else { &[1] }) {
                0 => positive("d", [variable(name)]),
                1 => compare(variable(name), Relation::Equal, low.apply(Operator::Interval, high)),
                _ => {
                    let links = [variable(name), high].map(|term| (Relation::AtMost, term));
                    Literal::Compare(Sign::Positive, low, links.into())
                }
            });
        }
        literals.append(&mut self.guards);
        dice.rotate(&mut literals);
        literals
    }

    fn variable(&mut self, dice: &mut Dice) -> Term {
        if !self.outer.is_empty() && dice.chance(30) {
            return variable(dice.pick(&self.outer));
        }
        let name = dice.pick(self.names);
        if !self.used.contains(&name) {
            self.used.push(name);
        }
        variable(name)
    }

    fn defined_term(&mut self, dice: &mut Dice) -> Term {
        if dice.chance(15) { dice.pick(self.constants) } else { self.variable(dice) }
    }

    fn term(&mut self, dice: &mut Dice) -> Term {
        use Operator::{Difference, Product, Quotient, Remainder, Sum};
        match dice.weighted(&[16, 2, 2, 1]) {
            0 => self.defined_term(dice),
            1 => self.variable(dice).apply(dice.pick(&[Sum, Difference]), dice.number(1..=2)),
            2 => {
                let right = if dice.chance(50) { self.variable(dice) } else { number(2) };
                let operator = dice.pick(&[Sum, Difference, Product, Quotient, Remainder]);
                self.variable(dice).apply(operator, right)
            }
            _ => Term::Absolute(Box::new(number(2) - self.variable(dice))),
        }
    }

    fn atom(
        &mut self,
        dice: &mut Dice,
        head: bool,
        term: fn(&mut Self, &mut Dice) -> Term,
    ) -> Atom {
        match dice.weighted(&[12, 2, 1, 1, if head { 0 } else { 5 }]) {
            0 => atom(dice.pick(&["q", "q", "p", "p", "r", "r", "-p"]), [term(self, dice)]),
            1 => atom("s", [term(self, dice), term(self, dice)]),
            2 => atom("z", []),
            3 => {
                let parts = vec![self.defined_term(dice), self.defined_term(dice)];
                atom("w", [Term::Function(dice.pick(&["g", ""]), parts)])
            }
            _ => atom("e", [term(self, dice), term(self, dice)]),
        }
    }

    fn derived(&mut self, dice: &mut Dice) -> Literal {
        let atom = self.atom(dice, true, Self::term);
        let computed = |term: &&Term| matches!(term, Term::Binary(..) | Term::Absolute(_));
        self.guards
            .extend(atom.arguments.iter().filter(computed).map(|it| positive("d", [it.clone()])));
        Literal::Atom(Sign::Positive, atom)
    }

    fn bind(&mut self, terms: &[Term]) {
        for term in terms {
            match term {
                Term::Variable(name) => self.bound.push(name),
                Term::Function(_, arguments) => self.bind(arguments),
                _ => {}
            }
        }
    }

    fn simple(&mut self, dice: &mut Dice) -> Literal {
        match dice.weighted(&[20, 5, 1, 1]) {
            0 => {
                let (sign, atom) = (dice.sign(), self.atom(dice, false, Self::term));
                if sign == Sign::Positive {
                    self.bind(&atom.arguments);
                }
                Literal::Atom(sign, atom)
            }
            1 => {
                let links = dice.weighted(&[0, 5, 1]);
                let links = (0..links).map(|_| (dice.relation(), self.term(dice))).collect();
                let sign = if dice.chance(15) { Sign::Not } else { Sign::Positive };
                Literal::Compare(sign, self.term(dice), links)
            }
            2 => {
                let mut arguments = [self.variable(dice), variable("_")];
                dice.rotate(&mut arguments);
                Literal::Atom(dice.sign(), atom(dice.pick(&["e", "s"]), arguments))
            }
            _ => {
                let pool = Term::Pool(vec![self.defined_term(dice), dice.pick(self.constants)]);
                Literal::Atom(dice.sign(), atom(dice.pick(&["p", "q"]), [pool]))
            }
        }
    }

    fn element(
        &self,
        dice: &mut Dice,
        names: &'a [Name],
        function: Function,
        head: bool,
    ) -> Element {
        let mut local = self.local(names);
        let leading = match (head, function) {
            (true, _) => Some(local.derived(dice)),
            (_, Function::Braces) => {
                Some(Literal::Atom(dice.sign(), local.atom(dice, false, Self::defined_term)))
            }
            _ => None,
        };
        let mut tuple = Vec::new();
        if function != Function::Braces {
            tuple.push(if dice.chance(35) { dice.number(-2..=3) } else { local.variable(dice) });
            tuple.extend(dice.chance(50).then(|| local.variable(dice)));
        }
        let least = i64::from(leading.is_none());
        let condition = dice.several(least..=least + 1, |dice| local.simple(dice));
        Element {
            tuple,
            literals: leading.into_iter().chain(local.close(dice, condition)).collect(),
        }
    }

    fn aggregate(&mut self, dice: &mut Dice, head: bool) -> Aggregate {
        let function = function(dice);
        let elements =
            dice.several(1..=2, |dice| self.element(dice, &["A", "A", "B"], function, head));
        guarded(dice, function, elements, |dice| {
            if dice.chance(20) { self.variable(dice) } else { dice.number(0..=3) }
        })
    }

    fn conditional(&self, dice: &mut Dice, head: bool) -> Literal {
        let mut local = self.local(&["A", "A", "B"]);
        let literal = match head {
            true => local.derived(dice),
            false if dice.chance(25) => {
                compare(local.variable(dice), dice.relation(), local.defined_term(dice))
            }
            false => Literal::Atom(dice.sign(), local.atom(dice, false, Self::defined_term)),
        };
        let condition = vec![local.simple(dice)];
        Literal::Conditional(Box::new(literal), local.close(dice, condition))
    }

    fn head(&mut self, dice: &mut Dice) -> Head {
        match dice.weighted(&[12, 1, 3, 2, 2, 1]) {
            0 => Head::Disjunction(vec![self.derived(dice)]),
            1 => Head::Disjunction(Vec::new()),
            2 => Head::Disjunction(dice.several(2..=2, |dice| self.derived(dice))),
            3 => {
                let (function, left, right) = (Function::Braces, None, None);
                let elements = vec![self.element(dice, &["A"], function, true)];
                Head::Aggregate(Aggregate { function, elements, left, right })
            }
            4 => Head::Aggregate(self.aggregate(dice, true)),
            _ => Head::Disjunction(vec![self.conditional(dice, true)]),
        }
    }

    fn statement(mut self, dice: &mut Dice, costs: usize) -> Statement {
        let kind = dice.weighted(&[20, 3, 1, costs]);
        let mut body = dice.several(1..=2, |dice| self.simple(dice));
        let effect = match kind {
            0 => Effect::Derive(self.head(dice)),
            1 => {
                let function = function(dice);
                let elements =
                    dice.several(1..=2, |dice| self.element(dice, &["A"], function, false));
                let left = Some((variable(ASSIGNED), Relation::Equal));
                let aggregate = Aggregate { function, elements, left, right: None };
                body.push(Literal::Aggregate(Sign::Positive, aggregate));
                Effect::Derive(atom("t", [self.defined_term(dice), variable(ASSIGNED)]).into())
            }
            2 => Effect::Show(Term::Function("seen", vec![self.term(dice)])),
            _ => {
                let (weight, tag) = (self.term(dice), self.defined_term(dice));
                cost(dice, weight, vec![tag])
            }
        };
        match dice.weighted(if kind == 0 { &[6, 3, 1] } else { &[1] }) {
            0 => {}
            1 => body.push(Literal::Aggregate(dice.sign(), self.aggregate(dice, false))),
            _ => body.push(self.conditional(dice, false)),
        }
        effect.when(self.close(dice, body))
    }
}
