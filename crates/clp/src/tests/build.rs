//! Shorthands for hybrid programs, and a solver for what they compile to.

use acsolver_constraints::Arithmetic;
use acsolver_engine::{Lit, Options, Outcome, Solver};
use acsolver_ir::ground::{Atom, Body, Head, Literal};
use acsolver_ir::hybrid::{
    self, Condition, Definition, Expression, Goal, Local, Operator, Query, ValueVariable,
};
use acsolver_ir::linear::{Constraint, Domain, Interval, Linear, Relation, Variable};
use acsolver_ir::{Failure, Interrupt, Name, Number, Span, Terms};

use crate::Compiled;

pub(super) fn range(low: i64, high: i64) -> Interval {
    Interval { low: Some(low.into()), high: Some(high.into()) }
}

pub(super) fn integers(low: i64, high: i64) -> Domain {
    Domain::Integers([range(low, high)].into())
}

pub(super) fn naturals() -> Domain {
    Domain::Integers([Interval { low: Some(Number::ZERO), high: None }].into())
}

pub(super) fn number(value: i64) -> Expression {
    Expression::Number(value.into())
}

pub(super) fn local(index: u32) -> Expression {
    Expression::Local(index)
}

pub(super) fn value(index: usize) -> Expression {
    Expression::Variable(Variable::from_index(index))
}

pub(super) fn sum(left: Expression, right: Expression) -> Expression {
    Expression::Sum(vec![left, right])
}

pub(super) fn binary(left: Expression, operator: Operator, right: Expression) -> Expression {
    Expression::Binary(operator, Box::new([left, right]), Span::NONE)
}

pub(super) fn times(factor: i64, term: Expression) -> Expression {
    binary(number(factor), Operator::Product, term)
}

pub(super) fn call(definition: usize, arguments: impl Into<Vec<Expression>>) -> Goal {
    Goal::Call(definition, arguments.into(), Span::NONE)
}

pub(super) fn not(goal: Goal) -> Goal {
    Goal::Not(Vec::new(), vec![goal])
}

pub(super) fn query(locals: &[Domain], goals: impl Into<Vec<Goal>>) -> Query {
    let locals = locals.iter().map(|domain| Local { name: Name::NIL, domain: domain.clone() });
    Query { locals: locals.collect(), goals: goals.into(), origin: Span::NONE }
}

#[derive(Default)]
pub(super) struct Builder {
    pub(super) program: hybrid::Program,
    terms: Terms,
    keep: Vec<Literal>,
}

impl Builder {
    fn label(&mut self, text: String) -> acsolver_ir::Term {
        let name = self.terms.name(&text);
        self.terms.function(name, false, &[])
    }

    pub(super) fn variable(&mut self, domain: Domain) -> Expression {
        let index = self.program.variables.len();
        let label = self.label(format!("v{index}"));
        self.program.variables.push(ValueVariable {
            label,
            domain,
            mixed: true,
            origin: Span::NONE,
        });
        value(index)
    }

    pub(super) fn choice(&mut self) -> Literal {
        let atom = self.program.ground.add_atom();
        self.program.ground.add_rule(Head::Choice(&[atom]), Body::Conjunction(&[]));
        self.keep.push(atom.positive());
        atom.positive()
    }

    /// Adds the definition named `d` and its index, which it returns.
    pub(super) fn define(
        &mut self,
        parameters: &[Domain],
        clauses: impl Into<Vec<Query>>,
    ) -> usize {
        let index = self.program.definitions.len();
        let label = self.label(format!("d{index}"));
        self.program.definitions.push(Definition {
            label,
            parameters: parameters.to_vec(),
            clauses: clauses.into(),
        });
        index
    }

    fn condition(&mut self, query: Query) -> Atom {
        let atom = self.program.ground.add_atom();
        self.program.conditions.push(Condition { atom, query });
        atom
    }

    /// A literal that is true exactly where a query is.
    pub(super) fn observe(&mut self, query: Query) -> Literal {
        let literal = self.condition(query).positive();
        self.keep.push(literal);
        literal
    }

    /// Demands a truth value of a query where a guard holds.
    pub(super) fn demand(&mut self, guard: Literal, query: Query, truth: bool) {
        let atom = self.condition(query);
        let body = [guard, if truth { atom.negative() } else { atom.positive() }];
        self.program.ground.add_rule(Head::Disjunction(&[]), Body::Conjunction(&body));
    }

    pub(super) fn compile(&self, ceiling: u64) -> Result<Compiled, Failure> {
        crate::compile_within(
            &mut self.program.clone(),
            &self.terms,
            &self.keep,
            &Interrupt::new(),
            ceiling,
        )
    }

    pub(super) fn checker(&self) -> crate::Checker<'_> {
        crate::Checker::new(&self.program, &self.terms, &Interrupt::new())
    }
}

pub(super) struct Session {
    solver: Solver,
    arithmetic: Arithmetic,
}

impl Session {
    pub(super) fn new(compiled: &Compiled) -> Self {
        let options = Options::default().elimination(false);
        let mut solver =
            Solver::new(&compiled.program().ground, &options, &Interrupt::new()).unwrap();
        let arithmetic =
            Arithmetic::attach(&mut solver, compiled.program(), compiled.refiner()).unwrap();
        Self { solver, arithmetic }
    }

    /// The values of a solution in which the literals hold and the first variables have these values.
    pub(super) fn solve(
        &mut self,
        values: &[Number],
        literals: &[Literal],
    ) -> Result<Option<Vec<Number>>, Failure> {
        let mut assumptions: Vec<Lit> =
            literals.iter().map(|&literal| self.solver.lit(literal)).collect();
        for (index, value) in values.iter().enumerate() {
            let linear = Linear::new([(Variable::from_index(index), Number::ONE)], -value);
            let constraint = Constraint { linear, relation: Relation::Equal };
            assumptions.push(self.arithmetic.literal(&mut self.solver, &constraint));
        }
        let found = matches!(self.solver.solve(&assumptions)?, Outcome::Model);
        Ok(found.then(|| self.arithmetic.values(&self.solver)))
    }

    pub(super) fn admits(&mut self, values: &[Number], literals: &[Literal]) -> bool {
        self.solve(values, literals).unwrap().is_some()
    }
}
