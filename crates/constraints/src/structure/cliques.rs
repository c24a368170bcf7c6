//! Machines and all-different constraints: cliques of tasks that cannot overlap in pairs.
//!
//! A task is a start with a literal for its presence. The pairs are covered by greedy maximal
//! cliques, and each task gets the least of its lengths towards the others.

use acsolver_engine::{Lit, Solver};
use acsolver_ir::global::Kind;
use acsolver_ir::linear::Variable;
use acsolver_ir::{Interrupt, Interrupted};
use rustc_hash::{FxHashMap, FxHashSet};

use super::FEWEST_TASKS;
use super::clauses::Clauses;
use super::pairs::{Length, Pairs};
use super::separations::Apart;
use crate::parameters::CLIQUE_EFFORT_PER_PAIR;
use crate::propagation::View;
use crate::resource::{Affine, Resource, Task};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Node {
    guard: Lit,
    start: Variable,
    present: Lit,
}

struct Edge {
    to: u32,
    /// How far this node keeps the other behind it, and how far the other keeps this one.
    lengths: [Length; 2],
    is_covered: bool,
}

#[derive(Default)]
struct Graph {
    nodes: Vec<Node>,
    numbers: FxHashMap<Node, u32>,
    /// The edges of each node, by their other ends.
    edges: Vec<Vec<Edge>>,
    /// For a node, the variables that always follow it, each with the distance.
    successors: FxHashMap<u32, FxHashMap<Variable, Length>>,
    effort: usize,
}

pub(super) fn find(
    solver: &Solver,
    pairs: &Pairs,
    aparts: &[Apart],
    clauses: &mut Clauses,
    interrupt: &Interrupt,
) -> Result<Vec<Resource>, Interrupted> {
    let mut graph = Graph::default();
    aparts.iter().for_each(|&apart| graph.add(apart));
    graph.edges.iter_mut().for_each(|edges| edges.sort_unstable_by_key(|edge| edge.to));
    let mut resources = Vec::new();
    for node in 0..graph.nodes.len() {
        for position in 0..graph.edges[node].len() {
            let Edge { to, is_covered, .. } = graph.edges[node][position];
            if !is_covered && graph.effort > 0 {
                interrupt.check()?;
                resources.push(graph.grow([node as u32, to], pairs, &mut |premise, conclusion| {
                    clauses.of(solver).implies(premise, conclusion)
                }));
            }
        }
    }
    Ok(resources)
}

impl Graph {
    fn add(&mut self, Apart { guard, starts, presences, lengths }: Apart) {
        let [a, b] = [0, 1].map(|end| {
            let node = Node { guard, start: starts[end], present: presences[end] };
            *self.numbers.entry(node).or_insert_with(|| {
                self.nodes.push(node);
                self.edges.push(Vec::new());
                self.nodes.len() as u32 - 1
            })
        });
        self.edges[a as usize].push(Edge { to: b, lengths, is_covered: false });
        self.edges[b as usize].push(Edge {
            to: a,
            lengths: [lengths[1], lengths[0]],
            is_covered: false,
        });
        self.effort += CLIQUE_EFFORT_PER_PAIR;
    }

    fn edge(&mut self, from: u32, to: u32) -> Option<&mut Edge> {
        let edges = &mut self.edges[from as usize];
        edges.binary_search_by_key(&to, |edge| edge.to).ok().map(|position| &mut edges[position])
    }

    /// The lengths by which two nodes are apart: by a choice of order, or by a fixed one, as the
    /// operations of one job are.
    fn lengths(
        &mut self,
        [a, b]: [u32; 2],
        pairs: &Pairs,
        implies: &mut Implies<'_>,
    ) -> Option<[Length; 2]> {
        self.effort = self.effort.saturating_sub(1);
        if let Some(edge) = self.edge(a, b) {
            return Some(edge.lengths);
        }
        let forward = self.distance(a, b, pairs, implies).map(|length| [length, Length::INFINITE]);
        forward.or_else(|| Some([Length::INFINITE, self.distance(b, a, pairs, implies)?]))
    }

    /// The length of the first precedence on a path of them, of which the rest are unconditional.
    fn distance(
        &mut self,
        from: u32,
        to: u32,
        pairs: &Pairs,
        implies: &mut Implies<'_>,
    ) -> Option<Length> {
        let Node { start, present, .. } = self.nodes[from as usize];
        let successors = self.successors.entry(from).or_insert_with(|| {
            let mut holds =
                |guard| guard == Lit::TRUE || present != Lit::TRUE && implies(present, guard);
            let first =
                pairs.leaving(start).iter().filter(|it| it.length.least > 0 && holds(it.guard));
            let mut open: Vec<_> = first.map(|it| (it.to, it.length)).collect();
            open.sort_by_key(|(_, length)| length.least);
            let mut reached = FxHashMap::default();
            while let Some((variable, length)) = open.pop().filter(|_| self.effort > 0) {
                if variable != start && !reached.contains_key(&variable) {
                    reached.insert(variable, length);
                    self.effort =
                        self.effort.saturating_sub(1 + pairs.leaving(variable).len() / 32);
                    let given = pairs
                        .leaving(variable)
                        .iter()
                        .filter(|it| it.guard == Lit::TRUE && it.length.least >= 0);
                    open.extend(given.map(|it| (it.to, length)));
                }
            }
            reached
        });
        successors.get(&self.nodes[to as usize].start).copied()
    }

    /// Extends an edge to a maximal clique, and marks the edges in it as covered.
    fn grow(&mut self, seed: [u32; 2], pairs: &Pairs, implies: &mut Implies<'_>) -> Resource {
        // Each member with the least of its lengths before, and of its lengths after, the others.
        let mut members: Vec<(u32, [Length; 2])> = Vec::new();
        let (mut candidates, mut next) = (seed.to_vec(), 0);
        let mut seen: FxHashSet<_> = seed.into_iter().collect();
        let mut lengths = Vec::new();
        while let Some(&candidate) = candidates.get(next) {
            next += 1;
            lengths.clear();
            lengths.extend(
                members
                    .iter()
                    .map_while(|member| self.lengths([candidate, member.0], pairs, implies)),
            );
            if lengths.len() < members.len() {
                continue;
            }
            let mut own = [Length::INFINITE; 2];
            for ((member, theirs), [forward, backward]) in members.iter_mut().zip(&lengths) {
                own = [own[0].min(*forward), own[1].min(*backward)];
                *theirs = [theirs[0].min(*backward), theirs[1].min(*forward)];
                for (from, to) in [(candidate, *member), (*member, candidate)] {
                    self.edge(from, to).into_iter().for_each(|edge| edge.is_covered = true);
                }
            }
            members.push((candidate, own));
            if members.len() <= FEWEST_TASKS {
                let neighbours = self.edges[candidate as usize].iter().map(|edge| edge.to);
                self.effort = self.effort.saturating_sub(neighbours.len() / 4);
                candidates.extend(neighbours.filter(|&node| seen.insert(node)));
            }
        }
        self.resource(&members)
    }

    fn resource(&self, members: &[(u32, [Length; 2])]) -> Resource {
        // If the variables are completion times, each task lies before its variable.
        let total =
            |end: usize| members.iter().map(|member| i128::from(member.1[end].least)).sum::<i128>();
        let is_fixed = |length: Length| length.term.view.is_none() && length != Length::INFINITE;
        let are_ends = members.iter().all(|member| is_fixed(member.1[1])) && total(1) > total(0);
        let tasks = members.iter().map(|&(node, lengths)| {
            let Node { start, present, .. } = self.nodes[node as usize];
            let length = lengths[usize::from(are_ends)];
            debug_assert!(length != Length::INFINITE, "every member has an edge");
            let offset = if are_ends { -length.least } else { 0 };
            let start = Affine { view: Some(View::new(start, false)), offset };
            Task { present, start, duration: length.term, demand: Affine::constant(1) }
        });
        let tasks: Vec<_> = tasks.collect();
        let is_unit = tasks.iter().all(|task| task.duration == Affine::constant(1));
        Resource {
            guard: self.nodes[members[0].0 as usize].guard,
            kind: if is_unit { Kind::Distinct } else { Kind::Disjoint },
            tasks,
            capacity: Affine::constant(1),
            is_redundant: true,
            is_written: false,
        }
    }
}

/// Tells whether one literal is known to imply another.
type Implies<'a> = dyn FnMut(Lit, Lit) -> bool + 'a;
