//! Sorts the conditions of separated pairs into the presence of each task and the guard of all.
//!
//! A literal is a task's if most pairs that it conditions, within one connected group of pairs, have
//! that task. Any reading is sound; a wrong one only finds smaller cliques.

use std::collections::BTreeMap;

use acsolver_engine::{Lit, Solver};
use acsolver_ir::ground::Program;
use acsolver_ir::linear::Variable;
use acsolver_ir::{Graph, Interrupt, Interrupted};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::clauses::{Clauses, Index};
use super::pairs::{Length, Pairs, Separation};
use super::resolution;

/// Where the guard holds and both tasks are present, one starts after the other by that one's length.
#[derive(Clone, Copy)]
pub(super) struct Apart {
    pub(super) guard: Lit,
    pub(super) starts: [Variable; 2],
    pub(super) presences: [Lit; 2],
    pub(super) lengths: [Length; 2],
}

pub(super) type Conditions = SmallVec<[Lit; 4]>;

/// The conditions on the first task, on the second, and on the whole, with the lengths under them.
type Cases = BTreeMap<[Conditions; 3], [Length; 2]>;

/// All that keeps the pairs apart.
pub(super) fn find(
    solver: &Solver,
    program: &Program,
    pairs: &mut Pairs,
    clauses: &mut Clauses,
    interrupt: &Interrupt,
) -> Result<Vec<Apart>, Interrupted> {
    let (mut found, mut conditional) = (Vec::new(), Vec::new());
    for pair in 0..pairs.len() {
        interrupt.check()?;
        let starts = pairs.ends(pair);
        match pairs.plain_separation(pair) {
            Some(Separation { lengths, .. }) => {
                found.push(Apart { guard: Lit::TRUE, starts, presences: [Lit::TRUE; 2], lengths });
            }
            None => {
                let index = clauses.of(solver);
                pairs.find_owners(solver, program, index);
                conditional.push((starts, resolution::separations(pairs, pair, None, index)));
            }
        }
    }
    if !conditional.is_empty() {
        found.extend(attribute(conditional, clauses.of(solver)));
    }
    Ok(found)
}

fn attribute(pairs: Vec<([Variable; 2], Vec<Separation>)>, index: &mut Index) -> Vec<Apart> {
    let separated = || pairs.iter().filter(|pair| !pair.1.is_empty());
    let links = separated().map(|([a, b], _)| (a.index() as u32, b.index() as u32));
    let nodes = links.clone().map(|link| link.1 as usize + 1).max().unwrap_or(0);
    let groups = Graph::new(nodes, links.flat_map(|(a, b)| [(a, b), (b, a)])).components();
    // The number of pairs that a literal conditions in each group, and with each variable.
    let (mut uses, mut votes) =
        (FxHashMap::<_, usize>::default(), FxHashMap::<_, usize>::default());
    for (ends, separations) in separated() {
        let mut lits: Vec<_> =
            separations.iter().flat_map(|separation| &separation.conditions).collect();
        lits.sort_unstable();
        lits.dedup();
        for &lit in lits {
            *uses.entry((groups[ends[0].index()], lit)).or_default() += 1;
            ends.iter().for_each(|&end| *votes.entry((end, lit)).or_default() += 1);
        }
    }
    let (mut found, mut covers) = (Vec::new(), FxHashMap::default());
    for (ends, separations) in separated() {
        let mut cases = Cases::new();
        for Separation { conditions, lengths } in separations {
            let mut parts = <[Conditions; 3]>::default();
            for &lit in conditions {
                let uses = uses[&(groups[ends[0].index()], lit)];
                parts[ends.iter().position(|&end| 3 * votes[&(end, lit)] > 2 * uses).unwrap_or(2)]
                    .push(lit);
            }
            parts.iter_mut().for_each(|part| drop_implied(part, index));
            insert(&mut cases, parts, *lengths);
        }
        for end in [0, 1] {
            merge_modes(&mut cases, end, index, &mut covers);
        }
        let single = |part: &Conditions| {
            (part.len() < 2).then(|| part.first().copied().unwrap_or(Lit::TRUE))
        };
        found.extend(cases.iter().filter_map(|([first, second, whole], &lengths)| {
            let presences = [single(first)?, single(second)?];
            Some(Apart { guard: single(whole)?, starts: *ends, presences, lengths })
        }));
    }
    found
}

/// Keeps of a conjunction what the rest does not imply.
pub(super) fn drop_implied(conditions: &mut Conditions, index: &mut Index) {
    conditions.sort_unstable();
    for position in (0..conditions.len()).rev() {
        let lit = conditions[position];
        if conditions.iter().any(|&other| other != lit && index.implies(other, lit)) {
            conditions.remove(position);
        }
    }
}

/// Each separation forbids an interval of distances around 0, so two of them forbid the union.
fn insert(cases: &mut Cases, parts: [Conditions; 3], lengths: [Length; 2]) {
    let known = cases.entry(parts).or_insert(lengths);
    *known = [known[0].max(lengths[0]), known[1].max(lengths[1])];
}

/// Replaces the cases that differ in the mode of one task, of which it must have one, by a single
/// case with their least lengths.
fn merge_modes(
    cases: &mut Cases,
    end: usize,
    index: &mut Index,
    covers: &mut FxHashMap<Vec<Lit>, bool>,
) {
    if cases.len() < 2 {
        return;
    }
    let mut modes = BTreeMap::<[Conditions; 3], Vec<(Lit, [Length; 2])>>::new();
    for (parts, &lengths) in &*cases {
        for position in 0..parts[end].len() {
            let mut rest = parts.clone();
            let mode = rest[end].remove(position);
            modes.entry(rest).or_default().push((mode, lengths));
        }
    }
    for (rest, modes) in
        modes.into_iter().filter(|(rest, modes)| modes.len() > 1 && rest[end].len() < 2)
    {
        let clause = modes.iter().map(|mode| mode.0).chain(rest[end].iter().map(|&lit| !lit));
        if *covers.entry(clause.collect()).or_insert_with_key(|clause| index.is_covered(clause)) {
            let mut least = [Length::INFINITE; 2];
            for (mode, lengths) in modes {
                least = [least[0].min(lengths[0]), least[1].min(lengths[1])];
                let mut parts = rest.clone();
                parts[end].insert(rest[end].partition_point(|&lit| lit < mode), mode);
                cases.remove(&parts);
            }
            insert(cases, rest, least);
        }
    }
}
