//! Variables and literals of the search.

use std::fmt;
use std::ops::Not;

/// A Boolean variable of a [`Solver`](crate::Solver). Variables are numbered densely from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(u32);

impl Var {
    /// The variable with an index below [`Solver::var_count`](crate::Solver::var_count).
    #[inline]
    pub fn from_index(index: usize) -> Self {
        Self(index as u32)
    }

    /// A dense index.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The literal that holds if the variable is true.
    #[inline]
    pub fn positive(self) -> Lit {
        Lit(self.0 << 1)
    }

    /// The literal that holds if the variable is false.
    #[inline]
    pub fn negative(self) -> Lit {
        !self.positive()
    }

    /// The literal that holds if the variable has this value.
    #[inline]
    pub fn lit(self, value: bool) -> Lit {
        Lit(self.0 << 1 | u32::from(!value))
    }
}

/// A variable or its complement.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Lit(pub(crate) u32);

impl Lit {
    /// True in every assignment.
    pub const TRUE: Self = Self(0);
    /// False in every assignment.
    pub const FALSE: Self = Self(1);

    /// The literal with this [`index`](Self::index).
    #[inline]
    pub(crate) fn from_index(index: usize) -> Self {
        Self(index as u32)
    }

    /// A dense index, below twice the number of variables.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The variable.
    #[inline]
    pub fn var(self) -> Var {
        Var(self.0 >> 1)
    }

    /// Whether this is the complement of its variable.
    #[inline]
    pub fn is_negative(self) -> bool {
        self.0 & 1 == 1
    }

    /// The complement if `negate` is set, or else the literal itself.
    #[inline]
    pub(crate) fn negate_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }
}

impl Not for Lit {
    type Output = Self;
    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl fmt::Debug for Lit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}v{}", if self.is_negative() { "!" } else { "" }, self.var().0)
    }
}
