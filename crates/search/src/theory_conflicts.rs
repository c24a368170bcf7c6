//! The theory conflicts that together refute a program.
//!
//! This is the lazy loop of SMT solving, kept apart from the real search so that each step can be
//! shown. The rules are solved without arithmetic. Each model demands constraints that have no
//! solution; a minimal such set is a conflict, and is blocked, until the conflicts cover all models.

use acsolver_constraints::Store;
use acsolver_engine::{Lit, Options, Outcome, Solver};
use acsolver_ir::ground::Literal;
use acsolver_ir::linear::{self, Implication};
use acsolver_ir::{Failure, Interrupt, Interrupted};
use rustc_hash::FxHashSet;

/// Up to `most` conflicts among what holds under the literals, each as `describe` puts it, given
/// the model that demands it. If they cover all models, none of them is redundant.
pub fn theory_conflicts<T>(
    program: &linear::Program,
    enforced: &[Literal],
    most: usize,
    interrupt: &Interrupt,
    describe: impl Fn(&[&Implication], &dyn Fn(Literal) -> bool) -> T,
) -> Result<Vec<T>, Failure> {
    if program.implications.is_empty() {
        return Ok(Vec::new());
    }
    let mut solver = Solver::new(&program.ground, &Options::default(), interrupt)?;
    let mut assumptions: Vec<Lit> = enforced.iter().map(|&literal| solver.lit(literal)).collect();
    // A test that is tied to its truth both ways may be set against itself, which says nothing about
    // the program. So such implications come last, and conflicts do without them where they can.
    let guards: FxHashSet<Literal> = program.implications.iter().map(|i| i.guard).collect();
    let mut implications: Vec<&Implication> = program.implications.iter().collect();
    implications.sort_by_key(|implication| guards.contains(&!implication.guard));
    let (mut found, mut selectors) = (Vec::new(), Vec::new());
    while solver.solve(&assumptions)? == Outcome::Model {
        let demanded = implications.iter().copied().filter(|i| solver.holds(i.guard)).collect();
        let conflict = minimal_infeasible(program, demanded, interrupt)?;
        let Some(conflict) = conflict.filter(|_| found.len() < most) else { return Ok(found) };
        found.push(describe(&conflict, &|literal| solver.holds(literal)));
        let selector = solver.new_var().positive();
        let blocked = conflict.iter().map(|i| !solver.lit(i.guard));
        solver.add_clause(&blocked.chain([!selector]).collect::<Vec<_>>());
        assumptions.push(selector);
        selectors.push(selector);
    }
    let mut necessary = Vec::new();
    for (conflict, selector) in found.into_iter().zip(selectors) {
        assumptions.retain(|&lit| lit != selector);
        if solver.solve(&assumptions)? == Outcome::Model {
            assumptions.push(selector);
            necessary.push(conflict);
        }
    }
    Ok(necessary)
}

/// A minimal subset without a solution, if there is any. Each of its constraints is the last of
/// the shortest infeasible prefix of the candidates, which bisection finds.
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
