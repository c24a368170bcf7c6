//! Tarjan's strongly connected components, without recursion.

use acsolver_ir::{Interrupt, Interrupted};

use super::Table;

pub(crate) struct Components {
    /// The component of each node. An edge never leads to a greater one.
    pub(crate) of: Vec<u32>,
    pub(crate) sizes: Vec<u32>,
    /// The nodes in the order in which the depth-first search left them.
    pub(crate) postorder: Vec<u32>,
}

const NONE: u32 = u32::MAX;

pub(crate) fn strong_components(
    successors: &Table<u32>,
    interrupt: &Interrupt,
) -> Result<Components, Interrupted> {
    let nodes = successors.len();
    let (mut of, mut sizes, mut postorder) = (vec![NONE; nodes], Vec::new(), Vec::new());
    // For a node that is open, the least index in `open` that it is known to reach.
    let mut low = vec![NONE; nodes];
    let mut open = Vec::new();
    let mut path: Vec<(u32, u32, u32)> = Vec::new();
    for root in 0..nodes {
        if low[root] == NONE {
            low[root] = 0;
            open.push(root as u32);
            path.push((root as u32, 0, 0));
        }
        while let Some((node, index, next)) = path.last_mut() {
            let (node, index) = (*node as usize, *index);
            if let Some(&successor) = successors[node].get(*next as usize) {
                if low[successor as usize] == NONE {
                    low[successor as usize] = open.len() as u32;
                    path.push((successor, open.len() as u32, 0));
                    open.push(successor);
                    continue;
                }
                if of[successor as usize] == NONE {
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
