//! The constraint store of an answer, its earliest solution and its ranges.
//!
//! A model settles every helper atom, though few of them matter to its regular part. The store
//! keeps only the constraints of those that do, and an answer's values are taken from that store,
//! so that they do not depend on whether it is printed.

mod confirmation;
mod free;
mod justification;
mod slack;

use std::sync::{Mutex, OnceLock};

use acsolver_constraints::Store;
use acsolver_ir::ground::Literal;
use acsolver_ir::linear::{Constraint, Linear, Relation, Variable};
use acsolver_ir::{Failure, Interrupt, Number};
use rustc_hash::FxHashMap;

use crate::costs::Level;
use crate::portfolio::lock;
use crate::space::compare;
use crate::{Problem, Range, Request, Space};
use slack::Slack;

/// What a solution has beyond the solver's atoms.
#[derive(Default)]
pub(crate) struct Settled {
    pub(crate) values: Vec<Number>,
    /// The truth of all atoms, if it is asked for and differs from the solver's.
    pub(crate) atoms: Option<Vec<bool>>,
    pub(crate) store: Vec<Constraint>,
    pub(crate) ranges: Vec<Range>,
}

pub(crate) struct Stores<'a> {
    problem: &'a Problem,
    request: &'a Request,
    /// `None` if no constraint can be dropped.
    slack: OnceLock<Option<Slack<'a>>>,
    earliest_already: OnceLock<bool>,
    /// Finds the helper atoms for values that have moved, where they are asked for.
    spare: Mutex<Option<Space>>,
    interrupt: &'a Interrupt,
}

impl<'a> Stores<'a> {
    pub(crate) fn new(
        problem: &'a Problem,
        request: &'a Request,
        interrupt: &'a Interrupt,
    ) -> Self {
        let (slack, earliest_already, spare) = Default::default();
        Self { problem, request, slack, earliest_already, spare, interrupt }
    }

    /// Completes a solution, given values for the model at which the space stands. The store keeps
    /// `instance` of the assumed question true and, if they are bounded, the costs from rising.
    pub(crate) fn settle(
        &self,
        space: &mut Space,
        values: Vec<Number>,
        instance: Option<usize>,
        levels: &[Level],
    ) -> Result<Settled, Failure> {
        let Self { problem, request, .. } = *self;
        let mut settled = Settled { values, ..Settled::default() };
        let varying_costs =
            levels.iter().map(|level| &level.term).filter(|t| !t.terms().is_empty());
        let bounded: Vec<_> = varying_costs.filter(|_| request.bounds_costs()).collect();
        let any_will_do = request.all_values || request.any_values && levels.is_empty();
        let may_move = !(any_will_do || bounded.is_empty() && self.is_earliest_already());
        if problem.hybrid.variables.is_empty() || !(may_move || request.store || request.ranges) {
            return Ok(settled);
        }
        let mut store = self.loosest(space, instance)?;
        for term in bounded {
            store.add(compare(term, Relation::LessEqual, &term.evaluate(&settled.values)));
        }
        if may_move
            && let Some(earliest) = earliest(&store, problem, &space.interrupt)?
            && earliest != settled.values
        {
            settled.values = earliest;
            // Costs that are not bounded are no part of the store, and move with the values.
            let costs_move = !(levels.is_empty() || request.bounds_costs());
            if request.all_atoms || costs_move || self.slack().is_some_and(|it| it.is_shown) {
                let (atoms, values) = self.confirm(space, &settled.values)?;
                (settled.atoms, settled.values) = (Some(atoms), values);
            }
        }
        if request.ranges {
            settled.ranges = ranges(&store, problem, space)?;
        }
        if request.store {
            let mut store = problem.compiled.with_explicit_bounds(&store);
            store.simplify(&space.interrupt)?;
            settled.store = store.constraints().to_vec();
        }
        Ok(settled)
    }

    fn slack(&self) -> Option<&Slack<'a>> {
        self.slack.get_or_init(|| Slack::new(self.problem, self.request)).as_ref()
    }

    /// Whether the solver's values are the earliest of the loosest store in every model.
    fn is_earliest_already(&self) -> bool {
        let implications = &self.problem.compiled.program().implications;
        *self.earliest_already.get_or_init(|| {
            implications.iter().all(|one| is_difference(&one.constraint)) && self.slack().is_none()
        })
    }

    fn loosest(&self, space: &mut Space, instance: Option<usize>) -> Result<Store, Failure> {
        let arithmetic = space.arithmetic()?;
        let whole = arithmetic.store(&space.solver);
        let Some(slack) = self.slack() else { return Ok(whole) };
        let (grounds, held) = (arithmetic.grounds(&space.solver), self.held(instance));
        let mut store = Store::new(whole.domains().to_vec());
        store.extend(justification::justify(slack, space, grounds, held).into_iter().cloned());
        Ok(store)
    }

    fn confirm(
        &self,
        model: &Space,
        values: &[Number],
    ) -> Result<(Vec<bool>, Vec<Number>), Failure> {
        let spare = &mut *lock(&self.spare);
        let spare = match spare {
            Some(spare) => spare,
            None => spare.insert(Space::new(self.problem, self.request, self.interrupt)?),
        };
        confirmation::confirm(self.problem, spare, model, values)
    }

    fn held(&self, instance: Option<usize>) -> Option<Literal> {
        Some(self.problem.hybrid.questions[self.request.question?].instances[instance?].condition)
    }
}

/// The earliest solution of the difference constraints of a store, if it meets the others too.
fn earliest(
    store: &Store,
    problem: &Problem,
    interrupt: &Interrupt,
) -> Result<Option<Vec<Number>>, Failure> {
    let mut differences = Store::new(store.domains().to_vec());
    let own = problem.hybrid.variables.len();
    let constraints = store.constraints().iter().cloned().chain(without_copies(store, own));
    differences.extend(constraints.filter(is_difference));
    let Some(values) = differences.solve(interrupt)? else { return Ok(None) };
    let violated: Vec<_> = store.constraints().iter().filter(|one| !one.holds(&values)).collect();
    let has_helper = |one: &&Constraint| one.linear.terms().iter().any(|(x, _)| x.index() >= own);
    if violated.is_empty() || !violated.iter().all(has_helper) {
        return Ok(violated.is_empty().then_some(values));
    }
    // Only helper variables may be at fault, and they follow from the others.
    let mut pinned = store.clone();
    let pin = |x| compare(&Variable::from_index(x).into(), Relation::Equal, &values[x]);
    pinned.extend((0..own).map(pin));
    Ok(pinned.solve(interrupt)?)
}

/// What the other constraints say once the helpers that merely copy a term, as the elements of a sum
/// do, are replaced by it. Some turn out to be differences. Helpers follow the `own` variables.
fn without_copies(store: &Store, own: usize) -> impl Iterator<Item = Constraint> {
    let mut copies = FxHashMap::default();
    for one in store.constraints().iter().filter(|one| one.relation == Relation::Equal) {
        if let [(helper, factor)] | [_, (helper, factor)] = one.linear.terms()
            && helper.index() >= own
        {
            copies
                .insert(*helper, Linear::from(*helper).plus(&(-Number::ONE / factor), &one.linear));
        }
    }
    store.constraints().iter().filter(|one| !is_difference(one)).map(move |one| {
        let (mut terms, mut constant) = (Vec::new(), one.linear.constant().clone());
        for (x, factor) in one.linear.terms() {
            let term = copies.get(x).map_or_else(|| Linear::from(*x), Linear::clone).scaled(factor);
            terms.extend_from_slice(term.terms());
            constant += term.constant();
        }
        Constraint { linear: Linear::new(terms, constant), relation: one.relation }
    })
}

fn is_difference(constraint: &Constraint) -> bool {
    constraint.relation != Relation::NotEqual
        && match constraint.linear.terms() {
            [] | [_] => true,
            [(_, a), (_, b)] => *a == -b,
            _ => false,
        }
}

fn ranges(store: &Store, problem: &Problem, space: &Space) -> Result<Vec<Range>, Failure> {
    let variables: Vec<_> = (0..problem.hybrid.variables.len()).map(Variable::from_index).collect();
    let ends = store.ranges(&variables, &space.interrupt)?.expect("an answer solves its store");
    Ok(ends.into_iter().map(Range::new).collect())
}
