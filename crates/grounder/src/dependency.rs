//! The order in which rules are instantiated.
//!
//! A rule depends on those whose heads can match its literals, judged by the constants and
//! function symbols in them. So `p(a,X) :- not p(b,X)` is stratified, and so is a long list of
//! variable-free rules over one predicate.

mod matching;

use acsolver_ir::{Graph, Interrupt, Interrupted, Terms};
use acsolver_parser::ast::Sign;
use rustc_hash::FxHashMap;

use self::matching::{Node, Skeleton};
use crate::rule::{Atom, Rule};
use crate::store::Predicate;

/// A rule with its place in the order.
pub(crate) struct Ranked {
    pub(crate) rule: Rule,
    /// The rules of a stratum depend on each other.
    pub(crate) stratum: u32,
    /// Those of a component do so without negation.
    pub(crate) component: u32,
}

type Pattern = (Predicate, Box<[Skeleton]>);

fn pattern(atom: &Atom) -> Pattern {
    (atom.predicate, atom.arguments.iter().map(Skeleton::of).collect())
}

/// The distinct patterns of a predicate on one side of rules, with their nodes.
#[derive(Default)]
struct Side<'p> {
    ground: Vec<Node<'p>>,
    general: Vec<Node<'p>>,
}

/// The first nodes are the rules. Edges lead from a rule to the patterns of its literals, from
/// those to the patterns of heads, and from those to their rules.
#[derive(Default)]
struct Dependencies {
    nodes: u32,
    positive: Vec<(u32, u32)>,
    negative: Vec<(u32, u32)>,
}

impl Dependencies {
    fn node(&mut self) -> u32 {
        self.nodes += 1;
        self.nodes - 1
    }
}

/// Sorts the rules so that none depends on a later stratum, or positively on a later component,
/// and marks the open occurrences.
pub(crate) fn order(
    mut rules: Vec<Rule>,
    terms: &Terms,
    interrupt: &Interrupt,
) -> Result<Vec<Ranked>, Interrupted> {
    let _span = tracing::debug_span!("order").entered();
    let (dependencies, occurrences) = dependencies(&mut rules, terms, interrupt)?;
    let (nodes, edges) = (dependencies.nodes as usize, dependencies.positive.iter().copied());
    let strata = Graph::new(nodes, edges.clone().chain(dependencies.negative)).components();
    interrupt.check()?;
    let graph = Graph::new(nodes, edges);
    let components = graph.components();
    let ranks: Vec<_> = strata.into_iter().zip(components).take(rules.len()).collect();
    let mut latest = Latest { graph, ranks: &ranks, known: vec![None; nodes] };
    let mut occurrences = occurrences.into_iter();
    let mut ranked = Vec::with_capacity(rules.len());
    for (mut rule, &rank) in rules.into_iter().zip(&ranks) {
        let is_delayed = rule.delay.is_some();
        rule.occurrences(&mut |occurrence| {
            occurrence.is_open = occurrences.next().and_then(|node| latest.of(node)) >= Some(rank)
                && !(is_delayed && occurrence.sign != Sign::Positive);
        });
        ranked.push(Ranked { rule, stratum: rank.0, component: rank.1 });
    }
    interrupt.check()?;
    ranked.sort_by_cached_key(|it| (it.stratum, it.component));
    Ok(ranked)
}

/// The graph, and the node of each occurrence.
fn dependencies(
    rules: &mut [Rule],
    terms: &Terms,
    interrupt: &Interrupt,
) -> Result<(Dependencies, Vec<u32>), Interrupted> {
    let mut graph = Dependencies { nodes: rules.len() as u32, ..Dependencies::default() };
    let (mut heads, mut uses) =
        (FxHashMap::<Pattern, u32>::default(), FxHashMap::<Pattern, u32>::default());
    let mut occurrences = Vec::new();
    for (rule, node) in rules.iter_mut().zip(0..) {
        interrupt.check()?;
        rule.head.atoms(&mut |atom| {
            let head = *heads.entry(pattern(atom)).or_insert_with(|| graph.node());
            graph.positive.push((head, node));
        });
        let is_delayed = rule.delay.is_some();
        rule.occurrences(&mut |occurrence| {
            let used = *uses.entry(pattern(&occurrence.atom)).or_insert_with(|| graph.node());
            occurrences.push(used);
            match occurrence.sign {
                Sign::Not | Sign::NotNot if !is_delayed => graph.negative.push((node, used)),
                Sign::Positive | Sign::Not | Sign::NotNot => graph.positive.push((node, used)),
            }
        });
    }
    let mut sides = FxHashMap::<Predicate, [Side<'_>; 2]>::default();
    for (patterns, side) in [(&uses, 0), (&heads, 1)] {
        for (pattern @ (predicate, skeletons), &node) in patterns {
            let lists = &mut sides.entry(*predicate).or_default()[side];
            if !skeletons.iter().all(|skeleton| matches!(skeleton, Skeleton::Constant(_))) {
                lists.general.push((node, skeletons));
                continue;
            }
            lists.ground.push((node, skeletons));
            if side == 0 {
                graph.positive.extend(heads.get(pattern).map(|&head| (node, head)));
            }
        }
    }
    let unsorted = graph.positive.len();
    for [uses, heads] in sides.values() {
        interrupt.check()?;
        graph.connect(&uses.general, &heads.general, terms);
        graph.connect(&uses.general, &heads.ground, terms);
        graph.connect(&uses.ground, &heads.general, terms);
    }
    // Where the dependencies leave a choice, the source decides.
    graph.positive[unsorted..].sort_unstable();
    Ok((graph, occurrences))
}

/// The rank of the last rule behind each pattern, which is at most three edges away.
struct Latest<'a> {
    graph: Graph,
    ranks: &'a [(u32, u32)],
    known: Vec<Option<Option<(u32, u32)>>>,
}

impl Latest<'_> {
    fn of(&mut self, node: u32) -> Option<(u32, u32)> {
        if let Some(known) =
            self.ranks.get(node as usize).map(|&rank| Some(rank)).or(self.known[node as usize])
        {
            return known;
        }
        let successors = 0..self.graph.successors(node).len();
        let latest = successors.filter_map(|at| self.of(self.graph.successors(node)[at])).max();
        self.known[node as usize] = Some(latest);
        latest
    }
}
