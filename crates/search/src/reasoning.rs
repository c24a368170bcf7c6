//! Questions about all answer sets, answered without listing them.

use acsolver_constraints::Extreme;
use acsolver_engine::Lit;
use acsolver_ir::ground::Literal;
use acsolver_ir::hybrid::Expression;
use acsolver_ir::linear::Linear;
use acsolver_ir::{Diagnostic, Failure, Interrupt, Number, Span};

use crate::optimise::Descent;
use crate::problem::Problem;
use crate::range::Range;
use crate::request::Request;
use crate::space::{Space, Step};

/// In how many answer sets a consequence holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Reasoning {
    Brave,
    Cautious,
}

/// For each literal, whether it is a consequence; `None` if there is no answer set.
///
/// Each search asks for an answer set that settles one more literal, and tries to settle them all
/// (Gebser, Kaufmann and Schaub, 2009).
pub(crate) fn consequences(
    space: &mut Space,
    literals: &[Literal],
    reasoning: Reasoning,
) -> Result<Option<Vec<bool>>, Failure> {
    let _span = tracing::info_span!("consequences").entered();
    if !space.solve(&[])? {
        return Ok(None);
    }
    // A literal is cautious unless its negation is brave.
    let brave = reasoning == Reasoning::Brave;
    let sought = space.lits(literals).into_iter().map(|lit| if brave { lit } else { !lit });
    let sought: Vec<_> = sought.collect();
    let mut unseen = sought.clone();
    unseen.sort_unstable();
    unseen.dedup();
    let mut guard = Lit::FALSE;
    loop {
        unseen.retain(|&lit| !space.solver.value(lit));
        // Backtracking saves phases, so it must come before they are set.
        space.solver.backtrack_to_root();
        // The guard lets the engine drop the last clause, which the new one subsumes.
        space.retire(guard);
        guard = space.new_guard();
        space.solver.add_clause(&[&unseen[..], &[!guard]].concat());
        unseen.iter().for_each(|&lit| space.solver.set_phase(lit));
        if !space.solve(&[guard])? {
            let verdict = |lit| unseen.binary_search(lit).is_err() == brave;
            return Ok(Some(sought.iter().map(verdict).collect()));
        }
    }
}

/// The truth of each literal as far as it follows without search; `None` on a conflict.
/// Which cr-rules apply takes search, so this is what follows whichever do.
pub fn propagated(
    problem: &Problem,
    request: &Request,
    interrupt: &Interrupt,
    literals: &[Literal],
) -> Result<Option<Vec<Option<bool>>>, Failure> {
    let _span = tracing::info_span!("propagate").entered();
    let mut space = Space::new(problem, request, interrupt)?;
    space.open(problem, request, false);
    let lits = space.lits(literals);
    lits.iter().for_each(|lit| space.solver.freeze(lit.var()));
    let consistent = space.propagate(&[])?;
    Ok(consistent.then(|| lits.iter().map(|&lit| space.solver.assignment().value(lit)).collect()))
}

/// For each linear term, its range over the answer sets in which its condition holds, if any.
pub(crate) fn ranges(
    space: &mut Space,
    terms: &[(Literal, &Expression)],
) -> Result<Vec<Option<Range>>, Failure> {
    let _span = tracing::info_span!("ranges").entered();
    let range = |&(condition, expression): &(Literal, &Expression)| {
        let term = expression.to_linear().map_err(not_linear)?;
        let Some(least) = minimum(space, condition, &term)? else { return Ok(None) };
        let opposite = minimum(space, condition, &term.scaled(&-Number::ONE))?;
        let greatest = match opposite.expect("the condition has held before") {
            Extreme::Attained(value) => Extreme::Attained(-value),
            Extreme::Limit(value) => Extreme::Limit(-value),
            Extreme::Unbounded => Extreme::Unbounded,
        };
        Ok(Some(Range::new([least, greatest])))
    };
    terms.iter().map(range).collect()
}

fn minimum(
    space: &mut Space,
    condition: Literal,
    term: &Linear,
) -> Result<Option<Extreme>, Failure> {
    let guard = space.new_guard();
    space.solver.add_clause(&[!guard, space.solver.lit(condition)]);
    let (mut descent, mut least) = (Descent::new(term.clone(), guard, false), None);
    loop {
        match descent.advance(space, least.as_ref())? {
            Step::Found(values) => least = Some(term.evaluate(&values)),
            Step::Paused => {}
            Step::Done(extreme) => {
                space.retire(guard);
                return Ok(extreme);
            }
        }
    }
}

fn not_linear(at: Span) -> Diagnostic {
    Diagnostic::error(at, "cannot find the range of a term that is not linear")
        .with_help("ask about the variable of a mixed atom, or a sum of multiples of them")
}
