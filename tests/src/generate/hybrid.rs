//! Programs with mixed atoms: their declarations and statements.
//!
//! The unknowns are `at(step, time)` and sometimes others. Where `time` is too large to try in
//! full, two denials confine them to a window.

use std::ops::RangeInclusive;

use super::constraints::Body;
use super::plain::{cost, guarded};
use super::{Dice, Plain, restoring};
use crate::model::{
    Declaration, Effect, Element, Extent, Function, Head, Kind, Literal, Name, Program, Ratio,
    Relation, SWITCH, Sign, Sort, Statement, Term, Unknown, Value, atom, choice, compare, constant,
    denial, number, positive, variable,
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Arithmetic {
    Difference,
    Linear,
    Rational,
}

/// A second mixed predicate.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extra {
    None,
    /// `on(step)`, which has no value.
    Switch,
    /// `load(small)`.
    Load,
    /// `pos(small, small)`.
    Position,
}

pub(super) struct Hybrid {
    pub(super) arithmetic: Arithmetic,
    pub(super) plain: Plain,
    pub(super) steps: i64,
    pub(super) time: Sort,
    /// Where the values of `at` lie.
    pub(super) window: RangeInclusive<i64>,
    /// Whether the sort is larger than the window.
    pub(super) confined: bool,
    pub(super) extra: Extra,
    pub(super) defined: bool,
    pub(super) costs: bool,
    pub(super) restoring: bool,
    /// Whether terms may have `#max` and `#min`.
    pub(super) extremes: bool,
}

/// The greatest member of the sort `small`.
const SMALL: i64 = 2;

impl Hybrid {
    pub(super) fn new(dice: &mut Dice, arithmetic: Arithmetic) -> Self {
        let dense = arithmetic == Arithmetic::Rational;
        let extra = [Extra::None, Extra::Switch, Extra::Load, Extra::Position];
        let extra = extra[dice.weighted(&[14, 1, if dense { 6 } else { 2 }, 1])];
        let (steps, width) = match extra {
            Extra::Position => (1, if dense { 2 } else { 4 }),
            Extra::None if !dense => dice.pick(&[(1, 9), (2, 4), (2, 6), (2, 6), (3, 3), (4, 2)]),
            _ if dense => dice.pick(&[(1, 3), (2, 1), (2, 1), (2, 2)]),
            _ => (2, 3),
        };
        Self::sized(dice, arithmetic, extra, steps, width)
    }

    /// So many steps, whose values lie within a window of this width.
    pub(super) fn sized(
        dice: &mut Dice,
        arithmetic: Arithmetic,
        extra: Extra,
        steps: i64,
        width: i64,
    ) -> Self {
        let dense = arithmetic == Arithmetic::Rational;
        let low = dice.pick(&[0, 0, 0, 1, -1, -3]);
        let high = low + width;
        let shape = dice.weighted(&[6, if width > 2 && !dense { 3 } else { 0 }, 2, 2]);
        let (name, extent) = match shape {
            0 if dense => ("time", Extent::Reals(low, high)),
            0 => ("time", Extent::Integers(vec![(low, high)])),
            1 => {
                let hole = dice.integer(low + 1..=high - 1);
                let after = (hole + dice.integer(1..=2)).min(high);
                ("time", Extent::Integers(vec![(low, hole - 1), (after, high)]))
            }
            2 if dense => ("time", Extent::Reals(low, 1000)),
            2 => ("time", Extent::Integers(vec![(low, 1_000_000_000_000)])),
            _ if dense => ("real", Extent::BuiltIn),
            _ => (if low == 0 { "nat" } else { "int" }, Extent::BuiltIn),
        };
        Self {
            arithmetic,
            plain: Plain::new(dice.integer(2..=4) as usize),
            steps,
            time: Sort { name, extent },
            window: low..=high,
            confined: shape >= 2,
            extra,
            defined: false,
            costs: false,
            restoring: false,
            extremes: false,
        }
    }

    pub(super) fn is_dense(&self) -> bool {
        self.arithmetic == Arithmetic::Rational
    }

    pub(super) fn program(&self, header: &mut Dice, tapes: Vec<Dice>) -> Program {
        let mut program = self.declarations();
        let free = self.plain.names[..header.integer(0..=2) as usize].iter().map(|it| atom(it, []));
        let free: Vec<_> = free.chain(self.defined.then(|| atom("g", []))).collect();
        program.statements.extend((!free.is_empty()).then(|| choice(free).when(Vec::new())));
        if self.defined {
            self.declare_defined(header, &mut program);
        }
        let names = ["r0", "r1", "r2"].map(constant);
        if self.restoring {
            for name in &names[..header.integer(1..=3) as usize] {
                let mut body = Body::new(self);
                if header.chance(30) {
                    body.add(header);
                }
                let effect = Effect::Restore(Some(name.clone()), self.plain.atom(header));
                program.statements.push(effect.when(body.literals));
            }
        }
        if header.chance(15) {
            let signatures = program.declarations.iter().filter(|it| program.has_values(it.name));
            let mut shown: Vec<_> = signatures.map(|it| (it.name, it.sorts.len())).collect();
            shown.extend(header.several(0..=2, |dice| (dice.pick(&self.plain.names), 0)));
            program.shown = Some(shown);
        }
        if header.chance(30) {
            program.projected = header.several(1..=2, |dice| (dice.pick(&self.plain.names), 0));
        }
        let mut assumption = Body::new(self);
        assumption.literals.extend(header.chance(30).then(|| self.plain.simple(header)));
        assumption.constraint(header);
        program.assumption = assumption.literals;
        for (index, dice) in tapes.into_iter().enumerate() {
            program.statements.push(self.statement(&mut { dice }, index as i64, &names));
        }
        program
    }

    fn declarations(&self) -> Program {
        let (low, high) = (*self.window.start(), *self.window.end());
        let steps: Vec<_> = (0..self.steps).map(Value::from).collect();
        let mut program = Program { dense: self.is_dense(), ..Program::default() };
        program.sorts = vec![
            self.time.clone(),
            Sort { name: "step", extent: Extent::Listed(steps.clone()) },
            Sort { name: "small", extent: Extent::Integers(vec![(0, SMALL)]) },
        ];
        program.typed = vec![("U", "small"), ("V", "int")];
        let grid = if self.is_dense() { 6 / (self.steps * (high - low)).min(3) * 2 } else { 1 };
        let candidates = (low * grid..=high * grid).map(|it| Ratio::new(it.into(), grid.into()));
        let candidates: Vec<_> = candidates.collect();
        program.unknowns.extend(steps.iter().map(|step| Unknown {
            predicate: "at",
            arguments: vec![step.clone()],
            candidates: candidates.clone(),
        }));
        let mut declare = |name, sorts: &[Name]| {
            program.declarations.push(Declaration { kind: Kind::Mixed, name, sorts: sorts.into() });
            for _ in sorts.iter().filter(|sort| **sort == "small") {
                let candidates = (0..=SMALL).map(Ratio::from).collect();
                program.unknowns.push(Unknown {
                    predicate: name,
                    arguments: Vec::new(),
                    candidates,
                });
            }
        };
        declare("at", &["step", self.time.name]);
        match self.extra {
            Extra::None => {}
            Extra::Switch => declare(SWITCH[0], &["step"]),
            Extra::Load => declare("load", &["small"]),
            Extra::Position => declare("pos", &["small", "small"]),
        }
        let sorts = vec!["step"];
        program.declarations.push(Declaration { kind: Kind::Regular, name: "late", sorts });
        for (relation, bound) in [(Relation::Less, low), (Relation::Greater, high)] {
            let outside = compare(variable("T"), relation, number(bound));
            program.statements.extend(self.confined.then(|| denial(vec![each_step(), outside])));
        }
        (program.universe, program.confining) = (steps, program.statements.len());
        program
    }

    fn statement(&self, dice: &mut Dice, index: i64, names: &[Term]) -> Statement {
        let when = |enabled, weight| if enabled { weight } else { 0 };
        let weights = [
            10,
            10,
            3,
            1,
            when(self.defined, 24),
            when(self.costs, 10),
            when(self.costs, 3),
            when(self.restoring, 12),
            when(self.restoring, 2),
        ];
        let mut body = Body::new(self);
        match dice.weighted(&weights) {
            0 => body.finish(dice, Head::Disjunction(Vec::new())),
            1 if dice.chance(15) => body.finish(dice, atom("late", [variable("S")]).into()),
            1 if dice.chance(10) => {
                let mut condition = body.each_step();
                condition.constraint(dice);
                let literals =
                    [vec![positive("late", [variable("A")])], condition.literals].concat();
                let elements = vec![Element { tuple: Vec::new(), literals }];
                let choice = guarded(dice, Function::Braces, elements, |dice| dice.number(0..=1));
                Head::Aggregate(choice)
                    .when(Vec::from_iter(dice.chance(50).then(|| self.plain.simple(dice))))
            }
            1 => {
                let head = self.plain.head(dice);
                body.finish(dice, head)
            }
            2 => self.plain.rule(dice),
            3 => {
                let (term, _) = body.linear(dice);
                Effect::Show(Term::Function("out", vec![number(index), term])).when(body.literals)
            }
            4 => self.defined_rule(dice),
            5 => self.cost(dice, index),
            6 => self.plain.cost(dice),
            7 => {
                body.literals.push(Literal::Atom(Sign::Not, self.plain.atom(dice)));
                body.add(dice);
                denial(body.literals)
            }
            _ => restoring::preference(dice, &self.plain, names),
        }
    }

    /// The index and the step tell the elements of all costs apart.
    fn cost(&self, dice: &mut Dice, index: i64) -> Statement {
        let mut body = Body::new(self);
        let (weight, _) = body.linear(dice);
        match dice.weighted(&[5, 3, 2]) {
            0 => {}
            1 => body.literals.push(self.plain.simple(dice)),
            _ => body.constraint(dice),
        }
        let tag = [Some(number(index)), body.has_step.then(|| variable("S"))];
        cost(dice, weight, tag.into_iter().flatten().collect()).when(body.literals)
    }
}

/// `at(S,T)`.
fn each_step() -> Literal {
    positive("at", [variable("S"), variable("T")])
}
