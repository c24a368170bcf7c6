//! Greedy join ordering by estimated cardinalities, as in DLV's instantiator (Leone, Perri and
//! Scarcello, "Improving ASP instantiators by join-ordering methods", 2001).
//!
//! Filters run as soon as their variables are bound; the next generator is the one
//! with the fewest rows for each key, by the relations as they are. An expensive body is ordered
//! once from each possible start, and the cheapest order wins.

use std::collections::VecDeque;

use acsolver_ir::Graph;

use acsolver_parser::ast::Sign;
use smallvec::SmallVec;

use super::narrowing::{Narrowing, limits};
use super::pattern;
use crate::binding::Tree;
use crate::machine::{Halt, Machine};
use crate::parameters::{
    ASSUMED_INTERVAL, ASSUMED_NARROWED_INTERVAL, COMPARED_GENERATORS, CROSS_PRODUCT_PENALTY,
    REORDERED_CONJUNCTS, REORDERED_COST, REORDERING_GAIN, SELECTIVITY,
};
use crate::rule::{Atom, Conjunct};
use crate::store::Shape;

/// How a conjunct that is ready would run, from the earliest to the latest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Class {
    Test,
    Lookup,
    Equation,
    Generator,
    /// An aggregate that binds a variable.
    Assignment,
    /// The last three can make ground atoms, so they wait until all else has succeeded.
    Open,
    Aggregate,
    Free,
}

/// An order under construction. A conjunct is looked at only when it gains a bound variable, so
/// a long body takes linear time.
struct Partial {
    order: Vec<usize>,
    is_placed: Vec<bool>,
    bound: Vec<bool>,
    /// The conjuncts that gained a variable since they were last looked at.
    touched: Vec<usize>,
    /// The generators that are ready: with a bound variable, latest last; and without, first last.
    connected: Vec<usize>,
    apart: Vec<usize>,
    assignments: Vec<usize>,
    /// The estimated number of partial instances, and of steps so far.
    size: f64,
    cost: f64,
}

pub(super) struct Orderer<'a, 'm> {
    machine: &'a mut Machine<'m>,
    conjuncts: &'a [Conjunct],
    /// From each variable to the conjuncts that mention it.
    occurrences: Graph,
}

impl<'a, 'm> Orderer<'a, 'm> {
    pub(super) fn new(
        machine: &'a mut Machine<'m>,
        conjuncts: &'a [Conjunct],
        slots: usize,
    ) -> Self {
        let mut edges = Vec::new();
        for (conjunct, place) in conjuncts.iter().zip(0..) {
            conjunct.variables(&mut |slot| edges.push((slot, place)));
        }
        Self { machine, conjuncts, occurrences: Graph::new(slots, edges.into_iter()) }
    }

    /// The places of the conjuncts. An aggregate that binds a variable comes twice: for its
    /// values, and then for its literals.
    pub(super) fn order(
        &mut self,
        bound: &[bool],
        first: Option<usize>,
    ) -> Result<Vec<usize>, Halt> {
        let mut best = self.greedy(bound, first)?;
        if first.is_none()
            && best.cost > REORDERED_COST
            && self.conjuncts.len() <= REORDERED_CONJUNCTS
        {
            let is_start = |&place: &usize| self.class(place, bound) == Some(Class::Generator);
            for start in (0..self.conjuncts.len())
                .filter(is_start)
                .take(COMPARED_GENERATORS)
                .collect::<Vec<_>>()
            {
                let other = self.greedy(bound, Some(start))?;
                if other.cost < REORDERING_GAIN * best.cost {
                    best = other;
                }
            }
        }
        Ok(best.order)
    }

    /// The estimated steps of the join for each of its conjuncts, and its solutions at least.
    fn work(&mut self, bound: &[bool]) -> f64 {
        let count = self.conjuncts.len() as f64;
        // An interrupt is noticed by the order that asks.
        let first = (count == 1.0).then_some(0);
        self.greedy(bound, first).map_or(f64::INFINITY, |it| it.size.max(it.cost / count))
    }

    fn class(&self, place: usize, bound: &[bool]) -> Option<Class> {
        let conjunct = &self.conjuncts[place];
        let is_bound = conjunct.is_bound(bound);
        if !is_bound && !conjunct.is_ready(bound, self.machine.evaluator.terms) {
            return None;
        }
        Some(match (conjunct, is_bound) {
            (Conjunct::Atom(it), true) if it.is_open && it.sign != Sign::Positive => Class::Open,
            (Conjunct::Atom(_), true) => Class::Lookup,
            (Conjunct::Aggregate(_), true) => Class::Aggregate,
            (Conjunct::Free(..), _) => Class::Free,
            (_, true) => Class::Test,
            (Conjunct::Compare(_), false) => Class::Equation,
            (Conjunct::Aggregate(_), false) => Class::Assignment,
            (_, false) => Class::Generator,
        })
    }

    fn greedy(&mut self, bound: &[bool], first: Option<usize>) -> Result<Partial, Halt> {
        let count = self.conjuncts.len();
        let mut partial = Partial {
            order: Vec::with_capacity(count),
            is_placed: vec![false; count],
            bound: bound.to_vec(),
            touched: (0..count).collect(),
            connected: Vec::new(),
            apart: Vec::new(),
            assignments: Vec::new(),
            size: 1.0,
            cost: 0.0,
        };
        let mut next = first.map(|place| (place, self.fanout(place, bound)));
        loop {
            self.machine.poll()?;
            if let Some((place, fanout)) = next {
                partial.size *= fanout;
                partial.cost += partial.size;
                self.place(place, &mut partial);
            }
            self.place_filters(&mut partial);
            next = self.next_generator(&mut partial);
            if next.is_none() {
                break;
            }
        }
        let placed = partial.order.len();
        partial.order.extend((0..count).filter(|&place| !partial.is_placed[place]));
        partial.order[placed..].sort_by_key(|&place| self.class(place, &partial.bound));
        Ok(partial)
    }

    fn place(&self, place: usize, partial: &mut Partial) {
        let conjunct = &self.conjuncts[place];
        partial.order.push(place);
        partial.is_placed[place] = !matches!(conjunct, Conjunct::Aggregate(_));
        conjunct.variables(&mut |slot| {
            if !std::mem::replace(&mut partial.bound[slot as usize], true) {
                partial
                    .touched
                    .extend(self.occurrences.successors(slot).iter().map(|&it| it as usize));
            }
        });
    }

    /// Places the tests and lookups that are ready, then an equation, and so on.
    fn place_filters(&self, partial: &mut Partial) {
        let mut equations = VecDeque::new();
        loop {
            let mut touched = std::mem::take(&mut partial.touched);
            touched.sort_unstable();
            touched.dedup();
            touched.retain(|&place| !partial.is_placed[place]);
            let mut filters = Vec::new();
            for &place in touched.iter().rev() {
                match self.class(place, &partial.bound) {
                    Some(class @ (Class::Test | Class::Lookup)) => filters.push((class, place)),
                    Some(Class::Equation) => equations.push_front(place),
                    Some(Class::Generator) if self.is_connected(place, &partial.bound) => {
                        partial.connected.push(place)
                    }
                    Some(Class::Generator) => partial.apart.push(place),
                    Some(Class::Assignment) => partial.assignments.push(place),
                    _ => {}
                }
            }
            filters.sort_unstable();
            for (_, place) in filters {
                if !matches!(self.conjuncts[place], Conjunct::Semijoin(_)) {
                    partial.cost += partial.size;
                    partial.size *= SELECTIVITY;
                }
                self.place(place, partial);
            }
            let mut waiting = std::iter::from_fn(|| equations.pop_front());
            let Some(place) = waiting.find(|&place| !partial.is_placed[place]) else { return };
            self.place(place, partial);
        }
    }

    fn is_connected(&self, place: usize, bound: &[bool]) -> bool {
        self.conjuncts[place].mentions(|slot| bound[slot as usize])
    }

    fn next_generator(&mut self, partial: &mut Partial) -> Option<(usize, f64)> {
        let Partial { is_placed, bound, connected, apart, assignments, .. } = partial;
        let mut candidates = SmallVec::<[usize; COMPARED_GENERATORS]>::new();
        for (list, room) in [(connected, COMPARED_GENERATORS), (apart, COMPARED_GENERATORS / 2)] {
            let start = candidates.len();
            while candidates.len() - start < room
                && let Some(place) = list.pop()
            {
                if !is_placed[place] && !candidates.contains(&place) {
                    candidates.push(place);
                }
            }
            list.extend(candidates[start..].iter().rev());
        }
        if let ([only], 1) = (&candidates[..], self.conjuncts.len()) {
            return Some((*only, 1.0));
        }
        let mut best = None;
        for place in candidates {
            let fanout = self.fanout(place, bound);
            let is_apart = fanout > 1.0 && !self.is_connected(place, bound);
            let score = if is_apart { fanout * CROSS_PRODUCT_PENALTY } else { fanout };
            if best.is_none_or(|(_, _, least)| score < least) {
                best = Some((place, fanout, score));
            }
        }
        best.map(|(place, fanout, _)| (place, fanout)).or_else(|| {
            let mut waiting = std::iter::from_fn(|| assignments.pop());
            waiting.find(|&it| self.class(it, bound) == Some(Class::Assignment)).map(|it| (it, 1.0))
        })
    }

    fn fanout(&mut self, place: usize, bound: &[bool]) -> f64 {
        match &self.conjuncts[place] {
            Conjunct::Atom(occurrence) => self.rows_per_key(&occurrence.atom, bound),
            Conjunct::Range(slot, ends, _) => {
                let end = |at: usize| Some(ends[at].number(self.machine.evaluator.terms)?.to_f64());
                let length = end(0)
                    .zip(end(1))
                    .map_or(ASSUMED_INTERVAL, |(low, high)| (high - low + 1.0).max(0.0));
                // Whoever writes a long interval beside a comparison counts on that to narrow it.
                let narrowed =
                    |length: f64| length.min(ASSUMED_NARROWED_INTERVAL.max(length.sqrt()));
                let terms = &*self.machine.evaluator.terms;
                match limits(self.conjuncts, *slot, bound).len() {
                    _ if length <= ASSUMED_NARROWED_INTERVAL => length,
                    0 if Narrowing::new(self.conjuncts, *slot, bound, terms).is_some() => {
                        narrowed(length)
                    }
                    count => (0..count).fold(length, |length, _| narrowed(length)),
                }
            }
            Conjunct::Semijoin(semijoin) => {
                let work = |condition: &Vec<Conjunct>| {
                    Orderer::new(self.machine, condition, bound.len()).work(bound)
                };
                semijoin.conditions.iter().map(work).sum()
            }
            _ => 1.0,
        }
    }

    fn rows_per_key(&mut self, atom: &Atom, bound: &[bool]) -> f64 {
        let store = &mut self.machine.store;
        let rows = store[atom.predicate].rows.len();
        let shape = pattern::shape(&atom.arguments, bound, &mut Vec::new());
        if rows < 2 || shape.iter().all(|column| *column == Shape::Any) {
            return rows.into();
        }
        let index = store.index(atom.predicate, shape);
        let relation = &mut store[atom.predicate];
        relation.indexes[index as usize].fanout(&relation.rows, self.machine.evaluator.terms)
    }
}
