//! Shared capacities: for each task, a limit on the sum over the tasks that run when it starts.
//!
//! The load is greatest at the start of some task, so such sums for all tasks make a `cumulative`
//! (the task decomposition of Schutt et al., 2009). An element of a sum is recognised by a clause:
//! where it is false, the other task starts later or is complete.

use std::collections::BTreeMap;

use acsolver_engine::{Lit, Solver};
use acsolver_ir::global::Kind;
use acsolver_ir::ground::{Body, Head, Program};
use acsolver_ir::linear::Variable;
use acsolver_ir::{Interrupt, Interrupted};
use rustc_hash::FxHashMap;

use super::clauses::{Clauses, Index};
use super::pairs::{Length, Pairs};
use super::separations::drop_implied;
use crate::propagation::{View, WORD_LIMIT};
use crate::resource::{Affine, Resource, Task};

/// A start, and the literal under which its task counts.
type Key = (Variable, Lit);

/// Where a condition holds, the weights of the tasks that run at one start keep a limit.
struct Row {
    at: Variable,
    conditions: Vec<Lit>,
    /// The tasks with their durations and weights. Those of the start itself run for ever.
    tasks: BTreeMap<Key, (Length, i64)>,
    limit: i64,
    is_used: bool,
}

/// A literal that is true where two starts are not separated, given a presence.
type Overlap = ([Variable; 2], [Length; 2], Lit);

pub(super) fn find(
    solver: &Solver,
    program: &Program,
    pairs: &mut Pairs,
    clauses: &mut Clauses,
    interrupt: &Interrupt,
) -> Result<Vec<Resource>, Interrupted> {
    let (mut rows, mut overlaps) = (Vec::new(), FxHashMap::default());
    for rule in program.rules().take(if pairs.len() < 3 { 0 } else { usize::MAX }) {
        let Body::Weight { bound, literals, weights } = rule.body else { continue };
        interrupt.check()?;
        let head = match rule.head {
            Head::Disjunction([]) => Some(Lit::FALSE),
            Head::Disjunction([atom]) => solver.try_lit(atom.positive()),
            Head::Disjunction(_) | Head::Choice(_) => None,
        };
        let Some(head) = head.filter(|_| (1..WORD_LIMIT).contains(&bound)) else { continue };
        let index = clauses.of(solver);
        let mut row = Row {
            at: Variable::from_index(0),
            conditions: Vec::new(),
            tasks: BTreeMap::new(),
            limit: bound - 1,
            is_used: false,
        };
        if solver.assignment().is_fixed(!head) {
            row.conditions.push(Lit::TRUE);
        } else {
            let binaries = index.containing(!head).filter(|clause| clause.len() == 2).flatten();
            row.conditions.extend(binaries.filter(|&&lit| lit != !head).map(|&lit| !lit));
        }
        let (mut running, mut own) = (Vec::new(), BTreeMap::<Lit, i64>::new());
        for (&literal, &weight) in
            literals.iter().zip(weights).filter(|_| !row.conditions.is_empty())
        {
            let Some(lit) = solver.try_lit(literal) else { continue };
            let lit = if solver.assignment().is_fixed(lit) { Lit::TRUE } else { lit };
            match *overlaps.entry(lit).or_insert_with(|| overlap(lit, pairs, index)) {
                Some(overlap) => running.push((overlap, weight.min(WORD_LIMIT))),
                None => *own.entry(lit).or_default() += weight,
            }
        }
        let is_common = |x: &Variable| running.iter().all(|((ends, ..), _)| ends.contains(x));
        let first = running.first().filter(|_| running.len() > 1);
        let Some(at) = first.and_then(|((ends, ..), _)| ends.iter().copied().find(is_common))
        else {
            continue;
        };
        for ((ends, lengths, present), weight) in running {
            let other = usize::from(ends[0] == at);
            row.tasks.insert((ends[other], present), (lengths[other], weight));
        }
        row.tasks.extend(
            own.into_iter()
                .map(|(lit, weight)| ((at, lit), (Length::INFINITE, weight.min(WORD_LIMIT)))),
        );
        rows.push(Row { at, ..row });
    }
    rows.sort_by_key(|row| row.at);
    let mut resources = Vec::new();
    for seed in 0..rows.len() {
        interrupt.check()?;
        if !rows[seed].is_used {
            resources.extend(gather(&mut rows, seed, clauses.of(solver)));
        }
    }
    Ok(resources)
}

fn overlap(lit: Lit, pairs: &mut Pairs, index: &mut Index) -> Option<Overlap> {
    let pair = pairs.owner(lit, index)?;
    let separations =
        pairs.separations(pair, Some(lit), index).into_iter().filter_map(|mut separation| {
            drop_implied(&mut separation.conditions, index);
            let present = separation.conditions.pop().unwrap_or(Lit::TRUE);
            separation.conditions.is_empty().then_some((separation.lengths, present))
        });
    let (lengths, present) = separations.max_by_key(|(lengths, present)| {
        (*present == Lit::TRUE, lengths[0].least + lengths[1].least)
    })?;
    Some((pairs.ends(pair), lengths, present))
}

/// The resource that one row belongs to: for each of its starts, the row that is most like it.
fn gather(rows: &mut [Row], seed: usize, index: &mut Index) -> Option<Resource> {
    let mut chosen = BTreeMap::from([(rows[seed].at, seed)]);
    for &(start, _) in rows[seed].tasks.keys() {
        let own =
            rows.partition_point(|row| row.at < start)..rows.partition_point(|row| row.at <= start);
        let likeness = |&other: &usize| {
            let Row { tasks, limit, is_used, .. } = &rows[other];
            let is_same = |(key, task): &(&Key, &(Length, i64))| {
                tasks.get(*key).is_some_and(|it| it.1 == task.1)
            };
            let same = rows[seed].tasks.iter().filter(is_same).count();
            (same, !is_used, std::cmp::Reverse((tasks.len(), limit.abs_diff(rows[seed].limit))))
        };
        if let Some(best) = own.max_by_key(likeness) {
            chosen.entry(start).or_insert(best);
        }
    }
    chosen.values().for_each(|&row| rows[row].is_used = true);
    let row_of = |start: &Variable| chosen.get(start).map(|&row| &rows[row]);
    // Each task has the least of the durations, and the greatest of the weights, that others see.
    let mut tasks = BTreeMap::<Key, (Length, i64)>::new();
    for row in chosen.keys().filter_map(row_of) {
        for (&key, &(length, weight)) in
            row.tasks.iter().filter(|(key, _)| key.0 != row.at && chosen.contains_key(&key.0))
        {
            let task = tasks.entry(key).or_insert((length, weight));
            *task = (task.0.min(length), task.1.max(weight));
        }
    }
    let is_in_all =
        |lit: &&Lit| chosen.keys().filter_map(row_of).all(|row| row.conditions.contains(lit));
    let guard = rows[seed].conditions.iter().find(is_in_all).copied().unwrap_or(Lit::TRUE);
    let (mut capacity, mut kept) = (0, Vec::<(Key, (Length, i64))>::new());
    let room = |key: &Key| {
        row_of(&key.0).map_or(0, |row| row.limit - row.tasks.get(key).map_or(0, |own| own.1))
    };
    // A weight beyond the room that is left counts as any other that does not fit.
    let counts = |at: &Key, other: &Key, demand: i64| {
        row_of(&at.0)
            .and_then(|row| row.tasks.get(other))
            .is_some_and(|seen| seen.1 >= demand.min(room(at) + 1))
    };
    for (key, task) in tasks {
        let applies =
            row_of(&key.0)?.conditions.iter().any(|&lit| lit == guard || index.implies(key.1, lit));
        if applies
            && kept
                .iter()
                .all(|(other, theirs)| counts(&key, other, theirs.1) && counts(other, &key, task.1))
        {
            capacity = capacity.max(room(&key) + task.1);
            kept.push((key, task));
        }
    }
    let task = |&((start, present), (length, demand)): &(Key, (Length, i64))| Task {
        present,
        start: Affine { view: Some(View::new(start, false)), offset: 0 },
        duration: length.term,
        demand: Affine::constant(demand),
    };
    (kept.len() >= 3).then(|| Resource {
        guard,
        kind: Kind::Cumulative,
        tasks: kept.iter().map(task).collect(),
        capacity: Affine::constant(capacity),
        is_redundant: true,
    })
}
