//! Incremental difference logic.
//!
//! `y >= x + w` is an arc from `x` to `y`, and one from `-y` to `-x` for the upper bounds. A raised
//! bound spreads along the active arcs, greatest gain first, so that each view moves once (Cotton
//! and Maler). If it comes back to the tail of the new arc, the arcs close a contradictory cycle.

use std::collections::BinaryHeap;

use acsolver_engine::{Context, Lit, Stop};
use rustc_hash::FxHashSet;

use super::explain::Inference;
use super::trail::{Cause, View};
use super::{Item, Network, WORD_LIMIT, Weight};

/// From this many edges at once on, it pays to sort them.
const BATCH: usize = 64;

/// `to >= from + weight`, if the guard holds.
#[derive(Clone)]
pub(super) struct Edge<W> {
    pub(super) from: View,
    pub(super) to: View,
    pub(super) weight: W,
    pub(super) guard: Lit,
}

impl<W: Weight> Edge<W> {
    fn mirrored(&self) -> Self {
        Self { from: !self.to, to: !self.from, ..self.clone() }
    }
}

struct Arc<W> {
    to: View,
    guard: Lit,
    weight: W,
}

/// A bound that an arc offers to a view.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Offer<W> {
    gain: W,
    view: View,
    value: W,
    guard: Lit,
    source: u32,
}

pub(super) struct Graph<W> {
    active: Vec<Vec<Arc<W>>>,
    /// The tails of the active arcs, in order of activation.
    tails: Vec<View>,
    /// The arcs whose guards may still be refuted.
    optional: Vec<Vec<Arc<W>>>,
    offers: BinaryHeap<Offer<W>>,
    /// The size of the heaviest arc from each view, and their sum, which no simple path exceeds.
    heaviest: Vec<i64>,
    longest_path: i64,
}

impl<W: Weight> Graph<W> {
    pub(super) fn new() -> Self {
        Self {
            active: Vec::new(),
            tails: Vec::new(),
            optional: Vec::new(),
            offers: BinaryHeap::new(),
            heaviest: Vec::new(),
            longest_path: 0,
        }
    }

    pub(super) fn grow(&mut self, views: usize) {
        self.active.resize_with(views, Vec::new);
        self.optional.resize_with(views, Vec::new);
        self.heaviest.resize(views, 0);
    }

    pub(super) fn active_count(&self) -> usize {
        self.tails.len()
    }

    pub(super) fn truncate(&mut self, count: usize) {
        for tail in self.tails.drain(count..) {
            self.active[tail.index()].pop();
        }
    }
}

impl Network<i64> {
    /// Reserves room for an edge, unless paths could then outgrow a word.
    pub(crate) fn admit_edge(&mut self, from: View, weight: i64) -> bool {
        let Graph { heaviest, longest_path, .. } = &mut self.graph;
        let growth = (weight.abs() - heaviest[from.index()]).max(0);
        let fits = *longest_path + growth <= WORD_LIMIT;
        if fits {
            *longest_path += growth;
            heaviest[from.index()] += growth;
        }
        fits
    }
}

impl<W: Weight> Network<W> {
    /// Adds `guard -> to >= from + weight` over positive views, and returns its item.
    pub(crate) fn add_edge(&mut self, from: View, to: View, weight: W, guard: Lit) -> u32 {
        let edge = Edge { from, to, weight, guard };
        if guard != Lit::TRUE {
            for Edge { from, to, weight, guard } in [edge.clone(), edge.mirrored()] {
                self.graph.optional[from.index()].push(Arc { to, guard, weight });
            }
            self.extended.push(from);
        }
        self.add_item(Item::Edge(edge))
    }

    pub(super) fn activate_edges(
        &mut self,
        items: &[u32],
        cx: &mut Context<'_>,
    ) -> Result<(), Stop> {
        let mut batch = Vec::new();
        for &item in items {
            let Item::Edge(edge) = &self.items[item as usize] else { continue };
            let arcs = [edge.clone(), edge.mirrored()];
            if items.len() >= BATCH {
                batch.extend(arcs);
            } else {
                arcs.into_iter().try_for_each(|arc| self.activate_arc(arc, cx))?;
            }
        }
        if !batch.is_empty() {
            // Precedences seldom form cycles among themselves, and neither do deadlines.
            let (forward, backward) = batch.into_iter().partition(|arc| arc.weight >= W::ZERO);
            for arc in in_topological_order(forward).chain(in_topological_order(backward)) {
                cx.poll()?;
                self.activate_arc(arc, cx)?;
            }
        }
        Ok(())
    }

    #[inline]
    fn activate_arc(&mut self, arc: Edge<W>, cx: &mut Context<'_>) -> Result<(), Stop> {
        let Edge { from, to, weight, guard } = arc;
        let value = self.lower(from).plus(&weight);
        self.graph.active[from.index()].push(Arc { to, guard, weight });
        self.graph.tails.push(from);
        if value <= *self.lower(to) {
            return Ok(());
        }
        self.raise(to, value, guard, Cause::Arc(self.trail.latest[from.index()]), Some(from), cx)
    }

    /// Raises a bound and all that depend on it. `tail` is that of the new arc, if one is the cause.
    pub(super) fn raise(
        &mut self,
        mut view: View,
        mut value: W,
        mut guard: Lit,
        mut cause: Cause,
        tail: Option<View>,
        cx: &mut Context<'_>,
    ) -> Result<(), Stop> {
        let first = self.trail.entries.len() as u32;
        self.graph.offers.clear();
        loop {
            let source = self.trail.push(view, value.clone(), guard, cause);
            if value.plus(self.lower(!view)) > W::ZERO {
                return Err(self.refute_crossing(view, cx));
            }
            for arc in &self.graph.active[view.index()] {
                let (value, old) = (value.plus(&arc.weight), &self.trail.lower[arc.to.index()]);
                if value > *old {
                    if Some(arc.to) == tail {
                        return Err(self.refute_cycle(arc.guard, source, first, cx));
                    }
                    let (gain, view, guard) = (value.minus(old), arc.to, arc.guard);
                    self.graph.offers.push(Offer { gain, view, value, guard, source });
                }
            }
            let offer = loop {
                let Some(offer) = self.graph.offers.pop() else { return Ok(()) };
                if offer.value > *self.lower(offer.view) {
                    break offer;
                }
            };
            (view, value, guard) = (offer.view, offer.value, offer.guard);
            cause = Cause::Arc(offer.source);
        }
    }

    /// The cycle is the closing arc, and those that led from entry `first` to entry `last`.
    fn refute_cycle(&mut self, closing: Lit, last: u32, first: u32, cx: &mut Context<'_>) -> Stop {
        self.counters.cycles += 1;
        let (mut nogood, mut index) = (vec![closing], last);
        loop {
            let entry = &self.trail.entries[index as usize];
            nogood.push(entry.guard);
            match entry.cause {
                Cause::Arc(source) if index != first => index = source,
                _ => return cx.conflict(&nogood),
            }
        }
    }

    /// Falsifies the guards of the arcs from a view that would lift their head above its upper bound.
    pub(super) fn refute_arcs(&mut self, view: View, cx: &mut Context<'_>) -> Result<(), Stop> {
        let mut arcs = std::mem::take(&mut self.graph.optional[view.index()]);
        if cx.level() == 0 {
            arcs.retain(|arc| cx.value(arc.guard).is_none());
        }
        let lower = self.lower(view).clone();
        let result = arcs.iter().try_for_each(|arc| {
            let excess = lower.plus(&arc.weight).plus(self.lower(!arc.to));
            if excess <= W::ZERO || cx.is_false(arc.guard) {
                return Ok(());
            }
            let entries = [view, !arc.to].map(|view| self.trail.latest[view.index()]);
            self.imply(!arc.guard, Inference::Pair { entries, slack: excess.minus(&W::STEP) }, cx)
        });
        self.graph.optional[view.index()] = arcs;
        result
    }
}

/// Orders arcs so that, cycles apart, those into a view come before those out of it. Activated in
/// that order, a chain moves each bound once and not once for each arc.
fn in_topological_order<W: Weight>(mut arcs: Vec<Edge<W>>) -> impl Iterator<Item = Edge<W>> {
    arcs.sort_by_key(|arc| arc.from);
    let leaving = |view| {
        arcs.partition_point(|arc| arc.from < view)..arcs.partition_point(|arc| arc.from <= view)
    };
    let (mut seen, mut stack, mut finished) = (FxHashSet::default(), Vec::new(), Vec::new());
    for root in &arcs {
        if seen.insert(root.from) {
            stack.push((root.from, leaving(root.from)));
        }
        while let Some((view, rest)) = stack.last_mut() {
            match rest.next().map(|arc| arcs[arc].to) {
                Some(head) if seen.insert(head) => stack.push((head, leaving(head))),
                Some(_) => {}
                None => {
                    finished.extend(leaving(*view));
                    stack.pop();
                }
            }
        }
    }
    finished.into_iter().rev().map(move |arc| arcs[arc].clone())
}
