//! One pass over a body, which puts answers in the place of calls.
//!
//! Within a quantifier, the call with the most fixed arguments goes first, and each case of its
//! answer is passed on to the rest (sideways information passing).

use std::sync::Arc;

use acsolver_ir::Number;
use acsolver_ir::linear::{Interval, Linear, Variable};
use rustc_hash::FxHashMap;

use super::{Key, Mode, Status, Suspend, Table, boxes};
use crate::arithmetic::{IntervalExt, LinearExt};
use crate::formula::{Dag, Flags, Formula, Node, PredicateId, deeper};
use crate::parameters;
use crate::project::{exists, project_all};
use crate::satisfy::satisfiable;
use crate::simplify::with_values_substituted;

/// A node, the context that its result may assume, and whether it stands under negation.
type Place = (Formula, Formula, bool);

/// What a suspended pass has done.
#[derive(Default)]
pub(super) struct Progress {
    results: FxHashMap<Place, Formula>,
    cursors: FxHashMap<Place, Cursor>,
    /// The open goals that it has read, each with the number of cases that it had.
    pub(super) read: Vec<(usize, usize)>,
    /// How often it has read an answer that a later round may find larger. A result is final if
    /// this count did not rise while it was computed.
    pub(super) provisional_reads: usize,
    /// The results for the cases of quantifiers that no later round changes.
    settled: FxHashMap<(Place, Formula), Formula>,
}

impl Progress {
    pub(super) fn next_round(self) -> Self {
        Self { settled: self.settled, ..Self::default() }
    }
}

/// The cases of a quantifier: those to come, the one at hand, and the results so far.
struct Cursor {
    cases: Cases,
    /// The case, the quantifier over it, and the provisional_reads before it.
    current: Option<(Formula, Formula, usize)>,
    found: Vec<Formula>,
}

enum Cases {
    /// Each of these with the other conjuncts.
    Listed(std::vec::IntoIter<Formula>, Formula),
    /// The body at each value of a variable in a range, of which so many have been tried.
    Values(Variable, Interval, i64),
}

impl Table {
    pub(super) fn progress(&mut self) -> &mut Progress {
        self.frame().progress.get_or_insert_default()
    }

    /// A formula without calls that is equivalent wherever the context holds.
    pub(super) fn resolve(
        &mut self,
        dag: &mut Dag,
        formula: Formula,
        context: Formula,
        negative: bool,
    ) -> Result<Formula, Suspend> {
        if !dag.has(formula, Flags::CALL | Flags::EXISTS) {
            return Ok(formula);
        }
        let place = (formula.positive(), context, negative != formula.is_negated());
        let known = self
            .frame()
            .progress
            .as_ref()
            .and_then(|progress| progress.results.get(&place).copied());
        let result = match (known, dag.node(formula).clone()) {
            (Some(result), _) => {
                self.progress().provisional_reads += 1;
                result
            }
            (_, Node::Call(callee, arguments)) if dag.facts(formula).locals.is_empty() => {
                self.call(dag, callee, &arguments, place)?
            }
            (_, node) => {
                dag.spend(1)?;
                let result = deeper(|| match node {
                    Node::And(children) => self.conjunction(dag, &children, place),
                    Node::Exists(variables, body) => self.quantifier(dag, &variables, body, place),
                    Node::Call(callee, arguments) => self.call(dag, callee, &arguments, place),
                    _ => Ok(place.0),
                })?;
                self.progress().results.insert(place, result);
                result
            }
        };
        Ok(result.negated_if(formula.is_negated()))
    }

    /// A conjunct that is false decides the matter, even if another cannot be evaluated.
    fn conjunction(
        &mut self,
        dag: &mut Dag,
        children: &[Formula],
        (_, context, negative): Place,
    ) -> Result<Formula, Suspend> {
        let context = narrowed(dag, context, children);
        if context == Formula::FALSE {
            return Ok(context);
        }
        let mut children = children.to_vec();
        children.sort_by_key(|&child| {
            (dag.has(child, Flags::RECURSIVE), dag.facts(child).locals.len())
        });
        let mut trouble = None;
        for child in &mut children {
            match self.resolve(dag, *child, context, negative) {
                Ok(Formula::FALSE) => return Ok(Formula::FALSE),
                Ok(result) => *child = result,
                Err(reason @ (Suspend::Diverged | Suspend::Negates(_))) => {
                    trouble = trouble.or(Some(reason))
                }
                Err(reason) => return Err(reason),
            }
        }
        trouble.map_or_else(|| Ok(dag.and(children)), Err)
    }

    fn call(
        &mut self,
        dag: &mut Dag,
        callee: PredicateId,
        arguments: &Arc<[Linear]>,
        place: Place,
    ) -> Result<Formula, Suspend> {
        let (_, context, negative) = place;
        let fixed = |term: &Linear| {
            term.as_constant().cloned().map_or_else(Interval::default, Interval::point)
        };
        let key = Key { predicate: callee, arguments: arguments.iter().map(fixed).collect() };
        let mut goal = self.generalised(dag, &key).unwrap_or_else(|| self.goal(dag, key));
        if self.goals[goal].status == Status::Diverged {
            let Some(key) = boxes::bounded(dag, callee, arguments, context) else {
                return Ok(Formula::FALSE);
            };
            goal = self.goal(dag, key);
        }
        let answer = match self.goals[goal].status {
            Status::New => return Err(Suspend::Need(goal)),
            Status::Diverged => return Err(Suspend::Diverged),
            Status::Complete => self.goals[goal].answer,
            Status::Open { .. } if negative => return Err(Suspend::Negates(goal)),
            Status::Open { height, .. } => {
                self.frame().low = self.frame().low.min(height);
                self.progress().provisional_reads += 1;
                self.read(dag, goal)
            }
        };
        let instance = dag.apply(callee, answer, arguments);
        self.resolve(dag, instance, context, negative)
    }

    /// A goal that stands for a whole deep descent, which acceleration may answer at once.
    fn generalised(&mut self, dag: &Dag, key: &Key) -> Option<usize> {
        if self.frames.len() < parameters::GENERALISING_DEPTH || self.index.contains_key(key) {
            return None;
        }
        let mut callers = self
            .open
            .iter()
            .rev()
            .take(parameters::GENERALISING_WINDOW)
            .map(|&goal| &self.goals[goal].key);
        let caller = callers.find(|caller| caller.predicate == key.predicate)?;
        let common =
            |(a, b): (&Interval, &Interval)| if a == b { a.clone() } else { Interval::default() };
        let arguments = key.arguments.iter().zip(&caller.arguments).map(common).collect();
        let general = Key { predicate: key.predicate, arguments };
        let goal = self.index.get(&general).copied().or_else(|| {
            // What has failed for some constants is not tried for others.
            let shape =
                (key.predicate, general.arguments.iter().map(|a| a.as_point().is_none()).collect());
            let last = self.generalisations.get(&shape).map(|&last| self.goals[last].status);
            let goal = last
                .is_none_or(|last| last == Status::Complete)
                .then(|| self.goal(dag, general))?;
            self.generalisations.insert(shape, goal);
            Some(goal)
        })?;
        if self.goals[goal].status == Status::New {
            self.deadline
                .get_or_insert((self.frames.len(), dag.work() + parameters::GENERALISING_BUDGET));
        }
        matches!(self.goals[goal].status, Status::New | Status::Complete).then_some(goal)
    }

    fn quantifier(
        &mut self,
        dag: &mut Dag,
        variables: &[Variable],
        body: Formula,
        place: Place,
    ) -> Result<Formula, Suspend> {
        let resumed =
            self.frame().progress.as_mut().and_then(|progress| progress.cursors.remove(&place));
        let mut cursor = match resumed {
            Some(cursor) => cursor,
            None if dag.has(body, Flags::CALL) => match self.first_call(dag, body, place) {
                Err(Suspend::Diverged) => self.by_value(dag, variables, body, place)?,
                cases => Cursor { cases: cases?, current: None, found: Vec::new() },
            },
            None if dag.facts(place.0).is_ground() && !dag.has(body, Flags::NONLINEAR) => {
                return Ok(satisfiable(dag, body)?.into());
            }
            None => match project_all(dag, place.0)? {
                rest if dag.has(rest, Flags::EXISTS) && dag.facts(rest).is_ground() => {
                    self.by_value(dag, variables, body, place)?
                }
                result => return Ok(result),
            },
        };
        loop {
            match self.advance(dag, &mut cursor, variables, body, place) {
                Err(Suspend::Diverged) if matches!(cursor.cases, Cases::Listed(..)) => {
                    cursor = self.by_value(dag, variables, body, place)?;
                }
                Err(Suspend::Need(goal)) => {
                    self.progress().cursors.insert(place, cursor);
                    return Err(Suspend::Need(goal));
                }
                result => return result,
            }
        }
    }

    fn first_call(
        &mut self,
        dag: &mut Dag,
        body: Formula,
        (_, context, negative): Place,
    ) -> Result<Cases, Suspend> {
        let mut conjuncts = dag.conjuncts(body);
        let first =
            conjuncts.swap_remove(next_call(dag, &conjuncts).expect("a conjunct with a call"));
        let cases = match dag.is_disjunction(first) && dag.has(first, Flags::RECURSIVE) {
            true => first,
            false => {
                let context = narrowed(dag, context, &conjuncts);
                self.resolve(dag, first, context, negative)?
            }
        };
        Ok(Cases::Listed(dag.disjuncts(cases).into_iter(), dag.and(conjuncts)))
    }

    /// The values of the integer variable that has the fewest, an early argument for preference.
    fn by_value(
        &mut self,
        dag: &mut Dag,
        variables: &[Variable],
        body: Formula,
        place: Place,
    ) -> Result<Cursor, Suspend> {
        let context = narrowed(dag, place.1, &dag.conjuncts(body));
        let ranges = boxes::Ranges::new(dag, context);
        let calls = dag.inner_leaves(body, &|facts| facts.has(Flags::CALL));
        let position = |x: Variable| {
            let positions = calls.iter().filter_map(|&call| match dag.node(call) {
                Node::Call(_, arguments) => {
                    arguments.iter().position(|a| dag.facts_of_terms([a]).mentions(x))
                }
                _ => None,
            });
            positions.min()
        };
        let options = variables
            .iter()
            .filter(|&&x| dag.is_integer(x))
            .map(|&x| (x, ranges.of_symbol(dag, x)));
        let best = options.min_by_key(|(x, range)| {
            (position(*x).is_none(), range.width().is_none(), range.width(), position(*x))
        });
        let (x, range) = best.ok_or(Suspend::Diverged)?;
        let decides =
            matches!(self.mode, Mode::Evaluating(_)) && dag.facts(place.0).locals.is_empty();
        if !decides && range.width().is_none_or(|width| width >= parameters::SYMBOLIC_VALUES.into())
        {
            return Err(Suspend::Diverged);
        }
        Ok(Cursor { cases: Cases::Values(x, range, 0), current: None, found: Vec::new() })
    }

    fn advance(
        &mut self,
        dag: &mut Dag,
        cursor: &mut Cursor,
        variables: &[Variable],
        body: Formula,
        place: Place,
    ) -> Result<Formula, Suspend> {
        loop {
            dag.spend(1)?;
            let (case, quantified, provisional_reads) = match cursor.current {
                Some(current) => current,
                None => {
                    let Some(case) = cursor.cases.next(dag, body) else {
                        return Ok(dag.or(std::mem::take(&mut cursor.found)));
                    };
                    let quantified = match self.progress().settled.get(&(place, case)) {
                        Some(&result) => result,
                        None => {
                            let case = with_values_substituted(dag, case);
                            // Eliminating may unfold a call, whose body still reads the candidate.
                            let quantified = exists(dag, variables, case)?;
                            self.on_candidate(dag, quantified)
                        }
                    };
                    *cursor.current.insert((case, quantified, self.progress().provisional_reads))
                }
            };
            let result = self.resolve(dag, quantified, place.1, place.2)?;
            if self.frame().low != usize::MAX
                && self.progress().provisional_reads == provisional_reads
            {
                self.progress().settled.insert((place, case), result);
            }
            if result == Formula::TRUE {
                return Ok(result);
            }
            cursor.found.extend(dag.disjuncts(result));
            cursor.current = None;
        }
    }
}

impl Cases {
    fn next(&mut self, dag: &mut Dag, body: Formula) -> Option<Formula> {
        match self {
            Self::Listed(cases, rest) => cases.next().map(|case| dag.and([case, *rest])),
            Self::Values(x, range, tried) => {
                let step = std::mem::replace(tried, *tried + 1);
                let value = match (&range.low, &range.high) {
                    (Some(low), _) => low + Number::from(step),
                    (_, Some(high)) => high - Number::from(step),
                    _ => Number::from(if step % 2 == 0 { -step / 2 } else { step / 2 + 1 }),
                };
                range.contains(&value).then(|| dag.assign(body, *x, value.into()))
            }
        }
    }
}

/// A context with the comparisons among some conjuncts.
fn narrowed(dag: &mut Dag, context: Formula, conjuncts: &[Formula]) -> Formula {
    let atoms = conjuncts.iter().copied().filter(|&f| matches!(dag.node(f), Node::Atom(_)));
    let atoms: Vec<_> = atoms.chain([context]).collect();
    dag.and(atoms)
}

/// The conjunct to evaluate first: a positive call with few open arguments, and those late.
pub(crate) fn next_call(dag: &Dag, conjuncts: &[Formula]) -> Option<usize> {
    let with_calls = (0..conjuncts.len()).filter(|&index| dag.has(conjuncts[index], Flags::CALL));
    with_calls.min_by_key(|&index| {
        let conjunct = conjuncts[index];
        let open: Vec<_> = match dag.node(conjunct) {
            Node::Call(_, arguments) => {
                arguments.iter().map(|a| !dag.facts_of_terms([a]).locals.is_empty()).collect()
            }
            _ => Vec::new(),
        };
        let rank = match dag.callee(conjunct) {
            _ if !dag.has(conjunct, Flags::RECURSIVE) => 0,
            Some(_) if !conjunct.is_negated() => 1,
            _ if dag.is_disjunction(conjunct) => 2,
            _ => 3,
        };
        (rank, open.iter().filter(|&&open| open).count(), open)
    })
}
