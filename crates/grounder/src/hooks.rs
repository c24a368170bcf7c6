//! What a layer above plain ASP can ask of the instantiation, predicate by predicate.

use std::sync::Arc;

use acsolver_ir::{Signature, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

/// How an auxiliary predicate is treated. None of its atoms is shown, named, warned about or
/// listed as regular.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// Otherwise ordinary.
    Internal,
    /// Stands in bodies and conditions only, and binds nothing. Each atom has no rule and is
    /// never a fact. It comes into being for instances whose other literals may hold.
    Free,
    /// A normal rule with such a head makes it a fact wherever its body may hold, and leaves no
    /// ground rule. Free literals in that body count as true, and make no atoms.
    Possible,
}

/// Decides an atom from its arguments.
pub(crate) type Test = Arc<dyn Fn(&Terms, &[Term]) -> bool + Send + Sync>;

/// The special predicates of one instantiation.
#[derive(Clone, Default)]
pub(crate) struct Hooks {
    roles: FxHashMap<Signature, Role>,
    tests: FxHashMap<Signature, Test>,
    delays: FxHashMap<Signature, u32>,
    on_request: FxHashSet<Signature>,
}

impl Hooks {
    /// Makes a predicate auxiliary.
    pub(crate) fn register(&mut self, predicate: Signature, role: Role) {
        self.roles.insert(predicate, role);
    }

    /// Makes a predicate a built-in that binds nothing and has no atoms.
    pub(crate) fn register_test(&mut self, predicate: Signature, test: Test) {
        self.tests.insert(predicate, test);
    }

    /// Makes the normal rules of an auxiliary predicate wait until the other rules of their
    /// component, and the delayed ones of a lower level, have nothing left to derive. The caller
    /// vouches that the atoms which they negate are complete by then.
    pub(crate) fn delay(&mut self, predicate: Signature, level: u32) {
        self.delays.insert(predicate, level);
    }

    pub(crate) fn delay_of(&self, predicate: Signature) -> Option<u32> {
        self.delays.get(&predicate).copied()
    }

    pub(crate) fn test(&self, predicate: Signature) -> Option<&Test> {
        self.tests.get(&predicate)
    }

    /// Keeps a user's predicate from being shown unless a `#show` names it.
    pub(crate) fn show_on_request(&mut self, predicate: Signature) {
        self.on_request.insert(predicate);
    }

    /// The role of a predicate, unless it is the user's.
    pub(crate) fn role(&self, predicate: Signature) -> Option<Role> {
        self.roles.get(&predicate).copied()
    }

    pub(crate) fn is_shown_on_request(&self, predicate: Signature) -> bool {
        self.on_request.contains(&predicate)
    }
}
