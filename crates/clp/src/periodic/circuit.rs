//! Formulas over one integer as a circuit that tells their values and how long those last.

use acsolver_ir::Number;
use acsolver_ir::linear::{Linear, Variable};
use rustc_hash::FxHashMap;

use super::runs::{FAR, Runs};
use crate::arithmetic::LinearExt;
use crate::formula::{
    Atom, Dag, Facts, Flags, Formula, Node, Outcome, PredicateId, Step, Stop, Symbol, deeper,
};
use crate::project::{at_minus_infinity, isolated, slope_and_period};

/// A gate, and whether it is negated.
type Wire = (usize, bool);

enum Gate {
    Fixed(Runs),
    /// The values of the residues of a period.
    Periodic(i128, Runs),
    /// The value of a formula of the system, a positive distance back.
    Earlier(usize, i128),
    And(Vec<Wire>),
}

pub(super) struct Circuit {
    /// Each gate comes after its inputs.
    gates: Vec<Gate>,
    roots: Vec<Wire>,
    /// For each gate, its value and the end of that value, as of the last step.
    state: Vec<(bool, i128)>,
    period: i128,
    reach: i128,
}

struct Builder<'a> {
    x: Variable,
    members: FxHashMap<PredicateId, usize>,
    bodies: &'a [Formula],
    /// `None` while a node is being built: meeting it again is a cycle at distance 0.
    wires: FxHashMap<Formula, Option<Wire>>,
    gates: Vec<Gate>,
}

impl Circuit {
    pub(super) fn new(
        dag: &mut Dag,
        x: Variable,
        members: &[PredicateId],
        bodies: &[Formula],
    ) -> Outcome<Self> {
        let members = members.iter().copied().zip(0..).collect();
        let mut builder =
            Builder { x, members, bodies, wires: FxHashMap::default(), gates: Vec::new() };
        let roots =
            bodies.iter().map(|&body| builder.wire(dag, body)).collect::<Outcome<Vec<_>>>()?;
        let (mut period, mut reach) = (Number::ONE, 0);
        for gate in &builder.gates {
            match gate {
                Gate::Periodic(own, _) => period = period.lcm(&Number::from(*own)),
                Gate::Earlier(_, distance) => reach = reach.max(*distance),
                _ => {}
            }
        }
        if reach > 0 && !has_start(dag, x, bodies)? {
            return Err(Stop::GaveUp);
        }
        let state = vec![(false, 0); builder.gates.len()];
        Ok(Self { gates: builder.gates, roots, state, period: word(&period)?, reach })
    }

    pub(super) fn len(&self) -> usize {
        self.gates.len()
    }

    /// A period of all periodic atoms.
    pub(super) fn period(&self) -> i128 {
        self.period
    }

    /// The greatest distance of a call.
    pub(super) fn reach(&self) -> i128 {
        self.reach
    }

    /// Where the other atoms change, in ascending order.
    pub(super) fn thresholds(&self) -> Vec<i128> {
        let changes = self.gates.iter().flat_map(|gate| match gate {
            Gate::Fixed(runs) => &runs.changes[..],
            _ => &[],
        });
        changes.copied().collect::<std::collections::BTreeSet<_>>().into_iter().collect()
    }

    /// Adds the values at `x` to the history below it, and returns how far they all last.
    pub(super) fn advance(&mut self, x: i128, history: &mut [Runs]) -> i128 {
        self.evaluate(x, history);
        let mut any = false;
        for (index, &(gate, negated)) in self.roots.iter().enumerate() {
            any |= history[index].set_from(x, self.state[gate].0 ^ negated);
        }
        // A call that reads the latest run lasts as long as that does, which is known only now.
        if any && self.reach > 0 {
            self.evaluate(x, history);
        }
        self.roots.iter().map(|&(gate, _)| self.state[gate].1).min().unwrap_or(FAR)
    }

    fn evaluate(&mut self, x: i128, history: &[Runs]) {
        let shifted =
            |(value, end): (bool, Option<i128>), by| (value, end.map_or(FAR, |end| end + by));
        for (index, gate) in self.gates.iter().enumerate() {
            self.state[index] = match gate {
                Gate::Fixed(runs) => shifted(runs.at(x), 0),
                Gate::Earlier(member, distance) => {
                    shifted(history[*member].at(x - distance), *distance)
                }
                Gate::Periodic(period, runs) => {
                    let phase = x.rem_euclid(*period);
                    let (value, end) = runs.at(phase);
                    (value, x - phase + end.unwrap_or(*period))
                }
                Gate::And(inputs) => {
                    inputs.iter().fold((true, FAR), |all, &(gate, negated)| {
                        match (all.0, self.state[gate].0 ^ negated, self.state[gate].1) {
                            (true, true, end) => (true, all.1.min(end)),
                            (true, false, end) => (false, end),
                            (false, false, end) => (false, all.1.max(end)),
                            (false, true, _) => all,
                        }
                    })
                }
            };
        }
    }
}

impl Builder<'_> {
    fn wire(&mut self, dag: &mut Dag, formula: Formula) -> Outcome<Wire> {
        let node = formula.positive();
        let (gate, negated) = match self.wires.get(&node) {
            Some(known) => known.ok_or(Stop::GaveUp)?,
            None => {
                dag.spend(1)?;
                self.wires.insert(node, None);
                let wire = deeper(|| self.build(dag, node))?;
                self.wires.insert(node, Some(wire));
                wire
            }
        };
        Ok((gate, negated ^ formula.is_negated()))
    }

    fn build(&mut self, dag: &mut Dag, node: Formula) -> Outcome<Wire> {
        let gate = match dag.node(node).clone() {
            Node::True => Gate::And(Vec::new()),
            Node::And(children) => Gate::And(
                children.iter().map(|&child| self.wire(dag, child)).collect::<Outcome<_>>()?,
            ),
            Node::Atom(atom) if !dag.has(node, Flags::ANSWER) => self.comparison(dag, &atom)?,
            Node::Call(callee, arguments) => {
                let member = *self.members.get(&callee).ok_or(Stop::GaveUp)?;
                let distance = Linear::from(self.x).minus(&arguments[0]);
                match word(distance.as_constant().ok_or(Stop::GaveUp)?)? {
                    0 => return self.wire(dag, self.bodies[member]),
                    distance @ 1.. => Gate::Earlier(member, distance),
                    _ => return Err(Stop::GaveUp),
                }
            }
            _ => return Err(Stop::GaveUp),
        };
        self.gates.push(gate);
        Ok((self.gates.len() - 1, false))
    }

    fn comparison(&self, dag: &mut Dag, atom: &Atom) -> Outcome<Gate> {
        let term = dag.difference(atom);
        let (slope, period) = slope_and_period(dag, self.x, &term).ok_or(Stop::GaveUp)?;
        let (mut at, end) = match isolated(dag, self.x, atom) {
            Some(_) => (word(&atom.bound)? - 1, word(&atom.bound)? + 2),
            None if slope.is_zero() => (0, word(&period)?),
            None => return Err(Stop::GaveUp),
        };
        let (mut runs, start) = (Runs::default(), at);
        while at < end {
            dag.spend(1)?;
            let (value, slope, mut length) = self.line(dag, &term, &at.into(), (end - at).into());
            let holds = atom.relation.holds(value.cmp(&Number::ZERO));
            if at == start {
                runs.first = holds;
            }
            runs.set_from(at, holds);
            if !slope.is_zero() && !(&value * &slope).is_positive() {
                length = length.min((-value / slope).ceil().max(Number::ONE));
            }
            at += word(&length)?;
        }
        Ok(if slope.is_zero() { Gate::Periodic(end, runs) } else { Gate::Fixed(runs) })
    }

    /// The value and slope of a term at a point, and for how many integers it follows that line.
    fn line(
        &self,
        dag: &Dag,
        term: &Linear,
        at: &Number,
        mut length: Number,
    ) -> (Number, Number, Number) {
        let slope = term.coefficient(self.x);
        let mut value = term.constant() + &slope * at;
        for (symbol, factor) in term.terms() {
            let Symbol::Floor(inner) = dag.symbol(*symbol) else { continue };
            let (inside, rise, lasts) = self.line(dag, inner, at, length);
            let fraction = &inside - inside.floor();
            length = match &rise {
                _ if rise.is_positive() => lasts.min(((Number::ONE - fraction) / rise).ceil()),
                _ if rise.is_negative() => lasts.min((-fraction / rise).floor() + Number::ONE),
                _ => lasts,
            };
            value += factor * inside.floor();
        }
        (value, slope, length)
    }
}

/// Whether the values far down follow from a history that is all false: either no call matters
/// there, or all are positive and nothing else holds.
fn has_start(dag: &mut Dag, x: Variable, bodies: &[Formula]) -> Outcome<bool> {
    let calls = |facts: &Facts| facts.has(Flags::CALL);
    let (mut independent, mut empty) = (true, true);
    for &body in bodies {
        let far = at_minus_infinity(dag, x, body)?;
        let unaided = dag.rewrite(far, &calls, &mut |dag, call| {
            independent &=
                matches!(dag.node(call), Node::Call(_, arguments) if arguments[0] == x.into());
            empty &= !call.is_negated();
            Ok(Step::Done(Formula::FALSE))
        })?;
        empty &= unaided == Formula::FALSE;
    }
    Ok(independent || empty)
}

fn word(number: &Number) -> Outcome<i128> {
    number.to_i64().map(i128::from).ok_or(Stop::GaveUp)
}
