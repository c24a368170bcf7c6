//! The rows of a relation by the function symbol in a column.
//!
//! Where thousands of rules each match a symbol of their own, as in `holds(on(X,Y),T)`, each has an
//! index of its own too. The directory saves those from reading all the rows.

use acsolver_ir::{Signature, Terms};
use rustc_hash::FxHashMap;

use super::Tuples;

#[derive(Default)]
pub(crate) struct Directory {
    /// In ascending order.
    rows: FxHashMap<(usize, Signature), Vec<u32>>,
    listed: u32,
}

impl Directory {
    /// The rows from `first` on that have a symbol in a column.
    pub(super) fn rows(
        &mut self,
        place: (usize, Signature),
        first: u32,
        rows: &Tuples,
        terms: &Terms,
    ) -> &[u32] {
        for row in std::mem::replace(&mut self.listed, rows.len())..rows.len() {
            for (column, &term) in rows.get(row).iter().enumerate() {
                if let Some((symbol, [_, ..])) = terms.as_function(term) {
                    self.rows.entry((column, symbol)).or_default().push(row);
                }
            }
        }
        let all = self.rows.get(&place).map_or(&[][..], Vec::as_slice);
        &all[all.partition_point(|&row| row < first)..]
    }
}
