//! Finds the cycles of calls through a goal that add a constant to each of its arguments.

use acsolver_ir::linear::{Domain, Interval, Linear, Relation, Variable};
use acsolver_ir::{Interrupted, Number};
use rustc_hash::FxHashMap;

use super::translation::Translation;
use super::{Key, Table};
use crate::arithmetic::{DomainExt, IntervalExt, LinearExt};
use crate::formula::{Dag, Flags, Formula, Node, Outcome, PredicateId, Step, Substitution, deeper};
use crate::parameters;
use crate::project::{project, project_all};
use crate::satisfy::{sample, satisfiable};

/// A search for the cycles through a goal.
struct CycleSearch {
    target: PredicateId,
    free: Vec<Variable>,
    /// For each free parameter, how much less it is at the end of the cycle.
    distance: Vec<Variable>,
    end: Vec<Linear>,
    path: Vec<PredicateId>,
    /// The arguments of the predicates on the path.
    between: Vec<Variable>,
    found: Vec<Translation>,
}

impl Table {
    pub(super) fn translations(
        &mut self,
        dag: &mut Dag,
        key: &Key,
    ) -> Result<Vec<Translation>, Interrupted> {
        let (mut free, mut distance, mut start, mut end) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (&x, argument) in
            dag.predicate(key.predicate).parameters.clone().iter().zip(&key.arguments)
        {
            if let Some(value) = argument.as_point() {
                start.push(Linear::from(value.clone()));
                end.push(Linear::from(value.clone()));
                continue;
            }
            let d = dag.local(Domain::of(Interval::default(), dag.is_integer(x)), None);
            start.push(x.into());
            end.push(Linear::from(x).minus(&d.into()));
            free.push(x);
            distance.push(d);
        }
        let target = key.predicate;
        let mut search = CycleSearch {
            target,
            free,
            distance,
            end,
            path: Vec::new(),
            between: Vec::new(),
            found: Vec::new(),
        };
        dag.attempt(parameters::CYCLE_BUDGET, |dag| {
            self.walk(dag, &mut search, target, &start, Formula::TRUE)
        })?;
        Ok(search.found)
    }

    fn walk(
        &mut self,
        dag: &mut Dag,
        search: &mut CycleSearch,
        at: PredicateId,
        arguments: &[Linear],
        so_far: Formula,
    ) -> Outcome<()> {
        let component = dag.predicate(at).component;
        let body = dag.unfold_closed(dag.predicate(at).body)?;
        let body = self.on_candidate(dag, body);
        let body = dag.apply(at, body, arguments);
        let calls = dag.inner_leaves(body, &|facts| facts.has(Flags::CALL));
        let callees = calls.into_iter().filter_map(|call| match dag.node(call) {
            Node::Call(id, _)
                if !call.is_negated() && dag.predicate(*id).component == component =>
            {
                Some(*id)
            }
            _ => None,
        });
        let mut callees: Vec<_> = callees.filter(|id| !search.path.contains(id)).collect();
        callees.sort_by_key(|&id| (id != search.target, id));
        callees.dedup();
        for callee in callees {
            if callee == search.target {
                let last = step(dag, body, callee, &search.end)?;
                let cycle = dag.and([so_far, last]);
                let cycle = project(dag, &search.between, cycle)?;
                search.collect(dag, cycle)?;
                continue;
            }
            let (depth, parameters) =
                (search.between.len(), dag.predicate(callee).parameters.clone());
            search.between.extend(parameters.iter().map(|&x| dag.local_like(x)));
            let next: Vec<_> = search.between[depth..].iter().map(|&x| x.into()).collect();
            let step = step(dag, body, callee, &next)?;
            let longer = dag.and([so_far, step]);
            let longer = project(dag, &search.between[..depth], longer)?;
            if longer != Formula::FALSE {
                search.path.push(callee);
                deeper(|| self.walk(dag, search, callee, &next, longer))?;
                search.path.pop();
            }
            search.between.truncate(depth);
        }
        Ok(())
    }
}

impl CycleSearch {
    /// Adds the distances at which a cycle can turn.
    fn collect(&mut self, dag: &mut Dag, cycle: Formula) -> Outcome<()> {
        if dag.has(cycle, Flags::UNRESOLVED) {
            return Ok(());
        }
        let terms: Vec<_> = self.distance.iter().map(|&d| Linear::from(d)).collect();
        let mut tried = equal(dag, &terms, &vec![Linear::default(); terms.len()]);
        for case in dag.alternatives(cycle) {
            // The candidates come from what the cycle says of the distances alone.
            let candidates = dag.rewrite(case, &|_| true, &mut |dag, leaf| {
                let own = dag.facts(leaf).locals.iter().all(|x| self.distance.contains(x));
                Ok(Step::Done(if own && !dag.has(leaf, Flags::ANSWER) {
                    leaf
                } else {
                    Formula::TRUE
                }))
            })?;
            // Distances without a bound depend on the arguments, and each serves for few of them.
            let limits = Interval { low: Some(i64::MIN.into()), high: Some(i64::MAX.into()) };
            let within: Vec<_> = terms.iter().map(|d| dag.between(d, &limits)).collect();
            let within = dag.and(within);
            let beyond = dag.and([candidates, !within]);
            let most = if satisfiable(dag, beyond)? { 1 } else { parameters::TRANSLATIONS };
            for _ in 0..most.min(parameters::TRANSLATIONS - self.found.len()) {
                let untried = dag.and([candidates, !tried]);
                let Some(values) = sample(dag, untried, &self.distance)? else { break };
                let these = equal(
                    dag,
                    &terms,
                    &values.iter().cloned().map(Linear::from).collect::<Vec<_>>(),
                );
                tried = dag.or([tried, these]);
                self.add(dag, cycle, &values)?;
            }
        }
        Ok(())
    }

    fn add(&mut self, dag: &mut Dag, cycle: Formula, values: &[Number]) -> Outcome<()> {
        let pairs = self.distance.iter().zip(values).map(|(&d, value)| (d, value.clone().into()));
        let guard = dag.substitute(cycle, &mut Substitution::new(dag, pairs));
        let back = self.free.iter().zip(values).map(|(&x, d)| (x, Linear::from(x).offset(&-d)));
        let again = dag.substitute(guard, &mut Substitution::new(dag, back));
        let twice = dag.and([guard, again]);
        let repeats = satisfiable(dag, twice)?;
        if repeats || satisfiable(dag, guard)? {
            self.found.push(Translation::new(
                dag,
                self.free.iter().copied().zip(values.iter().cloned()).collect(),
                guard,
                repeats,
            )?);
        }
        Ok(())
    }
}

/// Where a body follows from one atom of a callee alone, by a derivation that uses it.
fn step(dag: &mut Dag, body: Formula, callee: PredicateId, atom: &[Linear]) -> Outcome<Formula> {
    let step = Premise { callee, atom, memo: FxHashMap::default() }.uses(dag, body)?[1];
    let sorts = dag.sorts(callee, atom);
    let step = project_all(dag, step)?;
    Ok(dag.and([sorts, step]))
}

struct Premise<'a> {
    callee: PredicateId,
    atom: &'a [Linear],
    memo: FxHashMap<Formula, [Formula; 2]>,
}

impl Premise<'_> {
    /// Where a formula follows from the atom, and the part of that which needs it.
    fn uses(&mut self, dag: &mut Dag, formula: Formula) -> Outcome<[Formula; 2]> {
        if !dag.has(formula, Flags::CALL) {
            return Ok([formula, Formula::FALSE]);
        }
        if let Some(&known) = self.memo.get(&formula) {
            return Ok(known);
        }
        dag.spend(1)?;
        let negated = formula.is_negated();
        let mut below =
            |dag: &mut Dag, f: Formula| deeper(|| self.uses(dag, f.negated_if(negated)));
        let result = match dag.node(formula).clone() {
            Node::And(children) => {
                let parts = children.iter().map(|&child| below(dag, child).map(<(_, _)>::from));
                let (follows, needs): (Vec<_>, Vec<_>) = parts.collect::<Outcome<_>>()?;
                match (negated, dag.or(needs.iter().copied())) {
                    (true, any) => [dag.or(follows), any],
                    (false, any) => {
                        // The operand that needs it implies its own counterpart.
                        let others = follows.iter().zip(&needs).filter(|(_, need)| **need != any);
                        [dag.and(follows.clone()), dag.and(others.map(|part| *part.0).chain([any]))]
                    }
                }
            }
            Node::Exists(variables, body) if negated => {
                let body = below(dag, body)?[0];
                [!dag.bind(&variables, !body); 2]
            }
            Node::Exists(variables, body) => below(dag, body)?.map(|f| dag.bind(&variables, f)),
            Node::Call(id, arguments) if id == self.callee && !negated => {
                [equal(dag, &arguments, self.atom); 2]
            }
            _ => [Formula::FALSE; 2],
        };
        self.memo.insert(formula, result);
        Ok(result)
    }
}

fn equal(dag: &mut Dag, left: &[Linear], right: &[Linear]) -> Formula {
    let equations: Vec<_> =
        left.iter().zip(right).map(|(a, b)| dag.relate(a, Relation::Equal, b)).collect();
    dag.and(equations)
}
