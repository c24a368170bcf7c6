//! Binding through an aggregate that cannot hold without an element.
//!
//! In `p(A), p(B), 1 #count { R : uses(A,R), uses(B,R) }` only the aggregate joins `A` and `B`. It
//! is false when empty, so the body implies that some `R` has `uses(A,R), uses(B,R)`. That
//! [`Semijoin`] is added to the body, where the planner weighs it against the other generators.

use acsolver_ir::linear::Relation;
use acsolver_ir::{Number, Term, Terms};
use acsolver_parser::ast::{AggregateFunction, Sign};

use crate::evaluation::Evaluator;
use crate::expression::{Expression, Slot};
use crate::join::{Needless, Surroundings};
use crate::machine::{Halt, Machine};
use crate::plan::{Plan, Request};
use crate::rule::{Aggregate, AggregateKind, Conjunct, Semijoin};
use crate::store::Tuples;

/// Adds a semijoin for each aggregate that needs an element and links several global variables.
pub(crate) fn add_semijoins(body: &mut Vec<Conjunct>, evaluator: &Evaluator<'_>) {
    for place in 0..body.len() {
        if let Conjunct::Aggregate(aggregate) = &body[place]
            && aggregate.globals.len() > 1
            && needs_element(aggregate, body, evaluator.terms)
            && let Some(semijoin) = semijoin(aggregate, body, evaluator.has_fractions)
        {
            body.push(Conjunct::Semijoin(Box::new(semijoin)));
        }
    }
}

/// Whether the body is false wherever the aggregate has no element.
fn needs_element(aggregate: &Aggregate, body: &[Conjunct], terms: &Terms) -> bool {
    let AggregateKind::Function(function) = aggregate.kind else { return false };
    // Whether the value of no elements passes a comparison, if that is known.
    let passes = |relation: Relation, bound: &Expression| {
        let bound = bound.constant()?;
        Some(relation.holds(if function == AggregateFunction::Min {
            terms.compare(Term::SUPREMUM, bound)
        } else if function == AggregateFunction::Max {
            terms.compare(Term::INFIMUM, bound)
        } else {
            Number::ZERO.cmp(&terms.as_number(bound)?)
        }))
    };
    let mut guards = aggregate.guards.iter().map(|(relation, bound)| passes(*relation, bound));
    let Some(value) = aggregate.assigns else {
        return match aggregate.sign {
            Sign::Not => guards.all(|passes| passes == Some(true)),
            Sign::Positive | Sign::NotNot => guards.any(|passes| passes == Some(false)),
        };
    };
    // In `N = #count { ... }, N > 0` the guards are comparisons, of the value or of its name.
    let names = comparisons_of(value, body).filter_map(|(relation, other)| {
        let &Expression::Variable(slot) = other else { return None };
        (relation == Relation::Equal).then_some(slot)
    });
    let mut guards = names.chain([value]).flat_map(|slot| comparisons_of(slot, body));
    guards.any(|(relation, bound)| passes(relation, bound) == Some(false))
}

/// How a body compares a variable with other terms.
fn comparisons_of(slot: Slot, body: &[Conjunct]) -> impl Iterator<Item = (Relation, &Expression)> {
    let sides = body.iter().filter_map(Conjunct::sides).flatten();
    sides.filter_map(move |(side, relation, other)| {
        matches!(*side, Expression::Variable(own) if own == slot).then_some((relation, other))
    })
}

/// The conditions, less whatever could fail, raise an error or depend on the order of the join.
///
/// Matching `p(2*X)` gives `X` only whole values unless another literal has it plainly. So in a
/// program with fractions, no arithmetic is matched, and only variables that the body has plainly
/// are bound.
fn semijoin(aggregate: &Aggregate, body: &[Conjunct], has_fractions: bool) -> Option<Semijoin> {
    let is_plain = |conjunct: &&Conjunct| {
        let is_total = |arguments: &[Expression]| arguments.iter().all(Expression::is_total);
        conjunct.positive().is_some_and(|it| !has_fractions || is_total(&it.atom.arguments))
    };
    let is_complete = |conjunct: &&Conjunct| conjunct.positive().is_some_and(|it| !it.is_open);
    let atoms = aggregate.elements.iter().map(|element| {
        element.condition.iter().filter(is_plain).filter(is_complete).collect::<Vec<_>>()
    });
    let mut atoms: Vec<_> = atoms.collect();
    let mut globals = aggregate.globals.clone();
    if has_fractions {
        globals.retain(|&slot| body.iter().filter(is_plain).any(|it| it.mentions(|it| it == slot)));
    }
    // A global variable that some element leaves unbound is no part of the semijoin, nor are the
    // atoms that mention it.
    loop {
        let is_excluded = |slot| aggregate.globals.contains(&slot) && !globals.contains(&slot);
        atoms.iter_mut().for_each(|atoms| atoms.retain(|it| !it.mentions(is_excluded)));
        let before = globals.len();
        globals.retain(|&slot| atoms.iter().all(|atoms| binds(atoms, slot)));
        if globals.len() == before {
            break;
        }
    }
    let conditions = aggregate.elements.iter().zip(&atoms).map(|(element, atoms)| {
        let tests = element.condition.iter().filter(|conjunct| {
            matches!(conjunct, Conjunct::Compare((left, _, right)) if left.is_total() && right.is_total())
                && !conjunct.mentions(|slot| !binds(atoms, slot))
        });
        atoms.iter().copied().chain(tests).cloned().collect()
    });
    (globals.len() > 1).then(|| Semijoin { globals, conditions: conditions.collect() })
}

fn binds(atoms: &[&Conjunct], slot: Slot) -> bool {
    atoms.iter().any(|atom| atom.mentions(|other| other == slot))
}

/// A semijoin as a generator: the distinct values that it allows its unbound variables.
pub(crate) struct Candidates<'r> {
    plans: Vec<Plan<'r>>,
    outputs: Vec<Slot>,
    found: Tuples,
}

impl<'r> Candidates<'r> {
    pub(crate) fn new(
        semijoin: &'r Semijoin,
        bound: &[bool],
        machine: &mut Machine<'_>,
    ) -> Result<Self, Halt> {
        let mut outputs = semijoin.globals.clone();
        outputs.retain(|&slot| !bound[slot as usize]);
        let plans = semijoin.conditions.iter().map(|condition| {
            let request = Request {
                bound: bound.to_vec(),
                outputs: &outputs,
                delta: None,
                keeps_body: false,
                runs_once: false,
                is_outermost: false,
            };
            machine.plan(condition, request)
        });
        Ok(Self { plans: plans.collect::<Result<_, _>>()?, outputs, found: Tuples::default() })
    }

    /// Finds the values for the current bindings, and tells how many there are.
    #[inline(never)]
    pub(crate) fn find(&mut self, machine: &mut Machine<'_>) -> Result<u32, Halt> {
        self.found.reset(self.outputs.len());
        for plan in &mut self.plans {
            machine.join(plan, &mut Surroundings::default(), &mut |machine| {
                let bindings = &machine.evaluator.bindings;
                machine.row.clear();
                machine.row.extend(self.outputs.iter().map(|&slot| bindings[slot as usize]));
                self.found.insert(&machine.row);
                Ok(Needless::Alike)
            })?;
        }
        Ok(self.found.len())
    }

    /// Gives the variables the values with this number.
    pub(crate) fn bind(&self, number: u32, bindings: &mut [Term]) {
        for (&slot, &value) in self.outputs.iter().zip(self.found.get(number)) {
            bindings[slot as usize] = value;
        }
    }
}
