//! Finds the resources and the choices that a program spells out with ordinary rules.
//!
//! The search works on the engine's clauses, in which disjunctions, choices and denials have become
//! alike. All that it finds follows from the program, so it prunes and never changes an answer.

mod capacities;
mod choices;
mod clauses;
mod cliques;
mod owners;
mod pairs;
mod resolution;
mod separations;

use acsolver_engine::{Solver, TheoryId};
use acsolver_ir::global::Kind;
use acsolver_ir::{Interrupted, ground};
use rustc_hash::FxHashMap;

pub(crate) use self::clauses::Clauses;
use self::pairs::Pairs;
pub(crate) use self::pairs::{Precedence, precedences};
use crate::resource::Resource;
use crate::theory::Combination;

/// Fewer tasks gain nothing from being seen together. They also make this many pairs.
const FEWEST_TASKS: usize = 3;

/// The resources of a program, written or found, each by its number of tasks.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[doc(hidden)]
pub struct Structure {
    pub machines: Vec<usize>,
    pub capacities: Vec<usize>,
    pub all_different: Vec<usize>,
    /// The number of choices among differences.
    pub choices: usize,
}

impl Structure {
    pub(crate) fn of(theory: &Combination) -> Self {
        let sizes = |kind| {
            let resources = theory
                .resources
                .iter()
                .filter(|resource| resource.kind == kind && !resource.is_lone_pair());
            resources.map(|resource| resource.tasks.len()).collect()
        };
        Self {
            machines: sizes(Kind::Disjoint),
            capacities: sizes(Kind::Cumulative),
            all_different: sizes(Kind::Distinct),
            choices: theory.choices,
        }
    }
}

/// Adds what it finds to the theory, which has the program's implications.
pub(crate) fn detect(
    solver: &mut Solver,
    id: TheoryId<Combination>,
    program: &ground::Program,
) -> Result<(), Interrupted> {
    let _span = tracing::debug_span!("detect structure").entered();
    let interrupt = solver.with_theory(id, |_, cx| cx.interrupt().clone());
    let mut clauses = Clauses::default();
    // The hulls come first: they are among the precedences that the resources rest on.
    let choices = choices::find(solver, solver.theory(id), &mut clauses, &interrupt)?;
    solver.with_theory(id, |theory, cx| choices.post(theory, cx));
    let mut pairs = Pairs::new(solver.theory(id), solver.assignment());
    if pairs.len() < FEWEST_TASKS {
        return Ok(());
    }
    let aparts = separations::find(solver, program, &mut pairs, &mut clauses, &interrupt)?;
    let capacities = capacities::find(
        solver,
        solver.theory(id),
        program,
        &mut pairs,
        &aparts,
        &mut clauses,
        &interrupt,
    )?;
    let cliques = cliques::find(solver, &pairs, &aparts, &mut clauses, &interrupt)?;
    let (mut disjunctions, mut resources): (Vec<_>, Vec<_>) =
        cliques.into_iter().partition(Resource::is_lone_pair);
    // Beside larger resources, the pairs that none of them keeps apart complete the picture.
    if capacities.is_empty() && resources.is_empty() {
        return Ok(());
    }
    let demands: Vec<FxHashMap<_, _>> = capacities
        .iter()
        .map(|it| it.tasks.iter().map(|task| (task.start.view, task.demand.offset)).collect())
        .collect();
    disjunctions.retain(|pair| {
        let load = |demands: &FxHashMap<_, i64>| {
            pair.tasks.iter().map(|task| demands.get(&task.start.view)).sum::<Option<i64>>()
        };
        capacities
            .iter()
            .zip(&demands)
            .all(|(shared, demands)| load(demands) <= Some(shared.capacity.offset))
    });
    disjunctions.truncate(solver.theory(id).domains.len());
    resources.extend(capacities.into_iter().chain(disjunctions));
    solver.with_theory(id, |theory, cx| {
        resources.into_iter().for_each(|resource| theory.add_resource(resource, cx));
    });
    Ok(())
}
