//! Rules on loops through an odd number of negations, which can act as constraints.

use acsolver_ir::Graph;
use acsolver_ir::ground::{Atom, Literal, Program, Rule};

/// For each rule, whether it has a negative literal on an odd loop.
///
/// Defaults such as `p :- not -p` do not count: inertia would otherwise be blamed for every plan
/// that fails.
pub(super) fn rules(program: &Program, complementary: impl Fn(Atom, Atom) -> bool) -> Vec<bool> {
    // Each atom has a node for either parity, and is on an odd loop if the two reach each other.
    let node = |atom: Atom, odd: bool| 2 * atom.index() as u32 + u32::from(odd);
    let dependencies = |Rule { head, body }: Rule<'_>| {
        let pairs =
            head.atoms().iter().flat_map(|&atom| body.literals().iter().map(move |&l| (atom, l)));
        let kept = pairs.filter(|&(atom, l)| !(l.is_negative() && complementary(atom, l.atom())));
        kept.collect::<Vec<_>>()
    };
    let edges = program.rules().flat_map(dependencies).flat_map(|(atom, literal)| {
        [false, true]
            .map(|odd| (node(atom, odd), node(literal.atom(), odd != literal.is_negative())))
    });
    let edges: Vec<_> = edges.collect();
    let components = Graph::new(2 * program.atom_count(), edges.iter().copied()).components();
    let component = |atom, odd| components[node(atom, odd) as usize];
    let on_odd_loop = |(atom, literal): (Atom, Literal)| {
        literal.is_negative()
            && [component(atom, true), component(literal.atom(), false)]
                == [component(atom, false); 2]
    };
    program.rules().map(|rule| dependencies(rule).into_iter().any(on_odd_loop)).collect()
}
