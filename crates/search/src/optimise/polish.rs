//! Improves the values of a model as far as its store allows, which takes no search over atoms.

use acsolver_constraints::Optimum;
use acsolver_ir::linear::Linear;
use acsolver_ir::{Failure, Number};

use crate::space::Space;

/// How low the term goes within the store.
pub(super) enum Reach {
    Attained,
    Limit(Number),
    Unbounded,
}

/// Where the solver's own values keep turning out best, it polishes ever fewer models.
pub(super) struct Polisher {
    /// A search over the rationals ends only because each model stands for its whole store.
    may_skip: bool,
    backoff: u32,
    to_skip: u32,
}

impl Polisher {
    /// `is_discrete` tells that the term takes only multiples of some unit.
    pub(super) fn new(is_discrete: bool) -> Self {
        Self { may_skip: is_discrete, backoff: 0, to_skip: 0 }
    }

    /// Values for the model at which the space stands.
    pub(super) fn polish(
        &mut self,
        space: &mut Space,
        term: &Linear,
    ) -> Result<(Vec<Number>, Reach), Failure> {
        let own = space.values();
        if self.to_skip > 0 {
            self.to_skip -= 1;
            return Ok((own, Reach::Attained));
        }
        let parameters = space.parameters;
        space.solver.add_ticks(parameters.polish_work * space.common_vars as u64);
        let arithmetic = space.arithmetic()?;
        Ok(match arithmetic.improve(&mut space.solver, term, parameters.polish_conflicts)? {
            Optimum::Attained(least, values) => {
                let was_futile = self.may_skip && least == term.evaluate(&own);
                self.to_skip = if was_futile { self.backoff } else { 0 };
                self.backoff = (4 * self.to_skip + 3).min(parameters.polish_backoff);
                (values, Reach::Attained)
            }
            Optimum::Limit(limit, values) => (values, Reach::Limit(limit)),
            Optimum::Unbounded | Optimum::Infeasible => (own, Reach::Unbounded),
        })
    }
}
