//! Primitive constraints, and programs whose literals imply them.

mod linearise;

use std::cmp::Ordering;

use smallvec::{SmallVec, smallvec};

use crate::ground::{self, Literal};
use crate::{Number, Span};

/// A constraint variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable(u32);

impl Variable {
    /// The variable with a dense index.
    #[inline]
    pub fn from_index(index: usize) -> Self {
        Self(index as u32)
    }

    /// Its dense index.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A closed interval. `None` leaves that side unbounded.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Interval {
    /// The least value.
    pub low: Option<Number>,
    /// The greatest value.
    pub high: Option<Number>,
}

impl Interval {
    /// Whether a number lies in the interval.
    pub fn contains(&self, value: &Number) -> bool {
        self.low.as_ref().is_none_or(|low| low <= value)
            && self.high.as_ref().is_none_or(|high| value <= high)
    }
}

/// The values of a constraint sort. It may be empty.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Domain {
    /// The integers of ascending, non-empty intervals with whole ends and gaps between them.
    Integers(std::sync::Arc<[Interval]>),
    /// The rationals of an interval.
    Rationals(Interval),
}

impl Domain {
    /// Makes it unbounded but keeps its holes, and returns the ends that it had. Those of an empty
    /// set of integers are 1 and 0.
    #[doc(hidden)]
    pub fn take_ends(&mut self) -> (Option<Number>, Option<Number>) {
        match self {
            Self::Rationals(interval) => (interval.low.take(), interval.high.take()),
            Self::Integers(parts) if parts.is_empty() => {
                *parts = [Interval::default()].into();
                (Some(Number::ONE), Some(Number::ZERO))
            }
            Self::Integers(parts) => {
                let parts = std::sync::Arc::make_mut(parts);
                (parts[0].low.take(), parts[parts.len() - 1].high.take())
            }
        }
    }

    /// Whether a number is one of the values.
    pub fn contains(&self, value: &Number) -> bool {
        match self {
            Self::Integers(parts) => value.is_integer() && parts.iter().any(|p| p.contains(value)),
            Self::Rationals(interval) => interval.contains(value),
        }
    }
}

/// A comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Relation {
    /// `<`
    Less,
    /// `<=`
    LessEqual,
    /// `=`
    Equal,
    /// `!=`
    NotEqual,
    /// `>=`
    GreaterEqual,
    /// `>`
    Greater,
}

impl Relation {
    /// Whether it holds between two values that compare like this.
    #[inline]
    pub fn holds(self, order: Ordering) -> bool {
        match self {
            Self::Less => order.is_lt(),
            Self::LessEqual => order.is_le(),
            Self::Equal => order.is_eq(),
            Self::NotEqual => order.is_ne(),
            Self::GreaterEqual => order.is_ge(),
            Self::Greater => order.is_gt(),
        }
    }

    /// The relation that holds exactly where this one does not.
    #[must_use]
    pub fn negated(self) -> Self {
        match self {
            Self::Less => Self::GreaterEqual,
            Self::LessEqual => Self::Greater,
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::GreaterEqual => Self::Less,
            Self::Greater => Self::LessEqual,
        }
    }

    /// The relation with its sides swapped.
    #[must_use]
    pub fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessEqual => Self::GreaterEqual,
            Self::GreaterEqual => Self::LessEqual,
            Self::Greater => Self::Less,
            symmetric => symmetric,
        }
    }
}

impl std::fmt::Display for Relation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(["<", "<=", "=", "!=", ">=", ">"][*self as usize])
    }
}

/// A sum of multiples of variables, plus a constant.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Linear {
    /// By ascending variable, and with no coefficient 0.
    terms: SmallVec<[(Variable, Number); 2]>,
    constant: Number,
}

impl Linear {
    /// The sum of `coefficient * variable` over the terms, plus the constant.
    pub fn new(terms: impl IntoIterator<Item = (Variable, Number)>, constant: Number) -> Self {
        let mut terms: SmallVec<[(Variable, Number); 2]> = terms.into_iter().collect();
        terms.sort_by_key(|&(variable, _)| variable);
        terms.dedup_by(|later, first| {
            let same = later.0 == first.0;
            if same {
                first.1 += &later.1;
            }
            same
        });
        terms.retain(|(_, coefficient)| !coefficient.is_zero());
        Self { terms, constant }
    }

    /// The variables in ascending order, each with its coefficient, which is not 0.
    pub fn terms(&self) -> &[(Variable, Number)] {
        &self.terms
    }

    /// The constant.
    pub fn constant(&self) -> &Number {
        &self.constant
    }

    /// `self + factor * other`.
    #[must_use]
    pub fn plus(&self, factor: &Number, other: &Self) -> Self {
        let scaled = other.terms.iter().map(|(variable, a)| (*variable, a * factor));
        let constant = &self.constant + factor * &other.constant;
        Self::new(self.terms.iter().cloned().chain(scaled), constant)
    }

    /// `factor * self`.
    #[must_use]
    pub fn scaled(&self, factor: &Number) -> Self {
        Self::default().plus(factor, self)
    }

    /// The value, given those of the variables by index.
    pub fn evaluate(&self, values: &[Number]) -> Number {
        self.terms.iter().fold(self.constant.clone(), |sum, (x, a)| sum + a * &values[x.index()])
    }
}

impl From<Number> for Linear {
    fn from(constant: Number) -> Self {
        Self { terms: SmallVec::new(), constant }
    }
}

impl From<Variable> for Linear {
    fn from(variable: Variable) -> Self {
        Self { terms: smallvec![(variable, Number::ONE)], constant: Number::ZERO }
    }
}

/// A primitive constraint: a linear term compared with 0.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Constraint {
    /// The left side.
    pub linear: Linear,
    /// How it compares with 0.
    pub relation: Relation,
}

impl Constraint {
    /// Whether it holds, given the values of the variables by index.
    pub fn holds(&self, values: &[Number]) -> bool {
        self.relation.holds(self.linear.evaluate(values).cmp(&Number::ZERO))
    }

    /// The constraint that holds exactly where this one does not.
    #[must_use]
    pub fn negated(&self) -> Self {
        Self { linear: self.linear.clone(), relation: self.relation.negated() }
    }
}

/// A constraint that must hold if a literal does. An equivalence is two of these.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Implication {
    /// The literal.
    pub guard: Literal,
    /// What it demands.
    pub constraint: Constraint,
    /// The statement that it comes from.
    pub origin: Span,
}

/// A ground program modulo linear arithmetic.
///
/// A solution is an answer set of the rules, with a value from its domain for each variable,
/// such that all implications and global constraints hold.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Program {
    /// The propositional part.
    pub ground: ground::Program,
    /// The domain of each variable, by index.
    pub domains: Vec<Domain>,
    /// The constraints.
    pub implications: Vec<Implication>,
    /// Terms to minimise, each with its priority; they add to the costs of the ground part.
    pub costs: Vec<(i64, Linear)>,
    /// The global constraints.
    #[doc(hidden)]
    pub globals: Vec<crate::global::Global>,
}
