//! Tarjan's strongly connected components, on an explicit stack.

/// The components of a graph given by successor lists, each after those that it reaches.
pub(super) fn components(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    const DONE: usize = usize::MAX;
    // For each node, 0 before its visit, and then the least height that it reaches on `open`.
    let mut low = vec![0; edges.len()];
    let (mut found, mut open, mut path) = (Vec::new(), Vec::new(), Vec::new());
    for root in 0..edges.len() {
        let mut enter = (low[root] == 0).then_some(root);
        loop {
            if let Some(node) = enter.take() {
                open.push(node);
                low[node] = open.len();
                path.push((node, open.len(), 0));
            }
            let Some((node, height, next)) = path.last_mut() else { break };
            match edges[*node].get(*next) {
                Some(&successor) if low[successor] == 0 => enter = Some(successor),
                Some(&successor) => {
                    low[*node] = low[*node].min(low[successor]);
                    *next += 1;
                }
                None => {
                    if low[*node] == *height {
                        let mut component = open.split_off(*height - 1);
                        component.iter().for_each(|&member| low[member] = DONE);
                        component.sort_unstable();
                        found.push(component);
                    }
                    path.pop();
                }
            }
        }
    }
    found
}
