//! Completes a start hint to a model, and repairs it where it no longer fits.
//!
//! The hint is a list of assumptions, the most trusted first. Each core costs it its least trusted
//! member. A value is hinted as two bounds, and the upper ones are the first to go, so that the tasks
//! of a schedule can make room for each other and still keep their order.

use acsolver_engine::{Lit, Outcome, Var};
use acsolver_ir::linear::Relation;
use acsolver_ir::{Failure, Number};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::problem::Problem;
use crate::request::Start;
use crate::space::Space;

/// The parts of a hint, by falling trust.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Class {
    TrueAtom,
    LowerBound,
    FalseAtom,
    UpperBound,
}

/// A hint that has been tried in a space.
pub(crate) struct Hint {
    guards: Vec<Lit>,
    /// Whether the space stands at a model that follows it as far as was possible.
    pub(crate) has_model: bool,
}

impl Hint {
    pub(crate) fn follow(
        problem: &Problem,
        space: &mut Space,
        start: &Start,
    ) -> Result<Self, Failure> {
        let _span = tracing::debug_span!("start").entered();
        let (mut parts, mut guards) = (Vec::new(), Vec::new());
        for (class, literals) in
            [(Class::TrueAtom, &start.shown), (Class::FalseAtom, &start.missing)]
        {
            parts.extend(space.lits(literals).into_iter().map(|lit| (class, lit)));
        }
        for (variable, value) in &start.values {
            for (class, relation) in [
                (Class::LowerBound, Relation::GreaterEqual),
                (Class::UpperBound, Relation::LessEqual),
            ] {
                let guard = space.guard_for(&(*variable).into(), relation, value)?;
                parts.push((class, guard));
                guards.push(guard);
            }
        }
        parts.sort_by_key(|&(class, _)| class);
        prefer_order(problem, space, start);
        space.is_restricted = true;
        let has_model = repair(space, parts)?;
        Ok(Self { guards, has_model })
    }

    /// Lifts the hint. If it has a model, the search will try that model's signs first.
    pub(crate) fn lift(self, space: &mut Space, keep_signs: bool) {
        let vars = (0..space.common_vars).filter(|_| self.has_model && keep_signs);
        let lits = vars.map(|index| Var::from_index(index).positive());
        let signs: Vec<_> = lits.map(|it| if space.solver.value(it) { it } else { !it }).collect();
        // Backtracking saves phases, so it must come before they are set.
        space.solver.backtrack_to_root();
        signs.into_iter().for_each(|lit| space.solver.set_phase(lit));
        self.guards.into_iter().for_each(|guard| space.retire(guard));
        space.is_restricted = false;
    }
}

/// Has each precedence between two hinted values tried in the sign that agrees with their order,
/// whether or not they are far enough apart.
fn prefer_order(problem: &Problem, space: &mut Space, start: &Start) {
    let values: FxHashMap<_, _> = start.values.iter().map(|(x, value)| (x, value)).collect();
    // Backtracking saves phases, so it must come before they are set.
    space.solver.backtrack_to_root();
    for implication in &problem.compiled.program().implications {
        let (linear, relation) = (&implication.constraint.linear, implication.constraint.relation);
        if let [(x, a), (y, b)] = linear.terms()
            && *a == -b
            && !relation.holds(linear.constant().cmp(&Number::ZERO))
            && let Some((&x, &y)) = values.get(x).zip(values.get(y))
        {
            let guard = space.solver.lit(implication.guard);
            let agrees = relation.holds((a * x + b * y).cmp(&Number::ZERO));
            space.solver.set_phase(if agrees { guard } else { !guard });
        }
    }
}

/// Gives up parts until the rest has a model, or nothing is left.
fn repair(space: &mut Space, mut parts: Vec<(Class, Lit)>) -> Result<bool, Failure> {
    let mut rounds = space.parameters.repair_rounds;
    while let Some(&(last, _)) = parts.last() {
        let assumptions: Vec<_> = parts.iter().map(|&(_, lit)| lit).collect();
        let blamed = match space.search(&assumptions, Some(space.parameters.repair_conflicts))? {
            Outcome::Model => return Ok(true),
            Outcome::Paused => None,
            Outcome::Exhausted => {
                let core: FxHashSet<_> = space.solver.core().iter().collect();
                match parts.iter().rposition(|(_, lit)| core.contains(lit)) {
                    None => return Ok(false),
                    place => place,
                }
            }
        };
        match blamed {
            Some(place) if rounds > 0 && parts[place].0 != Class::UpperBound => {
                rounds -= 1;
                parts.remove(place);
            }
            _ => parts.retain(|&(class, _)| class < last),
        }
    }
    Ok(false)
}
