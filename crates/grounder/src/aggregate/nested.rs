//! Aggregates whose elements are complete. Each instance is joined once, when a body first asks.

use acsolver_ir::Term;
use acsolver_ir::ground::Literal;
use acsolver_parser::ast::Sign;

use super::Elements;
use super::summary::Summary;
use crate::expression::{Expression, Slot};
use crate::join::{Needless, Surroundings};
use crate::machine::{Halt, Machine};
use crate::parameters::INLINED_LITERALS;
use crate::plan::{Plan, Request};
use crate::rule::{self, Aggregate, AggregateKind, Conjunct};
use crate::store::Tuples;

pub(crate) struct Nested<'r> {
    aggregate: &'r Aggregate,
    slots: u32,
    /// Whether it negates atoms that may yet be derived.
    is_open: bool,
    /// Those of the elements, and then those of the consequents.
    plans: Vec<Plan<'r>>,
    /// The values of the global variables for each instance.
    keys: Tuples,
    instances: Vec<Instance>,
    elements: Elements,
}

enum Instance {
    /// With its possible values, if it binds a variable.
    Function(Summary, Box<[Term]>),
    Conjunction(smallvec::SmallVec<[Literal; INLINED_LITERALS]>),
}

impl<'r> Nested<'r> {
    pub(crate) fn new(aggregate: &'r Aggregate, slots: u32) -> Self {
        Self {
            aggregate,
            slots,
            is_open: aggregate.open_signs().next().is_some(),
            plans: Vec::new(),
            keys: Tuples::new(aggregate.globals.len()),
            instances: Vec::new(),
            elements: Elements::default(),
        }
    }

    /// The instance for the current bindings.
    pub(crate) fn instance(&mut self, machine: &mut Machine<'_>) -> Result<usize, Halt> {
        let bindings = &machine.evaluator.bindings;
        machine.row.clear();
        machine.row.extend(self.aggregate.globals.iter().map(|&slot| bindings[slot as usize]));
        let (instance, is_new) = self.keys.insert(&machine.row);
        if is_new {
            let instance = self.instantiate(machine)?;
            self.instances.push(instance);
        }
        Ok(instance as usize)
    }

    pub(crate) fn values(&self, instance: usize) -> &[Term] {
        match &self.instances[instance] {
            Instance::Function(_, values) => values,
            Instance::Conjunction(_) => &[],
        }
    }

    /// Adds the aggregate's literals to the body, and tells whether they may hold.
    pub(crate) fn constrain(&mut self, machine: &mut Machine<'_>) -> Result<bool, Halt> {
        let guards = self.aggregate.guards.iter();
        let guards =
            guards.map(|(relation, guard)| Some((*relation, machine.evaluator.value(guard)?)));
        let Some(guards) = guards.collect::<Option<smallvec::SmallVec<[_; 2]>>>() else {
            return Ok(false);
        };
        let instance = self.instance(machine)?;
        let start = machine.body.len();
        let may_hold = match &mut self.instances[instance] {
            Instance::Conjunction(literals) => {
                literals.iter().all(|&literal| machine.require(literal))
            }
            Instance::Function(summary, _) => guards
                .into_iter()
                .all(|(relation, bound)| machine.bound(summary, relation, bound, self.is_open)),
        };
        if self.aggregate.sign == Sign::Positive {
            return Ok(may_hold);
        }
        let literals = machine.body.drain(start..);
        let literal = if may_hold {
            machine.output.and(literals)
        } else {
            drop(literals);
            Literal::FALSE
        };
        Ok(machine.require_signed(self.aggregate.sign, literal, self.is_open))
    }

    fn instantiate(&mut self, machine: &mut Machine<'_>) -> Result<Instance, Halt> {
        let Aggregate { kind, assigns, span, .. } = self.aggregate;
        self.gather(machine)?;
        let AggregateKind::Function(function) = *kind else {
            let literals = machine.implications(&self.elements, self.is_open)?;
            return Ok(Instance::Conjunction(match literals.len() {
                ..=INLINED_LITERALS => literals.into(),
                _ => smallvec::smallvec![machine.output.and(literals)],
            }));
        };
        let values = match assigns {
            Some(_) => machine.values(function, &self.elements, *span)?,
            None => Vec::new(),
        };
        Ok(Instance::Function(
            machine.summarise(function, &self.elements, self.is_open, *span)?,
            values.into(),
        ))
    }

    fn gather(&mut self, machine: &mut Machine<'_>) -> Result<(), Halt> {
        let (aggregate, start) = (self.aggregate, machine.body.len());
        if self.instances.is_empty() {
            self.plan(machine)?;
        }
        let (elements, around) = (&mut self.elements, &mut Surroundings::default());
        let (conditions, consequents) = self.plans.split_at_mut(aggregate.elements.len());
        elements.reset(aggregate.elements.first().map_or(0, |element| element.tuple.len()));
        for (element, plan) in aggregate.elements.iter().zip(conditions) {
            machine.join(plan, around, &mut |machine| {
                if machine.evaluator.values(&element.tuple, &mut machine.row).is_none() {
                    return Ok(Needless::Alike);
                }
                let (entry, is_new) = elements.tuples.insert(&machine.row);
                let is_certain = elements.conditions.add(entry, &machine.body[start..]);
                if consequents.is_empty() {
                    return Ok(Needless::alike_if(is_certain));
                }
                if is_new {
                    gather_consequents(consequents, entry, elements, machine)?;
                }
                // One counterexample refutes a conditional literal.
                Ok(if elements.is_bare(entry) {
                    Needless::All
                } else {
                    Needless::alike_if(is_certain)
                })
            })?;
        }
        Ok(())
    }

    fn plan(&mut self, machine: &mut Machine<'_>) -> Result<(), Halt> {
        let aggregate = self.aggregate;
        for element in &aggregate.elements {
            self.add_plan(&element.condition, &[], &element.tuple, machine)?;
        }
        for consequent in aggregate.consequents() {
            self.add_plan(consequent, &aggregate.elements[0].tuple, &[], machine)?;
        }
        Ok(())
    }

    fn add_plan(
        &mut self,
        conjuncts: &'r [Conjunct],
        inputs: &[Expression],
        tuple: &[Expression],
        machine: &mut Machine<'_>,
    ) -> Result<(), Halt> {
        let (mut bound, mut outputs) = (vec![false; self.slots as usize], Vec::<Slot>::new());
        self.aggregate.globals.iter().for_each(|&slot| bound[slot as usize] = true);
        rule::variables(inputs, &mut |slot| bound[slot as usize] = true);
        rule::variables(tuple, &mut |slot| outputs.push(slot));
        let runs_once = self.aggregate.globals.is_empty() && inputs.is_empty();
        let request = Request {
            bound,
            outputs: &outputs,
            delta: None,
            keeps_body: true,
            runs_once,
            is_outermost: false,
        };
        self.plans.push(machine.plan(conjuncts, request)?);
        Ok(())
    }
}

/// Joins the consequents of an entry whose variables are bound.
fn gather_consequents(
    plans: &mut [Plan<'_>],
    entry: u32,
    elements: &mut Elements,
    machine: &mut Machine<'_>,
) -> Result<(), Halt> {
    let start = machine.body.len();
    plans.iter_mut().try_for_each(|plan| {
        machine.join(plan, &mut Surroundings::default(), &mut |machine| {
            Ok(Needless::alike_if(elements.consequents.add(entry, &machine.body[start..])))
        })
    })
}
