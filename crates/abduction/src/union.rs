//! The union of the minimal supports, which are listed on the side in the hope that they are few.
//!
//! All rules that are in none of them can then be switched off at once. Otherwise a solver that is
//! asked about every answer set has to refute those rules one by one.

use acsolver_engine::Lit;
use acsolver_ir::Failure;

use crate::Backend;
use crate::backend::solve_briefly;
use crate::parameters::{UNION_LIMIT, UNION_STEP};
use crate::rules::applied;

pub(crate) struct Union {
    /// Where it holds, the supports so far are blocked. It is false once the listing is over.
    blocking: Lit,
    is_used: Vec<bool>,
    /// How many more rules the supports may have in all.
    left: usize,
}

impl Union {
    /// `solver` must decide its selectors first, and false.
    pub(crate) fn new(solver: &mut impl Backend, rules: usize) -> Self {
        Self { blocking: solver.new_lit(), is_used: vec![false; rules], left: UNION_LIMIT }
    }

    /// The assumption under which the solver has all its models.
    pub(crate) fn suspended(&self) -> Lit {
        !self.blocking
    }

    /// Goes on for a while. The step that finds no more supports returns the rules that are in none.
    pub(crate) fn step(
        &mut self,
        solver: &mut impl Backend,
        selectors: &[Lit],
    ) -> Result<Vec<usize>, Failure> {
        let mut unused = Vec::new();
        if self.left == 0 {
            return Ok(unused);
        }
        for _ in 0..UNION_STEP {
            let Some(found) = solve_briefly(solver, &[self.blocking])? else { break };
            if found {
                let support = applied(selectors, |lit| solver.value(lit));
                support.iter().for_each(|&rule| self.is_used[rule] = true);
                let not_all = support.iter().map(|&rule| !selectors[rule]);
                solver.add_clause(&Vec::from_iter(not_all.chain([!self.blocking])));
                self.left = self.left.saturating_sub(support.len());
            } else {
                unused.extend((0..selectors.len()).filter(|&rule| !self.is_used[rule]));
                self.left = 0;
            }
            if self.left == 0 {
                solver.add_clause(&[!self.blocking]);
                break;
            }
        }
        Ok(unused)
    }
}
