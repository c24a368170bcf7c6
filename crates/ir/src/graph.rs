//! Directed graphs and their strongly connected components.

use crate::{Interrupt, Interrupted};

const UNSEEN: u32 = u32::MAX;

/// The strongly connected components of a graph.
pub struct Components {
    /// The component of each node. No edge leads to a greater one.
    pub of: Vec<u32>,
    /// The number of nodes in each component.
    pub sizes: Vec<u32>,
    /// The nodes in the order in which the depth-first search left them.
    pub postorder: Vec<u32>,
}

/// A graph on the nodes `0..n`, with each node's successors side by side.
#[derive(Clone, Debug)]
pub struct Graph {
    starts: Vec<u32>,
    targets: Vec<u32>,
}

impl Graph {
    /// The graph with these edges, each from a node to its successor.
    pub fn new(nodes: usize, edges: impl DoubleEndedIterator<Item = (u32, u32)> + Clone) -> Self {
        let mut starts = vec![0; nodes + 1];
        edges.clone().for_each(|(from, _)| starts[from as usize] += 1);
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut targets = vec![0; total as usize];
        for (from, to) in edges.rev() {
            starts[from as usize] -= 1;
            targets[starts[from as usize] as usize] = to;
        }
        Self { starts, targets }
    }

    /// The successors of a node, in the order of their edges.
    pub fn successors(&self, node: u32) -> &[u32] {
        &self.targets[self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize]
    }

    /// The component of each node, by Tarjan's algorithm. No edge leads to a greater number.
    pub fn components(&self) -> Vec<u32> {
        let successors = |node: usize| self.successors(node as u32);
        let found = Self::strong_components(self.starts.len() - 1, successors, &Interrupt::new());
        found.expect("nobody can raise that interrupt").of
    }

    /// The algorithm of Tarjan (1972), without recursion, for a graph that is stored in any way.
    #[doc(hidden)]
    pub fn strong_components<'a>(
        nodes: usize,
        successors: impl Fn(usize) -> &'a [u32],
        interrupt: &Interrupt,
    ) -> Result<Components, Interrupted> {
        let (mut of, mut sizes, mut postorder) = (vec![UNSEEN; nodes], Vec::new(), Vec::new());
        // For a node that is open, the least index in `open` that it is known to reach.
        let mut low = vec![UNSEEN; nodes];
        let mut open = Vec::new();
        // Each entry is a node, its index in `open`, and how many of its edges are done.
        let mut path: Vec<(u32, u32, u32)> = Vec::new();
        for root in 0..nodes {
            if low[root] == UNSEEN {
                low[root] = 0;
                open.push(root as u32);
                path.push((root as u32, 0, 0));
            }
            while let Some((node, index, next)) = path.last_mut() {
                let (node, index) = (*node as usize, *index);
                if let Some(&successor) = successors(node).get(*next as usize) {
                    if low[successor as usize] == UNSEEN {
                        low[successor as usize] = open.len() as u32;
                        path.push((successor, open.len() as u32, 0));
                        open.push(successor);
                        continue;
                    }
                    if of[successor as usize] == UNSEEN {
                        low[node] = low[node].min(low[successor as usize]);
                    }
                    *next += 1;
                    continue;
                }
                interrupt.check()?;
                path.pop();
                postorder.push(node as u32);
                if low[node] == index {
                    let size = open.len() as u32 - index;
                    for member in open.drain(index as usize..) {
                        of[member as usize] = sizes.len() as u32;
                    }
                    sizes.push(size);
                }
            }
        }
        Ok(Components { of, sizes, postorder })
    }
}
