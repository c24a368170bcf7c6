//! Any number of turns of a cycle of calls in one step.
//!
//! If a cycle derives `p(x)` from `p(x - d)` wherever a guard holds at `x`, then it derives `p(x)`
//! from `p(x - k * d)` wherever the guard holds at all `x - j * d` with `j < k`. Projecting `j`
//! and `k` leaves congruences. This only ever adds consequences; the rounds decide when all are in.

use acsolver_ir::linear::{Domain, Interval, Linear, Relation, Variable};
use acsolver_ir::{Interrupted, Number};

use crate::arithmetic::{DomainExt, LinearExt};
use crate::formula::{Dag, Formula, Outcome, Substitution};

/// Steps for applying a translation.
const EFFORT: u64 = 40_000;
/// So many stretches are followed in search of a cycle of translations.
const MOST_STRETCHES: usize = 64;
/// A stretch of 2 to the power of this many turns counts as endless.
const MOST_DOUBLINGS: u32 = 40;

pub(super) struct Translation {
    /// Each free parameter, and what one turn adds to it.
    distance: Vec<(Variable, Number)>,
    /// At least 1.
    turns: Variable,
    /// The guard holds all the way back.
    path: Formula,
    /// Whether it can turn twice in a row. If not, it serves as part of a compound only.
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
        let [turn, turns] = [Number::ZERO, Number::ONE].map(|low| dag.local(from(low), None));
        // The guard keeps each step within the sorts, so it is specified where it first fails.
        let fails = !dag.substitute(guard, &mut back(dag, &distance, &turn.into()));
        let before = dag.relate(&turn.into(), Relation::Less, &turns.into());
        let broken = dag.any(dag.disjuncts(fails), |dag, case| {
            let case = dag.and([before, case]);
            dag.project(&[turn], case)
        })?;
        let path = dag.minimised(!broken)?;
        tracing::trace!(?distance, "turns while {}", dag.display(path));
        Ok(Self { distance, turns, path, repeats })
    }

    /// What one or more turns derive from some cases, as far as that is cheap to say.
    pub(super) fn repeat(&self, dag: &mut Dag, answer: Formula) -> Result<Formula, Interrupted> {
        if !self.repeats {
            return Ok(Formula::FALSE);
        }
        let reached = dag.attempt(EFFORT, |dag| {
            let cases = dag.alternatives(answer);
            dag.any(cases, |dag, case| {
                let start =
                    dag.substitute(case, &mut back(dag, &self.distance, &self.turns.into()));
                let paths = dag.disjuncts(self.path);
                dag.any(paths, |dag, path| {
                    let body = dag.and([start, path]);
                    let reached = dag.project(&[self.turns], body)?;
                    Outcome::Ok(dag.minimised(reached)?)
                })
            })
        })?;
        Ok(reached.unwrap_or(Formula::FALSE))
    }

    /// The point that so many turns lead to, if they can be taken.
    fn advanced(&self, dag: &mut Dag, point: &[Number], turns: i64) -> Option<Vec<Number>> {
        let end: Vec<_> = point
            .iter()
            .zip(&self.distance)
            .map(|(x, (_, d))| x + d * Number::from(turns))
            .collect();
        let values = self.distance.iter().map(|pair| pair.0).zip(end.iter().cloned());
        let inside = values.clone().all(|(x, value)| dag.domain(x).contains(&value));
        let values = values.chain([(self.turns, turns.into())]).map(|(x, value)| (x, value.into()));
        let open = dag.substitute(self.path, &mut Substitution::new(dag, values)) == Formula::TRUE;
        (inside && open).then_some(end)
    }

    /// The most turns that can be taken from a point, if that is neither 0 nor endless.
    fn stretch(&self, dag: &mut Dag, point: &[Number]) -> Option<(i64, Vec<Number>)> {
        let bits =
            (0..MOST_DOUBLINGS).find(|bits| self.advanced(dag, point, 1 << bits).is_none())?;
        let turns = (0..bits).rev().fold(0, |turns, bit| {
            if self.advanced(dag, point, turns | 1 << bit).is_some() {
                turns | 1 << bit
            } else {
                turns
            }
        });
        self.advanced(dag, point, turns).filter(|_| turns > 0).map(|end| (turns, end))
    }
}

/// Puts for each parameter its value so many turns earlier.
fn back(dag: &Dag, distance: &[(Variable, Number)], turns: &Linear) -> Substitution {
    Substitution::new(dag, distance.iter().map(|(x, d)| (*x, Linear::from(*x).plus(&-d, turns))))
}

/// The cycle in which translations with periodic guards take turns from some point of a case, such
/// as the open and the closed minutes of a day, as one translation.
pub(super) fn compound(
    dag: &mut Dag,
    simple: &[Translation],
    case: Formula,
) -> Outcome<Option<Translation>> {
    let [first, _, ..] = simple else { return Ok(None) };
    let free: Vec<_> = first.distance.iter().map(|pair| pair.0).collect();
    let Some(mut point) = dag.sample(case, &free)? else { return Ok(None) };
    let mut stretches = Vec::new();
    while stretches.len() < MOST_STRETCHES {
        dag.spend(1)?;
        let next =
            simple.iter().enumerate().find_map(|(index, t)| Some((index, t.stretch(dag, &point)?)));
        let Some((index, (turns, end))) = next else { return Ok(None) };
        stretches.push((index, turns));
        point = end;
    }
    let late = &stretches[MOST_STRETCHES / 4..];
    let Some(period) = (2..=late.len() / 2).find(|&p| late[p..] == late[..late.len() - p]) else {
        return Ok(None);
    };
    let cycle: Vec<_> =
        late.iter().rev().take(period).map(|&(index, turns)| (&simple[index], turns)).collect();
    let guard = dag.any(0..period, |dag, first| rotation(dag, &cycle, first))?;
    let guard = dag.minimised(guard)?;

    let sum = |position: usize| {
        cycle.iter().fold(Number::ZERO, |sum, (t, turns)| {
            sum + &t.distance[position].1 * Number::from(*turns)
        })
    };
    let total = free.iter().enumerate().map(|(position, &x)| (x, sum(position))).collect();
    Translation::new(dag, total, guard, true).map(Some)
}

/// Where a cycle of stretches can be followed all the way back, from within its `first` one.
fn rotation(dag: &mut Dag, cycle: &[(&Translation, i64)], first: usize) -> Outcome<Formula> {
    let (split, length) = cycle[first];
    let range = Interval { low: Some(Number::ONE), high: Some(length.into()) };
    let part = dag.local(Domain::of(range, true), None);
    let others = cycle.iter().cycle().skip(first + 1).take(cycle.len() - 1);
    let mut legs = vec![(split, Linear::from(part))];
    legs.extend(others.map(|&(translation, turns)| (translation, Number::from(turns).into())));
    legs.push((split, Linear::from(part).negated().offset(&length.into())));
    let mut point: Vec<_> = split.distance.iter().map(|(x, _)| (*x, Linear::from(*x))).collect();
    let mut guards = Vec::new();
    for (translation, turns) in legs {
        let pairs = point.iter().cloned().chain([(translation.turns, turns.clone())]);
        let path = dag.substitute(translation.path, &mut Substitution::new(dag, pairs));
        let empty = dag.compare(&turns, Relation::LessEqual);
        guards.push(dag.or([empty, path]));
        point
            .iter_mut()
            .zip(&translation.distance)
            .for_each(|(x, (_, d))| x.1 = x.1.plus(&-d, &turns));
    }
    let guard = dag.and(guards);
    let guard = dag.project(&[part], guard)?;
    Ok(dag.minimised(guard)?)
}
