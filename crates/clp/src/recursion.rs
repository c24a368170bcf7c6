//! Turns definitions into predicates, callees first, and closes their recursion where it can.
//!
//! A recursive component is tried by sweeping, then by tabling, and then, if it has negation, by
//! tabling beside its dual. What none of them closes stays recursive, and is evaluated on demand.

mod components;
mod cycles;
mod negation;
mod paths;
mod ranking;
mod translations;

use acsolver_ir::hybrid::{self, Definition, Goal};
use acsolver_ir::linear::Linear;
use acsolver_ir::{Failure, Interrupted, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::arithmetic::{DomainExt, LinearExt};
use crate::display::formula_text;
use crate::errors::Labels;
use crate::formula::{
    Dag, Facts, Flags, Formula, Kind, Node, Outcome, Predicate, PredicateId, Step, Stop,
};
use crate::parameters;
use crate::periodic::normalised;
use crate::project::project_all;
use crate::table::{Halt, Mode, Table};
use crate::translate::{self, Callees, visit_goals};

/// The definitions of a program, as predicates.
#[derive(Clone, Debug, Default)]
pub(crate) struct Definitions {
    pub(crate) callees: Callees,
    pub(crate) labels: Labels,
    /// How many recursive definitions were closed, and how many were not.
    pub(crate) closed: u64,
    pub(crate) open: u64,
    effort: u64,
}

impl Definitions {
    pub(crate) fn new(
        dag: &mut Dag,
        program: &hybrid::Program,
        terms: &Terms,
    ) -> Result<Self, Failure> {
        let _span = tracing::debug_span!("definitions").entered();
        let all = &program.definitions;
        let mut this = Self { effort: parameters::CLOSING_BUDGET, ..Self::default() };
        this.callees.predicates = vec![None; all.len()];
        let edges: Vec<Vec<_>> =
            all.iter().map(|d| calls(d).into_iter().map(|call| call.0).collect()).collect();
        for component in components::components(&edges) {
            if let [only] = component[..]
                && !edges[only].contains(&only)
            {
                let body = this.body(dag, &all[only])?;
                this.define(dag, only, &all[only], body)?;
                continue;
            }
            component.iter().for_each(|&index| this.labels.add(index, &all[index], terms));
            this.recursive(dag, all, &component)?;
        }
        Ok(this)
    }

    fn body(&self, dag: &mut Dag, definition: &Definition) -> Result<Formula, Interrupted> {
        if definition.parameters.iter().any(DomainExt::is_empty) {
            return Ok(Formula::FALSE);
        }
        let parameters = dag.parameters(&definition.parameters);
        dag.poll()?;
        let clauses =
            definition.clauses.iter().map(|c| translate::query(dag, &self.callees, c, &parameters));
        let clauses = clauses.collect::<Result<Vec<_>, _>>()?;
        Ok(dag.or(clauses))
    }

    fn define(
        &mut self,
        dag: &mut Dag,
        index: usize,
        definition: &Definition,
        body: Formula,
    ) -> Result<(), Interrupted> {
        let body = flattened(dag, body)?;
        let body = normalised(dag, body)?;
        tracing::trace!("d{index} is {}", formula_text(dag, body));
        let flags = dag.facts(body).flags.only(Flags::ANSWER | Flags::RECURSIVE | Flags::DEFERRED);
        let parameters = dag.parameters(&definition.parameters);
        let predicate = Predicate {
            parameters,
            body,
            kind: Kind::Closed,
            flags,
            definition: index,
            component: index,
        };
        self.callees.predicates[index] = Some(dag.add_predicate(predicate));
        Ok(())
    }

    fn recursive(
        &mut self,
        dag: &mut Dag,
        all: &[Definition],
        component: &[usize],
    ) -> Result<(), Failure> {
        let members = self.declare(dag, all, component);
        let negation = !self.callees.negated.is_empty();
        let budget = self.effort + parameters::CLOSING_BUDGET_PER_PREDICATE * members.len() as u64;
        for (&id, &index) in members.iter().zip(component) {
            let body = self.body(dag, &all[index])?;
            let unfolded = dag.attempt(budget, |dag| {
                let unfolded = dag.unfold_closed(body)?;
                if unfolded == body { Ok(body) } else { project_all(dag, unfolded) }
            })?;
            dag.set_body(id, unfolded.unwrap_or(body));
        }
        self.callees.negated.clear();
        let flags =
            members.iter().fold(Flags::NONE, |f, &id| f | dag.facts(dag.predicate(id).body).flags);
        let cyclic = !negation && members.iter().all(|&id| is_finite(dag, id));
        let has_parameters = members.iter().any(|&id| !dag.predicate(id).parameters.is_empty());
        // Rules describe the paths of a graph in less space than any formula does.
        let budget = match cyclic && flags.meets(Flags::ANSWER) {
            true if has_parameters => parameters::LEAST_CLOSING_BUDGET,
            true => 0,
            false => budget,
        };
        if let Some(bodies) = close(dag, &members, negation, budget)? {
            self.closed += component.len() as u64;
            for (&index, body) in component.iter().zip(bodies) {
                self.define(dag, index, &all[index], body)?;
            }
            return Ok(());
        }
        if negation {
            self.check_negation(dag, &members, component.len(), budget)?;
        }
        tracing::debug!(
            definitions = component.len(),
            cyclic,
            steps = dag.work(),
            "a recursion stays"
        );
        self.open += component.len() as u64;
        if !cyclic {
            self.effort = parameters::LEAST_CLOSING_BUDGET.max(self.effort / 2);
        }
        let (kind, deferred) =
            if cyclic { (Kind::Cyclic, Flags::NONE) } else { (Kind::Open, Flags::DEFERRED) };
        let flags = flags.only(Flags::ANSWER) | Flags::RECURSIVE | deferred;
        for (&index, id) in component.iter().zip(restate(dag, &members, kind, flags)?) {
            self.callees.predicates[index] = Some(id);
        }
        Ok(())
    }

    /// Fails at a negative loop that is quickly found, which tells the user before any search.
    ///
    /// One that is missed makes no answer wrong. Each call that an answer rests on is evaluated, and
    /// an evaluation either gives the call's well-founded value or fails at the loop.
    fn check_negation(
        &self,
        dag: &mut Dag,
        members: &[PredicateId],
        stand_ins: usize,
        budget: u64,
    ) -> Result<(), Failure> {
        if dag.attempt(budget, |dag| ranking::is_stratified(dag, members, stand_ins))? == Some(true)
        {
            return Ok(());
        }
        if let Some(cycle) = negation::find_loop(dag, members, stand_ins, budget)? {
            return Err(self.labels.negative_loop(dag, &cycle).into());
        }
        Ok(())
    }

    /// A predicate for each definition of a component, in order, and then their *stand-ins*: the
    /// copies that are called under negation, as [`Callees::negated`] explains.
    fn declare(
        &mut self,
        dag: &mut Dag,
        all: &[Definition],
        component: &[usize],
    ) -> Vec<PredicateId> {
        let mut members = Vec::new();
        for &index in component {
            let parameters = dag.parameters(&all[index].parameters);
            members.push(dag.add_predicate(Predicate {
                parameters,
                body: Formula::FALSE,
                kind: Kind::Open,
                flags: Flags::RECURSIVE | Flags::DEFERRED,
                definition: index,
                component: component[0],
            }));
            self.callees.predicates[index] = members.last().copied();
        }
        let own: FxHashMap<_, _> = component.iter().copied().zip(members.clone()).collect();
        for (callee, depth) in component.iter().flat_map(|&index| calls(&all[index])) {
            let even = depth.is_multiple_of(2);
            if let Some(&id) = own.get(&callee).filter(|_| depth > 0) {
                self.callees.negated.entry((callee, even)).or_insert_with(|| {
                    let body = dag.head(id).negated_if(even);
                    members
                        .push(dag.add_predicate(Predicate { body, ..dag.predicate(id).clone() }));
                    members[members.len() - 1]
                });
            }
        }
        members
    }
}

/// A body that calls unions of intervals several times, as one union. Unfolding such a chain from
/// the top would multiply its instances at each link, where the unions often merge.
fn flattened(dag: &mut Dag, body: Formula) -> Result<Formula, Interrupted> {
    if dag.facts(body).locals.len() != 1 || dag.has(body, Flags::ANSWER | Flags::RECURSIVE) {
        return Ok(body);
    }
    let calls: Vec<_> = dag.leaves(body, &|facts| facts.has(Flags::CALL)).collect();
    let small = |callee: &Predicate| {
        dag.facts(callee.body).size <= parameters::MERGED_UNION_SIZE
            && dag.only_form(callee.body).is_some()
    };
    if calls.len() < 2 || !calls.iter().all(|&call| dag.callee(call).is_some_and(small)) {
        return Ok(body);
    }
    let unfolded = dag.attempt(parameters::CLOSING_BUDGET, |dag| dag.unfold_closed(body))?;
    Ok(unfolded.filter(|&unfolded| dag.only_form(unfolded).is_some()).unwrap_or(body))
}

/// The callees of a definition, each with the number of negations around the call.
fn calls(definition: &Definition) -> Vec<(usize, usize)> {
    let mut calls = Vec::new();
    for clause in &definition.clauses {
        visit_goals(&clause.goals, &mut |goal, depth| {
            if let Goal::Call(callee, ..) = goal {
                calls.push((*callee, depth));
            }
        });
    }
    calls
}

/// Whether the recursive calls of a predicate pass on nothing but parameters and constants.
fn is_finite(dag: &Dag, id: PredicateId) -> bool {
    let Predicate { parameters, body, component, .. } = dag.predicate(id);
    let passed: FxHashSet<_> = parameters.iter().map(|&x| Linear::from(x)).collect();
    let recursive = |facts: &Facts| facts.has(Flags::RECURSIVE);
    !dag.has(*body, Flags::NONLINEAR)
        && dag.leaves(*body, &recursive).all(|leaf| match dag.node(leaf) {
            Node::Call(callee, arguments) if dag.predicate(*callee).component == *component => {
                arguments.iter().all(|term| term.as_constant().is_some() || passed.contains(term))
            }
            _ => !dag.has(leaf, Flags::DEFERRED),
        })
}

/// Formulas without recursion for the members of a component.
fn close(
    dag: &mut Dag,
    members: &[PredicateId],
    negation: bool,
    budget: u64,
) -> Result<Option<Vec<Formula>>, Interrupted> {
    if let Some(bodies) = dag.attempt(budget * 4, |dag| translations::close(dag, members))? {
        return Ok(Some(bodies));
    }
    match dag.attempt(budget, |dag| tabulate(dag, members))? {
        None if negation => dag.attempt(budget, |dag| negation::close(dag, members)),
        bodies => Ok(bodies),
    }
}

fn tabulate(dag: &mut Dag, members: &[PredicateId]) -> Outcome<Vec<Formula>> {
    let mut table = Table::new(Mode::Closing);
    let answers = members.iter().map(|&id| {
        let head = dag.head(id);
        table.solve(dag, head).map_err(|halt| match halt {
            Halt::Stop(stop) => stop,
            _ => Stop::GaveUp,
        })
    });
    answers.collect()
}

/// Copies of the members that call each other, with the kind and flags that are now known.
fn restate(
    dag: &mut Dag,
    members: &[PredicateId],
    kind: Kind,
    flags: Flags,
) -> Result<Vec<PredicateId>, Interrupted> {
    let copy = |&id: &PredicateId| {
        dag.add_predicate(Predicate { kind, flags, ..dag.predicate(id).clone() })
    };
    let copies: Vec<_> = members.iter().map(copy).collect();
    let renamed: FxHashMap<_, _> = members.iter().copied().zip(copies.iter().copied()).collect();
    for &id in &copies {
        let body = redirect(dag, dag.predicate(id).body, &|callee, _| {
            Some((*renamed.get(&callee)?, false))
        });
        dag.set_body(id, body.map_err(|_| Interrupted)?);
    }
    Ok(copies)
}

/// Replaces each call, given its callee and whether it is negated, by a call of another
/// predicate or by the negation of that.
fn redirect(
    dag: &mut Dag,
    formula: Formula,
    target: &dyn Fn(PredicateId, bool) -> Option<(PredicateId, bool)>,
) -> Outcome<Formula> {
    dag.rewrite(formula, &|facts: &Facts| facts.has(Flags::RECURSIVE), &mut |dag, leaf| {
        let Node::Call(callee, arguments) = dag.node(leaf).clone() else { return Ok(Step::Enter) };
        Ok(target(callee, leaf.is_negated()).map_or(Step::Enter, |(other, flip)| {
            Step::Done(dag.bare_call(other, arguments).negated_if(leaf.is_negated() != flip))
        }))
    })
}
