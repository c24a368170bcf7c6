//! What each formula and term is known to contain, so that traversals can skip it.

use std::ops::BitOr;

use acsolver_ir::linear::{Linear, Variable};
use smallvec::SmallVec;

use super::{Dag, Node};

/// A set of things that a formula may contain, in the predicates that it calls too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Flags(u8);

impl Flags {
    pub(crate) const NONE: Self = Self(0);
    /// A variable that the solver gives a value.
    pub(crate) const VALUE: Self = Self(1);
    /// A literal of the ground program.
    pub(crate) const REGULAR: Self = Self(2);
    pub(crate) const CALL: Self = Self(4);
    pub(crate) const EXISTS: Self = Self(8);
    pub(crate) const NONLINEAR: Self = Self(16);
    /// A call whose unfolding does not end.
    pub(crate) const RECURSIVE: Self = Self(32);
    /// Something that can only be evaluated on a candidate.
    pub(crate) const DEFERRED: Self = Self(64);
    /// Something that an answer decides.
    pub(crate) const ANSWER: Self = Self(Self::VALUE.0 | Self::REGULAR.0);
    /// Something other than Boolean structure over linear atoms and literals.
    pub(crate) const UNRESOLVED: Self = Self(Self::CALL.0 | Self::EXISTS.0 | Self::NONLINEAR.0);

    pub(crate) fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub(crate) fn only(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for Flags {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Facts {
    /// The free local variables, in ascending order.
    pub(crate) locals: SmallVec<[Variable; 4]>,
    pub(crate) flags: Flags,
    /// Of a formula, the leaves of its expansion into a tree. Of a term, its case distinctions.
    pub(crate) size: u32,
}

impl Facts {
    pub(crate) fn has(&self, flags: Flags) -> bool {
        self.flags.meets(flags)
    }

    pub(crate) fn mentions(&self, local: Variable) -> bool {
        self.locals.binary_search(&local).is_ok()
    }

    /// Whether it depends on no local, and on nothing that an answer decides.
    pub(crate) fn is_ground(&self) -> bool {
        self.locals.is_empty() && !self.has(Flags::ANSWER)
    }

    pub(super) fn absorb(&mut self, other: &Self) {
        self.flags = self.flags | other.flags;
        self.size = self.size.saturating_add(other.size);
        for &local in &other.locals {
            if let Err(at) = self.locals.binary_search(&local) {
                self.locals.insert(at, local);
            }
        }
    }
}

impl Dag {
    pub(crate) fn facts_of_terms<'a>(&self, terms: impl IntoIterator<Item = &'a Linear>) -> Facts {
        let mut facts = Facts::default();
        for (symbol, _) in terms.into_iter().flat_map(Linear::terms) {
            facts.absorb(self.symbol_facts(*symbol));
        }
        facts
    }

    pub(super) fn facts_of_node(&self, node: &Node) -> Facts {
        match node {
            Node::True => Facts::default(),
            Node::Atom(atom) => Facts { size: 1, ..self.facts_of_terms([self.form(atom.form)]) },
            Node::Regular(_) => Facts { flags: Flags::REGULAR, size: 1, ..Facts::default() },
            Node::And(children) => {
                let mut facts = Facts::default();
                children.iter().for_each(|&child| facts.absorb(self.facts(child)));
                facts
            }
            Node::Exists(variables, body) => {
                let mut facts = self.facts(*body).clone();
                facts.locals.retain(|local| !variables.contains(local));
                let deferred =
                    if facts.has(Flags::RECURSIVE) { Flags::DEFERRED } else { Flags::NONE };
                Facts { flags: facts.flags | Flags::EXISTS | deferred, ..facts }
            }
            Node::Call(predicate, arguments) => {
                let facts = self.facts_of_terms(arguments.iter());
                let flags = facts.flags | Flags::CALL | self.predicate(*predicate).flags;
                Facts { flags, size: 1, ..facts }
            }
        }
    }
}
