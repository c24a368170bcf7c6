//! Directed graphs and their strongly connected components.

const UNSEEN: u32 = u32::MAX;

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
        let nodes = self.starts.len() - 1;
        let (mut component, mut low) = (vec![UNSEEN; nodes], vec![UNSEEN; nodes]);
        let (mut open, mut count) = (Vec::new(), 0);
        // Each entry is a node, its place in `open`, and how many of its edges are done.
        let mut path = Vec::new();
        for root in 0..nodes {
            if low[root] == UNSEEN {
                path.push((root, open.len(), 0));
            }
            while let Some((node, place, done)) = path.pop() {
                if low[node] == UNSEEN {
                    low[node] = place as u32;
                    open.push(node);
                }
                match self.successors(node as u32).get(done).map(|&next| next as usize) {
                    Some(next) if low[next] == UNSEEN => {
                        path.extend([(node, place, done), (next, open.len(), 0)]);
                    }
                    Some(next) => {
                        if component[next] == UNSEEN {
                            low[node] = low[node].min(low[next]);
                        }
                        path.push((node, place, done + 1));
                    }
                    None if low[node] == place as u32 => {
                        open.drain(place..).for_each(|member| component[member] = count);
                        count += 1;
                    }
                    None => {}
                }
            }
        }
        component
    }
}
