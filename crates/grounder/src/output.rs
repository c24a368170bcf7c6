//! The ground program under construction.

mod helpers;
mod simplify;

use acsolver_ir::ground::{self, Atom, Body, Head, Literal};
use acsolver_ir::{Interrupt, Interrupted, Span};

use self::helpers::Helpers;
pub(crate) use self::helpers::WeightSet;
use self::simplify::Held;
use crate::store::{Predicate, Store};

#[derive(Default)]
pub(crate) struct Output {
    program: ground::Program,
    /// The rules of a recursive stratum, which wait to be simplified.
    held: Option<Held>,
    helpers: Helpers,
    origin: Span,
    /// A choice rule that further atoms with the same body can still join.
    choice: (Vec<Atom>, Vec<Literal>),
}

impl Output {
    /// A helper atom, whose rules all follow within the current stratum.
    #[inline]
    pub(crate) fn atom(&mut self) -> Atom {
        self.program.add_atom()
    }

    pub(crate) fn atom_count(&self) -> usize {
        self.program.atom_count()
    }

    /// Notes that an atom of the current stratum belongs to a row.
    #[inline]
    pub(crate) fn assign(&mut self, atom: Atom, predicate: Predicate, row: u32) {
        if let Some(held) = &mut self.held {
            held.rows.push((atom, predicate, row));
        }
    }

    /// Notes that an atom can be true without a rule.
    pub(crate) fn protect(&mut self, atom: Atom) {
        if let Some(held) = &mut self.held {
            held.protected.push(atom);
        }
    }

    /// Names the statement that the following rules come from.
    pub(crate) fn set_origin(&mut self, origin: Span) {
        if origin != self.origin {
            self.flush();
            self.origin = origin;
            self.rules().set_origin(origin);
        }
    }

    #[inline]
    fn rules(&mut self) -> &mut ground::Program {
        self.held.as_mut().map_or(&mut self.program, |held| &mut held.rules)
    }

    /// Adds a normal or disjunctive rule, or a denial.
    #[inline]
    pub(crate) fn rule(&mut self, head: &[Atom], body: &[Literal]) {
        self.rules().add_rule(Head::Disjunction(head), Body::Conjunction(body));
    }

    #[inline]
    pub(crate) fn choose(&mut self, atom: Atom, body: &[Literal]) {
        if self.choice.1 != body {
            self.flush();
            body.clone_into(&mut self.choice.1);
        }
        self.choice.0.push(atom);
    }

    fn flush(&mut self) {
        if !self.choice.0.is_empty() {
            let (mut atoms, body) = std::mem::take(&mut self.choice);
            self.rules().add_rule(Head::Choice(&atoms), Body::Conjunction(&body));
            atoms.clear();
            self.choice = (atoms, body);
        }
    }

    /// Holds the following rules back, until [`Self::release`].
    pub(crate) fn hold(&mut self) {
        debug_assert!(self.held.is_none(), "strata do not nest");
        self.flush();
        self.held = Some(Held::new(self.program.atom_count(), self.origin));
    }

    /// Simplifies the held rules, and enters what that decides in the store.
    pub(crate) fn release(
        &mut self,
        store: &mut Store,
        interrupt: &Interrupt,
    ) -> Result<(), Interrupted> {
        self.flush();
        if let Some(held) = self.held.take() {
            held.simplify_into(&mut self.program, store, interrupt)?;
            self.program.set_origin(self.origin);
        }
        Ok(())
    }

    /// The program so far.
    pub(crate) fn program(&mut self) -> &mut ground::Program {
        self.flush();
        &mut self.program
    }
}
