//! The two number systems of bound propagation: machine words, and exact numbers of any size.

use std::fmt::Debug;

use acsolver_ir::Number;

use crate::delta::Delta;

/// A discretely ordered group.
pub(crate) trait Weight: Clone + Ord + Debug + Send + 'static {
    const ZERO: Self;
    /// The least positive element: `x > c` means `x >= c + STEP`.
    const STEP: Self;
    /// Stands in for the missing lower bound of an unbounded variable. No path lifts it to a value
    /// that a constraint can reach.
    const BOTTOM: Self;

    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    /// The value as a machine word, if it is a true bound and the weights are words.
    fn to_word(&self) -> Option<i64>;
    fn from_word(word: i64) -> Self;
    /// The value, measured from `BOTTOM` if it is no true bound.
    fn to_delta(&self) -> Delta;
    fn is_bound(&self) -> bool;
}

/// No bound that enters the propagation over words, and no simple path there, exceeds this in size. True
/// bounds thus stay within twice that, and sums of three weights cannot overflow.
pub(crate) const WORD_LIMIT: i64 = 1 << 58;

/// The number as a word within [`WORD_LIMIT`].
pub(crate) fn word(number: &Number) -> Option<i64> {
    number.to_i64().filter(|word| (-WORD_LIMIT..=WORD_LIMIT).contains(word))
}

impl Weight for i64 {
    const ZERO: Self = 0;
    const STEP: Self = 1;
    const BOTTOM: Self = -8 * WORD_LIMIT;

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    #[inline]
    fn minus(&self, other: &Self) -> Self {
        self - other
    }

    #[inline]
    fn to_word(&self) -> Option<i64> {
        self.is_bound().then_some(*self)
    }

    #[inline]
    fn from_word(word: i64) -> Self {
        word
    }

    fn to_delta(&self) -> Delta {
        Number::from(*self).into()
    }

    #[inline]
    fn is_bound(&self) -> bool {
        *self > Self::BOTTOM / 2
    }
}

/// A multiple of infinity plus an exact number with its infinitesimal.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Exact {
    infinity: i32,
    finite: Delta,
}

impl From<Delta> for Exact {
    fn from(finite: Delta) -> Self {
        Self { infinity: 0, finite }
    }
}

impl Weight for Exact {
    const ZERO: Self = Self { infinity: 0, finite: Delta::ZERO };
    const STEP: Self =
        Self { infinity: 0, finite: Delta { value: Number::ZERO, epsilon: Number::ONE } };
    const BOTTOM: Self = Self { infinity: -1, finite: Delta::ZERO };

    fn plus(&self, other: &Self) -> Self {
        Self { infinity: self.infinity + other.infinity, finite: &self.finite + &other.finite }
    }

    fn minus(&self, other: &Self) -> Self {
        Self { infinity: self.infinity - other.infinity, finite: &self.finite - &other.finite }
    }

    fn to_word(&self) -> Option<i64> {
        None
    }

    fn from_word(word: i64) -> Self {
        Delta::from(Number::from(word)).into()
    }

    fn to_delta(&self) -> Delta {
        self.finite.clone()
    }

    fn is_bound(&self) -> bool {
        self.infinity == 0
    }
}
