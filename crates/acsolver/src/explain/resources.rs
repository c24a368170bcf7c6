//! Explaining a program whose refutation needs resource reasoning.
//!
//! A machine is found in ordinary rules because every pair of its jobs is kept apart. A selector on
//! each pair hides that, and without it an overload takes exponentially many conflicts to refute.
//! So the statements that the resources rest on stay hard while the others are minimised, and are
//! then blamed as wholes. This is a group-oriented MUS (Liffiton and Sakallah, 2008).

use std::collections::BTreeMap;

use acsolver_ir::ground::Literal;

use super::soft::{SoftConstraint, SoftProgram};
use crate::search::Structure;
use crate::{Error, Interrupt};

/// All instances of one kind that one statement has.
pub(super) type Group<'a> = Vec<&'a SoftConstraint>;

pub(super) fn selectors<'a>(groups: &'a [Group<'_>]) -> impl Iterator<Item = Literal> + 'a {
    groups.iter().flatten().map(|constraint| constraint.selector)
}

/// Whether the solver finds no less in one program than in another.
pub(super) fn covers(found: &Structure, wanted: &Structure) -> bool {
    let sizes = |it: &Structure| {
        let tasks = [&it.machines, &it.capacities, &it.all_different].map(|all| all.iter().sum());
        tasks.into_iter().chain([it.choices])
    };
    sizes(found).zip(sizes(wanted)).all(|(found, wanted): (usize, usize)| found >= wanted)
}

/// The groups that must be hard for the resources to be found. The others are made soft by halves,
/// which takes few trials where few must stay.
pub(super) fn hard_groups<'a>(
    soft: &'a SoftProgram,
    interrupt: &Interrupt,
) -> Result<Vec<Group<'a>>, Error> {
    let mut groups = BTreeMap::<_, Group<'_>>::new();
    for constraint in &soft.constraints {
        groups.entry((constraint.origin, constraint.kind)).or_default().push(constraint);
    }
    let mut untried: Vec<Group<'_>> = groups.into_values().collect();
    let wanted = soft.compile(selectors(&untried))?.structure(interrupt)?;
    let (mut hard, mut count) = (Vec::new(), untried.len());
    while !untried.is_empty() {
        let kept = untried.len() - count;
        let trial = soft.compile(selectors(&hard).chain(selectors(&untried[..kept])))?;
        if covers(&trial.structure(interrupt)?, &wanted) {
            untried.truncate(kept);
            count *= 2;
        } else if count == 1 {
            hard.extend(untried.pop());
        } else {
            count /= 2;
        }
        count = count.min(untried.len());
    }
    Ok(hard)
}
