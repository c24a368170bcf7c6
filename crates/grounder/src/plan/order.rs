//! Join orders. Filters run as soon as their variables are bound; the next generator is the one
//! with the fewest rows for each key, by the relations as they are. An expensive body is ordered
//! once from each possible start, and the cheapest order wins.

use acsolver_parser::ast::Sign;

use super::pattern;
use crate::machine::{Halt, Machine};
use crate::rule::{Atom, Conjunct};
use crate::store::Shape;

/// The estimated steps from which other starts are worth a try.
const EXPENSIVE: f64 = 4000.0;
/// The generators that are compared at each turn, and the most that are tried as starts.
const CANDIDATES: usize = 16;
/// The share of instances that is taken to pass a filter.
const SELECTIVITY: f64 = 0.5;
/// The length that an interval with variable bounds is taken to have.
const INTERVAL: f64 = 8.0;
/// The handicap of a generator that shares no variable with those before it.
const CROSS_PRODUCT: f64 = 4.0;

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

struct Partial {
    order: Vec<usize>,
    waiting: Vec<usize>,
    bound: Vec<bool>,
    /// The estimated number of partial instances, and of steps so far.
    size: f64,
    cost: f64,
}

pub(super) struct Orderer<'a, 'm> {
    machine: &'a mut Machine<'m>,
    conjuncts: &'a [Conjunct],
}

impl<'a, 'm> Orderer<'a, 'm> {
    pub(super) fn new(machine: &'a mut Machine<'m>, conjuncts: &'a [Conjunct]) -> Self {
        Self { machine, conjuncts }
    }

    /// The places of the conjuncts. An aggregate that binds a variable comes twice: for its
    /// values, and then for its literals.
    pub(super) fn order(
        &mut self,
        bound: &[bool],
        first: Option<usize>,
    ) -> Result<Vec<usize>, Halt> {
        let mut best = self.greedy(bound, first)?;
        if first.is_none() && best.cost > EXPENSIVE && self.conjuncts.len() <= 4 * CANDIDATES {
            for start in self.generators(0..self.conjuncts.len(), bound) {
                let other = self.greedy(bound, Some(start))?;
                if other.cost < 0.9 * best.cost {
                    best = other;
                }
            }
        }
        Ok(best.order)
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

    fn greedy(&mut self, bound: &[bool], mut first: Option<usize>) -> Result<Partial, Halt> {
        let (order, waiting) =
            (Vec::with_capacity(self.conjuncts.len()), (0..self.conjuncts.len()).collect());
        let mut partial = Partial { order, waiting, bound: bound.to_vec(), size: 1.0, cost: 0.0 };
        loop {
            self.machine.poll()?;
            // An equation could bind the variables of the literal that has to be scanned first.
            if first.is_none() {
                self.place_filters(&mut partial);
            }
            let Some((place, fanout)) = self.next_generator(&partial, first.take()) else { break };
            partial.size *= fanout;
            partial.cost += partial.size;
            partial.order.push(place);
            self.conjuncts[place].bind(&mut partial.bound);
            if !matches!(self.conjuncts[place], Conjunct::Aggregate(_)) {
                partial.waiting.retain(|&other| other != place);
            }
        }
        partial.waiting.sort_by_key(|&place| self.class(place, &partial.bound));
        partial.order.append(&mut partial.waiting);
        Ok(partial)
    }

    fn place_filters(&self, partial: &mut Partial) {
        let Partial { order, waiting, bound, size, cost } = partial;
        loop {
            let (mut lookups, mut equation) = (Vec::new(), None);
            let before = order.len();
            waiting.retain(|&place| {
                match self.class(place, bound) {
                    Some(Class::Test) => order.push(place),
                    Some(Class::Lookup) => lookups.push(place),
                    Some(Class::Equation) if equation.is_none() => equation = Some(place),
                    _ => return true,
                }
                false
            });
            order.append(&mut lookups);
            for _ in before..order.len() {
                *cost += *size;
                *size *= SELECTIVITY;
            }
            let Some(place) = equation else { return };
            order.push(place);
            self.conjuncts[place].bind(bound);
        }
    }

    /// Some of the generators that are ready, connected ones first.
    fn generators(&self, places: impl Iterator<Item = usize>, bound: &[bool]) -> Vec<usize> {
        let mut ready: Vec<_> =
            places.filter(|&it| self.class(it, bound) == Some(Class::Generator)).collect();
        if ready.len() > CANDIDATES {
            let (connected, apart): (Vec<_>, Vec<_>) =
                ready.iter().partition(|&&it| self.is_connected(it, bound));
            ready = connected.into_iter().chain(apart).take(CANDIDATES).collect();
        }
        ready
    }

    fn is_connected(&self, place: usize, bound: &[bool]) -> bool {
        let mut any = false;
        self.conjuncts[place].variables(&mut |slot| any |= bound[slot as usize]);
        any
    }

    fn next_generator(&mut self, partial: &Partial, forced: Option<usize>) -> Option<(usize, f64)> {
        let bound = &partial.bound;
        let candidates = forced
            .map_or_else(|| self.generators(partial.waiting.iter().copied(), bound), |it| vec![it]);
        if let ([only], 1) = (&candidates[..], self.conjuncts.len()) {
            return Some((*only, 1.0));
        }
        let mut best = None;
        for place in candidates {
            let fanout = self.fanout(&self.conjuncts[place], bound);
            let is_apart = fanout > 1.0 && !self.is_connected(place, bound);
            let score = if is_apart { fanout * CROSS_PRODUCT } else { fanout };
            if best.is_none_or(|(_, _, least)| score < least) {
                best = Some((place, fanout, score));
            }
        }
        best.map(|(place, fanout, _)| (place, fanout)).or_else(|| {
            let assigns = |&&place: &&usize| self.class(place, bound) == Some(Class::Assignment);
            partial.waiting.iter().find(assigns).map(|&place| (place, 1.0))
        })
    }

    fn fanout(&mut self, conjunct: &Conjunct, bound: &[bool]) -> f64 {
        match conjunct {
            Conjunct::Atom(occurrence) => self.rows_per_key(&occurrence.atom, bound),
            Conjunct::Range(_, ends, _) => {
                let end = |at: usize| Some(ends[at].number(self.machine.evaluator.terms)?.to_f64());
                end(0).zip(end(1)).map_or(INTERVAL, |(low, high)| (high - low + 1.0).max(0.0))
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
