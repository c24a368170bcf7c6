//! Shared capacities: for each task, a limit on the sum over the tasks that run when it starts.
//!
//! The load is greatest at the start of some task, so such sums for all tasks make a `cumulative`
//! (the task decomposition of Schutt et al., 2009). An element of a sum is recognised by a clause:
//! where it is false, the other task starts later or is complete.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use acsolver_engine::{Lit, Solver};
use acsolver_ir::global::Kind;
use acsolver_ir::ground::{Body, Head, Program};
use acsolver_ir::linear::Variable;
use acsolver_ir::{Interrupt, Interrupted};
use rustc_hash::FxHashMap;

use super::FEWEST_TASKS;
use super::clauses::{Clauses, Index};
use super::pairs::{Length, Pairs};
use super::resolution;
use super::separations::{Apart, drop_implied};
use crate::propagation::{View, WORD_LIMIT};
use crate::resource::{Affine, Resource, Task};
use crate::theory::Combination;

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

/// For two tasks, a duration for which the second is never running when the first starts. Such a task
/// is missing from the sums, since the engine has found its literal false.
type Exclusions = FxHashMap<[Key; 2], Length>;

pub(super) fn find(
    solver: &Solver,
    theory: &Combination,
    program: &Program,
    pairs: &mut Pairs,
    aparts: &[Apart],
    clauses: &mut Clauses,
    interrupt: &Interrupt,
) -> Result<Vec<Resource>, Interrupted> {
    let (mut rows, mut overlaps) = (Vec::new(), FxHashMap::default());
    for rule in program.rules() {
        let Body::Weight { bound, literals, weights } = rule.body else { continue };
        interrupt.check()?;
        let head = match rule.head {
            Head::Disjunction([]) => Some(Lit::FALSE),
            Head::Disjunction([atom]) => solver.try_lit(atom.positive()),
            Head::Disjunction(_) | Head::Choice(_) => None,
        };
        let Some(head) = head.filter(|_| (1..WORD_LIMIT).contains(&bound)) else { continue };
        let index = clauses.of(solver);
        pairs.find_owners(solver, program, index);
        let mut conditions = Vec::new();
        if solver.assignment().is_fixed(!head) {
            conditions.push(Lit::TRUE);
        } else {
            let binaries = index.containing(!head).filter(|clause| clause.len() == 2).flatten();
            conditions.extend(binaries.filter(|&&lit| lit != !head).map(|&lit| !lit));
        }
        let (mut running, mut own) = (Vec::new(), BTreeMap::<Lit, i64>::new());
        for (&literal, &weight) in literals.iter().zip(weights).filter(|_| !conditions.is_empty()) {
            let Some(lit) = solver.try_lit(literal) else { continue };
            let lit = if solver.assignment().is_fixed(lit) || theory.is_excluded(!lit) {
                Lit::TRUE
            } else {
                lit
            };
            match *overlaps.entry(lit).or_insert_with(|| overlap(lit, pairs, index)) {
                Some(overlap) => running.push((overlap, weight.min(WORD_LIMIT))),
                None => *own.entry(lit).or_default() += weight,
            }
        }
        let is_common = |x: &Variable| running.iter().all(|((ends, ..), _)| ends.contains(x));
        // A sum with one other task left could be at the start of either.
        let ends = running.first().map(|((ends, ..), _)| *ends);
        for at in ends.into_iter().flatten().filter(is_common) {
            let others = running.iter().map(|&((ends, lengths, present), weight)| {
                let other = usize::from(ends[0] == at);
                ((ends[other], present), (lengths[other], weight))
            });
            let own = own
                .iter()
                .map(|(&lit, &weight)| ((at, lit), (Length::INFINITE, weight.min(WORD_LIMIT))));
            let (tasks, conditions) = (others.chain(own).collect(), conditions.clone());
            rows.push(Row { at, conditions, tasks, limit: bound - 1, is_used: false });
        }
    }
    rows.sort_by_key(|row| row.at);
    let mut exclusions = Exclusions::default();
    for Apart { starts, presences, lengths, .. } in
        aparts.iter().filter(|it| it.guard == Lit::TRUE && !rows.is_empty())
    {
        let [first, second] = [0, 1].map(|end| (starts[end], presences[end]));
        exclusions.extend([([first, second], lengths[1]), ([second, first], lengths[0])]);
    }
    let mut resources = Vec::new();
    for seed in 0..rows.len() {
        interrupt.check()?;
        if !rows[seed].is_used {
            resources.extend(gather(&mut rows, seed, &exclusions, clauses.of(solver)));
        }
    }
    Ok(resources)
}

fn overlap(lit: Lit, pairs: &Pairs, index: &mut Index) -> Option<Overlap> {
    let pair = pairs.owner(lit)?;
    let separations = resolution::separations(pairs, pair, Some(lit), index)
        .into_iter()
        .filter_map(|mut separation| {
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
fn gather(
    rows: &mut [Row],
    seed: usize,
    exclusions: &Exclusions,
    index: &mut Index,
) -> Option<Resource> {
    let mut chosen = BTreeMap::from([(rows[seed].at, seed)]);
    let mut weights: BTreeMap<_, _> =
        rows[seed].tasks.iter().map(|(&key, task)| (key, task.1)).collect();
    let mut open: Vec<_> = weights.keys().map(|key| key.0).collect();
    while let Some(start) = open.pop() {
        if chosen.contains_key(&start) {
            continue;
        }
        let own =
            rows.partition_point(|row| row.at < start)..rows.partition_point(|row| row.at <= start);
        let likeness = |&other: &usize| {
            let Row { tasks, limit, is_used, .. } = &rows[other];
            let known = tasks.iter().filter_map(|(key, task)| Some(*weights.get(key)? == task.1));
            let agreement: i64 = known.map(|is_same| if is_same { 1 } else { -1 }).sum();
            (agreement, !is_used, std::cmp::Reverse(limit.abs_diff(rows[seed].limit)))
        };
        if let Some(best) = own.max_by_key(likeness) {
            chosen.insert(start, best);
            for (&key, task) in &rows[best].tasks {
                if let Entry::Vacant(new) = weights.entry(key) {
                    new.insert(task.1);
                    open.insert(0, key.0);
                }
            }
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
    let counts = |at: &Key, other: &Key, (duration, demand): (Length, i64)| {
        let seen = row_of(&at.0).and_then(|row| row.tasks.get(other));
        let mut keys = [*at, (at.0, Lit::TRUE)]
            .into_iter()
            .flat_map(|at| [[at, *other], [at, (other.0, Lit::TRUE)]]);
        seen.is_some_and(|seen| seen.1 >= demand.min(room(at) + 1))
            || keys.any(|keys| {
                exclusions.get(&keys).is_some_and(|length| length.min(duration) == duration)
            })
    };
    for (key, task) in tasks {
        let applies =
            row_of(&key.0)?.conditions.iter().any(|&lit| lit == guard || index.implies(key.1, lit));
        if applies
            && kept
                .iter()
                .all(|(other, theirs)| counts(&key, other, *theirs) && counts(other, &key, task))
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
    (kept.len() >= FEWEST_TASKS).then(|| Resource {
        guard,
        kind: Kind::Cumulative,
        tasks: kept.iter().map(task).collect(),
        capacity: Affine::constant(capacity),
        is_redundant: true,
        is_written: false,
    })
}
