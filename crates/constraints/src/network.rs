//! Bounds of variables, propagated through guarded bounds, differences and sums.
//!
//! The lower bounds always satisfy the active differences, so they are the earliest solution and
//! the potential function in one. That makes the network a complete solver for difference logic.
//! Every deduction is recorded in constant space, and explained only if the engine asks.

mod audit;
mod difference;
mod explain;
mod order;
mod sums;
mod trail;
mod weight;

use acsolver_engine::{Context, Lit, Stop};
use acsolver_ir::linear::Variable;

use self::difference::{Edge, Graph};
use self::explain::Inference;
use self::order::Thresholds;
pub(crate) use self::sums::COEFFICIENT_LIMIT;
use self::sums::Sums;
pub(crate) use self::trail::View;
use self::trail::{Cause, Trail};
pub(crate) use self::weight::{Exact, WORD_LIMIT, Weight, word};

/// A guarded constraint.
enum Item<W> {
    Bound { view: View, value: W, guard: Lit },
    Edge(Edge<W>),
    Sum(u32),
}

/// The sizes of the stacks before the first change at a level.
struct Mark {
    level: u32,
    entries: usize,
    arcs: usize,
    inferences: usize,
}

/// The low bits of the engine's payloads and tokens say whose they are.
pub(crate) const TAG_BITS: u32 = 2;

#[derive(Default)]
pub(crate) struct Counters {
    pub(crate) bounds: u64,
    pub(crate) cycles: u64,
    pub(crate) conflicts: u64,
    pub(crate) implied: u64,
    pub(crate) explained: u64,
    pub(crate) literals: u64,
}

pub(crate) struct Network<W> {
    tag: u32,
    items: Vec<Item<W>>,
    trail: Trail<W>,
    graph: Graph<W>,
    sums: Sums,
    thresholds: Thresholds<W>,
    inferences: Vec<Inference<W>>,
    marks: Vec<Mark>,
    /// Items whose guards have become true since the last round.
    activated: Vec<u32>,
    /// Views that have gained constraints since the last round.
    extended: Vec<View>,
    pub(crate) counters: Counters,
}

impl<W: Weight> Network<W> {
    pub(crate) fn new(tag: u32) -> Self {
        Self {
            tag,
            items: Vec::new(),
            trail: Trail::new(),
            graph: Graph::new(),
            sums: Sums::default(),
            thresholds: Thresholds::new(),
            inferences: Vec::new(),
            marks: Vec::new(),
            activated: Vec::new(),
            extended: Vec::new(),
            counters: Counters::default(),
        }
    }

    /// Makes room for a variable above all earlier ones. It starts without bounds.
    pub(crate) fn add_variable(&mut self, variable: Variable) {
        let views = 2 * (variable.index() + 1);
        self.trail.grow(views);
        self.graph.grow(views);
        self.sums.grow(views);
        self.thresholds.grow(views);
    }

    fn add_item(&mut self, item: Item<W>) -> u32 {
        self.items.push(item);
        self.items.len() as u32 - 1
    }

    #[inline]
    pub(crate) fn lower(&self, view: View) -> &W {
        &self.trail.lower[view.index()]
    }

    /// The lower bound at level 0.
    pub(crate) fn root_lower(&self, view: View) -> &W {
        &self.trail.root[view.index()]
    }

    /// The distance between a variable's bounds, if both are words.
    pub(crate) fn width(&self, variable: Variable) -> Option<i64> {
        let [low, high] = [false, true].map(|negated| self.lower(View::new(variable, negated)));
        Some(-high.to_word()? - low.to_word()?)
    }

    /// Whether the lower bounds of the variables satisfy an item's constraint.
    pub(crate) fn is_satisfied(&self, item: u32) -> bool {
        match &self.items[item as usize] {
            Item::Bound { view, value, .. } if view.is_negated() => {
                self.lower(!*view).plus(value) <= W::ZERO
            }
            Item::Bound { view, value, .. } => self.lower(*view) >= value,
            Item::Edge(edge) => self.lower(edge.from).plus(&edge.weight) <= *self.lower(edge.to),
            Item::Sum(sum) => self.sum_is_satisfied(*sum),
        }
    }

    /// Notes that an item's guard is true, for the next round.
    #[inline]
    pub(crate) fn activate(&mut self, item: u32) {
        self.activated.push(item);
    }

    #[inline]
    pub(crate) fn has_work(&self) -> bool {
        !self.activated.is_empty() || !self.extended.is_empty() || self.sums.has_work()
    }

    /// One round: moves the bounds to their fixpoint, then implies the literals that follow.
    pub(crate) fn propagate(&mut self, cx: &mut Context<'_>) -> Result<(), Stop> {
        if !self.has_work() {
            return Ok(());
        }
        if cx.level() > self.marks.last().map_or(0, |mark| mark.level) {
            self.marks.push(Mark {
                level: cx.level(),
                entries: self.trail.entries.len(),
                arcs: self.graph.active_count(),
                inferences: self.inferences.len(),
            });
        }
        let extended = self.sort_extended();
        let start = self.trail.entries.len();
        let mut activated = std::mem::take(&mut self.activated);
        let result = self.move_bounds(&mut activated, cx);
        activated.clear();
        self.activated = activated;
        self.counters.bounds += (self.trail.entries.len() - start) as u64;
        result.inspect_err(|_| self.sums.clear_queue())?;
        self.imply_literals(start, &extended, cx)?;
        if cx.level() == 0 {
            self.trail.commit();
        }
        Ok(())
    }

    fn sort_extended(&mut self) -> Vec<View> {
        let mut extended = std::mem::take(&mut self.extended);
        extended.sort_unstable();
        extended.dedup();
        for &view in &extended {
            self.thresholds.sort(view);
        }
        extended
    }

    fn move_bounds(&mut self, activated: &mut Vec<u32>, cx: &mut Context<'_>) -> Result<(), Stop> {
        let start = self.trail.entries.len();
        let mut edges = 0;
        for index in 0..activated.len() {
            match &self.items[activated[index] as usize] {
                Item::Bound { view, value, guard } => {
                    if value > self.lower(*view) {
                        self.raise(*view, value.clone(), *guard, Cause::Guard, None, cx)?;
                    }
                }
                Item::Sum(sum) => self.sums.enqueue(*sum),
                Item::Edge(_) => {
                    activated[edges] = activated[index];
                    edges += 1;
                }
            }
        }
        activated.truncate(edges);
        self.activate_edges(activated, cx)?;
        self.propagate_sums(start, cx)
    }

    /// Bound literals come first, so that the reasons of the guards can mention them.
    fn imply_literals(
        &mut self,
        start: usize,
        extended: &[View],
        cx: &mut Context<'_>,
    ) -> Result<(), Stop> {
        let entries = start as u32..self.trail.entries.len() as u32;
        for entry in entries.clone() {
            self.pass_thresholds(entry, cx)?;
        }
        for &view in extended {
            self.pass_all_thresholds(view, cx)?;
            self.refute_arcs(view, cx)?;
        }
        for entry in entries {
            let view = self.trail.entries[entry as usize].view;
            if self.trail.latest[view.index()] == entry {
                self.refute_arcs(view, cx)?;
            }
        }
        self.refute_sums(cx)
    }

    fn imply(
        &mut self,
        lit: Lit,
        inference: Inference<W>,
        cx: &mut Context<'_>,
    ) -> Result<(), Stop> {
        self.counters.implied += 1;
        if cx.level() == 0 {
            return cx.imply_because(lit, &[]);
        }
        let token = (self.inferences.len() as u32) << TAG_BITS | self.tag;
        self.inferences.push(inference);
        cx.imply(lit, token)
    }

    pub(crate) fn undo(&mut self, level: u32) {
        while let Some(mark) = self.marks.pop_if(|mark| mark.level > level) {
            self.trail.truncate(mark.entries);
            self.graph.truncate(mark.arcs);
            self.inferences.truncate(mark.inferences);
        }
        self.activated.clear();
        self.sums.forget_violated();
    }
}
