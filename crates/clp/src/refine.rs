//! Abstraction refinement (Clarke et al., 2000) for the formulas that could not be compiled.
//!
//! The solver searches without them, and each complete candidate is checked here. A formula is
//! evaluated on the candidate's values. Its derivation then gives an [`Implicant`], a region around
//! them in which the verdict stays the same: the lemma for a rejection, and the store for an
//! acceptance.

mod implicant;
mod patterns;

use std::sync::Arc;

use acsolver_constraints::{Candidate, Lemma, Refiner, Verdict};
use acsolver_ir::ground::Literal;
use acsolver_ir::linear::{Constraint, Linear, Variable};
use acsolver_ir::{Failure, Number, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use self::implicant::Implicant;
use self::patterns::CallPatterns;
use crate::errors::{self, Labels};
use crate::formula::{Dag, Flags, Formula, Inputs, Kind, Node, PredicateId, Stop, Substitution};
use crate::parameters;
use crate::table::{Halt, Mode, Table};

/// A formula that must hold where a literal does.
#[derive(Clone, Debug)]
pub(crate) struct Obligation {
    pub(crate) guard: Literal,
    pub(crate) formula: Formula,
    pub(crate) origin: Span,
}

/// What the refiners of all solvers share.
#[derive(Debug)]
pub(crate) struct Deferred {
    dag: Dag,
    labels: Labels,
    obligations: Vec<Obligation>,
    /// The solver's variable for each witness.
    witnesses: FxHashMap<Variable, Variable>,
    inputs: Inputs,
    /// Those that the bodies of predicates read.
    read_by_predicates: Inputs,
}

impl Deferred {
    pub(crate) fn new(
        mut dag: Dag,
        labels: Labels,
        obligations: Vec<Obligation>,
        witnesses: FxHashMap<Variable, Variable>,
    ) -> Self {
        let formulas: Vec<_> = obligations.iter().map(|obligation| obligation.formula).collect();
        let calls =
            formulas.iter().flat_map(|&f| dag.inner_leaves(f, &|facts| facts.has(Flags::CALL)));
        let callees: FxHashSet<_> =
            calls.filter_map(|call| dag.callee(call).map(|callee| callee.body)).collect();
        let read_by_predicates = dag.inputs_of(callees, true);
        let inputs = dag.inputs_of(formulas, true);
        dag.ceiling = u64::MAX;
        Self { dag, labels, obligations, witnesses, inputs, read_by_predicates }
    }

    fn output(&self, variable: Variable) -> Variable {
        self.witnesses.get(&variable).copied().unwrap_or(variable)
    }
}

/// Evaluates formulas on one candidate after another.
pub(crate) struct Evaluator {
    pub(crate) dag: Dag,
    table: Table,
    patterns: CallPatterns,
    /// What the predicates read of the last candidate.
    seen: Option<(Vec<Number>, Vec<bool>)>,
}

impl Evaluator {
    pub(crate) fn new(dag: Dag) -> Self {
        Self {
            dag,
            table: Table::new(Mode::Specialising),
            patterns: CallPatterns::default(),
            seen: None,
        }
    }

    /// Keeps no answer that rests on the candidate for the next one.
    pub(crate) fn forget_candidate(&mut self) {
        self.seen = None;
    }

    /// Takes the values of `inputs`. Answers are kept while those of `read_by_predicates` stay the same.
    pub(crate) fn set_candidate(
        &mut self,
        inputs: &Inputs,
        read_by_predicates: &Inputs,
        value: &dyn Fn(Variable) -> Number,
        holds: &dyn Fn(Literal) -> bool,
    ) {
        let values = inputs.variables.iter().map(|&x| (x, value(x).into()));
        let literals = inputs.literals.iter().map(|&l| if holds(l) { l } else { !l });
        let substitution = Substitution::new(&self.dag, values).assuming(literals);
        let seen = Some((
            read_by_predicates.variables.iter().map(|&x| value(x)).collect(),
            read_by_predicates.literals.iter().map(|&l| holds(l)).collect(),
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
            let error = match self
                .dag
                .within(parameters::EVALUATION_BUDGET, |dag| self.table.solve(dag, formula))
            {
                Ok(Formula::TRUE) => return Ok(true),
                Ok(Formula::FALSE) => return Ok(false),
                Ok(rest) => errors::nonlinear(&self.dag, rest, origin),
                Err(Halt::Stop(Stop::Interrupted)) => return Err(Failure::Interrupted(None)),
                Err(Halt::NegativeLoop(cycle)) => Some(labels.negative_loop(&self.dag, &cycle)),
                Err(Halt::Diverged) if self.table.retry_diverged() => continue,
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

/// The final check of one solver.
pub(crate) struct Refinement {
    shared: Arc<Deferred>,
    evaluator: Evaluator,
    /// The rejections since the last acceptance, and the steps that they took.
    rejections: (u64, u64),
}

impl Refinement {
    pub(crate) fn new(shared: Arc<Deferred>) -> Self {
        Self { evaluator: Evaluator::new(shared.dag.clone()), shared, rejections: (0, 0) }
    }

    /// The literals and constraints that make a formula true, as it is on the candidate.
    fn explain(
        &mut self,
        formula: Formula,
        generalise: bool,
        candidate: &Candidate<'_>,
    ) -> Result<(Vec<Literal>, Vec<Constraint>), Failure> {
        let shared = &self.shared;
        let value = |x: Variable| candidate.values()[shared.output(x).index()].clone();
        let holds = |literal| candidate.holds(literal);
        let (literals, mut constraints) =
            Implicant::around(&mut self.evaluator, &value, &holds, formula, generalise)?;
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
    fn count_rejection(&mut self, obligation: &Obligation, steps: u64) -> Result<(), Failure> {
        self.rejections = (self.rejections.0 + 1, self.rejections.1 + steps);
        if self.rejections.0 < parameters::REJECTIONS
            && self.rejections.1 < parameters::REJECTION_BUDGET
        {
            return Ok(());
        }
        let dag = &self.evaluator.dag;
        let endless = |&x: &Variable| {
            let range = dag.symbol_range(x);
            !dag.is_integer(x) || range.low.is_none() || range.high.is_none()
        };
        if dag.has(obligation.formula, Flags::DEFERRED)
            && dag.inputs(obligation.formula, true).variables.iter().any(endless)
        {
            let callees = self.evaluator.open_callees(obligation.formula);
            return Err(self.shared.labels.undecided(dag, obligation.origin, &callees).into());
        }
        Ok(())
    }
}

impl Refiner for Refinement {
    fn literals(&self) -> Vec<Literal> {
        let guards = self.shared.obligations.iter().map(|obligation| obligation.guard);
        guards.chain(self.shared.inputs.literals.iter().copied()).collect()
    }

    fn refine(&mut self, candidate: &mut Candidate<'_>) -> Result<Verdict, Failure> {
        let shared = self.shared.clone();
        if self.evaluator.dag.len() + self.evaluator.table.len()
            > shared.dag.len() + parameters::MEMO_SIZE
        {
            self.evaluator = Evaluator::new(shared.dag.clone());
        }
        self.evaluator.dag.set_interrupt(candidate.interrupt());
        let started = self.evaluator.dag.work();
        let value = |x: Variable| candidate.values()[shared.output(x).index()].clone();
        self.evaluator.set_candidate(&shared.inputs, &shared.read_by_predicates, &value, &|l| {
            candidate.holds(l)
        });
        let active: Vec<_> = shared
            .obligations
            .iter()
            .filter(|obligation| candidate.holds(obligation.guard))
            .collect();
        let (mut lemmas, mut violated, mut failure) = (Vec::new(), None, None);
        for &obligation in &active {
            match self.evaluator.decide(obligation.formula, &shared.labels, obligation.origin) {
                Ok(true) => {}
                Ok(false) => {
                    // Lemmas come in turns from the derivation alone and from a more general call,
                    // since neither is always the stronger.
                    let generalise = self.rejections.0 % 2 == 1;
                    let (literals, constraints) =
                        self.explain(!obligation.formula, generalise, candidate)?;
                    let literals = literals
                        .into_iter()
                        .chain([obligation.guard])
                        .map(|literal| !literal)
                        .collect();
                    lemmas.push(Lemma {
                        literals,
                        constraints: constraints.iter().map(Constraint::negated).collect(),
                    });
                    violated = Some(obligation);
                }
                // What cannot be decided does not matter if the candidate fails elsewhere.
                Err(error @ Failure::Invalid(_)) if violated.is_none() && failure.is_none() => {
                    failure = Some(error)
                }
                Err(Failure::Invalid(_)) => break,
                Err(error) => return Err(error),
            }
        }
        if let Some(obligation) = violated {
            self.count_rejection(obligation, self.evaluator.dag.work() - started)?;
            return Ok(Verdict::Reject(lemmas));
        }
        failure.map_or(Ok(()), Err)?;
        self.rejections = (0, 0);
        let mut store = Vec::new();
        for obligation in active {
            store.extend(self.explain(obligation.formula, false, candidate)?.1);
        }
        Ok(Verdict::Accept(store))
    }
}
