//! The solvers on their own, for one conjunction of constraints.

mod optimize;
mod probe;
mod rounding;
mod simplify;

use acsolver_ir::linear::{Constraint, Domain, Linear, Variable};
use acsolver_ir::{Interrupt, Interrupted, Number};

use self::probe::Probe;
pub(crate) use self::rounding::round;
use crate::delta::Delta;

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

impl Optimum {
    pub(crate) fn at(least: Delta, values: Vec<Number>) -> Self {
        if least.epsilon.is_zero() {
            Self::Attained(least.value, values)
        } else {
            Self::Limit(least.value, values)
        }
    }

    fn negated(self) -> Self {
        match self {
            Self::Attained(value, values) => Self::Attained(-value, values),
            Self::Limit(value, values) => Self::Limit(-value, values),
            other => other,
        }
    }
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

impl From<Optimum> for Extreme {
    /// The value without its solution. The range of no solutions has no ends.
    fn from(optimum: Optimum) -> Self {
        match optimum {
            Optimum::Attained(value, _) => Self::Attained(value),
            Optimum::Limit(value, _) => Self::Limit(value),
            Optimum::Infeasible | Optimum::Unbounded => Self::Unbounded,
        }
    }
}

/// A conjunction of constraints over variables with domains. All answers are exact.
///
/// Each question fails only if its interrupt is raised, and panics on a variable without a domain.
#[derive(Clone, Debug, Default)]
pub struct Store {
    domains: Vec<Domain>,
    constraints: Vec<Constraint>,
}

impl Store {
    /// No constraint, over variables with these domains, by index.
    pub fn new(domains: Vec<Domain>) -> Self {
        Self { domains, constraints: Vec::new() }
    }

    /// Adds a constraint.
    pub fn add(&mut self, constraint: Constraint) {
        self.constraints.push(constraint);
    }

    /// The domains.
    pub fn domains(&self) -> &[Domain] {
        &self.domains
    }

    /// The constraints.
    pub fn constraints(&self) -> &[Constraint] {
        &self.constraints
    }

    /// A solution, if there is one; the earliest for difference constraints.
    pub fn solve(&self, interrupt: &Interrupt) -> Result<Option<Vec<Number>>, Interrupted> {
        let mut probe = Probe::new(&self.domains, &self.constraints, interrupt)?;
        Ok(probe.solve(&[])?.then(|| probe.theory().candidate_values()))
    }

    /// Whether every solution satisfies a constraint.
    pub fn entails(
        &self,
        constraint: &Constraint,
        interrupt: &Interrupt,
    ) -> Result<bool, Interrupted> {
        let mut probe = Probe::new(&self.domains, &self.constraints, interrupt)?;
        let denial = probe.guard(&constraint.negated());
        Ok(!probe.solve(&[denial])?)
    }

    /// The least value of a term.
    pub fn minimum(&self, term: &Linear, interrupt: &Interrupt) -> Result<Optimum, Interrupted> {
        Probe::new(&self.domains, &self.constraints, interrupt)?.minimum(term)
    }

    pub(crate) fn improve(
        &self,
        term: &Linear,
        solution: &[Number],
        conflicts: u64,
        interrupt: &Interrupt,
    ) -> Result<Optimum, Interrupted> {
        Probe::new(&self.domains, &self.constraints, interrupt)?.improve(term, solution, conflicts)
    }

    /// The greatest value of a term.
    pub fn maximum(&self, term: &Linear, interrupt: &Interrupt) -> Result<Optimum, Interrupted> {
        Ok(self.minimum(&term.scaled(&Number::from(-1)), interrupt)?.negated())
    }

    /// The least and the greatest value of each of the variables; faster than asking one by one.
    /// `None` if there is no solution.
    pub fn ranges(
        &self,
        variables: &[Variable],
        interrupt: &Interrupt,
    ) -> Result<Option<Vec<[Extreme; 2]>>, Interrupted> {
        Probe::new(&self.domains, &self.constraints, interrupt)?.ranges(variables)
    }

    /// Drops constraints that follow from the domains and the others, until none does. Opposite
    /// inequalities that meet become one equality.
    pub fn simplify(&mut self, interrupt: &Interrupt) -> Result<(), Interrupted> {
        self.constraints = simplify::simplify(&self.domains, &self.constraints, interrupt)?;
        Ok(())
    }
}

impl Extend<Constraint> for Store {
    fn extend<I: IntoIterator<Item = Constraint>>(&mut self, constraints: I) {
        self.constraints.extend(constraints);
    }
}
