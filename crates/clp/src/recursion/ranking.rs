//! Proves that no ground atom depends negatively on itself, by a lexicographic ranking
//! function, built one measure at a time as by Alias, Darte, Feautrier and Gonnord (2010).
//!
//! If no call of a component raises some measure of the arguments, then a call that lowers it lies on
//! no cycle, and is dropped. That is repeated until no component has a negative call. Only cycles
//! matter, so a measure needs no lower bound.

use acsolver_ir::linear::{Linear, Relation, Variable};
use acsolver_ir::{Graph, Number};
use rustc_hash::FxHashMap;

use super::paths::Paths;
use crate::arithmetic::LinearExt;
use crate::formula::{Dag, Flags, Formula, Node, Outcome, PredicateId};
use crate::parameters;
use crate::project::exists;
use crate::satisfy::satisfiable;

/// The calls of one member by another.
#[derive(Clone, Copy)]
struct Edge {
    from: usize,
    to: usize,
    /// Over the parameters of the caller and the targets of the callee.
    relation: Formula,
    is_negative: bool,
}

struct Calls<'a> {
    members: &'a [PredicateId],
    /// For each member, variables for the arguments that it is called with.
    targets: Vec<Vec<Variable>>,
}

/// Whether there is shown to be no negative loop. Each passes through a member from `stand_ins` on.
pub(super) fn is_stratified(
    dag: &mut Dag,
    members: &[PredicateId],
    stand_ins: usize,
) -> Outcome<bool> {
    let fresh = |&id: &PredicateId| {
        dag.predicate(id).parameters.clone().iter().map(|&x| dag.local_like(x)).collect()
    };
    let calls = Calls { members, targets: members.iter().map(fresh).collect() };
    let mut edges = calls.edges(dag, stand_ins)?;
    for member in (0..members.len()).rev() {
        calls.bypass(dag, &mut edges, member)?;
    }
    let mut pending = calls.negative_components(&edges);
    while let Some(edges) = pending.pop() {
        let Some(rest) = calls.without_descents(dag, &edges)? else { return Ok(false) };
        dag.spend(members.len())?;
        pending.extend(calls.negative_components(&rest));
    }
    Ok(true)
}

impl Calls<'_> {
    fn edges(&self, dag: &mut Dag, stand_ins: usize) -> Outcome<Vec<Edge>> {
        let indexes: FxHashMap<_, _> = self.members.iter().copied().zip(0..).collect();
        let mut edges = Vec::new();
        for (from, &caller) in self.members.iter().enumerate() {
            let body = dag.predicate(caller).body;
            for leaf in dag.inner_leaves(body, &|facts| facts.has(Flags::RECURSIVE)) {
                let Node::Call(callee, sought) = dag.node(leaf).clone() else { continue };
                let Some(&to) = indexes.get(&callee) else { continue };
                let pairs = self.targets[to].iter().zip(sought.iter());
                let equal: Vec<_> =
                    pairs.map(|(&y, term)| dag.relate(term, Relation::Equal, &y.into())).collect();
                let passed = dag.and(equal);
                let onward = |_: &mut Dag, id, arguments: &[Linear]| {
                    if id == callee && *arguments == *sought { passed } else { Formula::FALSE }
                };
                let relation = Paths::new(&onward).through(dag, body)?;
                edges.push(Edge { from, to, relation, is_negative: to >= stand_ins });
            }
        }
        Ok(edges)
    }

    /// Joins the calls into and out of a member that does not call itself, since a measure may rise
    /// on the way in and fall by more on the way out.
    fn bypass(&self, dag: &mut Dag, edges: &mut Vec<Edge>, member: usize) -> Outcome<()> {
        dag.spend(1 + edges.len() / 64)?;
        let into: Vec<_> = edges.iter().copied().filter(|edge| edge.to == member).collect();
        let out: Vec<_> = edges.iter().copied().filter(|edge| edge.from == member).collect();
        if into.len() * out.len() > parameters::COMPOSED_CALLS
            || into.iter().any(|edge| edge.from == member)
        {
            return Ok(());
        }
        edges.retain(|edge| edge.to != member && edge.from != member);
        for (first, second) in into.iter().flat_map(|a| out.iter().map(move |b| (a, b))) {
            let (between, before) = dag.renamed(&self.targets[member], first.relation);
            let arguments: Vec<_> = between.iter().map(|&x| x.into()).collect();
            let after = dag.apply(self.members[member], second.relation, &arguments);
            let both = dag.and([before, after]);
            let (relation, is_negative) =
                (exists(dag, &between, both)?, first.is_negative || second.is_negative);
            edges.push(Edge { from: first.from, to: second.to, relation, is_negative });
        }
        Ok(())
    }

    /// The edges within each strongly connected component that has a negative one.
    fn negative_components(&self, edges: &[Edge]) -> Vec<Vec<Edge>> {
        let pairs = edges.iter().map(|edge| (edge.from as u32, edge.to as u32));
        let numbers = Graph::new(self.members.len(), pairs).components();
        let mut within = vec![Vec::new(); numbers.len()];
        for edge in edges.iter().filter(|edge| numbers[edge.from] == numbers[edge.to]) {
            within[numbers[edge.from] as usize].push(*edge);
        }
        within.retain(|edges| edges.iter().any(|edge| edge.is_negative));
        within
    }

    /// The edges that may keep a measure, for the first measure that none raises and some lower.
    fn without_descents(&self, dag: &mut Dag, edges: &[Edge]) -> Outcome<Option<Vec<Edge>>> {
        let arity = edges.iter().map(|edge| self.targets[edge.to].len()).max().unwrap_or(0);
        'measures: for measure in Measure::all(arity) {
            let mut rest = Vec::new();
            for edge in edges {
                if self.may(dag, edge, measure, Relation::Greater)? {
                    continue 'measures;
                }
                rest.extend(self.may(dag, edge, measure, Relation::Equal)?.then_some(*edge));
            }
            if rest.len() < edges.len() {
                return Ok(Some(rest));
            }
        }
        Ok(None)
    }

    /// Whether the measure after a call may stand in this relation to that before it.
    fn may(&self, dag: &mut Dag, edge: &Edge, by: Measure, relation: Relation) -> Outcome<bool> {
        dag.spend(1)?;
        let parameters = dag.predicate(self.members[edge.from]).parameters.clone();
        let (before, after) = (by.of(dag, &parameters), by.of(dag, &self.targets[edge.to]));
        let change = dag.relate(&after, relation, &before);
        let both = dag.and([edge.relation, change]);
        Ok(dag.attempt(u64::MAX, |dag| satisfiable(dag, both))? != Some(false))
    }
}

/// A function of the arguments by their positions, of which a missing one is 0.
#[derive(Clone, Copy)]
struct Measure {
    shape: Shape,
    sign: i64,
}

#[derive(Clone, Copy)]
enum Shape {
    /// It drops only the calls that are never made.
    Zero,
    Argument(usize),
    Magnitude(usize),
    Sum,
    Difference(usize, usize),
}

impl Measure {
    fn all(arity: usize) -> impl Iterator<Item = Self> {
        let pairs = (0..arity).flat_map(|i| (0..i).map(move |j| Shape::Difference(i, j)));
        let shapes = (0..arity).map(Shape::Argument).chain([Shape::Zero, Shape::Sum]);
        let shapes = shapes.chain((0..arity).map(Shape::Magnitude)).chain(pairs);
        shapes.flat_map(|shape| [1, -1].map(|sign| Self { shape, sign }))
    }

    fn of(self, dag: &mut Dag, arguments: &[Variable]) -> Linear {
        let at = |i: usize| arguments.get(i).map_or_else(Linear::default, |&x| x.into());
        let term = match self.shape {
            Shape::Zero => Linear::default(),
            Shape::Argument(i) => at(i),
            Shape::Magnitude(i) => dag.absolute(&at(i)),
            Shape::Sum => Linear::new(arguments.iter().map(|&x| (x, Number::ONE)), Number::ZERO),
            Shape::Difference(i, j) => at(i).minus(&at(j)),
        };
        term.scaled(&Number::from(self.sign))
    }
}
