//! Resources in ordinary rules, with a statement for each pair of tasks or for each start.

use super::{Dice, Mode, Tasks, at, switch};
use crate::generate::plain::guarded;
use crate::model::{
    Aggregate, Element, Function, Head, Literal, Name, Relation, Sign, Statement, Term, atom,
    choice, compare, denial, number, rule, variable,
};

/// A task in one of its modes, and the variable of its start.
#[derive(Clone, Copy)]
struct Side<'a> {
    task: usize,
    mode: &'a Mode,
    start: Name,
}

impl Side<'_> {
    fn start(self) -> Term {
        variable(self.start)
    }

    fn end(self) -> Term {
        self.start() + self.mode.duration.clone()
    }

    fn literals(self) -> Vec<Literal> {
        self.mode.starting(self.task, self.start)
    }

    fn runs_at(self, time: Term, relations: [Relation; 2]) -> Literal {
        Literal::Compare(
            Sign::Positive,
            self.start(),
            vec![(relations[0], time), (relations[1], self.end())],
        )
    }
}

const WITHIN: [Relation; 2] = [Relation::AtMost, Relation::Less];

impl Tasks<'_> {
    pub(super) fn rules(&self, dice: &mut Dice) -> Vec<Statement> {
        let flaws = dice.pick(&[0, 0, 15]);
        let mut statements = match dice.weighted(&[5, 4, 2]) {
            0 => self.machine(dice, flaws),
            1 => self.shared(dice, flaws),
            _ => self.different(dice, flaws),
        };
        // Any structure can lack a statement, or have one that applies only sometimes.
        if flaws > 0 && dice.chance(60) {
            let index = dice.below(statements.len());
            match dice.chance(50) {
                true => drop(statements.remove(index)),
                false => statements[index].body.push(switch(dice)),
            }
        }
        statements
    }

    fn pairs(&self) -> impl Iterator<Item = [Side<'_>; 2]> {
        let sides = |start| self.all().map(move |(task, mode)| Side { task, mode, start });
        sides("T1")
            .flat_map(move |a| sides("T2").filter(move |b| a.task < b.task).map(move |b| [a, b]))
    }

    fn machine(&self, dice: &mut Dice, flaws: usize) -> Vec<Statement> {
        let (usual, mut statements) = (dice.below(7), Vec::new());
        for [a, b] in self.pairs() {
            let style = if dice.chance(10) { dice.below(7) } else { usual };
            let slip = number(if dice.chance(flaws) { dice.pick(&[-1, 1]) } else { 0 });
            let order =
                [[a, b], [b, a]].map(|it| atom("before", it.map(|it| number(it.task as i64))));
            let signed = |sign| order.clone().map(|it| Literal::Atom(sign, it));
            let ([forth, back], neither) = (signed(Sign::Positive), signed(Sign::Not));
            let ends = [(a.end() + slip, b.start()), (b.end(), a.start())];
            let [early, late] =
                ends.clone().map(|(end, start)| compare(start, Relation::Less, end));
            let [first, second] = ends.map(|(end, start)| compare(end, Relation::AtMost, start));
            let present = [a.mode.condition.clone(), b.mode.condition.clone()].concat();
            let both = |more: &[Literal]| [&a.literals(), &b.literals(), more].concat();
            let either = Head::Disjunction(vec![forth.clone(), back.clone()]);
            statements.extend(match style {
                0 => vec![
                    either.when(present),
                    denial(both(&[forth, early])),
                    denial(both(&[back, late])),
                ],
                1 => vec![
                    choice([order[0].clone()]).when(present),
                    denial(both(&[forth, early])),
                    denial(both(&[neither[0].clone(), late])),
                ],
                2 => {
                    let elements = [&forth, &back]
                        .map(|it| Element { tuple: Vec::new(), literals: vec![it.clone()] });
                    let mut one = guarded(dice, Function::Braces, elements.into(), |_| number(1));
                    if !dice.chance(flaws) {
                        (one.left, one.right) = (None, Some((Relation::Equal, number(1))));
                    }
                    vec![
                        Head::Aggregate(one).when(present),
                        Head::Disjunction(vec![first]).when(both(&[forth])),
                        Head::Disjunction(vec![second]).when(both(&[back])),
                    ]
                }
                3 => vec![
                    rule(order[0].clone(), both(&[first])),
                    rule(order[1].clone(), both(&[second])),
                    denial([present, neither.into()].concat()),
                ],
                4 => [(a, b), (b, a)]
                    .map(|(a, b)| denial(both(&[a.runs_at(b.start(), WITHIN)])))
                    .into(),
                5 if self.hybrid.extremes => {
                    let start = Term::Extreme(Function::Max, vec![a.start(), b.start()]);
                    let end = Term::Extreme(Function::Min, vec![a.end(), b.end()]);
                    vec![denial(both(&[compare(start, Relation::Less, end)]))]
                }
                _ => vec![denial(both(&[early, late]))],
            });
        }
        statements
    }

    /// A sum over the tasks that run at each start, or at each time.
    fn shared(&self, dice: &mut Dice, flaws: usize) -> Vec<Statement> {
        let (style, counts, (capacity, fixing)) =
            (dice.below(4), dice.chance(20), self.capacity(dice));
        let sides = || self.all().map(|(task, mode)| Side { task, mode, start: "TA" });
        let moments: Vec<_> = match style {
            0 => (0..self.modes.len())
                .map(|task| (variable("T"), vec![at(task, "T")], None))
                .collect(),
            1 => self.hybrid.window.clone().map(|time| (number(time), Vec::new(), None)).collect(),
            _ => (self.all().enumerate())
                .map(|(index, (task, mode))| (variable("T"), mode.starting(task, "T"), Some(index)))
                .collect(),
        };
        let mut statements = Vec::new();
        for (time, body, starting) in moments {
            let mut elements = Vec::new();
            let mut bound = capacity.clone() + number(i64::from(dice.chance(flaws)));
            let (flawed, flaw) =
                (dice.chance(2 * flaws).then(|| dice.below(self.modes.len())), dice.below(4));
            for (index, side) in sides().enumerate() {
                let flaw = (flawed == Some(index)).then_some(flaw);
                let demand =
                    number(if counts { 1 } else { side.mode.demand } + i64::from(flaw == Some(0)));
                if style == 2 && starting == Some(index) {
                    bound = bound - demand;
                    continue;
                }
                let relations = match flaw {
                    Some(1) => [Relation::Less; 2],
                    Some(2) => [Relation::AtMost; 2],
                    Some(3) => continue,
                    _ => WITHIN,
                };
                let mut literals =
                    [side.literals(), vec![side.runs_at(time.clone(), relations)]].concat();
                if let (3, Some(starting)) = (style, starting) {
                    let runs = atom("runs", [index, starting].map(|it| number(it as i64)));
                    statements.push(rule(runs.clone(), [body.clone(), literals].concat()));
                    literals = vec![Literal::Atom(Sign::Positive, runs)];
                }
                elements.push(Element { tuple: vec![demand, number(index as i64)], literals });
            }
            let function = if counts { Function::Count } else { Function::Sum };
            let sum = Aggregate {
                function,
                elements,
                left: None,
                right: Some((Relation::Greater, bound)),
            };
            statements.push(denial(
                [body, fixing.clone(), vec![Literal::Aggregate(Sign::Positive, sum)]].concat(),
            ));
        }
        statements
    }

    /// A disequality for each pair, between the starts or along a diagonal.
    fn different(&self, dice: &mut Dice, flaws: usize) -> Vec<Statement> {
        let (style, slope) = (dice.below(3), dice.pick(&[0, 0, 1, -1]));
        let statement = |[a, b]: [Side; 2]| {
            let offset = slope * (b.task - a.task) as i64 + i64::from(dice.chance(flaws));
            let relation = |relation| compare(a.start(), relation, b.start() + number(offset));
            let both = [a.literals(), b.literals()].concat();
            match style {
                0 => Head::Disjunction(vec![relation(Relation::Unequal)]).when(both),
                1 if offset == 0 => {
                    denial([a.literals(), b.mode.starting(b.task, a.start)].concat())
                }
                _ => denial([both, vec![relation(Relation::Equal)]].concat()),
            }
        };
        self.pairs().map(statement).collect()
    }
}
