//! Incremental difference logic.
//!
//! `y >= x + w` is an arc from `x` to `y`, and one from `-y` to `-x` for the upper bounds. A raised
//! bound spreads along the active arcs, greatest gain first, so that each view moves once (Cotton
//! and Maler, SAT 2006). If it comes back to the tail of the new arc, the arcs close a contradictory cycle.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use acsolver_engine::{Context, Lit, Stop};
use rustc_hash::FxHashSet;

use super::explain::Inference;
use super::trail::{Cause, View};
use super::{Item, Propagation, WORD_LIMIT, Weight};
use crate::parameters::{EDGE_BATCH, STEPS_OF_LONG_CYCLE};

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

/// A cycle of positive weight: each view with the guard and the weight of the arc into it, from the
/// view before.
pub(crate) type Cycle<W> = Vec<(View, Lit, W)>;

struct Arc<W> {
    to: View,
    guard: Lit,
    weight: W,
}

/// The best bound that an arc has offered to a view during one raise.
#[derive(Clone)]
struct Offer<W> {
    raise: u64,
    value: W,
    guard: Lit,
    source: u32,
}

/// A view with an offer, ranked by what it gains.
struct Gain<W>(W, View);

impl<W: Ord> Ord for Gain<W> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.cmp(&other.0)
    }
}

impl<W: Ord> PartialOrd for Gain<W> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<W: Ord> PartialEq for Gain<W> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<W: Ord> Eq for Gain<W> {}

pub(super) struct Graph<W> {
    active: Vec<Vec<Arc<W>>>,
    /// The tails of the active arcs, in order of activation.
    tails: Vec<View>,
    /// The arcs whose guards may still be refuted.
    optional: Vec<Vec<Arc<W>>>,
    offers: Vec<Offer<W>>,
    gains: BinaryHeap<Gain<W>>,
    raises: u64,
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
            offers: Vec::new(),
            gains: BinaryHeap::new(),
            raises: 0,
            heaviest: Vec::new(),
            longest_path: 0,
        }
    }

    pub(super) fn grow(&mut self, views: usize) {
        self.active.resize_with(views, Vec::new);
        self.optional.resize_with(views, Vec::new);
        self.offers.resize(views, Offer { raise: 0, value: W::ZERO, guard: Lit::TRUE, source: 0 });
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

impl Propagation<i64> {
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

impl<W: Weight> Propagation<W> {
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
            let (arc, mirrored) = (edge.clone(), edge.mirrored());
            if items.len() >= EDGE_BATCH {
                batch.extend([arc, mirrored]);
            } else {
                self.activate_arc(arc, cx)?;
                self.activate_arc(mirrored, cx)?;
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
        self.graph.gains.clear();
        self.graph.raises += 1;
        let raise = self.graph.raises;
        loop {
            let source = self.trail.push(view, value.clone(), guard, cause);
            if value.plus(self.lower(!view)) > W::ZERO {
                return Err(self.refute_crossing(view, cx));
            }
            for arc in &self.graph.active[view.index()] {
                let (value, old) = (value.plus(&arc.weight), &self.trail.lower[arc.to.index()]);
                if value > *old {
                    if Some(arc.to) == tail {
                        let closing = (arc.to, arc.guard, arc.weight.clone());
                        return Err(self.refute_cycle(closing, source, first, cx));
                    }
                    let best = &mut self.graph.offers[arc.to.index()];
                    if best.raise != raise || value > best.value {
                        self.graph.gains.push(Gain(value.minus(old), arc.to));
                        *best = Offer { raise, value, guard: arc.guard, source };
                    }
                }
            }
            (view, value, guard, cause) = loop {
                let Some(Gain(_, view)) = self.graph.gains.pop() else { return Ok(()) };
                let offer = &self.graph.offers[view.index()];
                if offer.value > *self.lower(view) {
                    break (view, offer.value.clone(), offer.guard, Cause::Arc(offer.source));
                }
            };
        }
    }

    /// The cycle is the closing arc, and those that led from entry `first` to entry `last`.
    fn refute_cycle(
        &mut self,
        closing: (View, Lit, W),
        last: u32,
        first: u32,
        cx: &mut Context<'_>,
    ) -> Stop {
        self.counters.cycles += 1;
        let (mut cycle, mut index) = (vec![closing], last);
        loop {
            let entry = &self.trail.entries[index as usize];
            let Cause::Arc(source) = entry.cause else { unreachable!("arcs lead along a cycle") };
            let tail =
                if index == first { cycle[0].0 } else { self.trail.entries[source as usize].view };
            cycle.push((
                entry.view,
                entry.guard,
                entry.value.minus(self.trail.value(tail, source)),
            ));
            if index == first {
                break;
            }
            index = source;
        }
        let nogood: Vec<_> = cycle.iter().map(|arc| arc.1).collect();
        if cfg!(feature = "checked") {
            self.check_reason(&nogood, None, &[], cx);
        }
        let steps = cycle.iter().filter(|arc| self.thresholds.learns(arc.0) && arc.1 != Lit::TRUE);
        if steps.count() >= STEPS_OF_LONG_CYCLE {
            cycle.reverse();
            self.long_cycle = Some(cycle);
        }
        cx.conflict(&nogood)
    }

    /// Falsifies the guards of the arcs from a view that would lift their head above its upper bound.
    pub(super) fn refute_arcs(&mut self, view: View, cx: &mut Context<'_>) -> Result<(), Stop> {
        if cx.level() == 0 {
            self.graph.optional[view.index()].retain(|arc| cx.value(arc.guard).is_none());
        }
        let (lower, mut next) = (self.lower(view).clone(), 0);
        loop {
            let (arcs, bounds) = (&self.graph.optional[view.index()], &self.trail.lower[..]);
            let excess = |arc: &Arc<W>| lower.plus(&arc.weight).plus(&bounds[(!arc.to).index()]);
            // Each test alone is a toss-up, but both seldom hold: one branch is easier to predict.
            let is_due = |arc: &Arc<W>| (excess(arc) > W::ZERO) & !cx.is_false(arc.guard);
            let Some(skipped) = arcs[next..].iter().position(is_due) else { return Ok(()) };
            let arc = &arcs[next + skipped];
            next += skipped + 1;
            let entries = [self.trail.latest[view.index()], self.trail.latest[(!arc.to).index()]];
            let slack = excess(arc).minus(&W::STEP);
            self.imply(!arc.guard, Inference::Pair { entries, slack }, cx)?;
        }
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
