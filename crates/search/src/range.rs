//! The least and greatest value of a term.

use std::cmp::Ordering;
use std::fmt;

use acsolver_ir::Number;

/// One end of a [`Range`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Extreme {
    /// The term takes this value.
    Attained(Number),
    /// The term comes arbitrarily close to this value, but never takes it.
    Limit(Number),
    /// The range has no end on this side.
    Unbounded,
}

impl Extreme {
    /// The number, unless the range is unbounded on this side.
    pub fn number(&self) -> Option<&Number> {
        match self {
            Self::Attained(number) | Self::Limit(number) => Some(number),
            Self::Unbounded => None,
        }
    }

    fn extend(&mut self, other: Self, outward: Ordering) {
        let is_further = match (other.number(), self.number()) {
            (Some(new), Some(old)) if new == old => matches!(other, Self::Attained(_)),
            (Some(new), Some(old)) => new.cmp(old) == outward,
            (new, _) => new.is_none(),
        };
        if is_further {
            *self = other;
        }
    }
}

/// How far a term goes in both directions. It need not take every value in between.
///
/// It prints as `55..60`, with `<` beside a limit (`0<..<1`) and `#inf` or `#sup` for no end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Range {
    /// The lower end.
    pub least: Extreme,
    /// The upper end.
    pub greatest: Extreme,
}

impl Range {
    pub(crate) fn new(ends: [acsolver_constraints::Extreme; 2]) -> Self {
        let [least, greatest] = ends.map(|end| match end {
            acsolver_constraints::Extreme::Attained(number) => Extreme::Attained(number),
            acsolver_constraints::Extreme::Limit(number) => Extreme::Limit(number),
            acsolver_constraints::Extreme::Unbounded => Extreme::Unbounded,
        });
        Self { least, greatest }
    }

    /// Makes it cover another range too.
    #[doc(hidden)]
    pub fn widen(&mut self, other: Self) {
        self.least.extend(other.least, Ordering::Less);
        self.greatest.extend(other.greatest, Ordering::Greater);
    }
}

impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.least {
            Extreme::Attained(number) => write!(f, "{number}.."),
            Extreme::Limit(number) => write!(f, "{number}<.."),
            Extreme::Unbounded => f.write_str("#inf.."),
        }?;
        match &self.greatest {
            Extreme::Attained(number) => write!(f, "{number}"),
            Extreme::Limit(number) => write!(f, "<{number}"),
            Extreme::Unbounded => f.write_str("#sup"),
        }
    }
}
