//! Programs that mostly have no answer set, and whose text tells what an explanation can list.
//!
//! The predicates are in layers: the facts `d/1` and `e/2`, the choices `p/1`, then `q/1` and `-q/1`,
//! then `r/1` and `s/1`. So the only odd loops are those of `odd`, and each head has one bound.

use super::Dice;
use crate::model::{
    Aggregate, Atom, Declaration, Effect, Element, Extent, Function, Global, Head, Kind, Literal,
    Name, Operator, Program, Ratio, Relation, Sign, Sort, Statement, Term, Unknown, Value, atom,
    choice, compare, denial, number, positive, rule, variable,
};

/// The regular values and the times both run from 0 to this.
const LAST: i64 = 2;

const LAYERS: [Name; 6] = ["d", "p", "q", "-q", "r", "s"];

pub(super) fn program(header: &mut Dice, tapes: Vec<Dice>) -> Program {
    let universe = (0..=LAST).map(Value::from).collect();
    let mut program = Program { universe, explicable: true, ..Program::default() };
    let steps = header.weighted(&[5, 3, 2]) as i64;
    if steps > 0 {
        declare_times(&mut program, steps);
    }
    let last = header.number(1..=LAST);
    let range = header.pick(&[
        number(0).apply(Operator::Interval, last.clone()),
        Term::Pool(vec![number(0), last]),
    ]);
    program.statements.push(rule(atom("d", [range]), Vec::new()));
    for pair in header.several(1..=3, |dice| [dice.number(0..=LAST), dice.number(0..=LAST)]) {
        program.statements.push(rule(atom("e", pair), Vec::new()));
    }
    program
        .statements
        .push(choice([atom("p", [variable("X")])]).when(vec![positive("d", [variable("X")])]));
    program.assumption =
        vec![Literal::Atom(header.sign(), atom(header.pick(&LAYERS), [header.number(0..=LAST)]))];
    program.statements.extend(tapes.into_iter().map(|dice| statement(&mut { dice }, steps)));
    program
}

fn declare_times(program: &mut Program, steps: i64) {
    let steps: Vec<_> = (0..steps).map(Value::from).collect();
    program.unknowns.extend(steps.iter().map(|step| Unknown {
        predicate: "at",
        arguments: vec![step.clone()],
        candidates: (0..=LAST).map(Ratio::from).collect(),
    }));
    program.sorts = vec![
        Sort { name: "time", extent: Extent::Integers(vec![(0, LAST)]) },
        Sort { name: "step", extent: Extent::Listed(steps) },
    ];
    program.declarations.push(Declaration {
        kind: Kind::Mixed,
        name: "at",
        sorts: vec!["step", "time"],
    });
}

/// A body, with the terms that its other literals may use.
struct Body {
    literals: Vec<Literal>,
    terms: Vec<Term>,
}

impl Body {
    fn new(dice: &mut Dice) -> Self {
        let [x, y] = ["X", "Y"].map(variable);
        let all = number(0).apply(Operator::Interval, number(LAST));
        let (literals, terms) = match dice.weighted(&[3, 4, 3, 1]) {
            0 => (Vec::new(), (0..=LAST).map(number).collect()),
            1 => (vec![positive("d", [x.clone()])], vec![x]),
            2 => (vec![positive("e", [x.clone(), y.clone()])], vec![x, y]),
            _ => (vec![compare(x.clone(), Relation::Equal, all)], vec![x, number(1)]),
        };
        Self { literals, terms }
    }

    fn atom(&self, dice: &mut Dice, names: &[Name]) -> Atom {
        atom(dice.pick(names), [dice.pick(&self.terms)])
    }

    /// Adds a literal over the lowest layers.
    fn add(&mut self, dice: &mut Dice, layers: usize) {
        let sign = dice.pick(&[Sign::Positive, Sign::Not]);
        let names = if dice.chance(50) { &["p"] } else { &LAYERS[..layers] };
        self.literals.push(Literal::Atom(sign, self.atom(dice, names)));
    }

    /// Adds mixed atoms, and returns a comparison of their values.
    fn timed(&mut self, dice: &mut Dice, steps: i64) -> Literal {
        let step =
            if dice.chance(40) { dice.pick(&self.terms) } else { dice.number(0..=steps - 1) };
        self.literals.push(positive("at", [step, variable("T")]));
        if steps == 1 || dice.chance(50) {
            return compare(variable("T"), dice.relation(), dice.number(0..=LAST));
        }
        self.literals.push(positive("at", [dice.number(0..=1), variable("U")]));
        compare(variable("T") - variable("U"), dice.relation(), dice.number(-1..=1))
    }
}

/// A count of the atoms of one predicate, with one bound.
fn count(dice: &mut Dice, name: Name, condition: Literal) -> Aggregate {
    let literals = vec![positive(name, [variable("A")]), condition];
    let elements = vec![Element { tuple: Vec::new(), literals }];
    let right = Some((dice.relation(), dice.number(1..=2)));
    Aggregate { function: Function::Braces, elements, left: None, right }
}

fn statement(dice: &mut Dice, steps: i64) -> Statement {
    let mut body = Body::new(dice);
    let member = positive("d", [variable("A")]);
    let head = match dice.weighted(&[
        8,
        if steps > 0 { 10 } else { 0 },
        5,
        3,
        2,
        2,
        1,
        1,
        if steps > 1 { 4 } else { 0 },
        1,
    ]) {
        0 => {
            (0..dice.integer(1..=2)).for_each(|_| body.add(dice, LAYERS.len()));
            return denial(body.literals);
        }
        1 => {
            let comparison = body.timed(dice, steps);
            (0..dice.integer(0..=1)).for_each(|_| body.add(dice, 2));
            match dice.weighted(&[5, 1, 2]) {
                0 => return denial([body.literals, vec![comparison]].concat()),
                1 => Head::Disjunction(vec![comparison]),
                _ => {
                    body.literals.push(comparison);
                    body.atom(dice, &["q", "-q"]).into()
                }
            }
        }
        2 => {
            body.add(dice, 2);
            body.literals.extend(
                dice.chance(15).then(|| Literal::Atom(Sign::Positive, body.atom(dice, &["q"]))),
            );
            body.atom(dice, &["q", "-q"]).into()
        }
        3 => {
            body.add(dice, 4);
            let heads = ["r", "s"][..=dice.below(2)].iter().map(|name| body.atom(dice, &[name]));
            Head::Disjunction(heads.map(|it| Literal::Atom(Sign::Positive, it)).collect())
        }
        4 => {
            let neighbour = positive("e", [dice.pick(&body.terms), variable("A")]);
            let condition = dice.pick(&[member, neighbour]);
            Head::Aggregate(count(dice, "p", condition))
        }
        5 => {
            let name = dice.pick(&LAYERS[1..]);
            body.literals.push(Literal::Aggregate(Sign::Positive, count(dice, name, member)));
            return denial(body.literals);
        }
        6 => return rule(atom(dice.pick(&LAYERS[1..]), [dice.number(0..=LAST)]), Vec::new()),
        7 => return Effect::Restore(None, body.atom(dice, &["r", "s"])).when(body.literals),
        8 => {
            let mut literals = vec![positive("at", [variable("A"), variable("T")])];
            literals.extend(dice.chance(40).then(|| positive(dice.pick(&LAYERS), [variable("A")])));
            let (global, tuple) = match dice.chance(50) {
                true => (Global::Distinct, vec![variable("T"), variable("A")]),
                false => (Global::Disjoint, vec![variable("T"), number(2), variable("A")]),
            };
            Head::Global(global, vec![Element { tuple, literals }])
        }
        _ => {
            let chosen = Literal::Atom(dice.sign(), atom("p", [dice.number(0..=LAST)]));
            return rule(atom("odd", []), vec![chosen, Literal::Atom(Sign::Not, atom("odd", []))]);
        }
    };
    head.when(body.literals)
}
