//! Bounds of variables, propagated through guarded bounds, differences and propagators.
//!
//! The lower bounds always satisfy the active differences, so they are the earliest solution and
//! the potential function in one. That makes propagation a complete solver for difference logic.
//! Every deduction is recorded in constant space, and explained only if the engine asks.

mod cases;
mod checker;
mod difference;
mod explain;
mod order;
mod propagator;
mod queue;
mod sums;
mod temporary;
mod trail;
mod weight;

use acsolver_engine::{Assignment, Context, Lit, Stop};
use acsolver_ir::linear::Variable;

pub(crate) use self::cases::Case;
pub(crate) use self::checker::Premises;
pub(crate) use self::difference::Cycle;
use self::difference::{Edge, Graph};
pub(crate) use self::explain::Explainer;
use self::explain::Inference;
use self::order::Thresholds;
pub(crate) use self::propagator::{Claim, Claims, Current, Domains, Note, Priority, Propagator};
use self::queue::Queue;
pub(crate) use self::sums::COEFFICIENT_LIMIT;
use self::temporary::Temporary;
pub(crate) use self::trail::View;
use self::trail::{Cause, Trail};
pub(crate) use self::weight::{Exact, WORD_LIMIT, Weight, word};

/// A guarded constraint.
enum Item<W> {
    Bound {
        view: View,
        value: W,
        guard: Lit,
    },
    Edge(Edge<W>),
    Propagator(u32),
    /// Stands for all temporary items.
    Temporary,
}

/// The sizes of the stacks before the first change at a level.
struct Mark {
    level: u32,
    entries: usize,
    arcs: usize,
    inferences: usize,
    deductions: usize,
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

pub(crate) struct Propagation<W> {
    tag: u32,
    items: Vec<Item<W>>,
    trail: Trail<W>,
    graph: Graph<W>,
    queue: Queue<W>,
    temporary: Temporary,
    thresholds: Thresholds<W>,
    inferences: Vec<Inference<W>>,
    marks: Vec<Mark>,
    /// Items whose guards have become true since the last round.
    activated: Vec<u32>,
    /// Views that have gained constraints since the last round.
    extended: Vec<View>,
    /// Bounds that explanations would have mentioned, had they had literals.
    pub(crate) missing_literals: Vec<(View, W)>,
    /// The last contradictory cycle, if it went through many views that learn bounds.
    pub(crate) long_cycle: Option<Cycle<W>>,
    pub(crate) counters: Counters,
}

impl<W: Weight> Propagation<W> {
    pub(crate) fn new(tag: u32) -> Self {
        Self {
            tag,
            items: Vec::new(),
            trail: Trail::new(),
            graph: Graph::new(),
            queue: Queue::new(),
            temporary: Temporary::default(),
            thresholds: Thresholds::new(),
            inferences: Vec::new(),
            marks: Vec::new(),
            activated: Vec::new(),
            extended: Vec::new(),
            missing_literals: Vec::new(),
            long_cycle: None,
            counters: Counters::default(),
        }
    }

    /// Makes room for a variable above all earlier ones. It starts without bounds.
    pub(crate) fn add_variable(&mut self, variable: Variable) {
        let views = 2 * (variable.index() + 1);
        self.trail.grow(views);
        self.graph.grow(views);
        self.queue.grow(views);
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
            Item::Propagator(_) => self.as_sum(item).is_none_or(|sum| self.sum_is_satisfied(sum)),
            Item::Temporary => true,
        }
    }

    /// Notes that an item's guard is true, for the next round.
    #[inline]
    pub(crate) fn activate(&mut self, item: u32) {
        self.activated.push(item);
    }

    #[inline]
    pub(crate) fn has_work(&self) -> bool {
        self.has_cheap_work() || self.queue.has_work(Priority::Costly)
    }

    #[inline]
    fn has_cheap_work(&self) -> bool {
        !self.activated.is_empty()
            || !self.extended.is_empty()
            || self.queue.has_work(Priority::Cheap)
    }

    /// Whether a conflict has left missing literals or a long cycle.
    #[inline]
    pub(crate) fn has_lessons(&self) -> bool {
        !self.missing_literals.is_empty() || self.long_cycle.is_some()
    }

    /// The bounds and truth values as they are now.
    pub(crate) fn current<'a>(&'a self, assignment: &'a Assignment) -> Current<'a, W> {
        Current { lower: &self.trail.lower, assignment }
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
                deductions: self.queue.deductions.len(),
            });
        }
        let up_to = if self.has_cheap_work() { Priority::Cheap } else { Priority::Costly };
        let extended = self.sort_extended();
        let start = self.trail.entries.len();
        let mut activated = std::mem::take(&mut self.activated);
        let result = self
            .move_bounds(&mut activated, cx)
            .and_then(|()| self.run_propagators(start, up_to, cx));
        activated.clear();
        self.activated = activated;
        self.counters.bounds += (self.trail.entries.len() - start) as u64;
        result.inspect_err(|_| self.queue.clear())?;
        self.imply_literals(start, &extended, cx)?;
        if cx.level() == 0 {
            self.trail.commit();
            self.queue.truncate(0);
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
        let (mut index, mut edges) = (0, 0);
        while index < activated.len() {
            match &self.items[activated[index] as usize] {
                Item::Bound { view, value, guard } => {
                    if value > self.lower(*view) {
                        self.raise(*view, value.clone(), *guard, Cause::Guard, None, cx)?;
                    }
                }
                Item::Propagator(propagator) => self.queue.wake(*propagator),
                Item::Temporary => activated.extend(self.temporary.items()),
                Item::Edge(_) => {
                    activated[edges] = activated[index];
                    edges += 1;
                }
            }
            index += 1;
        }
        activated.truncate(edges);
        self.activate_edges(activated, cx)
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
        self.imply_claimed_literals(cx)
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
            self.queue.truncate(mark.deductions);
        }
        self.activated.clear();
    }
}
