//! Shorthands for writing programs in Rust.

use std::ops::{Add, Mul, Sub};

use super::{
    Aggregate, Atom, Effect, Element, Function, Head, Literal, Name, Operator, Relation, Sign,
    Statement, Term, Value,
};

pub(crate) fn number(integer: i64) -> Term {
    Term::Constant(integer.into())
}

pub(crate) fn constant(name: Name) -> Term {
    Term::Constant(Value::Symbol(name))
}

pub(crate) fn variable(name: Name) -> Term {
    Term::Variable(name)
}

pub(crate) fn atom(name: Name, arguments: impl Into<Vec<Term>>) -> Atom {
    Atom { name, arguments: arguments.into() }
}

pub(crate) fn positive(name: Name, arguments: impl Into<Vec<Term>>) -> Literal {
    Literal::Atom(Sign::Positive, atom(name, arguments))
}

pub(crate) fn compare(left: Term, relation: Relation, right: Term) -> Literal {
    Literal::Compare(Sign::Positive, left, vec![(relation, right)])
}

pub(crate) fn rule(head: Atom, body: Vec<Literal>) -> Statement {
    Head::from(head).when(body)
}

pub(crate) fn denial(body: Vec<Literal>) -> Statement {
    Head::Disjunction(Vec::new()).when(body)
}

pub(crate) fn choice(atoms: impl IntoIterator<Item = Atom>) -> Head {
    let literals = atoms.into_iter().map(|atom| vec![Literal::Atom(Sign::Positive, atom)]);
    let elements = literals.map(|literals| Element { tuple: Vec::new(), literals }).collect();
    Head::Aggregate(Aggregate { function: Function::Braces, elements, left: None, right: None })
}

impl From<Atom> for Head {
    fn from(atom: Atom) -> Self {
        Self::Disjunction(vec![Literal::Atom(Sign::Positive, atom)])
    }
}

impl Head {
    pub(crate) fn when(self, body: Vec<Literal>) -> Statement {
        Effect::Derive(self).when(body)
    }
}

impl Effect {
    pub(crate) fn when(self, body: Vec<Literal>) -> Statement {
        Statement { effect: self, body }
    }
}

impl Term {
    pub(crate) fn apply(self, operator: Operator, right: Self) -> Self {
        Self::Binary(operator, Box::new([self, right]))
    }
}

impl Add for Term {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        self.apply(Operator::Sum, other)
    }
}

impl Sub for Term {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self.apply(Operator::Difference, other)
    }
}

impl Mul for Term {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        self.apply(Operator::Product, other)
    }
}
