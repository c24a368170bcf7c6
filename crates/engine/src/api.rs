//! The signatures of the solver and its services.
#![allow(unused_variables, dead_code)]

use acsolver_ir::{Failure, Interrupt, Interrupted, ground};

use crate::{Lit, Options, Stop, Theory, TheoryId, Var};

/// The current partial assignment.
pub struct Assignment(());

impl Assignment {
    /// The value of a literal, if it has one.
    pub fn value(&self, lit: Lit) -> Option<bool> { unimplemented!() }
    /// Whether the literal is true.
    pub fn is_true(&self, lit: Lit) -> bool { unimplemented!() }
    /// Whether the literal is false.
    pub fn is_false(&self, lit: Lit) -> bool { unimplemented!() }
    /// Whether the literal is true at level 0, and so for good.
    pub fn is_fixed(&self, lit: Lit) -> bool { unimplemented!() }
    /// The current decision level. Assumptions take levels too, so level 0 is never undone.
    pub fn level(&self) -> u32 { unimplemented!() }
    /// The level of an assigned variable.
    pub fn level_of(&self, var: Var) -> u32 { unimplemented!() }
    /// The index in the trail of an assigned variable.
    pub fn position(&self, var: Var) -> usize { unimplemented!() }
    /// The true literals, oldest first.
    pub fn trail(&self) -> &[Lit] { unimplemented!() }
    /// The number of variables.
    pub fn var_count(&self) -> usize { unimplemented!() }
}

/// What a theory can do. It dereferences to the [`Assignment`], and no method backtracks.
pub struct Context<'a>(&'a mut Assignment);

impl std::ops::Deref for Context<'_> {
    type Target = Assignment;
    fn deref(&self) -> &Assignment { self.0 }
}

impl Context<'_> {
    /// Asks for an event whenever `lit` becomes true, for good, and freezes its variable. A literal
    /// may have many watches. If it is true already the event comes with the next `propagate`, and
    /// again whenever `undo` takes back the level of delivery while the literal stays true.
    pub fn watch(&mut self, lit: Lit, payload: u32) { unimplemented!() }
    /// Has `propagate` called whenever the trail has grown, for a theory that reads the trail with a
    /// cursor of its own. It must freeze its variables.
    pub fn follow_trail(&mut self) { unimplemented!() }
    /// Protects a variable from elimination.
    pub fn freeze(&mut self, var: Var) { unimplemented!() }
    /// A fresh variable. Unless it is `decidable` the search never branches on it, and it may be
    /// unassigned in a model; the theory then vouches that the clauses on it can be satisfied.
    pub fn new_var(&mut self, decidable: bool) -> Var { unimplemented!() }
    /// Lets the search branch on a variable from now on.
    pub fn make_decidable(&mut self, var: Var) { unimplemented!() }
    /// Makes `lit` true at the current level, to be explained on demand with `token`. Does nothing
    /// if it is true; a conflict if it is false.
    pub fn imply(&mut self, lit: Lit, token: u32) -> Result<(), Stop> { unimplemented!() }
    /// Like `imply`, with the true literals of the reason given at once. No clause is made.
    pub fn imply_because(&mut self, lit: Lit, reason: &[Lit]) -> Result<(), Stop> { unimplemented!() }
    /// Reports true literals that cannot all hold. They may all be of lower levels, or none.
    pub fn conflict(&mut self, nogood: &[Lit]) -> Stop { unimplemented!() }
    /// Adds a clause for good, whatever the values of its literals. If it is unit its literal is
    /// implied now, and again after backtracking for as long as it stays unit. If it is false the
    /// result is `Err`; the clause is kept, and more clauses may be added before returning.
    pub fn add_clause(&mut self, clause: &[Lit]) -> Result<(), Stop> { unimplemented!() }
    /// Like `add_clause`, for a clause that the theory can find again, and that may be deleted.
    pub fn add_lemma(&mut self, clause: &[Lit]) -> Result<(), Stop> { unimplemented!() }
    /// Raises a variable's activity, as if it had taken part in a conflict.
    pub fn bump(&mut self, var: Var) { unimplemented!() }
    /// Makes `lit` the sign in which its variable is tried next.
    pub fn set_phase(&mut self, lit: Lit) { unimplemented!() }
    /// The number of conflicts so far.
    pub fn conflicts(&self) -> u64 { unimplemented!() }
    /// The solver's interrupt.
    pub fn interrupt(&self) -> &Interrupt { unimplemented!() }
    /// Fails the search if the interrupt is raised.
    pub fn poll(&mut self) -> Result<(), Stop> { unimplemented!() }
    /// Ends the search: this and every later call of the solver returns `failure`.
    pub fn fail(&mut self, failure: Failure) -> Stop { unimplemented!() }
}

/// How a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The solver stands at a model.
    Model,
    /// There is no model, or no further one.
    Exhausted,
    /// The conflict budget ran out. The same call goes on from there.
    Paused,
}

/// A conflict-driven solver for the stable models of one program. It is `Send`.
///
/// Every literal that is passed to a method as part of a constraint, an assumption, a projection
/// or an objective is frozen by that call, and brought back if it was eliminated. `value` is right
/// for all literals, so nothing needs to be frozen just to be read from a model.
pub struct Solver(std::cell::Cell<()>);

impl Solver {
    /// Translates a program. Its `costs` are ignored: see [`Objective`]. Equal programs give equal
    /// variables, whatever the options.
    pub fn new(program: &ground::Program, options: &Options, interrupt: &Interrupt) -> Result<Self, Interrupted> { unimplemented!() }
    /// The literal that stands for one of the program. Atoms may share a variable, in either sign,
    /// and may be `Lit::TRUE` or `Lit::FALSE`.
    pub fn lit(&self, literal: ground::Literal) -> Lit { unimplemented!() }
    /// The number of variables.
    pub fn var_count(&self) -> usize { unimplemented!() }
    /// A fresh decidable variable, which is tried false first.
    pub fn new_var(&mut self) -> Var { unimplemented!() }
    /// Protects a variable from elimination.
    pub fn freeze(&mut self, var: Var) { unimplemented!() }
    /// Adds a clause. At a model, read the values first: it backjumps as far as needed.
    pub fn add_clause(&mut self, clause: &[Lit]) { unimplemented!() }
    /// Adds: if `condition` holds, the weights (of either sign) of the true literals sum to `bound` or more.
    pub fn add_weight_constraint(&mut self, condition: Lit, terms: &[(Lit, i64)], bound: i64) { unimplemented!() }
    /// Adds a theory. Set up its watches with `with_theory`.
    pub fn add_theory<T: Theory>(&mut self, theory: T) -> TheoryId<T> { unimplemented!() }
    /// A theory. At a model it is in the state in which its `check` accepted.
    pub fn theory<T: Theory>(&self, id: TheoryId<T>) -> &T { unimplemented!() }
    /// Calls a theory at the current level, without backtracking (see `backtrack_to_root`). A `Stop`
    /// may be dropped here: the next search deals with what the context has recorded.
    pub fn with_theory<T: Theory, R>(&mut self, id: TheoryId<T>, call: impl FnOnce(&mut T, &mut Context<'_>) -> R) -> R { unimplemented!() }
    /// Undoes all decisions and assumptions.
    pub fn backtrack_to_root(&mut self) { unimplemented!() }
    /// Searches for a model in which the assumptions hold. It keeps the levels of the prefix that
    /// they share with the last call's; with equal assumptions it goes on from where it stands.
    pub fn solve(&mut self, assumptions: &[Lit]) -> Result<Outcome, Failure> { unimplemented!() }
    /// Propagates the assumptions, unfounded sets and theories included, and decides nothing.
    /// Returns false on a conflict; otherwise `assignment` holds the consequences.
    pub fn propagate(&mut self, assumptions: &[Lit]) -> Result<bool, Failure> { unimplemented!() }
    /// After `solve` gave `Exhausted`: assumptions that cannot hold together; empty if none is needed.
    pub fn core(&self) -> &[Lit] { unimplemented!() }
    /// Whether a literal holds in the model at which the solver stands.
    pub fn value(&self, lit: Lit) -> bool { unimplemented!() }
    /// Whether a literal of the program holds in the model at which the solver stands.
    pub fn holds(&self, literal: ground::Literal) -> bool { unimplemented!() }
    /// The current assignment.
    pub fn assignment(&self) -> &Assignment { unimplemented!() }
    /// Literals to decide true right after the assumptions, in place of the earlier ones. No model
    /// under the same assumptions makes a proper superset of them true than the one `solve` finds.
    pub fn set_preferred(&mut self, lits: &[Lit]) { unimplemented!() }
    /// Makes `lit` the sign in which its variable is tried next.
    pub fn set_phase(&mut self, lit: Lit) { unimplemented!() }
    /// Searches give `Paused` once this many more conflicts have passed, until it is set anew.
    pub fn set_conflict_budget(&mut self, conflicts: Option<u64>) { unimplemented!() }
    /// The number of conflicts so far.
    pub fn conflicts(&self) -> u64 { unimplemented!() }
    /// Trades short learnt clauses over the variables that exist now with the other members, which
    /// must have the same ones. What is added later must hold for all members, or be guarded by an
    /// assumption on a later variable, as the bounds of an [`Objective`] are.
    pub fn join(&mut self, exchange: Exchange) { unimplemented!() }
    /// Counters, those of the theories included.
    pub fn statistics(&self) -> Vec<(&'static str, u64)> { unimplemented!() }
}

/// One member's end of the channels over which a portfolio shares clauses.
pub struct Exchange(());

impl Exchange {
    /// The ends for a portfolio with this many members.
    pub fn among(members: usize) -> Vec<Self> { unimplemented!() }
}

/// Visits models one by one, in memory that does not grow with their number.
///
/// Its state lies outside the solver: between steps the caller may add constraints and run other
/// searches, and may drop it at any time. For one model, `Solver::solve` is faster.
pub struct Enumeration(());

impl Enumeration {
    /// Visits each stable model (set of atoms) under the assumptions once.
    pub fn new(solver: &mut Solver, assumptions: &[Lit]) -> Self { unimplemented!() }
    /// Visits one model for each assignment to `projection` that has one.
    pub fn projected(solver: &mut Solver, assumptions: &[Lit], projection: &[Lit]) -> Self { unimplemented!() }
    /// Moves the solver to the next model.
    pub fn next(&mut self, solver: &mut Solver) -> Result<Outcome, Failure> { unimplemented!() }
    /// Whether it is known without search that no model is left.
    pub fn is_exhausted(&self) -> bool { unimplemented!() }
}

/// Sums of weighted literals, to be minimised lexicographically. Clones are cheap.
#[derive(Clone)]
pub struct Objective(());

impl Objective {
    /// One sum for each level, the most important first. Weights have either sign, and literals may repeat.
    pub fn new(solver: &mut Solver, levels: &[Vec<(Lit, i64)>]) -> Self { unimplemented!() }
    /// The sums in the model at which the solver stands.
    pub fn costs(&self, solver: &Solver) -> Vec<i128> { unimplemented!() }
    /// A fresh literal which, when assumed, keeps the costs lexicographically at or below `bound`.
    /// Levels beyond the end of `bound` are free.
    pub fn at_most(&self, solver: &mut Solver, bound: &[i128]) -> Lit { unimplemented!() }
}

/// How an [`Optimization`] closes in on the optimum.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// Both of the others, in turns.
    #[default]
    Interleaved,
    /// From above, by ever better models.
    BranchAndBound,
    /// From below, by unsatisfiable cores.
    CoreGuided,
}

/// Finds ever better models under assumptions. All that it adds to the solver is guarded, so the
/// solver keeps its models.
pub struct Optimization(());

impl Optimization {
    /// Prepares the search.
    pub fn new(solver: &mut Solver, objective: &Objective, assumptions: &[Lit], strategy: Strategy) -> Self { unimplemented!() }
    /// Moves the solver to a model that is strictly better than `best`. `Exhausted` proves that
    /// `best` is optimal, or that there is no model if it is `None`.
    pub fn next(&mut self, solver: &mut Solver) -> Result<Outcome, Failure> { unimplemented!() }
    /// The least costs found or offered so far.
    pub fn best(&self) -> Option<&[i128]> { unimplemented!() }
    /// Tells of a model with these costs that was found elsewhere, as by another thread.
    pub fn offer(&mut self, costs: &[i128]) { unimplemented!() }
    /// Gives back the guards, so that the solver can drop the clauses that rest on them.
    pub fn finish(self, solver: &mut Solver) { unimplemented!() }
}
