//! From the models of a program with free selectors to the answer sets of CR-Prolog.

use std::ops::Deref;
use std::sync::{Arc, Mutex, OnceLock};

use acsolver_engine::Lit;
use acsolver_engine::parallel::lock;
use acsolver_ir::ground::{Literal, Program};
use acsolver_ir::{Failure, Interrupt};

use crate::backend::solve_within;
use crate::fewest::Fewest;
use crate::guide::Guide;
use crate::parameters::Parameters;
use crate::patches::Patches;
use crate::rules::negated;
use crate::{Backend, CrRules, minimality, preferences, shrink};

/// Which sets of cr-rules count as minimal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Supports {
    /// Those of which no proper subset restores coherence.
    #[default]
    Subset,
    /// Those with the fewest rules.
    Cardinality,
}

/// What a solver is built for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// It finds answer sets, for the worker with this index.
    Member(usize),
    /// It answers questions about all models, so it must not learn from other solvers.
    Judge,
}

type Build<'a, S> = dyn Fn(Role, &Interrupt) -> Result<S, Failure> + Send + Sync + 'a;

type ProgramRef<'a> = Box<dyn Deref<Target = Program> + Send + Sync + 'a>;

/// Which views are answer sets.
pub(crate) enum Regime {
    /// The standard part is coherent: those that apply no rule.
    Standard,
    Subset,
    Fewest(Fewest),
}

/// The answer sets of a program with cr-rules.
pub struct Abduction<'a, S> {
    pub(crate) rules: CrRules,
    pub(crate) regime: Regime,
    build: Box<Build<'a, S>>,
    /// The solver of worker 0, with what it has learnt about the regime.
    first: Mutex<Option<S>>,
    program: Option<(ProgramRef<'a>, Vec<Literal>)>,
    patches: OnceLock<Arc<Patches>>,
    /// The interrupt of that solver, and of those of an enumeration.
    pub(crate) stop: Interrupt,
    /// The number of variables that solvers are built with, which mean the same in all.
    pub(crate) common_vars: usize,
    /// A support that is minimal by inclusion, if it has taken long to find one.
    pub(crate) first_support: Option<Vec<usize>>,
}

impl<'a, S: Backend> Abduction<'a, S> {
    /// Finds out whether any cr-rule is needed and, for [`Supports::Cardinality`], how many.
    ///
    /// `build` makes a solver for the program that stops at the given interrupt. It is called for
    /// each thread, and for the checkers of preferences and of minimality where they are needed.
    /// Workers trade literals, so all their solvers must number the variables alike.
    pub fn new(
        rules: &'a CrRules,
        supports: Supports,
        interrupt: &Interrupt,
        build: impl Fn(Role, &Interrupt) -> Result<S, Failure> + Send + Sync + 'a,
    ) -> Result<Self, Failure> {
        Self::guided(rules, supports, interrupt, build, None)
    }

    /// Like [`new`](Self::new). With a guide, a search that proves hard finds any support first and
    /// shrinks it afterwards, so that the guide has a candidate if it is interrupted.
    #[doc(hidden)]
    pub fn guided(
        rules: &CrRules,
        supports: Supports,
        interrupt: &Interrupt,
        build: impl Fn(Role, &Interrupt) -> Result<S, Failure> + Send + Sync + 'a,
        guide: Option<&dyn Guide<S>>,
    ) -> Result<Self, Failure> {
        let stop = interrupt.child();
        let mut solver = build(Role::Member(0), &stop)?;
        let mut this = Self {
            rules: rules.clone(),
            regime: Regime::Standard,
            build: Box::new(build),
            first: Mutex::new(None),
            program: None,
            patches: OnceLock::new(),
            stop,
            common_vars: solver.engine().map_or(0, |engine| engine.var_count()),
            first_support: None,
        };
        if !rules.rules.is_empty() {
            this.regime = this.open(&mut solver, supports, guide)?;
        }
        this.first = Mutex::new(Some(solver));
        Ok(this)
    }

    /// Finds the regime, and narrows the first solver to it.
    fn open(
        &mut self,
        solver: &mut S,
        supports: Supports,
        guide: Option<&dyn Guide<S>>,
    ) -> Result<Regime, Failure> {
        let _span = tracing::debug_span!("opening").entered();
        let (selectors, standard) = (self.rules.selectors(solver), solver.new_lit());
        selectors.iter().for_each(|&selector| solver.add_clause(&[!standard, !selector]));
        let budget = guide.map(|_| Parameters::of(solver).opening_conflicts);
        // The empty support is never dominated, so preferences play no part in this search.
        let is_coherent = solve_within(solver, &[standard], budget)?;
        if is_coherent == Some(true) {
            solver.commit(standard);
            return Ok(Regime::Standard);
        }
        solver.add_clause(&[!standard]);
        self.keep_undominated(solver, &self.stop)?;
        let regime = match (supports, guide) {
            (Supports::Cardinality, _) => match Fewest::search(solver, &selectors, guide)? {
                Fewest { rules: Some(0), .. } => Regime::Standard,
                fewest => Regime::Fewest(fewest),
            },
            (Supports::Subset, Some(guide))
                if is_coherent.is_none()
                    || !is_direct_search_short(solver, &selectors, budget)? =>
            {
                let undecided = is_coherent.is_none();
                self.first_support = shrink::first_support(solver, &selectors, undecided, guide)?;
                match self.first_support.as_deref() {
                    Some([]) => Regime::Standard,
                    _ => Regime::Subset,
                }
            }
            (Supports::Subset, _) => Regime::Subset,
        };
        if let Regime::Standard = regime {
            selectors.iter().for_each(|&selector| solver.add_clause(&[!selector]));
        }
        Ok(regime)
    }

    /// Shows the solvers' program, from whose rules far stronger reasons against supports that are
    /// not minimal can be drawn. That speeds up the solvers of [`solver`](Self::solver), and long
    /// runs of [`enumerate`](Self::enumerate).
    ///
    /// `demanding` must hold each literal that can rule out a model in any way but through the
    /// program, such as the guard of a theory's constraint.
    #[must_use]
    pub fn with_program(
        self,
        program: &'a Program,
        demanding: impl IntoIterator<Item = Literal>,
    ) -> Self {
        self.with_shared_program(program, demanding)
    }

    /// Like [`with_program`](Self::with_program), for an abduction that must borrow nothing.
    #[doc(hidden)]
    #[must_use]
    pub fn with_shared_program(
        self,
        program: impl Deref<Target = Program> + Send + Sync + 'a,
        demanding: impl IntoIterator<Item = Literal>,
    ) -> Self {
        Self { program: Some((Box::new(program), demanding.into_iter().collect())), ..self }
    }

    /// Whether the answer sets are those of the standard part, so that every support is empty.
    pub fn is_standard(&self) -> bool {
        matches!(self.regime, Regime::Standard)
    }

    /// The solver of worker 0, and an interrupt that stops it alone.
    ///
    /// Its models are the answer sets, each once for every support. Constraints that are added to
    /// it choose among them, and never cause a rule to be applied.
    pub fn first_solver(&self) -> Result<(S, Interrupt), Failure> {
        Ok((self.solver(0, &self.stop)?, self.stop.clone()))
    }

    /// A solver like [`first_solver`](Self::first_solver) for another worker.
    pub fn solver(&self, worker: usize, interrupt: &Interrupt) -> Result<S, Failure> {
        let mut solver = self.candidates(worker, interrupt)?;
        if let Regime::Subset = self.regime {
            let mut checker = (self.build)(Role::Judge, interrupt)?;
            self.keep_undominated(&mut checker, interrupt)?;
            minimality::keep_minimal(&mut solver, checker, &self.rules, self.patches());
        }
        Ok(solver)
    }

    pub(crate) fn patches(&self) -> Option<Arc<Patches>> {
        let (program, demanding) = self.program.as_ref()?;
        let index = || Arc::new(Patches::new(program, demanding, &self.rules));
        Some(self.patches.get_or_init(index).clone())
    }

    /// A solver for the answer sets; under [`Regime::Subset`], for all undominated views.
    pub(crate) fn candidates(&self, worker: usize, interrupt: &Interrupt) -> Result<S, Failure> {
        let first = || lock(&self.first).take();
        if let Some(solver) = (worker == 0).then(first).flatten() {
            return Ok(solver);
        }
        let mut solver = (self.build)(Role::Member(worker), interrupt)?;
        let selectors = self.rules.selectors(&solver);
        if self.is_standard() {
            selectors.iter().for_each(|&selector| solver.add_clause(&[!selector]));
        } else {
            self.keep_undominated(&mut solver, interrupt)?;
        }
        if let Regime::Fewest(fewest) = self.regime {
            fewest.narrow(&mut solver, &selectors)?;
        }
        Ok(solver)
    }

    fn keep_undominated(&self, solver: &mut S, interrupt: &Interrupt) -> Result<(), Failure> {
        if !self.rules.preferences.is_empty() {
            let checker = (self.build)(Role::Judge, interrupt)?;
            preferences::keep_undominated(solver, checker, &self.rules);
        }
        Ok(())
    }
}

/// Whether deciding the selectors first comes to an end within the budget.
fn is_direct_search_short(
    solver: &mut impl Backend,
    selectors: &[Lit],
    conflicts: Option<u64>,
) -> Result<bool, Failure> {
    solver.maximise(&negated(selectors));
    let is_short = solve_within(solver, &[], conflicts)?.is_some();
    if !is_short {
        solver.maximise(&[]);
    }
    Ok(is_short)
}
