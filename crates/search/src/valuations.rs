//! Lists every valuation of the mixed atoms that goes with one regular part.
//!
//! A model's values are widened to a box within its store, whose points are then listed without
//! search. What is left of the region around the box falls into at most two regions for each
//! variable, which are searched in turn.

use acsolver_constraints::Store;
use acsolver_engine::Lit;
use acsolver_ir::linear::{Domain, Interval, Linear, Relation, Variable};
use acsolver_ir::{Diagnostic, Failure, Number};

use crate::problem::Problem;
use crate::space::Space;

/// The least and the greatest value of a variable.
type Side = (Number, Number);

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

/// The valuations of one regular part that are yet to be listed.
pub(crate) struct Valuations {
    mixed: Vec<Variable>,
    /// The ends of their sorts.
    whole: Vec<Side>,
    /// The literals that fix the regular part.
    part: Vec<Lit>,
    /// Guards the region that was searched last.
    guard: Lit,
    remainders: Vec<Remainder>,
    /// The box around the present model, and its next point.
    sides: Vec<Side>,
    point: Option<Vec<Number>>,
}

impl Valuations {
    /// Those with which the literals of `part` are as in the model at which the space stands.
    pub(crate) fn new(problem: &Problem, space: &mut Space, part: &[Lit]) -> Result<Self, Failure> {
        let variables = problem.hybrid.variables.iter().enumerate().filter(|(_, x)| x.mixed);
        let (mixed, whole): (Vec<_>, Vec<_>) = variables
            .flat_map(|(index, x)| Some((Variable::from_index(index), hull(&x.domain)?)))
            .unzip();
        let part = part.iter().map(|&it| if space.solver.value(it) { it } else { !it }).collect();
        let (guard, remainders, sides, point) = (Lit::FALSE, Vec::new(), Vec::new(), None);
        let mut this = Self { mixed, whole, part, guard, remainders, sides, point };
        this.take_box(space, this.whole.clone())?;
        Ok(this)
    }

    /// The next values. The space then stands at a model that they fit.
    pub(crate) fn next(&mut self, space: &mut Space) -> Result<Option<Vec<Number>>, Failure> {
        while self.point.is_none() {
            space.retire(self.guard);
            let Some(remainder) = self.remainders.last_mut() else { return Ok(None) };
            let region = remainder.pop();
            self.remainders.pop_if(|remainder| remainder.parts.is_empty());
            self.guard = space.new_guard();
            for ((&x, (low, high)), whole) in self.mixed.iter().zip(&region).zip(&self.whole) {
                if *low > whole.0 {
                    space.demand(self.guard, &Linear::from(x), Relation::GreaterEqual, low)?;
                }
                if *high < whole.1 {
                    space.demand(self.guard, &Linear::from(x), Relation::LessEqual, high)?;
                }
            }
            if space.solve(&[&self.part[..], &[self.guard]].concat())? {
                self.take_box(space, region)?;
            }
        }
        let point = self.point.take();
        self.point = point.clone().and_then(|point| self.successor(point));
        Ok(point)
    }

    /// Starts on the box around the model that was found in a region.
    fn take_box(&mut self, space: &mut Space, region: Vec<Side>) -> Result<(), Failure> {
        let mut values = space.values();
        self.sides = widen(&space.arithmetic()?.full_store(&space.solver), &self.mixed, &values);
        self.remainders.extend(Remainder::new(region, self.sides.clone()));
        for (x, (low, _)) in self.mixed.iter().zip(&self.sides) {
            values[x.index()] = low.clone();
        }
        self.point = Some(values);
        Ok(())
    }

    /// The next point of the box, in lexicographic order.
    fn successor(&self, mut point: Vec<Number>) -> Option<Vec<Number>> {
        for (x, (low, high)) in self.mixed.iter().zip(&self.sides).rev() {
            if point[x.index()] < *high {
                point[x.index()] += Number::ONE;
                return Some(point);
            }
            point[x.index()] = low.clone();
        }
        None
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
