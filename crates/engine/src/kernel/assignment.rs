//! The trail. Literals stand on it in the order of their levels.

use super::reason::{PackedReason, Reason};
use crate::{Lit, Var};

/// How a variable got its value.
#[derive(Clone, Copy)]
pub(crate) struct Origin {
    pub(crate) level: u32,
    pub(crate) position: u32,
    pub(crate) reason: PackedReason,
}

/// The heights of the stacks when a level began.
#[derive(Clone, Copy)]
pub(crate) struct Frame {
    pub(crate) trail: u32,
    pub(crate) stored: u32,
}

/// The current partial assignment.
#[derive(Default)]
pub struct Assignment {
    /// For each literal: 1, -1, or 0 if it has no value.
    pub(crate) values: Vec<i8>,
    pub(crate) origins: Vec<Origin>,
    pub(crate) trail: Vec<Lit>,
    /// Entry `i` is that of level `i + 1`.
    pub(crate) frames: Vec<Frame>,
}

impl Assignment {
    /// The value of a literal, if it has one.
    #[inline]
    pub fn value(&self, lit: Lit) -> Option<bool> {
        let value = self.values[lit.index()];
        (value != 0).then_some(value > 0)
    }

    /// Whether the literal is true.
    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.values[lit.index()] > 0
    }

    /// Whether the literal is false.
    #[inline]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.values[lit.index()] < 0
    }

    /// Whether the literal is true at level 0, and so for good.
    #[inline]
    pub fn is_fixed(&self, lit: Lit) -> bool {
        self.is_true(lit) && self.level_of(lit.var()) == 0
    }

    /// The current decision level. Assumptions take levels too, so level 0 is never undone.
    #[inline]
    pub fn level(&self) -> u32 {
        self.frames.len() as u32
    }

    /// The level of an assigned variable.
    #[inline]
    pub fn level_of(&self, var: Var) -> u32 {
        self.origins[var.index()].level
    }

    /// The index in the trail of an assigned variable.
    #[inline]
    pub fn position(&self, var: Var) -> usize {
        self.origins[var.index()].position as usize
    }

    /// The true literals, oldest first.
    #[inline]
    pub fn trail(&self) -> &[Lit] {
        &self.trail
    }

    /// The number of variables.
    #[inline]
    pub fn var_count(&self) -> usize {
        self.origins.len()
    }

    #[inline]
    pub(crate) fn is_free(&self, lit: Lit) -> bool {
        self.values[lit.index()] == 0
    }

    #[inline]
    pub(crate) fn reason(&self, var: Var) -> Reason {
        self.origins[var.index()].reason.unpack()
    }

    pub(crate) fn set_reason(&mut self, var: Var, reason: Reason) {
        self.origins[var.index()].reason = reason.pack();
    }

    /// The number of literals of levels up to `level`.
    #[inline]
    pub(crate) fn end_of(&self, level: u32) -> usize {
        self.frames.get(level as usize).map_or(self.trail.len(), |frame| frame.trail as usize)
    }

    /// The decision of a level that is not an assumption's, which may be empty.
    #[inline]
    pub(crate) fn decision(&self, level: u32) -> Lit {
        self.trail[self.end_of(level - 1)]
    }

    pub(crate) fn add_var(&mut self) -> Var {
        assert!(self.origins.len() < 1 << 30, "fewer than 2^30 variables");
        self.values.extend([0, 0]);
        self.origins.push(Origin { level: 0, position: 0, reason: Reason::Unit.pack() });
        Var::from_index(self.origins.len() - 1)
    }

    #[inline(always)]
    pub(crate) fn assign(&mut self, lit: Lit, reason: Reason) {
        debug_assert!(self.is_free(lit));
        let (level, position) = (self.level(), self.trail.len() as u32);
        self.values[lit.index()] = 1;
        self.values[(!lit).index()] = -1;
        self.origins[lit.var().index()] = Origin { level, position, reason: reason.pack() };
        self.trail.push(lit);
    }
}

#[test]
fn an_origin_takes_a_quarter_of_a_cache_line() {
    assert_eq!(size_of::<Origin>(), 16);
}
