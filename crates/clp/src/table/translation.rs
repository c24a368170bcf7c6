//! Acceleration: any number of iterations of a cycle of calls in one step (Boigelot and Wolper, 1994).
//!
//! If a cycle derives `p(x)` from `p(x - d)` wherever a guard holds at `x`, then it derives `p(x)`
//! from `p(x - k * d)` wherever the guard holds at all `x - j * d` with `j < k`. Projecting `j`
//! and `k` leaves congruences. This only ever adds consequences; the rounds decide when all are in.

use acsolver_ir::linear::{Domain, Interval, Linear, Relation, Variable};
use acsolver_ir::{Interrupted, Number};

use crate::arithmetic::{DomainExt, LinearExt};
use crate::display::formula_text;
use crate::formula::{Dag, Formula, Outcome, Substitution};
use crate::parameters;
use crate::project::project;
use crate::satisfy::sample;
use crate::simplify::minimised;

pub(super) struct Translation {
    /// Each free parameter, and what one iteration adds to it.
    distance: Vec<(Variable, Number)>,
    /// At least 1.
    iterations: Variable,
    /// The guard holds all the way back.
    path: Formula,
    /// Whether it can be taken twice in a row. If not, it serves as part of a compound only.
    repeats: bool,
}

impl Translation {
    pub(super) fn new(
        dag: &mut Dag,
        distance: Vec<(Variable, Number)>,
        guard: Formula,
        repeats: bool,
    ) -> Outcome<Self> {
        let from = |low| Domain::of(Interval { low: Some(low), high: None }, true);
        let [iteration, iterations] =
            [Number::ZERO, Number::ONE].map(|low| dag.local(from(low), None));
        // The guard keeps each step within the sorts, so it is specified where it first fails.
        let fails = !dag.substitute(guard, &mut back(dag, &distance, &iteration.into()));
        let before = dag.relate(&iteration.into(), Relation::Less, &iterations.into());
        let broken = dag.any(dag.disjuncts(fails), |dag, case| {
            let case = dag.and([before, case]);
            project(dag, &[iteration], case)
        })?;
        let path = minimised(dag, !broken)?;
        tracing::trace!(?distance, "iterations while {}", formula_text(dag, path));
        Ok(Self { distance, iterations, path, repeats })
    }

    /// What one or more iterations derive from some cases, as far as that is cheap to say.
    pub(super) fn repeat(&self, dag: &mut Dag, answer: Formula) -> Result<Formula, Interrupted> {
        if !self.repeats {
            return Ok(Formula::FALSE);
        }
        let reached = dag.attempt(parameters::ACCELERATION_BUDGET, |dag| {
            let cases = dag.alternatives(answer);
            dag.any(cases, |dag, case| {
                let start =
                    dag.substitute(case, &mut back(dag, &self.distance, &self.iterations.into()));
                let paths = dag.disjuncts(self.path);
                dag.any(paths, |dag, path| {
                    let body = dag.and([start, path]);
                    let reached = project(dag, &[self.iterations], body)?;
                    Outcome::Ok(minimised(dag, reached)?)
                })
            })
        })?;
        Ok(reached.unwrap_or(Formula::FALSE))
    }

    /// The point that so many iterations lead to, if they can be taken.
    fn advanced(&self, dag: &mut Dag, point: &[Number], iterations: i64) -> Option<Vec<Number>> {
        let end: Vec<_> = point
            .iter()
            .zip(&self.distance)
            .map(|(x, (_, d))| x + d * Number::from(iterations))
            .collect();
        let values = self.distance.iter().map(|pair| pair.0).zip(end.iter().cloned());
        let inside = values.clone().all(|(x, value)| dag.domain(x).contains(&value));
        let values = values
            .chain([(self.iterations, iterations.into())])
            .map(|(x, value)| (x, value.into()));
        let open = dag.substitute(self.path, &mut Substitution::new(dag, values)) == Formula::TRUE;
        (inside && open).then_some(end)
    }

    /// The most iterations that can be taken from a point, if that is neither 0 nor endless.
    fn longest_run(&self, dag: &mut Dag, point: &[Number]) -> Option<(i64, Vec<Number>)> {
        let bits = (0..parameters::ENDLESS_RUN_BITS)
            .find(|bits| self.advanced(dag, point, 1 << bits).is_none())?;
        let iterations = (0..bits).rev().fold(0, |iterations, bit| {
            if self.advanced(dag, point, iterations | 1 << bit).is_some() {
                iterations | 1 << bit
            } else {
                iterations
            }
        });
        self.advanced(dag, point, iterations)
            .filter(|_| iterations > 0)
            .map(|end| (iterations, end))
    }
}

/// Puts for each parameter its value so many iterations earlier.
fn back(dag: &Dag, distance: &[(Variable, Number)], iterations: &Linear) -> Substitution {
    Substitution::new(
        dag,
        distance.iter().map(|(x, d)| (*x, Linear::from(*x).plus(&-d, iterations))),
    )
}

/// The cycle in which translations with periodic guards alternate from some point of a case, such
/// as the open and the closed minutes of a day, as one translation.
pub(super) fn compound(
    dag: &mut Dag,
    simple: &[Translation],
    case: Formula,
) -> Outcome<Option<Translation>> {
    let [first, _, ..] = simple else { return Ok(None) };
    let free: Vec<_> = first.distance.iter().map(|pair| pair.0).collect();
    let Some(mut point) = sample(dag, case, &free)? else { return Ok(None) };
    let mut runs = Vec::new();
    while runs.len() < parameters::COMPOUND_RUNS {
        dag.spend(1)?;
        let next = simple
            .iter()
            .enumerate()
            .find_map(|(index, t)| Some((index, t.longest_run(dag, &point)?)));
        let Some((index, (iterations, end))) = next else { return Ok(None) };
        runs.push((index, iterations));
        point = end;
    }
    let late = &runs[parameters::COMPOUND_RUNS / 4..];
    let Some(period) = (2..=late.len() / 2).find(|&p| late[p..] == late[..late.len() - p]) else {
        return Ok(None);
    };
    let cycle: Vec<_> = late
        .iter()
        .rev()
        .take(period)
        .map(|&(index, iterations)| (&simple[index], iterations))
        .collect();
    let guard = dag.any(0..period, |dag, first| rotation(dag, &cycle, first))?;
    let guard = minimised(dag, guard)?;

    let sum = |position: usize| {
        cycle.iter().fold(Number::ZERO, |sum, (t, iterations)| {
            sum + &t.distance[position].1 * Number::from(*iterations)
        })
    };
    let total = free.iter().enumerate().map(|(position, &x)| (x, sum(position))).collect();
    Translation::new(dag, total, guard, true).map(Some)
}

/// Where a cycle of runs can be followed all the way back, from within its `first` one.
fn rotation(dag: &mut Dag, cycle: &[(&Translation, i64)], first: usize) -> Outcome<Formula> {
    let (split, length) = cycle[first];
    let range = Interval { low: Some(Number::ONE), high: Some(length.into()) };
    let part = dag.local(Domain::of(range, true), None);
    let others = cycle.iter().cycle().skip(first + 1).take(cycle.len() - 1);
    let mut legs = vec![(split, Linear::from(part))];
    legs.extend(
        others.map(|&(translation, iterations)| (translation, Number::from(iterations).into())),
    );
    legs.push((split, Linear::from(part).negated().offset(&length.into())));
    let mut point: Vec<_> = split.distance.iter().map(|(x, _)| (*x, Linear::from(*x))).collect();
    let mut guards = Vec::new();
    for (translation, iterations) in legs {
        let pairs = point.iter().cloned().chain([(translation.iterations, iterations.clone())]);
        let path = dag.substitute(translation.path, &mut Substitution::new(dag, pairs));
        let empty = dag.compare(&iterations, Relation::LessEqual);
        guards.push(dag.or([empty, path]));
        point
            .iter_mut()
            .zip(&translation.distance)
            .for_each(|(x, (_, d))| x.1 = x.1.plus(&-d, &iterations));
    }
    let guard = dag.and(guards);
    let guard = project(dag, &[part], guard)?;
    Ok(minimised(dag, guard)?)
}
