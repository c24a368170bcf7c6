//! The engine as a [`Backend`].

use std::borrow::BorrowMut;
use std::ops::ControlFlow;

use acsolver_engine::{
    Assignment, Context, Enumeration, Event, Lit, Outcome, Solver, Stop, Theory,
};
use acsolver_ir::Failure;
use acsolver_ir::ground::Literal;

use super::solve_within;
use crate::parameters::SHORT_SEARCH;
use crate::{Backend, Referee, Step};

impl<S: BorrowMut<Solver> + Send + 'static> Backend for S {
    fn lit(&self, literal: Literal) -> Lit {
        Solver::lit(self.borrow(), literal)
    }

    fn new_lit(&mut self) -> Lit {
        self.borrow_mut().new_var().positive()
    }

    fn add_clause(&mut self, clause: &[Lit]) {
        Solver::add_clause(self.borrow_mut(), clause);
    }

    fn add_at_least(&mut self, condition: Lit, lits: &[Lit], bound: usize) {
        let terms: Vec<_> = lits.iter().map(|&lit| (lit, 1)).collect();
        self.borrow_mut().add_weight_constraint(condition, &terms, bound as i64);
    }

    fn add_referee(&mut self, lits: &[Lit], referee: Box<dyn Referee>) {
        self.observe(lits);
        self.borrow_mut().backtrack_to_root();
        self.borrow_mut().add_theory(FinalCheck(referee));
    }

    fn maximise(&mut self, lits: &[Lit]) {
        self.borrow_mut().set_preferred(lits);
    }

    fn solve(&mut self, assumptions: &[Lit]) -> Result<bool, Failure> {
        unpaused(self.borrow_mut(), |solver| Solver::solve(solver, assumptions))
    }

    fn core(&self) -> &[Lit] {
        Solver::core(self.borrow())
    }

    #[inline]
    fn value(&self, lit: Lit) -> bool {
        Solver::value(self.borrow(), lit)
    }

    fn for_each_model(
        &mut self,
        assumptions: &[Lit],
        projection: Option<&[Lit]>,
        visit: &mut dyn FnMut(&mut Self) -> Step,
    ) -> Step {
        let mut models = Enumeration::onto(self.borrow_mut(), assumptions, projection);
        while unpaused(self.borrow_mut(), |solver| models.next(solver))? {
            if visit(self)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    fn commit(&mut self, lit: Lit) {
        let solver: &mut Solver = self.borrow_mut();
        let model = solver.assignment().trail().to_vec();
        Solver::add_clause(solver, &[lit]);
        model.into_iter().for_each(|lit| solver.set_phase(lit));
    }

    fn observe(&mut self, lits: &[Lit]) {
        lits.iter().for_each(|lit| self.borrow_mut().freeze(lit.var()));
    }

    /// Nothing else is decided before the maximised literals all have values, so nothing else
    /// was decided at all if one of them is on the last level.
    fn is_settled_by(&self, maximised: &[Lit]) -> bool {
        let assignment = Solver::assignment(self.borrow());
        self.borrow().has_decided_preferred()
            || maximised.iter().any(|lit| assignment.level_of(lit.var()) == assignment.level())
    }

    fn depth(&self, lit: Lit) -> Option<u32> {
        let solver: &Solver = self.borrow();
        solver.assignment().level_of(lit.var()).checked_sub(solver.assumption_count() as u32 + 1)
    }

    fn refutes(&mut self, assumptions: &[Lit]) -> Result<bool, Failure> {
        Ok(solve_within(self, assumptions, Some(SHORT_SEARCH))? == Some(false))
    }

    fn drop_subsumed(&mut self, clauses: &[Vec<Lit>]) {
        Solver::drop_subsumed(self.borrow_mut(), clauses);
    }

    fn statistics(&self) -> Vec<(&'static str, u64)> {
        Solver::statistics(self.borrow())
    }

    #[inline]
    fn engine(&mut self) -> Option<&mut Solver> {
        Some(self.borrow_mut())
    }
}

/// Whether a search finds a model, whatever conflict budget the solver came with.
fn unpaused(
    solver: &mut Solver,
    mut search: impl FnMut(&mut Solver) -> Result<Outcome, Failure>,
) -> Result<bool, Failure> {
    solver.set_conflict_budget(None);
    Ok(search(solver)? == Outcome::Model)
}

/// A referee as a final-check propagator: a theory that only judges total assignments.
struct FinalCheck(Box<dyn Referee>);

impl Theory for FinalCheck {
    fn propagate(&mut self, _: &[Event], _: &mut Context<'_>) -> Result<(), Stop> {
        Ok(())
    }

    fn explain(&mut self, _: Lit, _: u32, _: &Assignment, _: &mut Vec<Lit>) {
        unreachable!("a referee implies literals only through clauses");
    }

    fn undo(&mut self, _: u32) {}

    fn check(&mut self, cx: &mut Context<'_>) -> Result<(), Stop> {
        let clauses = self.0.review(&|lit| cx.is_true(lit)).map_err(|failure| cx.fail(failure))?;
        let mut verdict = Ok(());
        for clause in clauses {
            verdict = cx.add_clause(&clause).and(verdict);
        }
        verdict
    }
}
