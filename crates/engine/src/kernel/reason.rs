//! Why a literal is true, and how that fits in eight bytes.

use super::ClauseRef;
use crate::Lit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    Decision,
    /// It needs no other literal.
    Unit,
    /// A binary clause with this false literal.
    Binary(Lit),
    /// A ternary clause with these false literals.
    Ternary([Lit; 2]),
    /// A clause that has the literal in front.
    Clause(ClauseRef),
    /// False literals at this offset in the kernel's stack of reasons.
    Stored(u32),
    /// To be asked of a theory.
    Theory {
        slot: u16,
        token: u32,
    },
}

/// Two literals, or a tag that no literal equals and then a value.
#[derive(Clone, Copy)]
pub(crate) struct PackedReason(pub(super) [Lit; 2]);

/// The first tag of a theory; its slot is added.
const THEORY: u32 = 1 << 31;
const DECISION: u32 = THEORY + (1 << 16);
const UNIT: u32 = DECISION + 1;
const BINARY: u32 = DECISION + 2;
const CLAUSE: u32 = DECISION + 3;
const STORED: u32 = DECISION + 4;

impl Reason {
    #[inline(always)]
    pub(super) fn pack(self) -> PackedReason {
        let (tag, value) = match self {
            Self::Decision => (DECISION, 0),
            Self::Unit => (UNIT, 0),
            Self::Binary(other) => (BINARY, other.0),
            Self::Ternary([first, second]) => (first.0, second.0),
            Self::Clause(clause) => (CLAUSE, clause.0),
            Self::Stored(offset) => (STORED, offset),
            Self::Theory { slot, token } => (THEORY + u32::from(slot), token),
        };
        PackedReason([Lit(tag), Lit(value)])
    }
}

impl PackedReason {
    #[inline(always)]
    pub(crate) fn unpack(self) -> Reason {
        let [tag, value] = self.0;
        match tag.0 {
            ..THEORY => Reason::Ternary(self.0),
            BINARY => Reason::Binary(value),
            CLAUSE => Reason::Clause(ClauseRef(value.0)),
            STORED => Reason::Stored(value.0),
            THEORY..DECISION => Reason::Theory { slot: tag.0 as u16, token: value.0 },
            DECISION => Reason::Decision,
            _ => Reason::Unit,
        }
    }
}
