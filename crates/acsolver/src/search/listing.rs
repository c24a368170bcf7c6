//! Lists the answers of a space: one for each regular part, projection or answer set.

use std::ops::ControlFlow::{Break, Continue};

use acsolver_abduction::Step;
use acsolver_engine::{Enumeration, Lit, Outcome};
use acsolver_ir::linear::{Domain, Interval, Linear, Relation, Variable};
use acsolver_ir::{Diagnostic, Failure, Number};

use super::reporter::Reporter;
use super::varying::Varying;
use super::{Problem, Request, Space};

/// Reports the model at which the space stands, and returns whether it is plainly the only one.
pub(super) fn first(space: &mut Space, reporter: &Reporter<'_>) -> Result<bool, Failure> {
    let assignment = space.solver.assignment();
    let forced = assignment.level() == 0 && assignment.trail().len() == assignment.var_count();
    let _ = reporter.list(space, None)?;
    Ok(forced && !lists_values(reporter.problem, reporter.request))
}

/// Reports answers until the reporter has had enough, and returns whether none is left.
pub(super) fn all(space: &mut Space, reporter: &Reporter<'_>) -> Result<bool, Failure> {
    let _span = tracing::info_span!("enumerate").entered();
    space.solver.set_conflict_budget(None);
    let projection = projection(space, reporter.problem, reporter.request);
    let projection = projection.as_deref();
    if lists_values(reporter.problem, reporter.request) {
        return Ok(each_valuation(space, reporter, projection)?.is_continue());
    }
    let mut models = start(space, &[], projection);
    Ok(drain(space, &mut models, reporter)?.is_continue() || models.is_exhausted())
}

fn start(space: &mut Space, assumptions: &[Lit], projection: Option<&[Lit]>) -> Enumeration {
    match projection {
        Some(projection) => Enumeration::projected(&mut space.solver, assumptions, projection),
        None => Enumeration::new(&mut space.solver, assumptions),
    }
}

fn drain(space: &mut Space, models: &mut Enumeration, reporter: &Reporter<'_>) -> Step {
    while models.next(&mut space.solver)? == Outcome::Model {
        if reporter.list(space, None)?.is_break() {
            return Ok(Break(()));
        }
    }
    Ok(Continue(()))
}

/// What tells answers apart, unless each model is an answer of its own.
fn projection(space: &Space, problem: &Problem, request: &Request) -> Option<Vec<Lit>> {
    let hybrid = &problem.hybrid;
    let atoms = match &hybrid.projection {
        Some(atoms) if request.project => atoms,
        None if request.project => {
            let varying = Varying::with_values(problem);
            let shown = hybrid.shown.iter().map(|&(_, condition)| condition);
            let regular = shown.filter(|condition| !varying.contains(condition.atom()));
            return Some(regular.map(|condition| space.solver.lit(condition)).collect());
        }
        _ => {
            let assignment = space.solver.assignment();
            let unused = |atom| assignment.is_fixed(!space.solver.lit(atom));
            let standard = hybrid.cr_rules.iter().all(|rule| unused(rule.selector.positive()));
            if standard && !problem.is_hybrid() {
                return None;
            }
            &hybrid.regular
        }
    };
    Some(atoms.iter().map(|atom| space.solver.lit(atom.positive())).collect())
}

/// Whether answers with the same regular part are told apart by their values.
pub(super) fn lists_values(problem: &Problem, request: &Request) -> bool {
    request.all_values && problem.hybrid.variables.iter().any(|variable| variable.mixed)
}

pub(super) fn require_finite_sorts(problem: &Problem) -> Result<(), Failure> {
    let mut mixed = problem.hybrid.variables.iter().filter(|variable| variable.mixed);
    let Some(variable) = mixed.find(|variable| hull(&variable.domain).is_none()) else {
        return Ok(());
    };
    let message = "cannot list all values: this mixed predicate has an infinite sort";
    let help = "give it a finite range of integers as its sort; or drop `--all-values`, and see \
                the values that are possible with `--constraints` or `--ranges`";
    Err(Diagnostic::error(variable.origin, message).with_help(help).into())
}

/// The least and the greatest value of a finite sort.
fn hull(domain: &Domain) -> Option<(Number, Number)> {
    let ends = |first: &Interval, last: &Interval| first.low.clone().zip(last.high.clone());
    match domain {
        Domain::Integers(parts) => match parts.first().zip(parts.last()) {
            Some((first, last)) => ends(first, last),
            None => Some((Number::ONE, Number::ZERO)),
        },
        Domain::Rationals(interval) => ends(interval, interval).filter(|(low, high)| low >= high),
    }
}

/// Lists the answers for each valuation of the mixed atoms that has any.
///
/// The valuations that are left are boxes: the first few variables as in the last one, the next in
/// an interval, the others free. Each valuation splits its box into more of that shape.
fn each_valuation(space: &mut Space, reporter: &Reporter<'_>, projection: Option<&[Lit]>) -> Step {
    let variables = reporter.problem.hybrid.variables.iter().enumerate();
    let mixed: Vec<_> = (variables.filter(|(_, variable)| variable.mixed))
        .flat_map(|(index, variable)| Some((Variable::from_index(index), hull(&variable.domain)?)))
        .collect();
    let mut boxes = vec![(0, mixed[0].1.clone())];
    let mut fixed: Vec<Lit> = Vec::new();
    while let Some((depth, interval)) = boxes.pop() {
        fixed.drain(depth..).for_each(|guard| space.solver.add_clause(&[!guard]));
        let within = between(space, mixed[depth].0, &interval.0, &interval.1)?;
        let values = space.solve(&[&fixed[..], &[within]].concat())?.then(|| space.values());
        space.solver.add_clause(&[!within]);
        let Some(values) = values else { continue };
        for (place, (variable, whole)) in mixed.iter().enumerate().skip(depth) {
            let (low, high) = if place == depth { &interval } else { whole };
            let value = &values[variable.index()];
            let sides = [(value + Number::ONE, high.clone()), (low.clone(), value - Number::ONE)];
            boxes.extend(sides.into_iter().filter(|(low, high)| low <= high).map(|s| (place, s)));
            fixed.push(between(space, *variable, value, value)?);
        }
        let mut models = start(space, &fixed, projection);
        if drain(space, &mut models, reporter)?.is_break() {
            return Ok(Break(()));
        }
    }
    Ok(Continue(()))
}

/// A fresh literal that keeps a variable within an interval.
fn between(space: &mut Space, x: Variable, low: &Number, high: &Number) -> Result<Lit, Failure> {
    let (guard, term) = (space.new_lit(), Linear::from(x));
    space.demand(guard, &term, Relation::GreaterEqual, low)?;
    space.demand(guard, &term, Relation::LessEqual, high)?;
    Ok(guard)
}
