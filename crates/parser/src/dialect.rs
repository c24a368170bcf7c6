//! The dialects.

use std::fmt;

/// A notation for programs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// clingo's single-shot language, with the declarations and cr-rules of AC(C).
    #[default]
    Native,
    /// The language of lparse 1.1.2, with the declarations and cr-rules of AC(C).
    Lparse,
    /// SPARC 2.57, a sorted CR-Prolog.
    Sparc,
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Native => "native",
            Self::Lparse => "lparse",
            Self::Sparc => "sparc",
        })
    }
}

impl Dialect {
    /// Whether a word may be more than a name.
    #[inline]
    pub(crate) fn reserves(self, word: &str) -> bool {
        word == "not" || self == Self::Lparse && crate::lparse::reserves(word)
    }
}
