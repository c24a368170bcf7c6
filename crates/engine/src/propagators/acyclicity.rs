//! `#edge`: the true edges must form no cycle.
//!
//! A topological order of them is kept, after Pearce and Kelly (2006). An edge that agrees with it costs
//! nothing, and it stays valid when edges go. Edges between components of the whole graph are dropped.

use acsolver_ir::{Graph, Interrupted, ground};

use crate::util::Table;
use crate::{Assignment, Context, Event, Lit, Solver, Stop, Theory};

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Edge {
    from: u32,
    to: u32,
    lit: Lit,
    is_present: bool,
}

struct Acyclicity {
    edges: Vec<Edge>,
    outgoing: Table<u32>,
    incoming: Table<u32>,
    /// The place of each node in the order.
    ranks: Vec<u32>,
    /// The present edges, with their levels.
    present: Vec<(u32, u32)>,
    /// The edge by which the current search has reached each node.
    via: Vec<u32>,
}

pub(crate) fn add_edges(edges: &[ground::Edge], solver: &mut Solver) -> Result<(), Interrupted> {
    let Some(last) = edges.iter().map(|edge| edge.from.max(edge.to)).max() else { return Ok(()) };
    let nodes = last as usize + 1;
    let graph = Table::group(nodes, edges.iter().map(|edge| (edge.from as usize, edge.to)));
    let components =
        Graph::strong_components(nodes, |node| &graph[node], &solver.kernel.interrupt)?;
    let mut cyclic = Vec::new();
    for &ground::Edge { from, to, condition } in edges {
        let lit = solver.lit(condition);
        if from == to {
            solver.add_clause(&[!lit]);
        } else if components.of[from as usize] == components.of[to as usize] {
            cyclic.push(Edge { from, to, lit, is_present: false });
        }
    }
    let mut ranks = vec![0; nodes];
    for (rank, &node) in (0..).zip(components.postorder.iter().rev()) {
        ranks[node as usize] = rank;
    }
    let id = solver.add_theory(Acyclicity {
        outgoing: Table::group(nodes, cyclic.iter().map(|edge| edge.from as usize).zip(0..)),
        incoming: Table::group(nodes, cyclic.iter().map(|edge| edge.to as usize).zip(0..)),
        edges: cyclic,
        ranks,
        present: Vec::new(),
        via: vec![NONE; nodes],
    });
    solver.with_theory(id, |this, cx| {
        (0..).zip(&this.edges).for_each(|(at, edge)| cx.watch(edge.lit, at))
    });
    Ok(())
}

impl Acyclicity {
    /// The nodes between a new edge's ends in the order that its target reaches, or that reach its origin.
    fn reach(&mut self, new: u32, forward: bool) -> Vec<u32> {
        let Edge { from, to, .. } = self.edges[new as usize];
        let window = self.ranks[to as usize]..=self.ranks[from as usize];
        let (start, adjacent) = if forward { (to, &self.outgoing) } else { (from, &self.incoming) };
        self.via[start as usize] = new;
        let (mut reached, mut next) = (vec![start], 0);
        while let Some(&node) = reached.get(next) {
            next += 1;
            for &index in &adjacent[node as usize] {
                let edge = self.edges[index as usize];
                let other = if forward { edge.to } else { edge.from } as usize;
                if edge.is_present && self.via[other] == NONE && window.contains(&self.ranks[other])
                {
                    self.via[other] = index;
                    reached.push(other as u32);
                }
            }
        }
        reached
    }

    /// The new edge, and the path by which the forward search has reached a node.
    fn path(&self, new: u32, mut node: u32) -> Vec<Lit> {
        let mut lits = Vec::new();
        loop {
            let index = self.via[node as usize];
            lits.push(self.edges[index as usize].lit);
            if index == new {
                return lits;
            }
            node = self.edges[index as usize].from;
        }
    }

    /// Reports the cycle that a new edge closes, or else forbids the edges back from `nodes`.
    fn forbid_cycles(&self, new: u32, nodes: &[u32], cx: &mut Context<'_>) -> Result<(), Stop> {
        let origin = self.edges[new as usize].from;
        if self.via[origin as usize] != NONE {
            return Err(cx.conflict(&self.path(new, origin)));
        }
        let leaving = nodes.iter().flat_map(|&node| &self.outgoing[node as usize]);
        for edge in leaving.map(|&index| self.edges[index as usize]) {
            if edge.to == origin && !cx.is_false(edge.lit) {
                cx.imply_because(!edge.lit, &self.path(new, edge.from))?;
            }
        }
        Ok(())
    }

    fn insert(&mut self, new: u32, cx: &mut Context<'_>) -> Result<(), Stop> {
        let Edge { from, to, .. } = self.edges[new as usize];
        if self.ranks[from as usize] > self.ranks[to as usize] {
            cx.poll()?;
            let mut later = self.reach(new, true);
            let result = self.forbid_cycles(new, &later, cx);
            later.iter().for_each(|&node| self.via[node as usize] = NONE);
            result?;
            let mut nodes = self.reach(new, false);
            nodes.iter().for_each(|&node| self.via[node as usize] = NONE);
            nodes.sort_unstable_by_key(|&node| self.ranks[node as usize]);
            later.sort_unstable_by_key(|&node| self.ranks[node as usize]);
            nodes.append(&mut later);
            let mut ranks: Vec<u32> = nodes.iter().map(|&node| self.ranks[node as usize]).collect();
            ranks.sort();
            nodes.iter().zip(ranks).for_each(|(&node, rank)| self.ranks[node as usize] = rank);
            cx.kernel.counters.ticks += 2 * nodes.len() as u64;
        }
        self.edges[new as usize].is_present = true;
        self.present.push((cx.level(), new));
        Ok(())
    }
}

impl Theory for Acyclicity {
    fn propagate(&mut self, events: &[Event], cx: &mut Context<'_>) -> Result<(), Stop> {
        events.iter().try_for_each(|event| self.insert(event.payload, cx))
    }

    fn explain(&mut self, _: Lit, _: u32, _: &Assignment, _: &mut Vec<Lit>) {
        unreachable!("reasons are given at once");
    }

    fn undo(&mut self, level: u32) {
        while let Some((_, edge)) = self.present.pop_if(|entry| entry.0 > level) {
            self.edges[edge as usize].is_present = false;
        }
    }
}
