//! The constraint store of an answer, its earliest solution and its ranges.
//!
//! A model settles every helper atom, though few of them matter to its regular part. The store
//! keeps only the constraints of those that do, and an answer's values are taken from that store,
//! so that they do not depend on whether it is printed.

mod confirmation;
mod dependence;
mod justification;
mod rules;

use std::sync::{Arc, Mutex, OnceLock};

use acsolver_constraints::Store;
use acsolver_engine::parallel::lock;
use acsolver_ir::ground::{Atom, Literal};
use acsolver_ir::linear::{Constraint, Linear, Relation, Variable};
use acsolver_ir::{Failure, Interrupt, Number};
use rustc_hash::FxHashMap;

use crate::levels::Level;
use crate::plan::Plan;
use crate::problem::Problem;
use crate::range::Range;
use crate::request::Request;
use crate::space::{Space, compare};
use dependence::{Dependence, conditions};

/// What a solution has beyond the solver's atoms.
#[derive(Default)]
pub(crate) struct Settled {
    pub(crate) values: Vec<Number>,
    /// The truth of all atoms, if it is asked for and differs from the solver's.
    pub(crate) atoms: Option<Vec<bool>>,
    pub(crate) store: Vec<Constraint>,
    pub(crate) ranges: Vec<Range>,
}

/// What stores need to know of a problem. It is worked out when first needed, and then kept.
#[derive(Default)]
pub(crate) struct Analysis {
    /// `None` if no constraint can be dropped.
    dependence: OnceLock<Option<Dependence>>,
    is_earliest_already: OnceLock<bool>,
}

/// The stores of one request's answers.
pub(crate) struct Stores {
    problem: Arc<Problem>,
    analysis: Arc<Analysis>,
    /// The atoms whose truth the request rests on.
    held: Vec<Atom>,
    /// The costs over variables that a store must keep from rising.
    bounded: Vec<Linear>,
    /// Whether the values are to be the earliest.
    wants_earliest: bool,
    /// Whether helper atoms must follow values that move, even if none of them is shown.
    wants_atoms: bool,
    /// Finds those helper atoms.
    spare: Mutex<Option<Space>>,
    interrupt: Interrupt,
}

impl Stores {
    pub(crate) fn new(
        problem: &Arc<Problem>,
        analysis: &Arc<Analysis>,
        levels: &[Level],
        request: &Request,
        plan: &Plan,
        interrupt: &Interrupt,
    ) -> Self {
        let bounded = if plan.bounds_costs && problem.is_hybrid() { levels } else { &[] };
        let bindings = request.instances(problem).iter().flat_map(|one| &one.bindings);
        let held = (conditions(bindings.map(|(_, pattern)| pattern).collect()).into_iter())
            .chain(request.assumptions.iter().copied())
            .chain(bounded.iter().flat_map(|level| &level.literals).map(|&(literal, _)| literal));
        let terms = bounded.iter().map(|level| &level.term);
        Self {
            problem: problem.clone(),
            analysis: analysis.clone(),
            held: held.map(Literal::atom).collect(),
            bounded: terms.filter(|term| !term.terms().is_empty()).cloned().collect(),
            wants_earliest: !(request.all_values || request.any_values && !plan.has_costs),
            // Costs that are not bounded are no part of the store, and move with the values.
            wants_atoms: request.all_atoms || plan.has_costs && !plan.bounds_costs,
            spare: Mutex::new(None),
            interrupt: interrupt.clone(),
        }
    }

    /// Completes a solution, given values for the model at which the space stands. The store keeps
    /// `instance` of the assumed question true.
    pub(crate) fn settle(
        &self,
        request: &Request,
        space: &mut Space,
        values: Vec<Number>,
        instance: Option<Literal>,
    ) -> Result<Settled, Failure> {
        let problem = &*self.problem;
        let mut settled = Settled { values, ..Settled::default() };
        if problem.hybrid.variables.is_empty() {
            return Ok(settled);
        }
        let may_move = self.wants_earliest && !self.is_earliest_already(space);
        if !(may_move || request.store || request.ranges) {
            return Ok(settled);
        }
        let mut store = self.loosest(space, instance)?;
        for term in &self.bounded {
            store.add(compare(term, Relation::LessEqual, &term.evaluate(&settled.values)));
        }
        if may_move
            && let Some(earliest) = earliest(&store, problem, &space.interrupt)?
            && earliest != settled.values
        {
            settled.values = earliest;
            if self.wants_atoms || self.dependence().is_some_and(|it| it.is_shown) {
                let (atoms, values) = self.confirm(request, space, &settled.values)?;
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

    fn dependence(&self) -> Option<&Dependence> {
        self.analysis.dependence.get_or_init(|| Dependence::new(&self.problem)).as_ref()
    }

    /// Whether the solver's values are the earliest of the loosest store.
    fn is_earliest_already(&self, space: &Space) -> bool {
        let implications = &self.problem.compiled.program().implications;
        let has_only_differences = || {
            self.problem.compiled.program().globals.is_empty()
                && implications.iter().all(|one| is_difference(&one.constraint))
                && self.dependence().is_none()
        };
        // A bound on any other cost may have pushed values up.
        let is_upper_bound = |term: &Linear| matches!(term.terms(), [(_, a)] if a.is_positive());
        !space.is_restricted
            && self.bounded.iter().all(is_upper_bound)
            && *self.analysis.is_earliest_already.get_or_init(has_only_differences)
    }

    fn loosest(&self, space: &mut Space, instance: Option<Literal>) -> Result<Store, Failure> {
        let arithmetic = space.arithmetic()?;
        let whole = arithmetic.store(&space.solver);
        let Some(dependence) = self.dependence() else { return Ok(whole) };
        let (program, grounds) =
            (self.problem.compiled.program(), arithmetic.grounds(&space.solver));
        let held = self.held.iter().copied().chain(instance.map(Literal::atom));
        let paid = self.bounded.iter().flat_map(Linear::terms).map(|&(x, _)| x).collect();
        let needed = justification::justify(program, dependence, space, grounds, held, paid);
        let mut store = Store::new(whole.domains().to_vec());
        store.extend(needed.into_iter().cloned());
        Ok(store)
    }

    fn confirm(
        &self,
        request: &Request,
        model: &Space,
        values: &[Number],
    ) -> Result<(Vec<bool>, Vec<Number>), Failure> {
        let spare = &mut *lock(&self.spare);
        let spare = match spare {
            Some(spare) => spare,
            None => spare.insert(Space::new(&self.problem, request, &self.interrupt)?),
        };
        confirmation::confirm(&self.problem, spare, model, values)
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
