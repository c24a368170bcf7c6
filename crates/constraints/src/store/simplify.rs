//! An irredundant subset of a conjunction.

use acsolver_engine::Lit;
use acsolver_ir::linear::{Constraint, Domain, Relation};
use acsolver_ir::{Interrupt, Interrupted};
use rustc_hash::FxHashMap;

use super::probe::Probe;
use crate::domain;
use crate::forms::{Bound, Forms, Normal, Side};

pub(super) fn simplify(
    domains: &[Domain],
    constraints: &[Constraint],
    interrupt: &Interrupt,
) -> Result<Vec<Constraint>, Interrupted> {
    let constraints = merge_parallel(domains, constraints);
    let mut probe = Probe::new(domains, &[], interrupt)?;
    let guarded: Vec<_> = constraints.into_iter().map(|c| (probe.guard(&c), c)).collect();
    let mut kept = Vec::new();
    sift(&mut probe, &guarded, &mut Vec::new(), &mut kept)?;
    Ok(kept.into_iter().map(|(_, constraint)| constraint.clone()).collect())
}

/// Keeps the strongest inequality on each side of each form, and joins those that meet.
fn merge_parallel(domains: &[Domain], constraints: &[Constraint]) -> Vec<Constraint> {
    let mut forms = Forms::default();
    for own in domains {
        forms.add_variable(domain::is_integer(own));
    }
    let mut merged: Vec<Option<Constraint>> = constraints.iter().cloned().map(Some).collect();
    let mut strongest: FxHashMap<Side, (Bound, usize)> = FxHashMap::default();
    for (index, constraint) in constraints.iter().enumerate() {
        let Normal::One(bound) = forms.normalize(constraint) else { continue };
        match strongest.get(&bound.side) {
            Some((old, _)) if old.least() >= bound.least() => merged[index] = None,
            _ => {
                if let Some((_, weaker)) = strongest.insert(bound.side, (bound, index)) {
                    merged[weaker] = None;
                }
            }
        }
    }
    for (side, (bound, index)) in strongest.iter().filter(|(side, _)| !side.is_negated()) {
        if let Some((opposite, other)) = strongest.get(&!*side)
            && bound.value == -&opposite.value
            && !bound.excludes(opposite)
        {
            let equality = Constraint { relation: Relation::Equal, ..forms.constraint(bound) };
            (merged[*index], merged[*other]) = (Some(equality), None);
        }
    }
    merged.into_iter().flatten().collect()
}

/// Keeps those of the candidates that do not follow from the assumed guards, the candidates after
/// them and the ones kept. Halving lets successive searches share most of their assumptions.
fn sift<'a>(
    probe: &mut Probe<'_>,
    candidates: &'a [(Lit, Constraint)],
    assumed: &mut Vec<Lit>,
    kept: &mut Vec<&'a (Lit, Constraint)>,
) -> Result<(), Interrupted> {
    let (outer, earlier) = (assumed.len(), kept.len());
    match candidates {
        [] => {}
        [candidate] => {
            assumed.push(probe.guard(&candidate.1.negated()));
            kept.extend(probe.solve(assumed)?.then_some(candidate));
        }
        _ => {
            let (first, second) = candidates.split_at(candidates.len() / 2);
            assumed.extend(second.iter().map(|(guard, _)| guard));
            sift(probe, first, assumed, kept)?;
            assumed.truncate(outer);
            assumed.extend(kept[earlier..].iter().map(|(guard, _)| guard));
            sift(probe, second, assumed, kept)?;
        }
    }
    assumed.truncate(outer);
    Ok(())
}
