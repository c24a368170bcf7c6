//! Read access to the translated program, for theories that look for structure in it.

use acsolver_ir::ground;

use crate::kernel::Meta;
use crate::{Lit, Solver};

impl Solver {
    /// Visits the clauses that are not marked as learnt. Every model satisfies them.
    #[doc(hidden)]
    pub fn for_each_clause(&self, mut visit: impl FnMut(&[Lit])) {
        let clauses = &self.kernel.clauses;
        self.kernel.watches.all_binaries().for_each(|binary| visit(&binary));
        let given = clauses.all().filter(|&clause| !clauses.meta(clause).has(Meta::LEARNT));
        given.for_each(|clause| visit(clauses.lits(clause)));
    }

    /// Like [`lit`](Self::lit), but `None` for an atom that was left out of the search.
    #[doc(hidden)]
    pub fn try_lit(&self, literal: ground::Literal) -> Option<Lit> {
        self.own_lit(literal)
    }
}
