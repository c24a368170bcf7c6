//! The engine with the theories of one problem.

use std::borrow::{Borrow, BorrowMut};

use acsolver_constraints::Arithmetic;
use acsolver_engine::{Lit, Options, Outcome, Solver};
use acsolver_ir::ground::Literal;
use acsolver_ir::linear::{Constraint, Linear, Relation};
use acsolver_ir::{Failure, Interrupt, Number};
use rustc_hash::FxHashSet;

use crate::{Problem, Request};

/// A solver for a problem. As built, its models are the views: selectors of cr-rules are free.
#[doc(hidden)]
pub struct Space {
    pub(crate) solver: Solver,
    /// Absent until a constraint needs it, so that plain programs pay nothing for it.
    arithmetic: Option<Arithmetic>,
    pub(crate) interrupt: Interrupt,
}

/// What a space will be asked.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    Any,
    /// For one answer, or for ever better ones. Nothing need tell answers apart then.
    Single,
}

/// The literals that constraints, costs or the request bear on.
fn constrained(problem: &Problem, request: &Request) -> Vec<Literal> {
    let (program, questions) = (problem.compiled.program(), &problem.hybrid.questions);
    let instances = request.question.iter().flat_map(|&index| &questions[index].instances);
    (program.implications.iter().map(|implication| implication.guard))
        .chain(program.ground.costs.iter().map(|cost| cost.condition))
        .chain(instances.map(|instance| instance.condition))
        .chain(request.assumptions.iter().copied())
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
                Solver::needing(ground, &constrained(problem, request), &options, interrupt)?
            }
            _ => Solver::new(ground, &options, interrupt)?,
        };
        let arithmetic = (problem.is_hybrid())
            .then(|| Arithmetic::attach(&mut solver, program, refiner))
            .transpose()?;
        Ok(Self { solver, arithmetic, interrupt: interrupt.clone() })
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

    /// Searches to the end.
    pub(crate) fn solve(&mut self, assumptions: &[Lit]) -> Result<bool, Failure> {
        self.solver.set_conflict_budget(None);
        Ok(self.solver.solve(assumptions)? == Outcome::Model)
    }

    /// Keeps the models in which what the request assumes holds.
    pub(crate) fn assume(&mut self, problem: &Problem, request: &Request) {
        for lit in self.lits(&request.assumptions) {
            self.solver.add_clause(&[lit]);
        }
        if let Some(question) = request.question {
            let instances = problem.hybrid.questions[question].instances.iter();
            let any: Vec<_> = instances.map(|one| self.solver.lit(one.condition)).collect();
            self.solver.add_clause(&any);
        }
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
