//! The answer of a goal that takes part in a cycle: a list of cases, of which none is subsumed by
//! the earlier ones. A body that reads one answer at a time is given only the new cases.

use acsolver_ir::linear::Relation;
use rustc_hash::{FxHashMap, FxHashSet};

use super::translation::{Translation, compound};
use super::{Break, Status, Table, boxes};
use crate::arithmetic::IntervalExt;
use crate::formula::{Dag, Flags, Formula, Node, deeper};

/// An answer is accelerated once it has grown so often, at the head of its cycle and elsewhere.
/// Later still, its translations are tried in turns.
const GROWTHS: (u32, u32, u32) = (2, 5, 7);
const COMPOUND_EFFORT: u64 = 100_000;
/// So many cases are compared with each other at the end.
const MOST_PRUNED: usize = 24;
/// A case is split into so many points.
const MOST_POINTS: usize = 8;
const PRUNE_EFFORT: u64 = 20_000;

#[derive(Default)]
pub(super) struct Growth {
    cases: Vec<Formula>,
    /// The cases that have been offered, whether they were new or not.
    offered: FxHashSet<Formula>,
    /// Whether a case is more than one tuple of numbers.
    extended: bool,
    growths: u32,
    translations: Option<Vec<Translation>>,
    linear: bool,
    /// For a linear body, how many cases of each goal it has been evaluated on.
    consumed: FxHashMap<usize, usize>,
    /// The table's count of divergences then. Each changes which goals a body reads.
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
    ) -> Result<bool, Break> {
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
            Box::new(Growth { linear, divergences: self.divergences, ..Growth::default() })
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
        growth: &mut Growth,
        result: Formula,
    ) -> Result<bool, Break> {
        let key = self.goals[goal].key.clone();
        let free = key.arguments.iter().filter(|argument| argument.as_point().is_none()).count();
        let mut start = growth.cases.len();
        growth.offer(dag, result, free)?;
        if growth.cases.len() == start {
            return Ok(false);
        }
        growth.growths += 1;
        let frame = self.frame();
        let due = growth.growths > if frame.low == frame.height { GROWTHS.0 } else { GROWTHS.1 };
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
        if growth.growths == GROWTHS.2 && result.is_ok() {
            result = growth.take_turns(dag, &translations, free);
        }
        growth.translations = Some(translations);
        result?;
        Ok(true)
    }

    pub(super) fn complete(&mut self, dag: &mut Dag, goal: usize) -> Result<(), Break> {
        if let Some(growth) = &self.goals[goal].growth {
            let mut cases = growth.cases.clone();
            if growth.extended && cases.len() <= MOST_PRUNED {
                dag.attempt(PRUNE_EFFORT, |dag| dag.drop_subsumed(&mut cases))?;
            }
            let answer = dag.or(cases);
            self.goals[goal].answer = dag.tidy(answer)?;
        }
        let entry = &mut self.goals[goal];
        (entry.status, entry.growth) = (Status::Complete, None);
        Ok(())
    }
}

impl Growth {
    /// Extends all cases by the cycle in which some translations take turns, if there is one.
    fn take_turns(
        &mut self,
        dag: &mut Dag,
        simple: &[Translation],
        free: usize,
    ) -> Result<(), Break> {
        let last = self.cases[self.cases.len() - 1];
        let Some(cycle) =
            dag.attempt(COMPOUND_EFFORT, |dag| compound(dag, simple, last))?.flatten()
        else {
            return Ok(());
        };
        let mut reached = Formula::FALSE;
        for case in self.cases.clone() {
            let beyond = dag.and([case, !reached]);
            if dag.satisfiable(beyond)? {
                let further = cycle.repeat(dag, case)?;
                reached = dag.or([reached, further]);
            }
        }
        self.offer(dag, reached, free)
    }

    fn offer(&mut self, dag: &mut Dag, formula: Formula, free: usize) -> Result<(), Break> {
        for given in dag.alternatives(formula) {
            dag.spend(1)?;
            if self.offered.contains(&given) {
                continue;
            }
            let case = dag.solved(given);
            let case = dag.trimmed(case);
            if dag.has(case, Flags::UNRESOLVED) || boxes::has_large_bound(dag, case) {
                return Err(Break::Diverged);
            }
            let points = if self.extended || free != 1 { None } else { as_points(dag, case) };
            let cases = match points {
                Some(points) => points,
                None if dag.roundings(case).is_empty() => vec![case],
                None => {
                    let case = dag.minimised(case)?;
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

    fn add(&mut self, dag: &mut Dag, case: Formula, free: usize) -> Result<(), Break> {
        if case == Formula::FALSE || self.offered.contains(&case) {
            return Ok(());
        }
        let point = is_point(dag, case, free);
        let new = point && !self.extended || {
            let outside = dag.and(self.cases.iter().map(|&old| !old).chain([case]));
            dag.satisfiable(outside)?
        };
        tracing::trace!(new, steps = dag.work(), "case {}", dag.display(case));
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
    let values =
        dag.few_values(case, form, 8 * MOST_POINTS).filter(|_| !dag.has(case, Flags::ANSWER))?;
    let points = values.into_iter().filter_map(|value| {
        (dag.assign(case, x, value.clone().into()) == Formula::TRUE)
            .then(|| dag.bound(form, Relation::Equal, value))
    });
    Some(points.collect::<Vec<_>>()).filter(|points| points.len() <= MOST_POINTS)
}

fn is_point(dag: &Dag, case: Formula, free: usize) -> bool {
    let (locals, conjuncts) = (&dag.facts(case).locals, dag.conjuncts(case));
    !dag.has(case, Flags::ANSWER)
        && [locals.len(), conjuncts.len()] == [free, free]
        && locals
            .iter()
            .all(|&x| dag.solution(x, &conjuncts).is_some_and(|term| term.terms().is_empty()))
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
