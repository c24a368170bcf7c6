//! The engine with the theories of one problem, and the scope of the request that it works on.
//!
//! All that a request adds is guarded by its *scope* literal, which every search assumes and which
//! is made false when the request ends (Eén and Sörensson, 2003). What is learnt without that literal
//! serves later requests. A space that is used once has `Lit::TRUE` as its scope, and pays nothing.

use std::borrow::{Borrow, BorrowMut};

use acsolver_constraints::Arithmetic;
use acsolver_engine::{Lit, Options, Outcome, Solver, TheoryId};
use acsolver_ir::ground::Literal;
use acsolver_ir::linear::{Constraint, Linear, Relation};
use acsolver_ir::{Failure, Interrupt, Number};
use rustc_hash::FxHashSet;

use crate::fixing::Fixing;
use crate::parameters::Parameters;
use crate::problem::Problem;
use crate::request::Request;

/// A solver for a problem. As built, its models are the views: selectors of cr-rules are free.
#[doc(hidden)]
pub struct Space {
    pub(crate) solver: Solver,
    /// Absent until a constraint needs it, so that plain programs pay nothing for it.
    arithmetic: Option<Arithmetic>,
    fixing: Option<TheoryId<Fixing>>,
    pub(crate) interrupt: Interrupt,
    pub(crate) parameters: &'static Parameters,
    /// The variables that it was built with. They mean the same in all spaces of a request.
    pub(crate) common_vars: usize,
    /// What every search assumes: the scope, and then the request's assumptions. It is empty in a
    /// space that is used once.
    assumed: Vec<Lit>,
    /// Whether a hint may hold the values of the model above their earliest.
    pub(crate) is_restricted: bool,
}

/// What a space will be asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    Any,
    /// For one answer, or for ever better ones. Nothing need tell answers apart then.
    Single,
}

/// Where a search that can be resumed has stopped.
pub(crate) enum Step<T> {
    /// The space stands at a model, to be reported with these values.
    Found(Vec<Number>),
    Paused,
    Done(T),
}

/// The literals that theories, costs or the request bear on.
fn needed(problem: &Problem, request: &Request) -> Vec<Literal> {
    (problem.theory_literals().map(|(literal, _)| literal))
        .chain(problem.compiled.program().ground.costs.iter().map(|cost| cost.condition))
        .chain(request.instances(problem).iter().map(|instance| instance.condition))
        .chain(request.assumptions.iter().copied())
        .chain(
            request
                .start
                .iter()
                .flat_map(|start| start.shown.iter().chain(&start.missing))
                .copied(),
        )
        .collect()
}

impl Space {
    /// Of the request, only the settings of the engine count.
    pub fn new(
        problem: &Problem,
        request: &Request,
        interrupt: &Interrupt,
    ) -> Result<Self, Failure> {
        Self::with_preset(problem, request, 0, Purpose::Any, interrupt)
    }

    pub(crate) fn with_preset(
        problem: &Problem,
        request: &Request,
        preset: usize,
        purpose: Purpose,
        interrupt: &Interrupt,
    ) -> Result<Self, Failure> {
        let program = problem.compiled.program();
        let options = Options::default().seed(request.seed).preset(preset).stress(request.stress);
        let (ground, refiner) = (&program.ground, problem.compiled.refiner());
        let mut solver = match purpose {
            Purpose::Single if refiner.is_none() && problem.hybrid.cr_rules.is_empty() => {
                Solver::needing(ground, &needed(problem, request), &options, interrupt)?
            }
            _ => Solver::new(ground, &options, interrupt)?,
        };
        let arithmetic = (problem.is_hybrid())
            .then(|| Arithmetic::attach(&mut solver, program, refiner))
            .transpose()?;
        Ok(Self {
            common_vars: solver.var_count(),
            solver,
            arithmetic,
            fixing: None,
            interrupt: interrupt.clone(),
            parameters: request.parameters(),
            assumed: Vec::new(),
            is_restricted: false,
        })
    }

    /// Keeps the models in which what the request assumes holds: until [`close`](Self::close) if the
    /// space `is_kept`, and else for good.
    pub(crate) fn open(&mut self, problem: &Problem, request: &Request, is_kept: bool) {
        debug_assert!(self.assumed.is_empty(), "the last request has ended");
        let assumptions = self.lits(&request.assumptions);
        if is_kept {
            // They are assumed on their own, so that clauses are learnt about them, not the scope.
            self.assumed = [vec![self.new_lit()], assumptions].concat();
        } else {
            assumptions.into_iter().for_each(|lit| self.add_clause(&[lit]));
        }
        if request.question.is_some() {
            let instances = request.instances(problem).iter();
            let any: Vec<_> = instances.map(|one| self.solver.lit(one.condition)).collect();
            self.add_clause(&any);
        }
    }

    /// Takes back all that the request has added.
    pub(crate) fn close(&mut self) {
        debug_assert!(!self.assumed.is_empty(), "only a kept space outlives its request");
        self.solver.backtrack_to_root();
        self.retire(self.scope());
        self.assumed.clear();
        self.is_restricted = false;
    }

    /// The literal that guards what the request adds.
    pub(crate) fn scope(&self) -> Lit {
        self.assumed.first().copied().unwrap_or(Lit::TRUE)
    }

    /// What a search by other means than [`search`](Self::search) must assume.
    pub(crate) fn assumed(&self) -> &[Lit] {
        &self.assumed
    }

    /// Adds a clause for the rest of the request.
    pub(crate) fn add_clause(&mut self, clause: &[Lit]) {
        self.solver.add_clause(&[clause, &[!self.scope()]].concat());
    }

    /// A fresh literal that is false once the request has ended.
    pub(crate) fn new_guard(&mut self) -> Lit {
        let guard = self.new_lit();
        self.solver.add_clause(&[!guard, self.scope()]);
        guard
    }

    /// Makes a guard false for good, so that the engine can drop what rests on it.
    pub(crate) fn retire(&mut self, guard: Lit) {
        self.solver.add_clause(&[!guard]);
    }

    /// A guard under which the literals hold. It retires the one that the last call gave.
    pub(crate) fn fix(&mut self, lits: Vec<Lit>) -> Lit {
        self.solver.backtrack_to_root();
        let id = *self.fixing.get_or_insert_with(|| self.solver.add_theory(Fixing::new()));
        self.retire(self.solver.theory(id).guard());
        let guard = self.new_guard();
        self.solver.with_theory(id, |fixing, cx| fixing.replace(guard, lits, cx));
        guard
    }

    /// `None` if a model satisfies the literals, and else some of them that no model satisfies.
    pub fn refute(&mut self, literals: &[Literal]) -> Result<Option<Vec<Literal>>, Failure> {
        if self.solve(&self.lits(literals))? {
            return Ok(None);
        }
        let mut core: FxHashSet<_> = self.solver.core().iter().copied().collect();
        let blamed = literals.iter().filter(|&&literal| core.remove(&self.solver.lit(literal)));
        Ok(Some(blamed.copied().collect()))
    }

    /// Whether a literal holds in the model that was just found.
    #[inline]
    pub fn holds(&self, literal: Literal) -> bool {
        self.solver.holds(literal)
    }

    pub(crate) fn lits(&self, literals: &[Literal]) -> Vec<Lit> {
        literals.iter().map(|&literal| self.solver.lit(literal)).collect()
    }

    pub(crate) fn new_lit(&mut self) -> Lit {
        self.solver.new_var().positive()
    }

    /// Searches within the request, for at most so many conflicts.
    pub(crate) fn search(
        &mut self,
        assumptions: &[Lit],
        conflicts: Option<u64>,
    ) -> Result<Outcome, Failure> {
        self.solver.set_conflict_budget(conflicts);
        self.solver.solve(&[&self.assumed, assumptions].concat())
    }

    /// Searches to the end.
    pub(crate) fn solve(&mut self, assumptions: &[Lit]) -> Result<bool, Failure> {
        Ok(self.search(assumptions, None)? == Outcome::Model)
    }

    /// Whether the assumptions survive propagation.
    pub(crate) fn propagate(&mut self, assumptions: &[Lit]) -> Result<bool, Failure> {
        self.solver.propagate(&[&self.assumed, assumptions].concat())
    }

    /// The constraint solvers. A plain program gets them on first use.
    pub(crate) fn arithmetic(&mut self) -> Result<Arithmetic, Failure> {
        if let Some(arithmetic) = self.arithmetic {
            return Ok(arithmetic);
        }
        self.solver.backtrack_to_root();
        let arithmetic = Arithmetic::new(&mut self.solver);
        Ok(*self.arithmetic.insert(arithmetic))
    }

    /// The work that reading an answer counts as.
    pub(crate) fn answer_work(&self) -> u64 {
        self.parameters.answer_work * self.common_vars as u64
    }

    pub(crate) fn attached_arithmetic(&self) -> Option<Arithmetic> {
        self.arithmetic
    }

    /// Whether decisions start a task that can start earliest, for as long as there is one.
    pub(crate) fn set_diving(&mut self, is_on: bool) {
        self.arithmetic.into_iter().for_each(|it| it.set_diving(&mut self.solver, is_on));
    }

    /// The values at the model that was just found.
    pub(crate) fn values(&self) -> Vec<Number> {
        self.arithmetic.map_or_else(Vec::new, |arithmetic| arithmetic.values(&self.solver))
    }

    /// Demands `term relation value` where `guard` holds.
    pub(crate) fn demand(
        &mut self,
        guard: Lit,
        term: &Linear,
        relation: Relation,
        value: &Number,
    ) -> Result<(), Failure> {
        self.arithmetic()?.imply(&mut self.solver, guard, &compare(term, relation, value));
        Ok(())
    }

    /// A new guard under which `term relation value` holds.
    pub(crate) fn guard_for(
        &mut self,
        term: &Linear,
        relation: Relation,
        value: &Number,
    ) -> Result<Lit, Failure> {
        let guard = self.new_guard();
        self.demand(guard, term, relation, value)?;
        Ok(guard)
    }
}

/// The constraint `term relation value`.
pub(crate) fn compare(term: &Linear, relation: Relation, value: &Number) -> Constraint {
    Constraint { linear: term.plus(&-value, &Number::ONE.into()), relation }
}

impl Borrow<Solver> for Space {
    #[inline]
    fn borrow(&self) -> &Solver {
        &self.solver
    }
}

impl BorrowMut<Solver> for Space {
    #[inline]
    fn borrow_mut(&mut self) -> &mut Solver {
        &mut self.solver
    }
}
