//! The interface of a propagator over bound views, after Pumpkin (Flippo et al., CP 2024).
//!
//! A propagator reads the bounds and states claims. It changes nothing itself, and gives no reason
//! until one is asked for: then it sees the bounds as they were when it made the claim (Feydy and
//! Stuckey, "Lazy clause generation reengineered", CP 2009).

use acsolver_engine::{Assignment, Lit};

use super::checker::Premises;
use super::explain::Explainer;
use super::trail::View;

/// What a propagator has deduced.
#[derive(Clone, Debug)]
pub(crate) enum Claim<W> {
    /// `view >= value`.
    Bound(View, W),
    Literal(Lit),
    Conflict,
}

/// What a propagator needs to find the reason of a claim again. The fields mean what it likes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Note {
    pub(crate) rule: u8,
    pub(crate) is_mirrored: bool,
    pub(crate) subject: u32,
    pub(crate) point: i64,
}

pub(crate) type Claims<W> = Vec<(Claim<W>, Note)>;

/// Bounds and truth values, at some time.
pub(crate) trait Domains<W> {
    fn lower(&self, view: View) -> &W;
    fn value(&self, lit: Lit) -> Option<bool>;
}

/// The domains as they are now.
pub(crate) struct Current<'a, W> {
    pub(super) lower: &'a [W],
    pub(crate) assignment: &'a Assignment,
}

impl<W> Domains<W> for Current<'_, W> {
    #[inline]
    fn lower(&self, view: View) -> &W {
        &self.lower[view.index()]
    }

    #[inline]
    fn value(&self, lit: Lit) -> Option<bool> {
        self.assignment.value(lit)
    }
}

/// When a propagator runs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Priority {
    /// In every round.
    Cheap,
    /// Once the clauses and the cheap propagators have nothing to add.
    Costly,
}

/// A constraint that prunes bounds. A claim may be dropped, so the final check must not rely on it.
pub(crate) trait Propagator<W>: Send + std::any::Any {
    /// Appends what follows from the domains.
    fn propagate(&mut self, domains: &Current<'_, W>, claims: &mut Claims<W>);

    /// States premises that imply one of its claims. A bound may be weaker than it was claimed.
    fn explain(&self, claim: &Claim<W>, note: Note, why: &mut Explainer<'_, '_, W>);

    /// The slow twin: false only if the constraint can hold within some domains. It shares no logic
    /// with the other two methods, and checks their reasons under the feature `checked`.
    fn is_refuted_by(&self, premises: &Premises<W>) -> bool;
}
