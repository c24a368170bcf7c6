//! Compiles defined predicates and quantified constraints into rules over primitive constraints.

use acsolver_constraints::Refiner;
use acsolver_ir::ground::Literal;
use acsolver_ir::linear::{Constraint, Variable};
use acsolver_ir::{Diagnostic, Failure, Interrupt, Number, Terms, hybrid, linear};

/// A program over primitive constraints, with what is needed to solve it and read its answers.
#[derive(Debug)]
pub struct Compiled {
    program: linear::Program,
}

/// Compiles a program. It takes `program.ground` and leaves the rest.
pub fn compile(
    program: &mut hybrid::Program,
    _terms: &Terms,
    _keep: &[Literal],
    interrupt: &Interrupt,
) -> Result<Compiled, Failure> {
    interrupt.check()?;
    if let Some(condition) = program.conditions.first() {
        return Err(
            Diagnostic::error(condition.query.origin, "constraints are not supported").into()
        );
    }
    let mut result = linear::Program::default();
    result.ground = std::mem::take(&mut program.ground);
    result.domains = program.variables.iter().map(|variable| variable.domain.clone()).collect();
    Ok(Compiled { program: result })
}

impl Compiled {
    /// The rules and constraints.
    pub fn program(&self) -> &linear::Program {
        &self.program
    }

    /// The judge of the conditions that could not be compiled, if there are any. Each solver
    /// needs its own.
    pub fn refiner(&self) -> Option<Box<dyn Refiner>> {
        None
    }

    /// Whether the implication with this index only says what a helper variable stands for.
    pub fn defines_helper(&self, _implication: usize) -> bool {
        false
    }

    /// A constraint of an answer's store in the user's terms, or `None` if it says nothing in
    /// them. `holds` is the answer, and `label` names the variables of the hybrid program.
    pub fn describe(
        &self,
        constraint: &Constraint,
        _holds: &dyn Fn(Literal) -> bool,
        _label: &dyn Fn(Variable) -> String,
    ) -> Option<String> {
        Some(format!("{constraint:?}"))
    }

    /// Counters, by name.
    pub fn statistics(&self) -> Vec<(&'static str, u64)> {
        Vec::new()
    }
}

/// Decides queries on given values, apart from any compiled program.
pub struct Checker<'a> {
    _program: &'a hybrid::Program,
}

impl<'a> Checker<'a> {
    /// A checker for the queries of a program.
    pub fn new(program: &'a hybrid::Program, _terms: &'a Terms, _interrupt: &Interrupt) -> Self {
        Self { _program: program }
    }

    /// Whether a query holds, given the values of the variables and the truth of literals.
    pub fn holds(
        &mut self,
        query: &hybrid::Query,
        _values: &[Number],
        _truth: &dyn Fn(Literal) -> bool,
    ) -> Result<bool, Failure> {
        Err(Diagnostic::error(query.origin, "constraints are not supported").into())
    }
}
