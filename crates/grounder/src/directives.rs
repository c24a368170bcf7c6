//! What weak constraints, `#show`, `#project`, `#edge` and `#external` leave besides ground rules.

use std::collections::BTreeMap;

use acsolver_ir::ground::{self, Literal};
use acsolver_ir::{Signature, Span, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::aggregate::Elements;

/// The predicates that statements select by their signatures.
#[derive(Default)]
pub(crate) struct Selection {
    /// Whether only the `shown` predicates are.
    pub(crate) is_explicit: bool,
    pub(crate) shown: FxHashSet<Signature>,
    pub(crate) hidden: FxHashSet<Signature>,
    /// There are none if the program has no `#project`.
    pub(crate) projected: Option<Vec<Signature>>,
}

#[derive(Default)]
pub(crate) struct Directives {
    pub(crate) shown: Vec<(Term, Literal)>,
    pub(crate) projected: Vec<ground::Atom>,
    /// The tuples of all weak constraints by their length, with the first statement of each.
    pub(crate) costs: BTreeMap<usize, (Elements, Span)>,
    /// The number of each node of `#edge`.
    pub(crate) nodes: FxHashMap<Term, u32>,
    pub(crate) externals: BTreeMap<ground::Atom, (External, Span)>,
}

/// The value of an external atom that no rule derives.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum External {
    False,
    True,
    Free,
}
