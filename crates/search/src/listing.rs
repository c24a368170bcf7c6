//! Lists the answers of a space: one for each regular part, projection or answer set.

use acsolver_engine::{Enumeration, Lit, Outcome};
use acsolver_ir::ground::Literal;
use acsolver_ir::{Failure, Number};

use crate::plan::Plan;
use crate::problem::Problem;
use crate::request::Request;
use crate::space::Space;
use crate::valuations::Valuations;
use crate::varying::Varying;

/// The answers of one space that are yet to be listed.
pub(crate) struct Listing {
    models: Enumeration,
    /// The projection, if each of its assignments is listed with all its values.
    part: Option<Vec<Lit>>,
    valuations: Option<Valuations>,
}

impl Listing {
    pub(crate) fn new(space: &mut Space, projection: Option<&[Literal]>, all_values: bool) -> Self {
        let projection = projection.map(|literals| space.lits(literals));
        let assumed = space.assumed().to_vec();
        space.solver.set_conflict_budget(None);
        let models = Enumeration::onto(&mut space.solver, &assumed, projection.as_deref());
        Self { models, part: projection.filter(|_| all_values), valuations: None }
    }

    /// Moves the space to the next answer, and returns its values.
    pub(crate) fn next(
        &mut self,
        problem: &Problem,
        space: &mut Space,
    ) -> Result<Option<Vec<Number>>, Failure> {
        loop {
            if let Some(valuations) = &mut self.valuations
                && let Some(values) = valuations.next(space)?
            {
                return Ok(Some(values));
            }
            if self.models.next(&mut space.solver)? != Outcome::Model {
                return Ok(None);
            }
            let Some(part) = &self.part else { return Ok(Some(space.values())) };
            self.valuations = Some(Valuations::new(problem, space, part)?);
        }
    }

    /// Whether it is known without search that no answer is left.
    pub(crate) fn is_exhausted(&self) -> bool {
        self.part.is_none() && self.models.is_exhausted()
    }
}

/// Whether the model at which the space stands took no decision, and so is the only one.
pub(crate) fn is_only(space: &Space, plan: &Plan) -> bool {
    let assignment = space.solver.assignment();
    !plan.lists_values
        && assignment.level() as usize <= space.assumed().len()
        && assignment.trail().len() == assignment.var_count()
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
