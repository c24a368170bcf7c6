//! The strongly connected components of the call graph.

use acsolver_ir::Graph;

/// The components of a graph given by successor lists, each after those that it reaches.
pub(super) fn components(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let pairs = edges
        .iter()
        .enumerate()
        .flat_map(|(from, successors)| successors.iter().map(move |&to| (from as u32, to as u32)));
    let numbers = Graph::new(edges.len(), pairs).components();
    let mut components =
        vec![Vec::new(); numbers.iter().max().map_or(0, |&last| last as usize + 1)];
    numbers
        .into_iter()
        .enumerate()
        .for_each(|(node, number)| components[number as usize].push(node));
    components
}
