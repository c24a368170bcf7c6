//! The helper atoms that can follow the values wherever they go.
//!
//! Such an atom is chosen without a body, and for any values one of its two literals has all its
//! constraints met.

use acsolver_ir::Number;
use acsolver_ir::ground::{Atom, Body, Head};
use acsolver_ir::linear::{Constraint, Domain};
use rustc_hash::FxHashMap;

use crate::Problem;

/// What the two literals of a free atom demand.
#[derive(Default)]
pub(super) struct Demands<'a> {
    pub(super) if_true: Vec<&'a Constraint>,
    pub(super) if_false: Vec<&'a Constraint>,
}

/// The free atoms that guard any constraint. `own` marks the atoms that are no helpers.
pub(super) fn free_atoms<'a>(problem: &'a Problem, own: &[bool]) -> FxHashMap<Atom, Demands<'a>> {
    let program = problem.compiled.program();
    let mut free = FxHashMap::<Atom, Demands<'a>>::default();
    for (index, implication) in program.implications.iter().enumerate() {
        let guard = implication.guard;
        if !own[guard.atom().index()] && !problem.compiled.defines_helper(index) {
            let Demands { if_true, if_false } = free.entry(guard.atom()).or_default();
            if guard.is_negative() { if_false } else { if_true }.push(&implication.constraint);
        }
    }
    if free.is_empty() {
        return free;
    }
    let (mut chosen, mut derived) = (vec![false; own.len()], vec![false; own.len()]);
    for rule in program.ground.rules() {
        let bare = matches!((rule.head, rule.body), (Head::Choice(_), Body::Conjunction([])));
        let marks = if bare { &mut chosen } else { &mut derived };
        rule.head.atoms().iter().for_each(|atom| marks[atom.index()] = true);
    }
    free.retain(|atom, Demands { if_true, if_false }| {
        chosen[atom.index()]
            && !derived[atom.index()]
            && if_true.iter().all(|a| if_false.iter().all(|b| is_total(a, b, &program.domains)))
    });
    free
}

/// Whether two constraints on the same sum leave none of its values out.
fn is_total(a: &Constraint, b: &Constraint, domains: &[Domain]) -> bool {
    let (sum, other) = (a.linear.terms(), b.linear.terms());
    let Some(factor) = sum.first().zip(other.first()).map(|(x, y)| &y.1 / &x.1) else {
        return false;
    };
    let proportional = sum.iter().map(|(x, c)| (*x, c * &factor)).eq(other.iter().cloned());
    let is_met = |value: &Number| {
        a.relation.holds((value + a.linear.constant()).cmp(&Number::ZERO))
            || b.relation.holds((value * &factor + b.linear.constant()).cmp(&Number::ZERO))
    };
    // Both are constant between the two thresholds and on either side of them.
    let mut ends = [-a.linear.constant(), -b.linear.constant() / &factor];
    ends.sort();
    let [low, high] = ends;
    let whole = sum
        .iter()
        .all(|(x, c)| c.is_integer() && matches!(domains[x.index()], Domain::Integers(_)));
    let (least, greatest) = match sum {
        [(x, c)] if *c == Number::ONE => hull(&domains[x.index()]),
        _ => (None, None),
    };
    let between = if whole { low.floor() + Number::ONE } else { (&low + &high) / Number::from(2) };
    let below = least.is_none_or(|least| *least < low).then(|| low.ceil() - Number::ONE);
    let above =
        greatest.is_none_or(|greatest| *greatest > high).then(|| high.floor() + Number::ONE);
    let inside = (between < high).then_some(between);
    let samples = [below, Some(low), inside, Some(high), above].into_iter().flatten();
    proportional && samples.filter(|value| !whole || value.is_integer()).all(|value| is_met(&value))
}

fn hull(domain: &Domain) -> (Option<&Number>, Option<&Number>) {
    let parts = match domain {
        Domain::Integers(parts) => parts,
        Domain::Rationals(interval) => std::slice::from_ref(interval),
    };
    (parts.first().and_then(|p| p.low.as_ref()), parts.last().and_then(|p| p.high.as_ref()))
}
