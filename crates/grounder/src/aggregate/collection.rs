//! The instances of a recursive aggregate or a conditional head, while they gain elements.
//!
//! An instance is derived as soon as some choice among its elements so far may satisfy it. That
//! can be too generous, but never misses an atom of an answer set. Its rules are exact, and are
//! written when the component is complete.

use std::cmp::Ordering;

use acsolver_ir::ground::Literal;
use acsolver_ir::linear::Relation;
use acsolver_ir::{Number, Term, Terms};
use acsolver_parser::ast::{AggregateFunction, Sign};

use super::Elements;
use super::summary::Order;
use crate::expression::Slot;
use crate::machine::{Halt, Machine};
use crate::rule::{Aggregate, AggregateKind, Gather, Part};
use crate::store::Predicate;

pub(super) enum Purpose {
    /// An aggregate without its elements, and the predicate that stands for it.
    Body(Aggregate, Predicate),
    /// The predicate that stands for the body of a conditional head.
    Head(Predicate),
}

pub(crate) struct Collection {
    purpose: Purpose,
    /// Its rows are the instances.
    pub(crate) needed: Predicate,
    key: Vec<Slot>,
    arity: usize,
    statement: u32,
    instances: Vec<Instance>,
    /// The instances that changed since they were last examined.
    changed: Vec<u32>,
}

struct Instance {
    elements: Elements,
    is_changed: bool,
    /// How many entries `reach` accounts for. For a conditional literal, how many do not block it.
    examined: u32,
    reach: Reach,
}

/// The least and the greatest value.
enum Reach {
    Sum([Number; 2]),
    Extremum(Order, [Term; 2]),
}

impl Collection {
    pub(super) fn new(
        purpose: Purpose,
        needed: Predicate,
        key: Vec<Slot>,
        arity: usize,
        statement: u32,
    ) -> Self {
        Self { purpose, needed, key, arity, statement, instances: Vec::new(), changed: Vec::new() }
    }

    pub(crate) fn is_aggregate(&self) -> bool {
        matches!(self.purpose, Purpose::Body(..))
    }

    /// Makes room for the instances that are needed by now.
    fn catch_up(&mut self, machine: &Machine<'_>) {
        let order = match &self.purpose {
            Purpose::Body(Aggregate { kind: AggregateKind::Function(function), .. }, _) => {
                Order::of(*function)
            }
            Purpose::Body(..) | Purpose::Head(_) => None,
        };
        for place in self.instances.len() as u32..machine.store[self.needed].rows.len() {
            let reach = order
                .map_or(Reach::Sum(Default::default()), |it| Reach::Extremum(it, [it.least(); 2]));
            self.instances.push(Instance {
                elements: Elements::new(self.arity),
                is_changed: true,
                examined: 0,
                reach,
            });
            self.changed.push(place);
        }
    }

    /// Adds an instance of a gathering rule, and tells whether others with its tuple are needless.
    pub(crate) fn gather(&mut self, gather: &Gather, machine: &mut Machine<'_>) -> bool {
        self.try_gather(gather, machine).unwrap_or(true)
    }

    fn try_gather(&mut self, gather: &Gather, machine: &mut Machine<'_>) -> Option<bool> {
        self.catch_up(machine);
        machine.evaluator.values(&gather.key, &mut machine.row)?;
        let place = machine.store[self.needed].rows.find(&machine.row)?;
        let instance = &mut self.instances[place as usize];
        if !std::mem::replace(&mut instance.is_changed, true) {
            self.changed.push(place);
        }
        machine.evaluator.values(&gather.tuple, &mut machine.row)?;
        let (elements, body) = (&mut instance.elements, &machine.body);
        let entry = elements.tuples.insert(&machine.row).0;
        match (gather.part, &gather.derives) {
            (Part::Condition, None) => Some(elements.conditions.add(entry, body)),
            (Part::Consequent, None) => Some(elements.consequents.add(entry, body)),
            (Part::Condition, Some(atom)) => {
                let is_certain = elements.conditions.add(entry, body);
                machine.evaluator.values(&atom.arguments, &mut machine.row)?;
                machine.state(atom.predicate);
                Some(is_certain)
            }
            (Part::Consequent, Some(atom)) => {
                machine.evaluator.values(&atom.arguments, &mut machine.row)?;
                Some(elements.consequents.add(entry, &[machine.derive(atom.predicate)?.positive()]))
            }
        }
    }

    /// Derives the instances that have become possible, and gives their predicate.
    pub(crate) fn examine(&mut self, machine: &mut Machine<'_>) -> Result<Option<Predicate>, Halt> {
        self.catch_up(machine);
        let Purpose::Body(aggregate, holds) = &self.purpose else { return Ok(None) };
        machine.enter(self.statement, 0);
        while let Some(place) = self.changed.pop() {
            machine.tick()?;
            let instance = &mut self.instances[place as usize];
            let key = machine.store[self.needed].rows.get(place).to_vec();
            instance.is_changed = false;
            if let (AggregateKind::Function(function), Some(_)) =
                (&aggregate.kind, aggregate.assigns)
            {
                for value in machine.values(*function, &instance.elements, aggregate.span)? {
                    machine.row.clear();
                    machine.row.extend(key.iter().chain([&value]));
                    machine.derive(*holds);
                }
            } else if let Some(guards) = guards(aggregate, &self.key, &key, machine)
                && (aggregate.sign != Sign::Positive
                    || instance.may_hold(aggregate, &guards, machine))
            {
                // It stays marked as changed, so that it is never examined again.
                instance.is_changed = true;
                machine.row = key;
                machine.derive(*holds);
            }
        }
        Ok(Some(*holds))
    }

    /// Writes the rules of all instances.
    pub(crate) fn finish(mut self, machine: &mut Machine<'_>) -> Result<(), Halt> {
        self.catch_up(machine);
        machine.enter(self.statement, 0);
        let (aggregate, holds) = match &self.purpose {
            Purpose::Body(aggregate, holds) => (aggregate, *holds),
            Purpose::Head(body) => {
                return self.instances.iter().zip(0..).try_for_each(|(instance, place)| {
                    let body =
                        machine.store[*body].find(machine.store[self.needed].rows.get(place));
                    machine.conditional_head(&instance.elements, body)
                });
            }
        };
        let slots: Vec<_> = self.key.iter().copied().chain(aggregate.assigns).collect();
        for row in 0..machine.store[holds].rows.len() {
            machine.tick()?;
            let (values, head) =
                (machine.store[holds].rows.get(row).to_vec(), machine.store[holds].literal(row));
            let place = machine.store[self.needed].rows.find(&values[..self.key.len()]);
            let Some((place, guards)) = place.zip(guards(aggregate, &slots, &values, machine))
            else {
                continue;
            };
            if translate(aggregate, &self.instances[place as usize].elements, &guards, machine)? {
                machine.output.rule(&[head.atom()], &machine.body);
            }
            machine.body.clear();
        }
        Ok(())
    }
}

/// The guards where the variables have these values, unless one is undefined.
fn guards(
    aggregate: &Aggregate,
    slots: &[Slot],
    values: &[Term],
    machine: &mut Machine<'_>,
) -> Option<Vec<(Relation, Term)>> {
    let evaluator = &mut machine.evaluator;
    slots.iter().zip(values).for_each(|(&slot, &value)| evaluator.bindings[slot as usize] = value);
    aggregate
        .guards
        .iter()
        .map(|(relation, guard)| Some((*relation, evaluator.value(guard)?)))
        .collect()
}

/// Puts the literals of an instance in the empty body, and tells whether they may hold.
fn translate(
    aggregate: &Aggregate,
    elements: &Elements,
    guards: &[(Relation, Term)],
    machine: &mut Machine<'_>,
) -> Result<bool, Halt> {
    let AggregateKind::Function(function) = aggregate.kind else {
        return Ok(machine.implications(elements, true)?.into_iter().all(|it| machine.require(it)));
    };
    let (mut summary, mut may_hold) = (None, true);
    for &guard in guards {
        let is_positive = aggregate.sign == Sign::Positive;
        let difference =
            is_positive.then(|| machine.difference(function, elements, guard, aggregate.span));
        may_hold &= match (difference.flatten(), &mut summary) {
            (Some(difference), _) => machine.saturate(&difference)?,
            (None, Some(summary)) => machine.bound(summary, guard.0, guard.1, true),
            (None, None) => {
                let summary =
                    summary.insert(machine.summarise(function, elements, true, aggregate.span)?);
                machine.bound(summary, guard.0, guard.1, true)
            }
        };
    }
    if aggregate.sign == Sign::Positive {
        return Ok(may_hold);
    }
    let literal =
        machine.output.and(machine.body.drain(..).chain((!may_hold).then_some(Literal::FALSE)));
    Ok(machine.require_signed(aggregate.sign, literal, true))
}

impl Instance {
    fn may_hold(
        &mut self,
        aggregate: &Aggregate,
        guards: &[(Relation, Term)],
        machine: &mut Machine<'_>,
    ) -> bool {
        let elements = &self.elements;
        let mut fresh = self.examined..elements.tuples.len();
        let AggregateKind::Function(function) = aggregate.kind else {
            let blocker = fresh.find(|&entry| elements.is_bare(entry));
            self.examined = blocker.unwrap_or(self.examined);
            return blocker.is_none();
        };
        self.examined = fresh.end;
        fresh.for_each(|entry| self.reach.widen(elements, entry, function, aggregate, machine));
        guards
            .iter()
            .all(|&(relation, bound)| self.reach.admits(relation, bound, machine.evaluator.terms))
    }
}

impl Reach {
    fn widen(
        &mut self,
        elements: &Elements,
        entry: u32,
        function: AggregateFunction,
        aggregate: &Aggregate,
        machine: &mut Machine<'_>,
    ) {
        let is_certain = elements.conditions.is_certain(entry);
        match self {
            Self::Extremum(order, ends) => {
                for end in &mut ends[usize::from(!is_certain)..] {
                    *end = order.max(*end, elements.first_term(entry), machine.evaluator.terms);
                }
            }
            Self::Sum([low, high]) => {
                let weight = elements
                    .weight(entry, function, aggregate.span, &mut machine.evaluator)
                    .unwrap_or_default();
                if is_certain || weight.is_negative() {
                    *low += &weight;
                }
                if is_certain || weight.is_positive() {
                    *high += weight;
                }
            }
        }
    }

    fn admits(&self, relation: Relation, bound: Term, terms: &Terms) -> bool {
        let (relation, [low, high]) = match (self, terms.as_number(bound)) {
            (Self::Extremum(order, ends), _) => {
                (order.relation(relation), ends.map(|end| order.compare(end, bound, terms)))
            }
            (Self::Sum(ends), Some(bound)) => {
                (relation, ends.each_ref().map(|end| end.cmp(&bound)))
            }
            (Self::Sum(_), None) if bound == Term::INFIMUM => (relation, [Ordering::Greater; 2]),
            (Self::Sum(_), None) => (relation, [Ordering::Less; 2]),
        };
        relation.holds(low) || relation.holds(high) || relation == Relation::Equal && low != high
    }
}
