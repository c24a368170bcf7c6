//! Rationals with an infinitesimal part, which turn `x > c` into `x >= c + ε`.

use std::ops::{Add, Neg, Sub};

use acsolver_ir::Number;

/// `value + epsilon * ε`, for every small enough positive ε. The order is lexicographic.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Delta {
    pub(crate) value: Number,
    pub(crate) epsilon: Number,
}

impl Delta {
    pub(crate) const ZERO: Self = Self { value: Number::ZERO, epsilon: Number::ZERO };

    /// Adds `factor * other`.
    #[inline]
    pub(crate) fn add_scaled(&mut self, factor: &Number, other: &Self) {
        self.value += factor * &other.value;
        if !other.epsilon.is_zero() {
            self.epsilon += factor * &other.epsilon;
        }
    }

    pub(crate) fn scaled(&self, factor: &Number) -> Self {
        Self { value: factor * &self.value, epsilon: factor * &self.epsilon }
    }

    pub(crate) fn negate_if(self, negate: bool) -> Self {
        if negate { -&self } else { self }
    }

    pub(crate) fn is_integer(&self) -> bool {
        self.value.is_integer() && self.epsilon.is_zero()
    }

    pub(crate) fn floor(&self) -> Number {
        if self.value.is_integer() && self.epsilon.is_negative() {
            &self.value - Number::ONE
        } else {
            self.value.floor()
        }
    }

    pub(crate) fn ceil(&self) -> Number {
        -(-self).floor()
    }

    /// The rational for one choice of ε.
    pub(crate) fn at(&self, epsilon: &Number) -> Number {
        &self.value + &self.epsilon * epsilon
    }

    /// Lowers `epsilon`, by powers of ten so that values print well, until `self >= least` holds
    /// for it. That must hold for infinitesimals.
    pub(crate) fn keep_above(&self, least: &Self, epsilon: &mut Number) {
        if self.epsilon < least.epsilon {
            let limit = (&self.value - &least.value) / (&least.epsilon - &self.epsilon);
            assert!(limit.is_positive(), "the solution satisfies the bound");
            while *epsilon > limit {
                *epsilon = &*epsilon / Number::from(10);
            }
        }
    }
}

impl From<Number> for Delta {
    fn from(value: Number) -> Self {
        Self { value, epsilon: Number::ZERO }
    }
}

impl Add for &Delta {
    type Output = Delta;
    fn add(self, other: Self) -> Delta {
        Delta { value: &self.value + &other.value, epsilon: &self.epsilon + &other.epsilon }
    }
}

impl Sub for &Delta {
    type Output = Delta;
    fn sub(self, other: Self) -> Delta {
        Delta { value: &self.value - &other.value, epsilon: &self.epsilon - &other.epsilon }
    }
}

impl Neg for &Delta {
    type Output = Delta;
    fn neg(self) -> Delta {
        Delta { value: -&self.value, epsilon: -&self.epsilon }
    }
}
