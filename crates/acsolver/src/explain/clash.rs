//! The inequalities behind an incoherence.
//!
//! The rules are solved without arithmetic. Each model demands constraints that have no solution;
//! a minimal such set is a clash, and is blocked, until the clashes cover all models.

use acsolver_constraints::Store;
use acsolver_engine::{Lit, Options, Outcome, Solver};
use acsolver_ir::ground::Literal;
use acsolver_ir::linear::{self, Implication, Relation, Variable};
use acsolver_ir::{Failure, Interrupt, Interrupted, Number};
use rustc_hash::FxHashSet;

use super::chain::Chain;
use crate::Statement;
use crate::program::Parts;

/// How many clashes are looked for.
const MOST: usize = 48;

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

/// The clashes among what holds under the literals, the nearest miss first.
pub(super) fn find(
    parts: &Parts,
    enforced: &[Literal],
    interrupt: &Interrupt,
) -> Result<Vec<Clash>, Failure> {
    let program = parts.problem.compiled.program();
    if program.implications.is_empty() {
        return Ok(Vec::new());
    }
    let mut solver = Solver::new(&program.ground, &Options::default(), interrupt)?;
    let mut assumptions: Vec<Lit> = enforced.iter().map(|&literal| solver.lit(literal)).collect();
    // A test that is tied to its truth both ways may be set against itself, which says nothing about
    // the program. So such implications come last, and clashes do without them where they can.
    let guards: FxHashSet<Literal> = program.implications.iter().map(|i| i.guard).collect();
    let mut implications: Vec<&Implication> = program.implications.iter().collect();
    implications.sort_by_key(|implication| guards.contains(&!implication.guard));
    let mut found = Vec::new();
    while solver.solve(&assumptions)? == Outcome::Model {
        let demanded = implications.iter().copied().filter(|i| solver.holds(i.guard)).collect();
        let clash = minimal_infeasible(program, demanded, interrupt)?;
        let Some(clash) = clash.filter(|_| found.len() < MOST) else { return Ok(ranked(found)) };
        let mut blocked: Vec<Lit> = clash.iter().map(|i| !solver.lit(i.guard)).collect();
        let (clash, gap) = describe(parts, &clash, &|literal| solver.holds(literal));
        let active = solver.new_var().positive();
        blocked.push(!active);
        solver.add_clause(&blocked);
        assumptions.push(active);
        found.push(Found { active, clash, gap });
    }
    for clash in std::mem::take(&mut found) {
        assumptions.retain(|&lit| lit != clash.active);
        if solver.solve(&assumptions)? == Outcome::Model {
            assumptions.push(clash.active);
            found.push(clash);
        }
    }
    Ok(ranked(found))
}

struct Found {
    /// Assumed to block the clash.
    active: Lit,
    clash: Clash,
    /// By how much it misses.
    gap: Option<Number>,
}

fn ranked(mut found: Vec<Found>) -> Vec<Clash> {
    // A clash of just two bounds on one term tells the reader least.
    found.sort_by_key(|f| (f.clash.constraints.len() <= 2, f.gap.is_none(), f.gap.clone()));
    found.into_iter().map(|found| found.clash).collect()
}

/// Finds the members one at a time, each by bisection for the shortest infeasible prefix.
fn minimal_infeasible<'a>(
    program: &linear::Program,
    mut candidates: Vec<&'a Implication>,
    interrupt: &Interrupt,
) -> Result<Option<Vec<&'a Implication>>, Interrupted> {
    let feasible = |needed: &[&Implication], others: &[&Implication]| {
        let mut store = Store::new(program.domains.clone());
        needed.iter().chain(others).for_each(|i| store.add(i.constraint.clone()));
        store.solve(interrupt).map(|solution| solution.is_some())
    };
    if feasible(&[], &candidates)? {
        return Ok(None);
    }
    let mut needed = Vec::new();
    while feasible(&needed, &[])? {
        let (mut low, mut high) = (0, candidates.len());
        while high - low > 1 {
            // In a chain, each candidate is needed.
            let middle = if high == candidates.len() { high - 1 } else { low.midpoint(high) };
            if feasible(&needed, &candidates[..middle])? { low = middle } else { high = middle }
        }
        needed.push(candidates[low]);
        candidates.truncate(low);
    }
    Ok(Some(needed))
}

/// The clash in the user's terms, and by how much it misses.
fn describe(
    parts: &Parts,
    clash: &[&Implication],
    holds: &dyn Fn(Literal) -> bool,
) -> (Clash, Option<Number>) {
    let clash = in_order(clash);
    let label =
        |x: Variable| parts.symbol(parts.problem.hybrid.variables[x.index()].label).to_string();
    let line = |implication: &&Implication| {
        let text = parts.problem.compiled.describe(&implication.constraint, holds, &label)?;
        Some((text, Statement::new(implication.origin, &parts.context.sources)))
    };
    let chain = Chain::new(&clash.iter().map(|i| &i.constraint).collect::<Vec<_>>());
    let gap = chain.as_ref().map(Chain::gap);
    let constraints = clash.iter().filter_map(line).collect();
    (Clash { constraints, chain: chain.map(|chain| chain.to_string()) }, gap)
}

/// Orders constraints so that each continues from a variable that the one before it raises,
/// starting from the least variable. Along a cycle of differences, that is the order of time.
fn in_order<'a>(clash: &[&'a Implication]) -> Vec<&'a Implication> {
    let side = |implication: &Implication, earlier: bool| {
        let at_most =
            !matches!(implication.constraint.relation, Relation::Greater | Relation::GreaterEqual);
        let terms = implication.constraint.linear.terms().iter();
        terms.filter(|(_, a)| (a.is_positive() == at_most) == earlier).map(|&(x, _)| x).min()
    };
    let (mut rest, mut ordered) = (clash.to_vec(), Vec::<&Implication>::new());
    rest.sort_by_key(|implication| side(implication, true));
    while !rest.is_empty() {
        let reached = ordered.last().map(|last| side(last, false));
        let next = rest.iter().position(|implication| Some(side(implication, true)) == reached);
        ordered.push(rest.remove(next.unwrap_or(0)));
    }
    ordered
}
