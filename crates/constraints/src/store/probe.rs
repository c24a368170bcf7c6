//! A search without rules, which answers questions about one conjunction.

use acsolver_engine::{Lit, Options, Outcome, Solver};
use acsolver_ir::linear::{Constraint, Domain, Relation};
use acsolver_ir::{Interrupt, Interrupted, ground};

use crate::Arithmetic;
use crate::atoms::Source;
use crate::theory::Combination;

pub(super) struct Probe<'a> {
    pub(super) solver: Solver,
    pub(super) arithmetic: Arithmetic,
    pub(super) interrupt: &'a Interrupt,
    /// Whether a `!=` lets the constraints that hold differ from model to model.
    pub(super) has_disequality: bool,
}

impl<'a> Probe<'a> {
    pub(super) fn new(
        domains: &[Domain],
        constraints: &[Constraint],
        interrupt: &'a Interrupt,
    ) -> Result<Self, Interrupted> {
        let options = Options::default().elimination(false);
        let mut solver = Solver::new(&ground::Program::default(), &options, interrupt)
            .map_err(|_| Interrupted)?;
        let arithmetic = Arithmetic::new(&mut solver);
        solver.with_theory(arithmetic.0, |theory, cx| {
            for domain in domains {
                theory.add_variable(domain.clone(), cx);
            }
            constraints.iter().try_for_each(|constraint| {
                _ = theory.imply(Lit::TRUE, constraint, Source::Program, cx);
                interrupt.check()
            })
        })?;
        let has_disequality = constraints.iter().any(|c| c.relation == Relation::NotEqual);
        Ok(Self { solver, arithmetic, interrupt, has_disequality })
    }

    pub(super) fn theory(&self) -> &Combination {
        self.solver.theory(self.arithmetic.0)
    }

    /// A literal that demands a constraint while it is assumed. The search never branches on it.
    pub(super) fn guard(&mut self, constraint: &Constraint) -> Lit {
        let guard =
            self.solver.with_theory(self.arithmetic.0, |_, cx| cx.new_var(false)).positive();
        self.arithmetic.imply(&mut self.solver, guard, constraint);
        guard
    }

    /// Whether there is a solution under some guards.
    pub(super) fn solve(&mut self, guards: &[Lit]) -> Result<bool, Interrupted> {
        Ok(self.search(guards)? == Outcome::Model)
    }

    /// Like `solve`, for use with a budget of conflicts.
    pub(super) fn search(&mut self, guards: &[Lit]) -> Result<Outcome, Interrupted> {
        // Without a refiner, an interrupt is the only failure.
        self.solver.solve(guards).or(Err(Interrupted))
    }
}
