//! The normal form of constraints: lower bounds on shared linear forms and their negations.
//!
//! A form has coprime integer coefficients, the first of them positive, so that all multiples of
//! a term meet in one form. A bound on a form over integers is rounded, which is the gcd test.

use std::hash::BuildHasher;
use std::ops::Not;

use acsolver_ir::Number;
use acsolver_ir::linear::{Constraint, Linear, Relation, Variable};
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::delta::Delta;

pub(crate) type Term = (Variable, Number);

/// A form or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Side(u32);

impl Side {
    pub(crate) fn new(form: usize, negated: bool) -> Self {
        Self((form as u32) << 1 | u32::from(negated))
    }

    /// The index of the form.
    pub(crate) fn form(self) -> usize {
        self.0 as usize >> 1
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    pub(crate) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }
}

impl Not for Side {
    type Output = Self;
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// `side >= value`, or `side > value`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Bound {
    pub(crate) side: Side,
    pub(crate) value: Number,
    pub(crate) strict: bool,
}

impl Bound {
    /// The least value that it allows.
    pub(crate) fn least(&self) -> Delta {
        Delta { value: self.value.clone(), epsilon: i64::from(self.strict).into() }
    }

    /// Whether it contradicts a bound on the opposite side.
    pub(crate) fn excludes(&self, opposite: &Self) -> bool {
        let order = self.value.cmp(&-&opposite.value);
        order.is_gt() || order.is_eq() && (self.strict || opposite.strict)
    }
}

/// A constraint in normal form.
pub(crate) enum Normal {
    Constant(bool),
    One(Bound),
    /// An equality.
    Both([Bound; 2]),
    /// A disequality.
    Either([Bound; 2]),
}

/// Which solvers can take a form.
#[derive(Clone, Copy)]
pub(crate) enum Shape {
    Single(Variable),
    /// The first minus the second.
    Difference(Variable, Variable),
    Sum,
}

struct Form {
    start: u32,
    end: u32,
    integral: bool,
}

/// The forms met so far. Each variable is one.
#[derive(Default)]
pub(crate) struct Forms {
    forms: Vec<Form>,
    terms: Vec<Term>,
    of_variable: Vec<u32>,
    /// The forms with several terms.
    table: HashTable<u32>,
}

impl Forms {
    pub(crate) fn len(&self) -> usize {
        self.forms.len()
    }

    pub(crate) fn add_variable(&mut self, integer: bool) -> Variable {
        let variable = Variable::from_index(self.of_variable.len());
        let form = self.push(&[(variable, Number::ONE)], integer);
        self.of_variable.push(form);
        variable
    }

    /// The positive side of a variable's own form.
    pub(crate) fn side_of(&self, variable: Variable) -> Side {
        Side::new(self.of_variable[variable.index()] as usize, false)
    }

    pub(crate) fn terms(&self, form: usize) -> &[Term] {
        let Form { start, end, .. } = self.forms[form];
        &self.terms[start as usize..end as usize]
    }

    pub(crate) fn first_variable(&self, side: Side) -> Variable {
        self.terms(side.form())[0].0
    }

    pub(crate) fn is_integer(&self, variable: Variable) -> bool {
        self.forms[self.side_of(variable).form()].integral
    }

    pub(crate) fn shape(&self, form: usize) -> Shape {
        match self.terms(form) {
            [(x, _)] => Shape::Single(*x),
            [(x, a), (y, b)] if *a == Number::ONE && b.to_i64() == Some(-1) => {
                Shape::Difference(*x, *y)
            }
            _ => Shape::Sum,
        }
    }

    /// The value of a side, given those of the variables.
    pub(crate) fn evaluate<'a>(&self, side: Side, value: impl Fn(Variable) -> &'a Delta) -> Delta {
        evaluate(self.terms(side.form()), value).negate_if(side.is_negated())
    }

    /// The side and the positive factor whose product is a sum of one or more sorted terms.
    pub(crate) fn intern(&mut self, terms: &[Term]) -> (Side, Number) {
        let mut factor = terms[0].1.abs();
        for (_, coefficient) in &terms[1..] {
            if factor != Number::ONE || !coefficient.is_integer() {
                factor = factor.gcd(coefficient);
            }
        }
        let negated = terms[0].1.is_negative();
        if let [(variable, _)] = terms {
            return (Side::new(self.side_of(*variable).form(), negated), factor);
        }
        let divisor = if negated { -&factor } else { factor.clone() };
        let terms: SmallVec<[Term; 4]> = terms.iter().map(|(x, a)| (*x, a / &divisor)).collect();
        let hash = FxBuildHasher.hash_one(&terms[..]);
        let known = self.table.find(hash, |&form| self.terms(form as usize) == &terms[..]).copied();
        let form = known.unwrap_or_else(|| {
            let form = self.push(&terms, terms.iter().all(|&(x, _)| self.is_integer(x)));
            let mut table = std::mem::take(&mut self.table);
            table.insert_unique(hash, form, |&f| FxBuildHasher.hash_one(self.terms(f as usize)));
            self.table = table;
            form
        });
        (Side::new(form as usize, negated), factor)
    }

    fn push(&mut self, terms: &[Term], integral: bool) -> u32 {
        let start = self.terms.len() as u32;
        self.terms.extend_from_slice(terms);
        self.forms.push(Form { start, end: self.terms.len() as u32, integral });
        self.forms.len() as u32 - 1
    }

    /// A bound, rounded if the form is whole.
    pub(crate) fn bound(&self, side: Side, value: Number, strict: bool) -> Bound {
        if self.forms[side.form()].integral {
            let value = if strict { value.floor() + Number::ONE } else { value.ceil() };
            Bound { side, value, strict: false }
        } else {
            Bound { side, value, strict }
        }
    }

    /// The bound that holds exactly where this one does not.
    pub(crate) fn complement(&self, bound: &Bound) -> Bound {
        self.bound(!bound.side, -&bound.value, !bound.strict)
    }

    pub(crate) fn normalize(&mut self, constraint: &Constraint) -> Normal {
        let Constraint { linear, relation } = constraint;
        if linear.terms().is_empty() {
            return Normal::Constant(constraint.holds(&[]));
        }
        let (side, factor) = self.intern(linear.terms());
        let value = -linear.constant() / factor;
        let above = |strict| self.bound(side, value.clone(), strict);
        let below = |strict| self.bound(!side, -&value, strict);
        match relation {
            Relation::Less => Normal::One(below(true)),
            Relation::LessEqual => Normal::One(below(false)),
            Relation::GreaterEqual => Normal::One(above(false)),
            Relation::Greater => Normal::One(above(true)),
            _ if self.forms[side.form()].integral && !value.is_integer() => {
                Normal::Constant(*relation == Relation::NotEqual)
            }
            Relation::Equal => Normal::Both([below(false), above(false)]),
            Relation::NotEqual => Normal::Either([below(true), above(true)]),
        }
    }

    /// A bound as a constraint on its form.
    pub(crate) fn constraint(&self, bound: &Bound) -> Constraint {
        let relation = if bound.strict { Relation::Greater } else { Relation::GreaterEqual };
        let (relation, constant) = match bound.side.is_negated() {
            false => (relation, -&bound.value),
            true => (relation.mirrored(), bound.value.clone()),
        };
        let linear = Linear::new(self.terms(bound.side.form()).iter().cloned(), constant);
        Constraint { linear, relation }
    }
}

/// The value of a sum, given those of the variables.
pub(crate) fn evaluate<'a>(terms: &[Term], value: impl Fn(Variable) -> &'a Delta) -> Delta {
    let mut sum = Delta::ZERO;
    for (variable, coefficient) in terms {
        sum.add_scaled(coefficient, value(*variable));
    }
    sum
}
