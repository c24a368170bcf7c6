//! Bounds and differences that guide one search, such as those of a neighbourhood.
//!
//! They hang on one guard and take the places of their predecessors, so thousands of searches leave
//! nothing behind. They never falsify their guard by themselves, and no store includes them.

use acsolver_engine::{Context, Lit};

use super::difference::Edge;
use super::{Item, Propagation, View};

#[derive(Default)]
pub(super) struct Temporary {
    guard: Option<Lit>,
    /// The items that have served, of which the first `count` are in use.
    items: Vec<u32>,
    count: usize,
}

impl Temporary {
    pub(super) fn items(&self) -> &[u32] {
        &self.items[..self.count]
    }
}

impl Propagation<i64> {
    /// At level 0: returns a guard for some bounds `view >= value`, and for some differences
    /// `(from, to, weight)`. The guard before it becomes false.
    pub(crate) fn replace_temporary(
        &mut self,
        mut bounds: Vec<(View, i64)>,
        mut differences: Vec<(View, View, i64)>,
        cx: &mut Context<'_>,
    ) -> Lit {
        assert_eq!(cx.level(), 0, "no temporary constraint is in force");
        let guard = cx.new_var(false).positive();
        if let Some(old) = self.temporary.guard.replace(guard) {
            _ = cx.add_clause(&[!old]);
        }
        // The greatest bounds go first, so that the lesser ones find nothing to push.
        bounds.sort_unstable_by_key(|&(view, value)| (-value, view));
        differences.retain(|&(from, to, weight)| from != to && self.admit_edge(from, weight));
        let bounds = bounds.into_iter().map(|(view, value)| Item::Bound { view, value, guard });
        let edge = |(from, to, weight)| Item::Edge(Edge { from, to, weight, guard });
        self.temporary.count = 0;
        for item in bounds.chain(differences.into_iter().map(edge)) {
            if let Some(&place) = self.temporary.items.get(self.temporary.count) {
                self.items[place as usize] = item;
            } else {
                let place = self.add_item(item);
                self.temporary.items.push(place);
            }
            self.temporary.count += 1;
        }
        let all = self.add_item(Item::Temporary);
        self.activate_on(guard, all, cx);
        guard
    }
}
