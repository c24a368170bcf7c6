//! Lists the answers of a space: one for each regular part, projection or answer set.

use acsolver_engine::{Enumeration, Lit, Outcome};
use acsolver_ir::Failure;
use acsolver_ir::ground::Literal;

use crate::reporter::Reporter;
use crate::valuations::{list_valuations, lists_values};
use crate::varying::Varying;
use crate::{Problem, Request, Space};

/// Reports the model at which the space stands, and returns whether it is plainly the only one.
pub(crate) fn first(space: &mut Space, reporter: &Reporter<'_>) -> Result<bool, Failure> {
    let assignment = space.solver.assignment();
    let forced = assignment.level() == 0 && assignment.trail().len() == assignment.var_count();
    let _ = reporter.list(space)?;
    Ok(forced && !lists_values(reporter.problem, reporter.request))
}

/// Reports answers until the reporter has had enough, and returns whether none is left.
pub(crate) fn all(space: &mut Space, reporter: &Reporter<'_>) -> Result<bool, Failure> {
    let _span = tracing::info_span!("enumerate").entered();
    space.solver.set_conflict_budget(None);
    let projection = projection(space, reporter.problem, reporter.request);
    let mut models = match &projection {
        Some(projection) => {
            let projection = space.lits(projection);
            Enumeration::projected(&mut space.solver, &[], &projection)
        }
        None => Enumeration::new(&mut space.solver, &[]),
    };
    let part = part(space, projection.as_deref(), reporter);
    while models.next(&mut space.solver)? == Outcome::Model {
        let flow = match &part {
            Some(part) => list_valuations(space, reporter, part)?,
            None => reporter.list(space)?,
        };
        if flow.is_break() {
            return Ok(part.is_none() && models.is_exhausted());
        }
    }
    Ok(true)
}

/// The projection, if each of its assignments is listed with all its values.
pub(crate) fn part(
    space: &Space,
    projection: Option<&[Literal]>,
    reporter: &Reporter<'_>,
) -> Option<Vec<Lit>> {
    projection.filter(|_| lists_values(reporter.problem, reporter.request)).map(|it| space.lits(it))
}

/// What tells answers apart, unless each model is an answer of its own.
pub(crate) fn projection(
    space: &Space,
    problem: &Problem,
    request: &Request,
) -> Option<Vec<Literal>> {
    let assignment = space.solver.assignment();
    let unused = |atom| assignment.is_fixed(!space.solver.lit(atom));
    let standard = problem.hybrid.cr_rules.iter().all(|rule| unused(rule.selector.positive()));
    (request.project || !standard || problem.is_hybrid()).then(|| identity(problem, request))
}

/// What tells answers apart.
pub(crate) fn identity(problem: &Problem, request: &Request) -> Vec<Literal> {
    let hybrid = &problem.hybrid;
    let atoms = match &hybrid.projection {
        Some(atoms) if request.project => atoms,
        None if request.project => {
            let varying = Varying::with_values(problem);
            let shown = hybrid.shown.iter().map(|&(_, condition)| condition);
            let parts = problem.merged.iter().filter(|&&(any, _)| varying.contains(any));
            let shown = shown.chain(parts.map(|&(_, condition)| condition));
            return shown.filter(|condition| !varying.contains(condition.atom())).collect();
        }
        _ => &hybrid.regular,
    };
    atoms.iter().map(|atom| atom.positive()).collect()
}
