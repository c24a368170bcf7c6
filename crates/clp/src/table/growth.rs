//! The answer of a goal that takes part in a cycle, while it grows from round to round.
//!
//! It is a list of cases, of which none is subsumed by the earlier ones. A body with one recursive
//! call in each derivation is *linear*, and is given only the cases that it has not seen (semi-naive
//! evaluation: Bancilhon, 1986).

use acsolver_ir::linear::Relation;
use rustc_hash::{FxHashMap, FxHashSet};

use super::translation::{Translation, compound};
use super::{Status, Suspend, Table, boxes};
use crate::arithmetic::IntervalExt;
use crate::display::formula_text;
use crate::formula::{Dag, Flags, Formula, Node, deeper};
use crate::parameters;
use crate::periodic::normalised;
use crate::project::solution;
use crate::satisfy::satisfiable;
use crate::simplify::{
    drop_subsumed, minimised, roundings, with_values_substituted, without_redundant_bounds,
};

#[derive(Default)]
pub(super) struct PartialAnswer {
    cases: Vec<Formula>,
    /// The cases that have been offered, whether they were new or not.
    offered: FxHashSet<Formula>,
    /// Whether some case has more than one solution. Until then, cases are compared by identity.
    extended: bool,
    rounds_grown: u32,
    /// The cycles of calls that add constants to the arguments, once they have been sought.
    translations: Option<Vec<Translation>>,
    linear: bool,
    /// For a linear body, how many cases of each goal it has been evaluated on.
    consumed: FxHashMap<usize, usize>,
    /// How many goals had diverged at the last round. Each divergence changes which goals a body
    /// reads, so `consumed` is then out of date.
    divergences: u64,
}

impl Table {
    /// As much of an open goal's answer as the body at hand needs to see.
    pub(super) fn read(&mut self, dag: &mut Dag, goal: usize) -> Formula {
        let reader =
            self.frames.last().and_then(|frame| self.open.get(frame.height.checked_sub(1)?));
        let reader = reader.and_then(|&reader| self.goals[reader].growth.as_ref());
        let skip = reader.and_then(|reader| reader.consumed.get(&goal)).copied().unwrap_or(0);
        let Some(growth) = &self.goals[goal].growth else { return self.goals[goal].answer };
        let (answer, count) = (dag.or(growth.cases[skip..].iter().copied()), growth.cases.len());
        self.progress().read.push((goal, count));
        answer
    }

    /// Adds a result to a goal's answer. Returns whether the goal needs another round.
    pub(super) fn absorb(
        &mut self,
        dag: &mut Dag,
        goal: usize,
        result: Formula,
        cyclic: bool,
    ) -> Result<bool, Suspend> {
        let entry = &mut self.goals[goal];
        if entry.growth.is_none()
            && (!cyclic || result.as_constant().is_some() || entry.answer == Formula::TRUE)
        {
            let before = entry.answer;
            entry.answer = if before == Formula::TRUE { before } else { result };
            return Ok(entry.answer != before);
        }
        let mut growth = entry.growth.take().unwrap_or_else(|| {
            let component = dag.predicate(self.goals[goal].key.predicate).component;
            let linear = degree(dag, self.frame().body, component, &mut FxHashMap::default()) <= 1;
            Box::new(PartialAnswer {
                linear,
                divergences: self.divergences,
                ..PartialAnswer::default()
            })
        });
        let grown = self.grow(dag, goal, &mut growth, result);
        let read = std::mem::take(&mut self.progress().read);
        let disturbed =
            std::mem::replace(&mut growth.divergences, self.divergences) != self.divergences;
        let again = disturbed && !growth.consumed.is_empty();
        if disturbed || grown.is_err() {
            growth.consumed.clear();
        } else if growth.linear {
            growth.consumed.extend(read.into_iter().rev());
        }
        self.goals[goal].growth = Some(growth);
        Ok(grown? || again)
    }

    fn grow(
        &mut self,
        dag: &mut Dag,
        goal: usize,
        growth: &mut PartialAnswer,
        result: Formula,
    ) -> Result<bool, Suspend> {
        let key = self.goals[goal].key.clone();
        let free = key.arguments.iter().filter(|argument| argument.as_point().is_none()).count();
        let mut start = growth.cases.len();
        growth.offer(dag, result, free)?;
        if growth.cases.len() == start {
            return Ok(false);
        }
        growth.rounds_grown += 1;
        let frame = self.frame();
        let due = growth.rounds_grown
            > if frame.low == frame.height {
                parameters::LEADER_ACCELERATION_ROUND
            } else {
                parameters::ACCELERATION_ROUND
            };
        if growth.translations.is_none() && due && free > 0 && !key.is_boxed() {
            growth.translations = Some(self.translations(dag, &key)?);
            start = 0;
        }
        let Some(translations) = growth.translations.take() else { return Ok(true) };
        let mut result = translations.iter().try_for_each(|translation| {
            let new = dag.or(growth.cases[start..].iter().copied());
            let reached = translation.repeat(dag, new)?;
            growth.offer(dag, reached, free)
        });
        if growth.rounds_grown == parameters::COMPOUND_ROUND && result.is_ok() {
            result = growth.accelerate_compound(dag, &translations, free);
        }
        growth.translations = Some(translations);
        result?;
        Ok(true)
    }

    pub(super) fn complete(&mut self, dag: &mut Dag, goal: usize) -> Result<(), Suspend> {
        if let Some(growth) = &self.goals[goal].growth {
            let mut cases = growth.cases.clone();
            if growth.extended && cases.len() <= parameters::PRUNED_CASES {
                dag.attempt(parameters::PRUNING_BUDGET, |dag| drop_subsumed(dag, &mut cases))?;
            }
            let answer = dag.or(cases);
            self.goals[goal].answer = normalised(dag, answer)?;
        }
        let entry = &mut self.goals[goal];
        (entry.status, entry.growth) = (Status::Complete, None);
        Ok(())
    }
}

impl PartialAnswer {
    /// Extends all cases by the cycle in which some translations alternate, if there is one.
    fn accelerate_compound(
        &mut self,
        dag: &mut Dag,
        simple: &[Translation],
        free: usize,
    ) -> Result<(), Suspend> {
        let last = self.cases[self.cases.len() - 1];
        let Some(cycle) =
            dag.attempt(parameters::COMPOUND_BUDGET, |dag| compound(dag, simple, last))?.flatten()
        else {
            return Ok(());
        };
        let mut reached = Formula::FALSE;
        for case in self.cases.clone() {
            let beyond = dag.and([case, !reached]);
            if satisfiable(dag, beyond)? {
                let further = cycle.repeat(dag, case)?;
                reached = dag.or([reached, further]);
            }
        }
        self.offer(dag, reached, free)
    }

    fn offer(&mut self, dag: &mut Dag, formula: Formula, free: usize) -> Result<(), Suspend> {
        for given in dag.alternatives(formula) {
            dag.spend(1)?;
            if self.offered.contains(&given) {
                continue;
            }
            let case = with_values_substituted(dag, given);
            let case = without_redundant_bounds(dag, case);
            if dag.has(case, Flags::UNRESOLVED) || boxes::has_large_bound(dag, case) {
                return Err(Suspend::Diverged);
            }
            let points = if self.extended || free != 1 { None } else { as_points(dag, case) };
            let cases = match points {
                Some(points) => points,
                None if roundings(dag, case).is_empty() => vec![case],
                None => {
                    let case = minimised(dag, case)?;
                    dag.disjuncts(case)
                }
            };
            for case in cases {
                self.add(dag, case, free)?;
            }
            self.offered.insert(given);
        }
        Ok(())
    }

    fn add(&mut self, dag: &mut Dag, case: Formula, free: usize) -> Result<(), Suspend> {
        if case == Formula::FALSE || self.offered.contains(&case) {
            return Ok(());
        }
        let point = is_point(dag, case, free);
        let new = point && !self.extended || {
            let outside = dag.and(self.cases.iter().map(|&old| !old).chain([case]));
            satisfiable(dag, outside)?
        };
        tracing::trace!(new, steps = dag.work(), "case {}", formula_text(dag, case));
        self.offered.insert(case);
        self.extended |= new && !point;
        self.cases.extend(new.then_some(case));
        Ok(())
    }
}

/// The points of a case over one variable, if they are few. Points are the cheapest to compare.
fn as_points(dag: &mut Dag, case: Formula) -> Option<Vec<Formula>> {
    let &[x] = &dag.facts(case).locals[..] else { return None };
    let form = dag.form_of(x);
    let values = dag
        .few_values(case, form, 8 * parameters::CASE_POINTS)
        .filter(|_| !dag.has(case, Flags::ANSWER))?;
    let points = values.into_iter().filter_map(|value| {
        (dag.assign(case, x, value.clone().into()) == Formula::TRUE)
            .then(|| dag.bound(form, Relation::Equal, value))
    });
    Some(points.collect::<Vec<_>>()).filter(|points| points.len() <= parameters::CASE_POINTS)
}

fn is_point(dag: &Dag, case: Formula, free: usize) -> bool {
    let (locals, conjuncts) = (&dag.facts(case).locals, dag.conjuncts(case));
    !dag.has(case, Flags::ANSWER)
        && [locals.len(), conjuncts.len()] == [free, free]
        && locals
            .iter()
            .all(|&x| solution(dag, x, &conjuncts).is_some_and(|term| term.terms().is_empty()))
}

/// How many calls into a component one derivation of a formula may take, or 2 for more.
fn degree(
    dag: &Dag,
    formula: Formula,
    component: usize,
    memo: &mut FxHashMap<Formula, u32>,
) -> u32 {
    if !dag.has(formula, Flags::RECURSIVE) {
        return 0;
    }
    if let Some(&known) = memo.get(&formula) {
        return known;
    }
    let negated = formula.is_negated();
    let mut below =
        |inner: Formula| deeper(|| degree(dag, inner.negated_if(negated), component, memo));
    let result = match dag.node(formula) {
        Node::And(children) if negated => {
            children.iter().map(|&child| below(child)).max().unwrap_or(0)
        }
        Node::And(children) => children.iter().map(|&child| below(child)).sum(),
        Node::Exists(_, body) => below(*body) * if negated { 2 } else { 1 },
        _ => u32::from(dag.callee(formula).is_some_and(|callee| callee.component == component)),
    };
    memo.insert(formula, result.min(2));
    result.min(2)
}
