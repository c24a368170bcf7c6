//! The chosen atoms that can follow the values wherever they go.
//!
//! An atom is *free* if, for any values, one of its two literals has all its implications met. The
//! store of an answer may leave out the constraints of a free atom that nothing depends on.

use acsolver_ir::ground::Atom;
use rustc_hash::FxHashMap;

use super::{Direction, Emitter};
use crate::formula::Node;

impl Emitter<'_> {
    /// The free atoms that guard any constraint, in ascending order.
    pub(crate) fn free_atoms(&self) -> Vec<Atom> {
        // How many constraints the positive and the negative literal of each chosen atom guard.
        let mut counts: FxHashMap<_, _> = self.chosen.iter().map(|&atom| (atom, [0, 0])).collect();
        for (index, implication) in self.program.implications.iter().enumerate() {
            if let Some(count) = counts.get_mut(&implication.guard.atom())
                && self.helpers.definitions.binary_search(&index).is_err()
            {
                count[usize::from(implication.guard.is_negative())] += 1;
            }
        }
        let one_sided = counts.iter().filter(|(_, count)| (count[0] == 0) != (count[1] == 0));
        // A denial may hang a further constraint on a comparison's atom, which then is not free.
        let reified = self.atoms.iter().filter(|&(&formula, atom)| {
            matches!(self.dag.node(formula), Node::Atom(_))
                && counts.get(atom) == Some(&[1, 1])
                && [Direction::Sound, Direction::Complete]
                    .iter()
                    .all(|&direction| self.directions.contains(&(formula, direction)))
        });
        let mut free: Vec<_> =
            one_sided.map(|entry| *entry.0).chain(reified.map(|entry| *entry.1)).collect();
        free.sort_unstable();
        free
    }
}
