//! The order in which rules are instantiated.
//!
//! A rule depends on those whose heads can match its literals, judged by the constants and
//! function symbols in them. So `p(a,X) :- not p(b,X)` is stratified, and so is a long list of
//! variable-free rules over one predicate.

use acsolver_ir::{Interrupt, Interrupted, Name, Term, Terms};
use acsolver_parser::ast::Sign;
use rustc_hash::FxHashMap;

use crate::expression::Expression;
use crate::graph::Graph;
use crate::rule::{Atom, Rule};
use crate::store::Predicate;

/// Patterns of one predicate that each of its patterns may be compared with, on average. Beyond
/// that, a pattern with variables is taken to match all others.
const COMPARISONS: usize = 512;

/// A rule with its place in the order.
pub(crate) struct Ranked {
    pub(crate) rule: Rule,
    /// The rules of a stratum depend on each other.
    pub(crate) stratum: u32,
    /// Those of a component do so without negation.
    pub(crate) component: u32,
}

/// What is known of a term before instantiation.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Skeleton {
    Any,
    Number,
    Constant(Term),
    Function(Name, bool, Box<[Skeleton]>),
}

impl Skeleton {
    fn of(expression: &Expression) -> Self {
        match expression {
            Expression::Constant(term) | Expression::Decimal(term) => Self::Constant(*term),
            Expression::Function(name, negative, arguments) => {
                Self::Function(*name, *negative, arguments.iter().map(Self::of).collect())
            }
            Expression::Binary(..) => Self::Number,
            _ => Self::Any,
        }
    }

    fn unifies(&self, other: &Self, terms: &Terms) -> bool {
        match (self, other) {
            (Self::Any, _) | (_, Self::Any) | (Self::Number, Self::Number) => true,
            (Self::Constant(term), other) | (other, Self::Constant(term)) => {
                other.admits(*term, terms)
            }
            (Self::Function(f, p, xs), Self::Function(g, q, ys)) => {
                (f, p, xs.len()) == (g, q, ys.len()) && unify(xs, ys, terms)
            }
            _ => false,
        }
    }

    fn admits(&self, term: Term, terms: &Terms) -> bool {
        match self {
            Self::Any => true,
            Self::Number => terms.as_number(term).is_some(),
            Self::Constant(constant) => *constant == term,
            Self::Function(name, negative, inner) => {
                terms.as_function(term).is_some_and(|(f, xs)| {
                    (f.name, f.negative, xs.len()) == (*name, *negative, inner.len())
                        && inner.iter().zip(xs).all(|(skeleton, &x)| skeleton.admits(x, terms))
                })
            }
        }
    }
}

fn unify(left: &[Skeleton], right: &[Skeleton], terms: &Terms) -> bool {
    left.iter().zip(right).all(|(left, right)| left.unifies(right, terms))
}

type Pattern = (Predicate, Box<[Skeleton]>);

fn pattern(atom: &Atom) -> Pattern {
    (atom.predicate, atom.arguments.iter().map(Skeleton::of).collect())
}

/// The distinct patterns of a predicate on one side of rules, with their nodes.
#[derive(Default)]
struct Side<'p> {
    ground: Vec<(u32, &'p [Skeleton])>,
    general: Vec<(u32, &'p [Skeleton])>,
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

    fn connect(&mut self, uses: &Side<'_>, heads: &Side<'_>, terms: &Terms) {
        let size = |side: &Side<'_>| side.ground.len() + side.general.len();
        let pairs = uses.general.len() * size(heads) + uses.ground.len() * heads.general.len();
        let is_exact = pairs <= COMPARISONS * (size(uses) + size(heads));
        for (from, to) in [
            (&uses.general, &heads.general),
            (&uses.general, &heads.ground),
            (&uses.ground, &heads.general),
        ] {
            if !is_exact {
                let hub = self.node();
                self.positive.extend(from.iter().map(|&(user, _)| (user, hub)));
                self.positive.extend(to.iter().map(|&(head, _)| (hub, head)));
                continue;
            }
            for &(user, pattern) in from {
                let matching = to.iter().filter(|(_, head)| unify(pattern, head, terms));
                self.positive.extend(matching.map(|&(head, _)| (user, head)));
            }
        }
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
        rule.occurrences(&mut |occurrence| {
            occurrence.is_open = occurrences.next().and_then(|node| latest.of(node)) >= Some(rank);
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
        rule.occurrences(&mut |occurrence| {
            let used = *uses.entry(pattern(&occurrence.atom)).or_insert_with(|| graph.node());
            occurrences.push(used);
            match occurrence.sign {
                Sign::Positive => graph.positive.push((node, used)),
                _ => graph.negative.push((node, used)),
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
        graph.connect(uses, heads, terms);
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
