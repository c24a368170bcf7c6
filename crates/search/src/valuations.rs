//! Lists every valuation of the mixed atoms that goes with one regular part.
//!
//! A model's values are widened to a box within its store, whose points are then listed without
//! search. What is left of the region around the box falls into at most two regions for each
//! variable, which are searched in turn.

use std::ops::ControlFlow::{Break, Continue};

use acsolver_abduction::Step;
use acsolver_constraints::Store;
use acsolver_engine::Lit;
use acsolver_ir::linear::{Domain, Interval, Linear, Relation, Variable};
use acsolver_ir::{Diagnostic, Failure, Number};

use crate::reporter::Reporter;
use crate::{Problem, Request, Space};

/// The least and the greatest value of a variable.
type Side = (Number, Number);

/// Whether answers with the same regular part are told apart by their values.
pub(crate) fn lists_values(problem: &Problem, request: &Request) -> bool {
    request.all_values && problem.hybrid.variables.iter().any(|variable| variable.mixed)
}

pub(crate) fn require_finite_sorts(problem: &Problem) -> Result<(), Failure> {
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
fn hull(domain: &Domain) -> Option<Side> {
    let ends = |first: &Interval, last: &Interval| first.low.clone().zip(last.high.clone());
    match domain {
        Domain::Integers(parts) => match parts.first().zip(parts.last()) {
            Some((first, last)) => ends(first, last),
            None => Some((Number::ONE, Number::ZERO)),
        },
        Domain::Rationals(interval) => ends(interval, interval).filter(|(low, high)| low >= high),
    }
}

/// Reports all valuations with which the literals of `part` are as in the present model.
pub(crate) fn list_valuations(space: &mut Space, reporter: &Reporter<'_>, part: &[Lit]) -> Step {
    let variables = reporter.problem.hybrid.variables.iter().enumerate();
    let (mixed, whole): (Vec<_>, Vec<_>) = (variables.filter(|(_, variable)| variable.mixed))
        .flat_map(|(index, variable)| Some((Variable::from_index(index), hull(&variable.domain)?)))
        .unzip();
    let mut assumptions: Vec<_> =
        part.iter().map(|&lit| if space.solver.value(lit) { lit } else { !lit }).collect();
    let (mut region, mut remainders) = (whole.clone(), Vec::new());
    let mut guard = Lit::FALSE;
    loop {
        let values = space.values();
        let taken = widen(&space.arithmetic()?.full_store(&space.solver), &mixed, &values);
        if list_box(space, reporter, &mixed, &taken, values)?.is_break() {
            return Ok(Break(()));
        }
        remainders.extend(Remainder::new(region, taken));
        loop {
            space.solver.add_clause(&[!guard]);
            let Some(remainder) = remainders.last_mut() else { return Ok(Continue(())) };
            region = remainder.pop();
            remainders.pop_if(|remainder| remainder.parts.is_empty());
            guard = space.new_lit();
            for ((&x, (low, high)), whole) in mixed.iter().zip(&region).zip(&whole) {
                if *low > whole.0 {
                    space.demand(guard, &Linear::from(x), Relation::GreaterEqual, low)?;
                }
                if *high < whole.1 {
                    space.demand(guard, &Linear::from(x), Relation::LessEqual, high)?;
                }
            }
            assumptions.truncate(part.len());
            assumptions.push(guard);
            if space.solve(&assumptions)? {
                break;
            }
        }
    }
}

/// A region without a box that lies in it.
struct Remainder {
    region: Vec<Side>,
    taken: Vec<Side>,
    /// The parts that are left. In each, one variable is beside the box, and those before it are
    /// within it.
    parts: Vec<(usize, Side)>,
}

impl Remainder {
    fn new(region: Vec<Side>, taken: Vec<Side>) -> Option<Self> {
        let mut parts = Vec::new();
        for (place, ((low, high), (from, to))) in region.iter().zip(&taken).enumerate() {
            parts.extend((to < high).then(|| (place, (to + Number::ONE, high.clone()))));
            parts.extend((low < from).then(|| (place, (low.clone(), from - Number::ONE))));
        }
        (!parts.is_empty()).then_some(Self { region, taken, parts })
    }

    fn pop(&mut self) -> Vec<Side> {
        let (place, side) = self.parts.pop().expect("a remainder has a part");
        [&self.taken[..place], &[side], &self.region[place + 1..]].concat()
    }
}

/// A box of solutions around `values`, in which only the `mixed` variables vary. Each of them, from
/// the last, takes what slack the constraints have left.
fn widen(store: &Store, mixed: &[Variable], values: &[Number]) -> Vec<Side> {
    // Each constraint as `term <= 0` or `term < 0`: its slack, and whether it is strict.
    let mut slacks = Vec::new();
    let mut occurrences = vec![Vec::new(); values.len()];
    for constraint in store.constraints() {
        let value = constraint.linear.evaluate(values);
        let (signs, strict): (&[i32], _) = match constraint.relation {
            Relation::Equal => (&[1, -1], false),
            Relation::LessEqual => (&[1], false),
            Relation::GreaterEqual => (&[-1], false),
            _ => (if value.is_negative() { &[1] } else { &[-1] }, true),
        };
        for sign in signs.iter().map(|&sign| Number::from(sign)) {
            for (x, coefficient) in constraint.linear.terms() {
                occurrences[x.index()].push((slacks.len(), coefficient * &sign));
            }
            slacks.push((value.abs(), strict));
        }
    }
    let side = |x: &Variable| {
        let value = &values[x.index()];
        let Domain::Integers(parts) = &store.domains()[x.index()] else {
            return (value.clone(), value.clone());
        };
        let part = parts.iter().find(|part| part.contains(value)).expect("a value is in its sort");
        let room = |end: &Option<Number>| end.as_ref().map_or(Number::ZERO, |e| (e - value).abs());
        // How far it may go down, and up.
        let mut reach = [room(&part.low), room(&part.high)];
        for (row, coefficient) in &occurrences[x.index()] {
            let (slack, strict) = &slacks[*row];
            let steps = slack / coefficient.abs();
            let steps = if *strict { steps.ceil() - Number::ONE } else { steps.floor() };
            let reach = &mut reach[usize::from(coefficient.is_positive())];
            *reach = steps.min(reach.clone());
        }
        for (row, coefficient) in &occurrences[x.index()] {
            slacks[*row].0 -= coefficient.abs() * &reach[usize::from(coefficient.is_positive())];
        }
        (value - &reach[0], value + &reach[1])
    };
    let mut sides: Vec<_> = mixed.iter().rev().map(side).collect();
    sides.reverse();
    sides
}

/// Reports the present model with each point of a box.
fn list_box(
    space: &mut Space,
    reporter: &Reporter<'_>,
    mixed: &[Variable],
    sides: &[Side],
    mut values: Vec<Number>,
) -> Step {
    let axes: Vec<_> = mixed.iter().map(|x| x.index()).zip(sides).collect();
    axes.iter().for_each(|&(x, (low, _))| values[x] = low.clone());
    while reporter.list_with(space, values.clone())?.is_continue() {
        let Some(place) = axes.iter().rposition(|&(x, (_, high))| values[x] < *high) else {
            return Ok(Continue(()));
        };
        values[axes[place].0] += Number::ONE;
        axes[place + 1..].iter().for_each(|&(x, (low, _))| values[x] = low.clone());
    }
    Ok(Break(()))
}
