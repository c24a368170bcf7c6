//! A cheap superset of the atoms on positive loops.

use super::Program;

impl Program {
    /// For each atom, whether it lies on a positive loop, or on a path from one loop to another.
    #[doc(hidden)]
    pub fn may_be_on_loops(&self) -> Vec<bool> {
        // Each rule is a node too, so that there are no more edges than the rules have atoms.
        let atoms = self.atom_count();
        let mut edges = Vec::new();
        for (index, rule) in self.rules().enumerate().filter(|(_, r)| !r.head.atoms().is_empty()) {
            let node = (atoms + index) as u32;
            let positive = rule.body.literals().iter().filter(|literal| !literal.is_negative());
            edges.extend(positive.map(|literal| (literal.atom().index() as u32, node)));
            edges.extend(rule.head.atoms().iter().map(|atom| (node, atom.index() as u32)));
        }
        for _ in 0..2 {
            peel(&mut edges, atoms + self.rule_count());
            edges.iter_mut().for_each(|edge| *edge = (edge.1, edge.0));
        }
        let mut left = vec![false; atoms];
        edges
            .iter()
            .filter_map(|&(from, _)| Some(from as usize).filter(|&a| a < atoms))
            .for_each(|a| left[a] = true);
        left
    }
}

/// Removes the edges that leave a node which no edge enters, until there are none.
fn peel(edges: &mut Vec<(u32, u32)>, nodes: usize) {
    const END: u32 = u32::MAX;
    let (mut entering, mut first, mut next) = (vec![0u32; nodes], vec![END; nodes], Vec::new());
    for (edge, &(from, to)) in edges.iter().enumerate() {
        entering[to as usize] += 1;
        next.push(std::mem::replace(&mut first[from as usize], edge as u32));
    }
    let mut sources: Vec<_> = (0..nodes).filter(|&node| entering[node] == 0).collect();
    while let Some(node) = sources.pop() {
        let mut edge = first[node];
        while edge != END {
            let to = edges[edge as usize].1 as usize;
            entering[to] -= 1;
            if entering[to] == 0 {
                sources.push(to);
            }
            edge = next[edge as usize];
        }
    }
    edges.retain(|&(from, _)| entering[from as usize] > 0);
}
