//! Judges candidates by the formulas that could not be compiled.
//!
//! Each is evaluated on the candidate's values. Its derivation then gives a region around them
//! in which the verdict stays the same: the lemma for a rejection, and the store for an acceptance.

mod modes;
mod region;

use std::sync::Arc;

use acsolver_constraints::{Candidate, Lemma, Refiner, Verdict};
use acsolver_ir::ground::Literal;
use acsolver_ir::linear::{Constraint, Linear, Variable};
use acsolver_ir::{Failure, Number, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use self::modes::Modes;
use self::region::Region;
use crate::errors::{self, Labels};
use crate::formula::{Dag, Flags, Formula, Inputs, Kind, Node, PredicateId, Stop, Substitution};
use crate::table::{Halt, Mode, Table};

/// Steps for evaluating one formula on one candidate.
const EFFORT: u64 = 40_000_000;
/// After so many rejections in a row, or so many steps for them, a search over an unbounded sort
/// is taken not to end.
const MOST_REJECTIONS: (u64, u64) = (20_000, 40_000_000);
/// The memo is dropped when it has so many nodes and goals.
const MOST_MEMO: usize = 4_000_000;

/// A formula that must hold where a literal does.
#[derive(Clone, Debug)]
pub(crate) struct Demand {
    pub(crate) guard: Literal,
    pub(crate) formula: Formula,
    pub(crate) origin: Span,
}

/// What the refiners of all solvers share.
#[derive(Debug)]
pub(crate) struct Deferred {
    dag: Dag,
    labels: Labels,
    demands: Vec<Demand>,
    /// The solver's variable for each witness.
    witnesses: FxHashMap<Variable, Variable>,
    inputs: Inputs,
    /// Those that the bodies of predicates read.
    hidden: Inputs,
}

impl Deferred {
    pub(crate) fn new(
        mut dag: Dag,
        labels: Labels,
        demands: Vec<Demand>,
        witnesses: FxHashMap<Variable, Variable>,
    ) -> Self {
        let formulas: Vec<_> = demands.iter().map(|demand| demand.formula).collect();
        let calls =
            formulas.iter().flat_map(|&f| dag.inner_leaves(f, &|facts| facts.has(Flags::CALL)));
        let callees: FxHashSet<_> =
            calls.filter_map(|call| dag.callee(call).map(|callee| callee.body)).collect();
        let hidden = dag.inputs_of(callees, true);
        let inputs = dag.inputs_of(formulas, true);
        dag.ceiling = u64::MAX;
        Self { dag, labels, demands, witnesses, inputs, hidden }
    }

    fn output(&self, variable: Variable) -> Variable {
        self.witnesses.get(&variable).copied().unwrap_or(variable)
    }
}

/// Evaluates formulas on one candidate after another.
pub(crate) struct Evaluator {
    pub(crate) dag: Dag,
    table: Table,
    modes: Modes,
    /// What the predicates read of the last candidate.
    seen: Option<(Vec<Number>, Vec<bool>)>,
}

impl Evaluator {
    pub(crate) fn new(dag: Dag) -> Self {
        Self { dag, table: Table::new(Mode::Specialising), modes: Modes::default(), seen: None }
    }

    /// Keeps no answer that rests on the candidate for the next one.
    pub(crate) fn forget_candidate(&mut self) {
        self.seen = None;
    }

    /// Takes the values of `inputs`. Answers are kept while those of `hidden` stay the same.
    pub(crate) fn set_candidate(
        &mut self,
        inputs: &Inputs,
        hidden: &Inputs,
        value: &dyn Fn(Variable) -> Number,
        holds: &dyn Fn(Literal) -> bool,
    ) {
        let values = inputs.variables.iter().map(|&x| (x, value(x).into()));
        let literals = inputs.literals.iter().map(|&l| if holds(l) { l } else { !l });
        let substitution = Substitution::new(&self.dag, values).assuming(literals);
        let seen = Some((
            hidden.variables.iter().map(|&x| value(x)).collect(),
            hidden.literals.iter().map(|&l| holds(l)).collect(),
        ));
        self.table.set_candidate(substitution, seen != self.seen);
        self.seen = seen;
    }

    /// Whether a formula without free locals holds on the candidate.
    pub(crate) fn decide(
        &mut self,
        formula: Formula,
        labels: &Labels,
        origin: Span,
    ) -> Result<bool, Failure> {
        loop {
            let error = match self.dag.within(EFFORT, |dag| self.table.solve(dag, formula)) {
                Ok(Formula::TRUE) => return Ok(true),
                Ok(Formula::FALSE) => return Ok(false),
                Ok(rest) => errors::nonlinear(&self.dag, rest, origin),
                Err(Halt::Stop(Stop::Interrupted)) => return Err(Failure::Interrupted(None)),
                Err(Halt::NegativeLoop(cycle)) => Some(labels.negative_loop(&self.dag, &cycle)),
                Err(Halt::Diverged) if self.table.persevere() => continue,
                Err(Halt::Diverged | Halt::Stop(Stop::GaveUp)) => None,
            };
            return Err(error
                .unwrap_or_else(|| labels.undecided(&self.dag, origin, &self.open_callees(formula)))
                .into());
        }
    }

    /// The recursive predicates that a formula reaches first.
    fn open_callees(&self, formula: Formula) -> Vec<PredicateId> {
        let (mut open, mut pending, mut seen) = (Vec::new(), vec![formula], FxHashSet::default());
        while let Some(next) = pending.pop() {
            for leaf in self.dag.inner_leaves(next, &|facts| facts.has(Flags::RECURSIVE)) {
                match *self.dag.node(leaf) {
                    Node::Call(id, _) if self.dag.predicate(id).kind != Kind::Closed => {
                        open.push(id)
                    }
                    Node::Call(id, _) if seen.insert(id) => {
                        pending.push(self.dag.predicate(id).body)
                    }
                    _ => {}
                }
            }
        }
        open
    }
}

pub(crate) struct Judge {
    shared: Arc<Deferred>,
    evaluator: Evaluator,
    /// The rejections since the last acceptance, and the steps that they took.
    rejections: (u64, u64),
}

impl Judge {
    pub(crate) fn new(shared: Arc<Deferred>) -> Self {
        Self { evaluator: Evaluator::new(shared.dag.clone()), shared, rejections: (0, 0) }
    }

    /// The literals and constraints that make a formula true, as it is on the candidate.
    fn explain(
        &mut self,
        formula: Formula,
        widen: bool,
        candidate: &Candidate<'_>,
    ) -> Result<(Vec<Literal>, Vec<Constraint>), Failure> {
        let shared = &self.shared;
        let value = |x: Variable| candidate.values()[shared.output(x).index()].clone();
        let holds = |literal| candidate.holds(literal);
        let (literals, mut constraints) =
            Region::around(&mut self.evaluator, &value, &holds, formula, widen)?;
        tracing::trace!(?literals, ?constraints, steps = self.evaluator.dag.work(), "region");
        for Constraint { linear, .. } in &mut constraints {
            *linear = Linear::new(
                linear.terms().iter().map(|(x, a)| (shared.output(*x), a.clone())),
                linear.constant().clone(),
            );
        }
        Ok((literals, constraints))
    }

    /// Ends a search that rejects ever new values of an unbounded variable.
    fn count_rejection(&mut self, demand: &Demand, steps: u64) -> Result<(), Failure> {
        self.rejections = (self.rejections.0 + 1, self.rejections.1 + steps);
        if self.rejections.0 < MOST_REJECTIONS.0 && self.rejections.1 < MOST_REJECTIONS.1 {
            return Ok(());
        }
        let dag = &self.evaluator.dag;
        let endless = |&x: &Variable| {
            let range = dag.symbol_range(x);
            !dag.is_integer(x) || range.low.is_none() || range.high.is_none()
        };
        if dag.has(demand.formula, Flags::LAZY)
            && dag.inputs(demand.formula, true).variables.iter().any(endless)
        {
            let callees = self.evaluator.open_callees(demand.formula);
            return Err(self.shared.labels.undecided(dag, demand.origin, &callees).into());
        }
        Ok(())
    }
}

impl Refiner for Judge {
    fn literals(&self) -> Vec<Literal> {
        let guards = self.shared.demands.iter().map(|demand| demand.guard);
        guards.chain(self.shared.inputs.literals.iter().copied()).collect()
    }

    fn refine(&mut self, candidate: &mut Candidate<'_>) -> Result<Verdict, Failure> {
        let shared = self.shared.clone();
        if self.evaluator.dag.len() + self.evaluator.table.len() > shared.dag.len() + MOST_MEMO {
            self.evaluator = Evaluator::new(shared.dag.clone());
        }
        self.evaluator.dag.set_interrupt(candidate.interrupt());
        let started = self.evaluator.dag.work();
        let value = |x: Variable| candidate.values()[shared.output(x).index()].clone();
        self.evaluator
            .set_candidate(&shared.inputs, &shared.hidden, &value, &|l| candidate.holds(l));
        let active: Vec<_> =
            shared.demands.iter().filter(|demand| candidate.holds(demand.guard)).collect();
        let (mut lemmas, mut violated, mut failure) = (Vec::new(), None, None);
        for &demand in &active {
            match self.evaluator.decide(demand.formula, &shared.labels, demand.origin) {
                Ok(true) => {}
                Ok(false) => {
                    // Every other lemma comes from the derivation alone.
                    let widen = self.rejections.0 % 2 == 1;
                    let (literals, constraints) =
                        self.explain(!demand.formula, widen, candidate)?;
                    let literals = literals
                        .into_iter()
                        .chain([demand.guard])
                        .map(|literal| !literal)
                        .collect();
                    lemmas.push(Lemma {
                        literals,
                        constraints: constraints.iter().map(Constraint::negated).collect(),
                    });
                    violated = Some(demand);
                }
                // What cannot be decided does not matter if the candidate fails elsewhere.
                Err(error @ Failure::Invalid(_)) if violated.is_none() && failure.is_none() => {
                    failure = Some(error)
                }
                Err(Failure::Invalid(_)) => break,
                Err(error) => return Err(error),
            }
        }
        if let Some(demand) = violated {
            self.count_rejection(demand, self.evaluator.dag.work() - started)?;
            return Ok(Verdict::Reject(lemmas));
        }
        failure.map_or(Ok(()), Err)?;
        self.rejections = (0, 0);
        let mut store = Vec::new();
        for demand in active {
            store.extend(self.explain(demand.formula, false, candidate)?.1);
        }
        Ok(Verdict::Accept(store))
    }
}
