//! From the models of a program with free selectors to the answer sets of CR-Prolog.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use acsolver_ir::ground::{Literal, Program};
use acsolver_ir::{Failure, Interrupt};

use crate::fewest::Relaxation;
use crate::patches::Patches;
use crate::{Backend, CrRules, minimality, preferences};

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
    /// It finds answer sets, as the member of a team with this index.
    Member(usize),
    /// It answers questions about all models, so it must not learn from other solvers.
    Judge,
}

type Build<'a, S> = dyn Fn(Role, &Interrupt) -> Result<S, Failure> + Send + Sync + 'a;

/// Which views are answer sets.
pub(crate) enum Regime {
    /// The standard part is coherent: those that apply no rule.
    Standard,
    Subset,
    Fewest(Relaxation),
}

/// The answer sets of a program with cr-rules.
pub struct Abduction<'a, S> {
    pub(crate) rules: &'a CrRules,
    pub(crate) regime: Regime,
    build: Box<Build<'a, S>>,
    /// The solver of member 0, with what it has learnt about the regime.
    first: Mutex<Option<S>>,
    program: Option<(&'a Program, Vec<Literal>)>,
    patches: OnceLock<Arc<Patches>>,
    /// The interrupt of that solver.
    pub(crate) stop: Interrupt,
    pub(crate) interrupt: Interrupt,
}

impl<'a, S: Backend> Abduction<'a, S> {
    /// Finds out whether any cr-rule is needed and, for [`Supports::Cardinality`], how many.
    ///
    /// `build` makes a solver for the program that stops at the given interrupt. It is called for
    /// each thread, and for the judges of preferences and of minimality where they are needed.
    /// Members trade literals, so all their solvers must number the variables alike.
    pub fn new(
        rules: &'a CrRules,
        supports: Supports,
        interrupt: &Interrupt,
        build: impl Fn(Role, &Interrupt) -> Result<S, Failure> + Send + Sync + 'a,
    ) -> Result<Self, Failure> {
        let stop = interrupt.child();
        let mut solver = build(Role::Member(0), &stop)?;
        if !rules.rules.is_empty() {
            solver.keep_lemmas();
        }
        let (build, first) = (Box::new(build), Mutex::new(None));
        let (program, patches) = Default::default();
        let (regime, interrupt) = (Regime::Standard, interrupt.clone());
        let mut this = Self { rules, regime, build, first, program, patches, stop, interrupt };
        if !rules.rules.is_empty() && !keep_standard(&mut solver, rules)? {
            this.keep_undominated(&mut solver, &this.stop)?;
            this.regime = match supports {
                Supports::Subset => Regime::Subset,
                Supports::Cardinality => {
                    let selectors = rules.selectors(&solver);
                    Regime::Fewest(Relaxation::search(&mut solver, &selectors)?)
                }
            };
        }
        this.first = Mutex::new(Some(solver));
        Ok(this)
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
        Self { program: Some((program, demanding.into_iter().collect())), ..self }
    }

    /// Whether the answer sets are those of the standard part, so that every support is empty.
    pub fn is_standard(&self) -> bool {
        matches!(self.regime, Regime::Standard)
    }

    /// The solver of member 0, and an interrupt that stops it alone.
    ///
    /// Its models are the answer sets, each once for every support. Constraints that are added to
    /// it choose among them, and never cause a rule to be applied.
    pub fn first_solver(&self) -> Result<(S, Interrupt), Failure> {
        Ok((self.solver(0, &self.stop)?, self.stop.clone()))
    }

    /// A solver like [`first_solver`](Self::first_solver) for another member.
    pub fn solver(&self, member: usize, interrupt: &Interrupt) -> Result<S, Failure> {
        let mut solver = self.candidates(member, interrupt)?;
        if let Regime::Subset = self.regime {
            let mut judge = (self.build)(Role::Judge, interrupt)?;
            self.keep_undominated(&mut judge, interrupt)?;
            minimality::keep_minimal(&mut solver, judge, self.rules, self.patches());
        }
        Ok(solver)
    }

    pub(crate) fn patches(&self) -> Option<Arc<Patches>> {
        let (program, demanding) = self.program.as_ref()?;
        let index = || Arc::new(Patches::new(program, demanding, self.rules));
        Some(self.patches.get_or_init(index).clone())
    }

    /// A solver for the answer sets; under [`Regime::Subset`], for all undominated views.
    pub(crate) fn candidates(&self, member: usize, interrupt: &Interrupt) -> Result<S, Failure> {
        let first = || self.first.lock().unwrap_or_else(PoisonError::into_inner).take();
        if let Some(solver) = (member == 0).then(first).flatten() {
            return Ok(solver);
        }
        let mut solver = (self.build)(Role::Member(member), interrupt)?;
        let selectors = self.rules.selectors(&solver);
        if self.is_standard() {
            selectors.iter().for_each(|&selector| solver.add_clause(&[!selector]));
        } else {
            solver.keep_lemmas();
            self.keep_undominated(&mut solver, interrupt)?;
        }
        if let Regime::Fewest(relaxation) = &self.regime {
            relaxation.replay(&mut solver, &selectors);
        }
        Ok(solver)
    }

    fn keep_undominated(&self, solver: &mut S, interrupt: &Interrupt) -> Result<(), Failure> {
        if !self.rules.preferences.is_empty() {
            let rival = (self.build)(Role::Judge, interrupt)?;
            preferences::keep_undominated(solver, rival, self.rules);
        }
        Ok(())
    }
}

/// Switches all cr-rules off for good, if that leaves a model. The empty support is never
/// dominated, so preferences play no part.
fn keep_standard(solver: &mut impl Backend, rules: &CrRules) -> Result<bool, Failure> {
    let _span = tracing::debug_span!("standard part").entered();
    let standard = solver.new_lit();
    for selector in rules.selectors(solver) {
        solver.add_clause(&[!standard, !selector]);
    }
    let coherent = solver.solve(&[standard])?;
    if coherent {
        solver.commit(standard);
    } else {
        solver.add_clause(&[!standard]);
    }
    Ok(coherent)
}
