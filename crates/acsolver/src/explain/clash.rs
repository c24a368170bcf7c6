//! The inequalities behind an incoherence: its theory conflicts, in the user's terms.

use acsolver_ir::ground::Literal;
use acsolver_ir::linear::{Implication, Relation, Variable};
use acsolver_ir::{Failure, Interrupt, Number};

use super::chain::Chain;
use crate::parameters::CONFLICTS_SOUGHT;
use crate::program::Parts;
use crate::{Statement, search};

/// Constraints that one of the cases demands, and that no values satisfy.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Clash {
    /// The constraints, each with the statement that demands it.
    pub constraints: Vec<(String, Statement)>,
    /// The sum that shows it, as in `20 + 15 + 20 > 54`. There is none where it takes more than a
    /// sum to see, as with divisibility.
    pub chain: Option<String>,
}

/// The theory conflicts among what holds under the literals, the nearest miss first.
pub(super) fn find(
    parts: &Parts,
    enforced: &[Literal],
    interrupt: &Interrupt,
) -> Result<Vec<Clash>, Failure> {
    let program = parts.problem.compiled.program();
    let mut found =
        search::theory_conflicts(program, enforced, CONFLICTS_SOUGHT, interrupt, |set, holds| {
            describe(parts, set, holds)
        })?;
    // A conflict of just two bounds on one term tells the reader least.
    found.sort_by_key(|(clash, gap)| (clash.constraints.len() <= 2, gap.is_none(), gap.clone()));
    Ok(found.into_iter().map(|(clash, _)| clash).collect())
}

/// A conflict in the user's terms, and by how much it misses.
fn describe(
    parts: &Parts,
    conflict: &[&Implication],
    holds: &dyn Fn(Literal) -> bool,
) -> (Clash, Option<Number>) {
    let conflict = in_order(conflict);
    let label =
        |x: Variable| parts.symbol(parts.problem.hybrid.variables[x.index()].label).to_string();
    let line = |implication: &&Implication| {
        let text = parts.problem.compiled.describe(&implication.constraint, holds, &label)?;
        Some((text, Statement::new(implication.origin, &parts.context.sources)))
    };
    let chain = Chain::new(&conflict.iter().map(|i| &i.constraint).collect::<Vec<_>>());
    let gap = chain.as_ref().map(Chain::gap);
    let constraints = conflict.iter().filter_map(line).collect();
    (Clash { constraints, chain: chain.map(|chain| chain.to_string()) }, gap)
}

/// Orders constraints so that each continues from a variable that the one before it raises,
/// starting from the least variable. Along a cycle of differences, that is the order of time.
fn in_order<'a>(conflict: &[&'a Implication]) -> Vec<&'a Implication> {
    let side = |implication: &Implication, earlier: bool| {
        let at_most =
            !matches!(implication.constraint.relation, Relation::Greater | Relation::GreaterEqual);
        let terms = implication.constraint.linear.terms().iter();
        terms.filter(|(_, a)| (a.is_positive() == at_most) == earlier).map(|&(x, _)| x).min()
    };
    let (mut rest, mut ordered) = (conflict.to_vec(), Vec::<&Implication>::new());
    rest.sort_by_key(|implication| side(implication, true));
    while !rest.is_empty() {
        let reached = ordered.last().map(|last| side(last, false));
        let next = rest.iter().position(|implication| Some(side(implication, true)) == reached);
        ordered.push(rest.remove(next.unwrap_or(0)));
    }
    ordered
}
