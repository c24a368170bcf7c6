//! The names that are not the user's. Only this module knows how they are spelt.
//!
//! The text of `ground` has nothing but names to tell helper atoms from the user's, and is read back
//! by later releases. So its spelling is a fixed format, which is decoded here into types.

use acsolver_ir::{Name, Signature, Terms};

/// Who made a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Author {
    User,
    /// The parser, for a `_` or an interval of the user's. The name has a space, as no source can.
    Parser,
    /// The rewriting of AC(C). The name has a space too, and starts with `#`.
    Rewriting,
    /// [`write_text`](crate::write_text), whose names start with two underscores.
    GroundText,
}

impl Author {
    pub(crate) fn of(name: Name, terms: &Terms) -> Self {
        let text = terms.text(name);
        match (text.contains(' '), text.starts_with('#')) {
            (true, true) => Self::Rewriting,
            (true, false) => Self::Parser,
            (false, _) if text.starts_with("__") => Self::GroundText,
            (false, _) => Self::User,
        }
    }

    /// Whether its names stand in no source, and so in no message.
    pub(crate) fn is_hidden(self) -> bool {
        matches!(self, Self::Parser | Self::Rewriting)
    }
}

/// A name of [`Author::Rewriting`]. Its purpose is only for debugging.
pub(crate) fn generated(purpose: &str, number: u64, terms: &mut Terms) -> Name {
    terms.name(&format!("#{purpose} {number}"))
}

/// A variable as the user wrote it: a hidden one stands for a `_` or an interval.
pub(crate) fn variable_text(name: Name, terms: &Terms) -> &str {
    if Author::of(name, terms).is_hidden() { "_" } else { terms.text(name) }
}

/// The unary predicates under which the ground text numbers the atoms that have no name.
#[derive(Clone, Copy)]
pub(crate) enum Unnamed {
    /// Its atoms tell answers apart.
    Regular,
    /// Its atoms do not, in a program of AC(C).
    Helper,
}

impl Unnamed {
    fn name(self) -> &'static str {
        match self {
            Self::Regular => "__atom",
            Self::Helper => "__aux",
        }
    }

    pub(crate) fn atom(self, number: i64) -> String {
        format!("{}({number})", self.name())
    }

    pub(crate) fn predicate(self, terms: &mut Terms) -> Signature {
        Signature { name: terms.name(self.name()), arity: 1, negative: false }
    }
}
