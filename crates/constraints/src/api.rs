//! The signatures of the solvers.

use acsolver_engine::{Lit, Solver};
use acsolver_ir::linear::{self, Constraint, Domain, Linear, Variable};
use acsolver_ir::{Interrupt, Interrupted, Number};

use crate::Refiner;

/// The handle of the constraint solvers within a [`Solver`]. Their counters are among its statistics.
///
/// One set of atoms may come in several models of the solver: enumerate with a projection.
#[derive(Clone, Copy, Debug)]
pub struct Arithmetic(());

impl Arithmetic {
    /// Adds the domains and implications of a program to the solver made from its ground part.
    /// Its costs are left to the caller. Equal programs give equal variables.
    pub fn attach(solver: &mut Solver, program: &linear::Program, refiner: Option<Box<dyn Refiner>>) -> Result<Self, Interrupted> { unimplemented!() }
    /// A fresh variable.
    pub fn add_variable(self, solver: &mut Solver, domain: Domain) -> Variable { unimplemented!() }
    /// A literal that is true exactly where the constraint holds. At a model, read the values first.
    pub fn literal(self, solver: &mut Solver, constraint: &Constraint) -> Lit { unimplemented!() }
    /// Demands a constraint wherever `guard` is true. With a fresh guard that is assumed, this is
    /// the way to bound an objective: unlike a `literal`, it says nothing while it is false.
    pub fn imply(self, solver: &mut Solver, guard: Lit, constraint: &Constraint) { unimplemented!() }
    /// The values at the model at which the solver stands, by index, fresh variables included.
    /// Connected sets in which only difference constraints hold get their earliest solution.
    pub fn values(self, solver: &mut Solver) -> Vec<Number> { unimplemented!() }
    /// The constraints that the program and the refiner demand at the model. Each of its solutions
    /// is one of the program, with the same atoms.
    pub fn store(self, solver: &Solver) -> Store { unimplemented!() }
    /// The [`store`](Self::store), and what `literal` and `imply` demand at the model.
    pub fn full_store(self, solver: &Solver) -> Store { unimplemented!() }
    /// The least value of a term under the [`full_store`](Self::full_store), with shortcuts. Never `Infeasible`.
    pub fn minimum(self, solver: &mut Solver, objective: &Linear) -> Result<Optimum, Interrupted> { unimplemented!() }
}

/// The least or greatest value of a term.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Optimum {
    /// There is no solution.
    Infeasible,
    /// The value, and a solution that has it.
    Attained(Number, Vec<Number>),
    /// A value that solutions come arbitrarily close to, and some solution.
    Limit(Number, Vec<Number>),
    /// No value bounds the term.
    Unbounded,
}

/// A conjunction of constraints over variables with domains. All answers are exact.
#[derive(Clone, Debug, Default)]
pub struct Store(());

impl Store {
    /// No constraint, over variables with these domains, by index.
    pub fn new(domains: Vec<Domain>) -> Self { unimplemented!() }
    /// Adds a constraint.
    pub fn add(&mut self, constraint: Constraint) { unimplemented!() }
    /// The domains.
    pub fn domains(&self) -> &[Domain] { unimplemented!() }
    /// The constraints.
    pub fn constraints(&self) -> &[Constraint] { unimplemented!() }
    /// A solution, if there is one; the earliest for difference constraints.
    pub fn solve(&self, interrupt: &Interrupt) -> Result<Option<Vec<Number>>, Interrupted> { unimplemented!() }
    /// Whether every solution satisfies a constraint.
    pub fn entails(&self, constraint: &Constraint, interrupt: &Interrupt) -> Result<bool, Interrupted> { unimplemented!() }
    /// The least value of a term.
    pub fn minimum(&self, term: &Linear, interrupt: &Interrupt) -> Result<Optimum, Interrupted> { unimplemented!() }
    /// The greatest value of a term.
    pub fn maximum(&self, term: &Linear, interrupt: &Interrupt) -> Result<Optimum, Interrupted> { unimplemented!() }
    /// The least and the greatest value of each of the variables; faster than asking one by one.
    /// `None` if there is no solution.
    pub fn ranges(&self, variables: &[Variable], interrupt: &Interrupt) -> Result<Option<Vec<[Extreme; 2]>>, Interrupted> { unimplemented!() }
    /// Drops constraints that follow from the domains and the others, until none does. Opposite
    /// inequalities that meet become one equality.
    pub fn simplify(&mut self, interrupt: &Interrupt) -> Result<(), Interrupted> { unimplemented!() }
}

/// One end of the range of a variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Extreme {
    /// Some solution has this value.
    Attained(Number),
    /// Solutions come arbitrarily close to this value.
    Limit(Number),
    /// The range has no end on this side.
    Unbounded,
}
