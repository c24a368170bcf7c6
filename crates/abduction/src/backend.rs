//! What abduction asks of a solver.

mod engine;

use std::ops::ControlFlow;

use acsolver_engine::{Lit, Outcome, Solver};
use acsolver_ir::Failure;
use acsolver_ir::ground::Literal;

/// Whether to go on after a model, unless handling it failed.
pub type Step = Result<ControlFlow<()>, Failure>;

/// An incremental solver that takes assumptions.
///
/// [`acsolver_engine::Solver`] is one, and so is any type that lends one through `BorrowMut`.
/// [`Lit::TRUE`] must hold in every model. Constraints may be added at any time between searches.
pub trait Backend: Send + Sized + 'static {
    /// The solver's literal for one of the program.
    fn lit(&self, literal: Literal) -> Lit;

    /// A literal of a fresh variable, which does not tell models apart.
    fn new_lit(&mut self) -> Lit;

    /// Demands one of the literals.
    fn add_clause(&mut self, clause: &[Lit]);

    /// Demands `bound` of the literals where `condition` holds.
    fn add_at_least(&mut self, condition: Lit, lits: &[Lit], bound: usize);

    /// Submits each later model to a referee that reads and mentions only `lits`.
    fn add_referee(&mut self, lits: &[Lit], referee: Box<dyn Referee>);

    /// Makes [`solve`](Self::solve) find only models in which a maximal subset of `lits` holds.
    /// Deciding them before all else does that.
    fn maximise(&mut self, lits: &[Lit]);

    /// Searches for a model in which the assumptions hold.
    fn solve(&mut self, assumptions: &[Lit]) -> Result<bool, Failure>;

    /// After a search without a model: assumptions that cannot hold together.
    fn core(&self) -> &[Lit];

    /// Whether a literal holds in the model that was just found.
    fn value(&self, lit: Lit) -> bool;

    /// Stands at each model of the assumptions in turn, or at one for each assignment to the
    /// projection, until `visit` breaks.
    fn for_each_model(
        &mut self,
        assumptions: &[Lit],
        projection: Option<&[Lit]>,
        visit: &mut dyn FnMut(&mut Self) -> Step,
    ) -> Step;

    /// Demands a literal of the model that was just found, which should be easy to find again.
    fn commit(&mut self, lit: Lit) {
        self.add_clause(&[lit]);
    }

    /// Announces the literals that [`is_settled_by`](Self::is_settled_by) is about.
    fn observe(&mut self, lits: &[Lit]) {
        let _ = lits;
    }

    /// Whether it is known that, in the model that was just found, the values of the maximised
    /// literals leave no choice for the observed ones. It saves a search for each support.
    fn is_settled_by(&self, maximised: &[Lit]) -> bool {
        let _ = maximised;
        false
    }

    /// How many decisions the value of a literal followed in the model that was just found, unless
    /// it follows from the assumptions alone.
    fn depth(&self, lit: Lit) -> Option<u32> {
        let _ = lit;
        Some(0)
    }

    /// Whether a short search shows that the assumptions have no model. If so, there is a
    /// [`core`](Self::core).
    fn refutes(&mut self, assumptions: &[Lit]) -> Result<bool, Failure> {
        let _ = assumptions;
        Ok(false)
    }

    /// Names clauses that have been added, and that make many longer ones needless.
    fn drop_subsumed(&mut self, clauses: &[Vec<Lit>]) {
        let _ = clauses;
    }

    /// Counters of the work so far.
    fn statistics(&self) -> Vec<(&'static str, u64)> {
        Vec::new()
    }

    /// The engine, if that is the solver. Only it can pause a search, divide an enumeration, share
    /// learnt clauses and find the fewest rules by cores.
    #[doc(hidden)]
    fn engine(&mut self) -> Option<&mut Solver> {
        None
    }
}

/// Like [`Backend::solve`], but the engine pauses with `None` once it has had so many conflicts.
pub(crate) fn solve_within(
    solver: &mut impl Backend,
    assumptions: &[Lit],
    conflicts: Option<u64>,
) -> Result<Option<bool>, Failure> {
    let Some(engine) = solver.engine() else { return solver.solve(assumptions).map(Some) };
    engine.set_conflict_budget(conflicts);
    let outcome = Solver::solve(engine, assumptions);
    engine.set_conflict_budget(None);
    outcome.map(|outcome| (outcome != Outcome::Paused).then_some(outcome == Outcome::Model))
}

/// Searches up to the engine's next pause. The same call goes on from there.
pub(crate) fn solve_briefly(
    solver: &mut impl Backend,
    assumptions: &[Lit],
) -> Result<Option<bool>, Failure> {
    let conflicts = solver.engine().map(|engine| engine.pause_interval());
    solve_within(solver, assumptions, conflicts)
}

/// A condition on models that is turned into clauses only as they violate it.
pub trait Referee: Send {
    /// Clauses to add for good. To reject the model, at least one of them is false in it.
    fn review(&mut self, holds: &dyn Fn(Lit) -> bool) -> Result<Vec<Vec<Lit>>, Failure>;
}
