//! The constraint solvers as part of a search.

use acsolver_engine::{Lit, Solver, TheoryId};
use acsolver_ir::ground::Atom;
use acsolver_ir::linear::{self, Constraint, Domain, Linear, Variable};
use acsolver_ir::{Interrupt, Interrupted, Number};

use crate::atoms::Source;
use crate::theory::{Combination, Posted};
use crate::{Optimum, Refiner, Store, structure};

/// The handle of the constraint solvers within a [`Solver`]. Their counters are among its
/// statistics, with the number of connected sets that each of them decides.
///
/// One set of atoms may come in several models of the solver: enumerate with a projection.
#[derive(Clone, Copy)]
pub struct Arithmetic(pub(crate) TheoryId<Combination>);

impl Arithmetic {
    /// Adds the solvers, with no variable yet.
    pub fn new(solver: &mut Solver) -> Self {
        Self(solver.add_theory(Combination::new()))
    }

    /// Adds the domains and implications of a program to the solver made from its ground part.
    /// Its costs are left to the caller. Equal programs give equal variables.
    ///
    /// # Errors
    /// If the solver's interrupt is raised.
    pub fn attach(
        solver: &mut Solver,
        program: &linear::Program,
        refiner: Option<Box<dyn Refiner>>,
    ) -> Result<Self, Interrupted> {
        let (variables, implications) = (program.domains.len(), program.implications.len());
        let _span = tracing::debug_span!("attach constraints", variables, implications).entered();
        let this = Self::new(solver);
        let guards: Vec<Lit> = program.implications.iter().map(|i| solver.lit(i.guard)).collect();
        solver.with_theory(this.0, |theory, cx| {
            for domain in &program.domains {
                cx.interrupt().check()?;
                theory.add_variable(domain.clone(), cx);
            }
            for (guard, implication) in guards.into_iter().zip(&program.implications) {
                cx.interrupt().check()?;
                // The engine has recorded any conflict, and the next search deals with it.
                _ = theory.imply(guard, &implication.constraint, Source::Program, cx);
            }
            Ok(())
        })?;
        structure::detect(solver, this.0, &program.ground)?;
        for global in &program.globals {
            let posted = Posted::new(global, |literal| solver.lit(literal));
            solver.with_theory(this.0, |theory, cx| theory.add_global(posted, cx));
        }
        if let Some(refiner) = refiner {
            for literal in refiner.literals() {
                solver.freeze(solver.lit(literal).var());
            }
            let atoms = (0..program.ground.atom_count()).map(Atom::from_index);
            let atoms = atoms.map(|atom| solver.lit(atom.positive())).collect();
            solver.with_theory(this.0, |theory, _| theory.set_refiner(refiner, atoms));
        }
        Ok(this)
    }

    /// A fresh variable.
    pub fn add_variable(self, solver: &mut Solver, domain: Domain) -> Variable {
        solver.with_theory(self.0, |theory, cx| theory.add_variable(domain, cx))
    }

    /// A literal that is true exactly where the constraint holds. At a model, read the values first.
    pub fn literal(self, solver: &mut Solver, constraint: &Constraint) -> Lit {
        solver.with_theory(self.0, |theory, cx| theory.literal(constraint, Source::Added, cx))
    }

    /// Demands a constraint wherever `guard` is true. With a fresh guard that is assumed, this is
    /// the way to bound an objective: unlike a `literal`, it says nothing while it is false.
    pub fn imply(self, solver: &mut Solver, guard: Lit, constraint: &Constraint) {
        _ = solver
            .with_theory(self.0, |theory, cx| theory.imply(guard, constraint, Source::Added, cx));
    }

    /// The values at the model at which the solver stands, by index, fresh variables included.
    /// Connected sets in which only difference constraints hold get their earliest solution.
    pub fn values(self, solver: &Solver) -> Vec<Number> {
        solver.theory(self.0).candidate_values()
    }

    /// The constraints that the program and the refiner demand at the model. Each of its solutions
    /// is one of the program, with the same atoms. Of a `!=` it has the side that holds.
    pub fn store(self, solver: &Solver) -> Store {
        self.store_of(solver, |source| source == Source::Program)
    }

    /// The [`store`](Self::store), and what `literal` and `imply` demand at the model.
    pub fn full_store(self, solver: &Solver) -> Store {
        self.store_of(solver, |source| matches!(source, Source::Program | Source::Added))
    }

    /// The part of the store that the global constraints and the refiner's acceptance of the model rest on.
    #[doc(hidden)]
    pub fn grounds(self, solver: &Solver) -> &[Constraint] {
        &solver.theory(self.0).grounds
    }

    fn store_of(self, solver: &Solver, wanted: impl Fn(Source) -> bool) -> Store {
        let theory = solver.theory(self.0);
        let mut store = Store::new(theory.domains.clone());
        store.extend(theory.constraints(wanted));
        store
    }

    /// A value that a term is below in no model, from the bounds of its integers at level 0.
    #[doc(hidden)]
    pub fn root_minimum(self, solver: &Solver, term: &Linear) -> Option<Number> {
        solver.theory(self.0).root_minimum(term)
    }

    /// The least value of a term under the [`full_store`](Self::full_store). It is never
    /// [`Optimum::Infeasible`].
    ///
    /// # Errors
    /// If the solver's interrupt is raised.
    pub fn minimum(self, solver: &mut Solver, objective: &Linear) -> Result<Optimum, Interrupted> {
        if let Some(optimum) = self.earliest_minimum(solver, objective) {
            return Ok(optimum);
        }
        self.full_store(solver).minimum(objective, &self.interrupt(solver))
    }

    /// Like [`minimum`](Self::minimum), but it gives up on the integers after a number of conflicts,
    /// with the best value that it has found. The rationals are optimal for its integers.
    ///
    /// # Errors
    /// If the solver's interrupt is raised.
    #[doc(hidden)]
    pub fn improve(
        self,
        solver: &mut Solver,
        objective: &Linear,
        conflicts: u64,
    ) -> Result<Optimum, Interrupted> {
        if let Some(optimum) = self.earliest_minimum(solver, objective) {
            return Ok(optimum);
        }
        let (store, values) = (self.full_store(solver), self.values(solver));
        store.improve(objective, &values, conflicts, &self.interrupt(solver))
    }

    fn earliest_minimum(self, solver: &Solver, objective: &Linear) -> Option<Optimum> {
        let theory = solver.theory(self.0);
        let unrefined = theory.refiner_grounds().is_empty()
            && theory.active_bounds(|source| source == Source::Lemma).next().is_none();
        unrefined.then(|| theory.earliest_minimum(objective))?
    }

    fn interrupt(self, solver: &mut Solver) -> Interrupt {
        solver.with_theory(self.0, |_, cx| cx.interrupt().clone())
    }
}

impl std::fmt::Debug for Arithmetic {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Arithmetic").finish_non_exhaustive()
    }
}
