//! The solver's public face.

use std::cell::OnceCell;

use acsolver_ir::{Failure, Interrupt, ground};

use crate::config::Config;
use crate::kernel::{Kernel, Status};
use crate::propagators::Weights;
use crate::search::{Goal, Preferred, Search};
use crate::simplify::Simplifier;
use crate::statistics::Counters;
use crate::theories::Theories;
use crate::translate::{self, UNREAD, Unread};
use crate::{Assignment, Context, Exchange, Lit, Options, Theory, TheoryId, Var, Work};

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
pub struct Solver {
    pub(crate) kernel: Kernel,
    pub(crate) theories: Theories,
    pub(crate) search: Search,
    pub(crate) simplifier: Simplifier,
    pub(crate) config: Config,
    pub(crate) weights: TheoryId<Weights>,
    pub(crate) exchange: Option<Exchange>,
    /// The literal of each atom.
    pub(crate) atoms: Vec<Lit>,
    /// The number of variables that translation has made. The atoms determine their values.
    pub(crate) program_vars: usize,
    /// The current model with values for the eliminated variables, once one has been asked for.
    pub(crate) extended: OnceCell<Vec<bool>>,
    pub(crate) unread: Unread,
    /// The same for the unread atoms.
    pub(crate) unread_truth: OnceCell<Vec<bool>>,
}

impl Solver {
    /// Translates a program. Its `costs` are ignored: see [`Objective`](crate::Objective). Equal
    /// programs give equal variables, whatever the options.
    ///
    /// # Errors
    /// If the program is too large, or the interrupt is raised.
    pub fn new(
        program: &ground::Program,
        options: &Options,
        interrupt: &Interrupt,
    ) -> Result<Self, Failure> {
        Self::build(program, None, options, interrupt)
    }

    /// Like [`new`](Self::new), but [`lit`](Self::lit) may be asked only about the atoms of
    /// `needed`. Those that merely follow from the rest then cost the search nothing.
    #[doc(hidden)]
    pub fn needing(
        program: &ground::Program,
        needed: &[ground::Literal],
        options: &Options,
        interrupt: &Interrupt,
    ) -> Result<Self, Failure> {
        Self::build(program, Some(needed), options, interrupt)
    }

    fn build(
        program: &ground::Program,
        needed: Option<&[ground::Literal]>,
        options: &Options,
        interrupt: &Interrupt,
    ) -> Result<Self, Failure> {
        let _span = tracing::info_span!("translate", rules = program.rule_count()).entered();
        translate::check_size(program, translate::MAX_SIZE)?;
        let mut solver = Self::empty(options, interrupt);
        translate::translate(program, needed, &mut solver)?;
        Ok(solver)
    }

    pub(crate) fn empty(options: &Options, interrupt: &Interrupt) -> Self {
        let config = Config::new(options);
        let mut theories = Theories::default();
        Self {
            kernel: Kernel::new(interrupt),
            weights: theories.add(Weights::default()),
            theories,
            search: Search::new(&config),
            simplifier: Simplifier::new(&config),
            config,
            exchange: None,
            atoms: Vec::new(),
            program_vars: 1,
            extended: OnceCell::new(),
            unread: Unread::default(),
            unread_truth: OnceCell::new(),
        }
    }

    /// The literal that stands for one of the program. Atoms may share a variable, in either sign,
    /// and may be `Lit::TRUE` or `Lit::FALSE`.
    #[inline]
    pub fn lit(&self, literal: ground::Literal) -> Lit {
        self.own_lit(literal).expect("the atom is among the needed ones")
    }

    #[inline]
    pub(crate) fn own_lit(&self, literal: ground::Literal) -> Option<Lit> {
        let lit = self.atoms[literal.atom().index()];
        (lit != UNREAD).then(|| lit.negate_if(literal.is_negative()))
    }

    /// The number of variables.
    pub fn var_count(&self) -> usize {
        self.kernel.assignment.var_count()
    }

    /// A fresh decidable variable, which is tried false first.
    pub fn new_var(&mut self) -> Var {
        self.kernel.new_var(Status::Frozen, true)
    }

    /// Protects a variable from elimination.
    pub fn freeze(&mut self, var: Var) {
        self.kernel.freeze(var);
    }

    /// Adds a clause. At a model, read the values first: it backjumps as far as needed.
    pub fn add_clause(&mut self, clause: &[Lit]) {
        self.kernel.add_clause(clause, false);
    }

    /// Adds: if `condition` holds, the weights (of either sign) of the true literals sum to `bound` or more.
    pub fn add_weight_constraint(&mut self, condition: Lit, terms: &[(Lit, i64)], bound: i64) {
        let terms = terms.iter().map(|&(lit, weight)| (lit, i128::from(weight))).collect();
        self.add_sum(condition, terms, bound.into());
    }

    /// Adds a theory. Set up its watches with `with_theory`.
    pub fn add_theory<T: Theory>(&mut self, theory: T) -> TheoryId<T> {
        self.theories.add(theory)
    }

    /// A theory. At a model it is in the state in which its `check` accepted.
    pub fn theory<T: Theory>(&self, id: TheoryId<T>) -> &T {
        self.theories.get(id)
    }

    /// Calls a theory at the current level, without backtracking (see `backtrack_to_root`). A `Stop`
    /// may be dropped here: the next search deals with what the context has recorded.
    pub fn with_theory<T: Theory, R>(
        &mut self,
        id: TheoryId<T>,
        call: impl FnOnce(&mut T, &mut Context<'_>) -> R,
    ) -> R {
        self.theories.with(id, &mut self.kernel, call)
    }

    /// Undoes all decisions and assumptions.
    pub fn backtrack_to_root(&mut self) {
        self.backtrack(0);
    }

    /// Searches for a model in which the assumptions hold. It keeps the levels of the prefix that
    /// they share with the last call's; with equal assumptions it goes on from where it stands.
    pub fn solve(&mut self, assumptions: &[Lit]) -> Result<Outcome, Failure> {
        self.assume(assumptions);
        self.run(Goal::Model)
    }

    /// Propagates the assumptions, unfounded sets and theories included, and decides nothing.
    /// Returns false on a conflict; otherwise `assignment` holds the consequences.
    pub fn propagate(&mut self, assumptions: &[Lit]) -> Result<bool, Failure> {
        self.assume(assumptions);
        self.backtrack(assumptions.len() as u32);
        Ok(self.run(Goal::Consequences)? == Outcome::Model)
    }

    /// After `solve` gave `Exhausted`: assumptions that cannot hold together; empty if none is needed.
    pub fn core(&self) -> &[Lit] {
        &self.search.core
    }

    /// Whether a literal holds in the model at which the solver stands.
    #[inline]
    pub fn value(&self, lit: Lit) -> bool {
        self.kernel.assignment.value(lit).unwrap_or_else(|| self.unassigned_value(lit))
    }

    fn unassigned_value(&self, lit: Lit) -> bool {
        let var = lit.var().index();
        let extend = || self.kernel.extension.extend(&self.kernel.assignment);
        let value =
            self.kernel.status[var] == Status::Eliminated && self.extended.get_or_init(extend)[var];
        value != lit.is_negative()
    }

    /// Whether a literal of the program holds in the model at which the solver stands.
    #[inline]
    pub fn holds(&self, literal: ground::Literal) -> bool {
        self.own_lit(literal).map_or_else(|| self.unread_holds(literal), |lit| self.value(lit))
    }

    fn unread_holds(&self, literal: ground::Literal) -> bool {
        let known = |literal| self.own_lit(literal).map(|lit| self.value(lit));
        let truth = self.unread_truth.get_or_init(|| self.unread.evaluate(self.atoms.len(), known));
        truth[literal.atom().index()] != literal.is_negative()
    }

    /// The current assignment.
    pub fn assignment(&self) -> &Assignment {
        &self.kernel.assignment
    }

    /// How many levels the assumptions of the last search take.
    #[doc(hidden)]
    pub fn assumption_count(&self) -> usize {
        self.search.assumptions.len()
    }

    /// The decisions above the assumptions, oldest first.
    pub(crate) fn decisions(&self) -> impl Iterator<Item = Lit> {
        let levels = self.search.assumptions.len() as u32..self.assignment().level();
        levels.map(|below| self.assignment().decision(below + 1))
    }

    /// Literals to decide true right after the assumptions, in place of the earlier ones. No model
    /// under the same assumptions makes a proper superset of them true than the one `solve` finds.
    /// They are decided in this order at first.
    pub fn set_preferred(&mut self, lits: &[Lit]) {
        self.backtrack(self.search.assumptions.len() as u32);
        lits.iter().for_each(|lit| self.kernel.freeze(lit.var()));
        self.search.preferred = Preferred::new(lits.iter().copied());
        self.kernel.parking.switch(!lits.is_empty());
    }

    /// At a model: the preferred literals that are false, some perhaps repeated. It is `None` if
    /// that cannot be told without looking at them all.
    #[doc(hidden)]
    pub fn failed_preferred(&self) -> Option<impl Iterator<Item = Lit>> {
        self.search.preferred.failed()
    }

    /// Whether the last decision above the assumptions is a preferred literal.
    #[doc(hidden)]
    pub fn has_decided_preferred(&self) -> bool {
        self.is_preferred_level(self.assignment().level())
    }

    /// Whether a level above the assumptions starts with a preferred literal.
    pub(crate) fn is_preferred_level(&self, level: u32) -> bool {
        level as usize > self.search.assumptions.len()
            && self.search.preferred.contains(self.assignment().decision(level))
    }

    /// Makes `lit` the sign in which its variable is tried next.
    pub fn set_phase(&mut self, lit: Lit) {
        self.kernel.phases.set_initial(lit);
    }

    /// Searches give `Paused` once this many more conflicts have passed, until it is set anew.
    pub fn set_conflict_budget(&mut self, conflicts: Option<u64>) {
        let limit = conflicts.map(|conflicts| self.conflicts().saturating_add(conflicts));
        self.search.conflict_limit = limit.unwrap_or(u64::MAX);
    }

    /// The conflicts after which a search should pause, if its caller has other workers to attend to.
    #[doc(hidden)]
    pub fn pause_interval(&self) -> u64 {
        self.config.parameters.pause_interval
    }

    /// Whether it has the parameters of [`Options::stress`].
    #[doc(hidden)]
    pub fn is_stressed(&self) -> bool {
        self.config.stress
    }

    /// The work so far.
    #[doc(hidden)]
    pub fn work(&self) -> Work {
        let Counters { ticks, propagations, conflicts, .. } = self.kernel.counters;
        Work { ticks, propagations, conflicts }
    }

    /// The size of the clauses and their watches, which is the cost of a pass over them.
    #[doc(hidden)]
    pub fn clause_words(&self) -> usize {
        self.kernel.clauses.size() + self.kernel.watches.size()
    }

    /// The number of conflicts so far.
    pub fn conflicts(&self) -> u64 {
        self.kernel.counters.conflicts
    }

    /// Trades short learnt clauses over the variables that exist now with the other workers, which
    /// must have the same ones. What is added later must hold for all workers, or be guarded by an
    /// assumption on a later variable, as the bounds of an [`Objective`](crate::Objective) are.
    pub fn join(&mut self, exchange: Exchange) {
        self.exchange = Some(exchange.over(self.var_count()));
    }

    /// Leaves the exchange that it has joined, and returns its end. A new one must have its
    /// [common variables](Exchange::over) set.
    #[doc(hidden)]
    pub fn replace_exchange(&mut self, exchange: Option<Exchange>) -> Option<Exchange> {
        std::mem::replace(&mut self.exchange, exchange)
    }

    /// Counters, those of the theories included.
    pub fn statistics(&self) -> Vec<(&'static str, u64)> {
        let mut statistics = self.kernel.counters.list();
        statistics.push(("variables", self.var_count() as u64 - 1));
        statistics.push(("eliminated variables", self.kernel.extension.var_count() as u64));
        self.theories.statistics(&mut statistics);
        statistics
    }
}
