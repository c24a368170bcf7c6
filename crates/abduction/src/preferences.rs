//! Preferences: referees that leave a solver only its undominated views.
//!
//! Both conditions of CR-Prolog (Balduccini and Gelfond, 2003) speak of a path of `prefer` atoms
//! that ends at an applied rule, so each violation is one path, and one clause forbids it. Whether
//! some view dominates is asked of a second solver, the *checker*, whose models are all the views.

use std::collections::VecDeque;

use acsolver_engine::Lit;
use acsolver_ir::Failure;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::parameters::UNDOMINATED_CACHE;
use crate::rules::disjunction;
use crate::{Backend, CrRules, Referee};

/// Removes from `solver` the models that are no views, or are dominated by a view of `checker`.
pub(crate) fn keep_undominated<S: Backend>(solver: &mut S, mut checker: S, rules: &CrRules) {
    let theirs = keep_views(&mut checker, rules);
    let ours = keep_views(solver, rules);
    let lits = ours.lits();
    let dominance = Dominance { ours, theirs, checker, undominated: FxHashSet::default() };
    solver.add_referee(&lits, Box::new(dominance));
}

fn keep_views(solver: &mut impl Backend, rules: &CrRules) -> Order {
    let order = Order::new(solver, rules);
    solver.add_referee(&order.lits(), Box::new(order.clone()));
    order
}

#[derive(Clone, Copy)]
struct Edge {
    better: usize,
    worse: usize,
    holds: Lit,
}

/// The graph of `prefer` atoms over names, in the literals of one solver.
#[derive(Clone)]
struct Order {
    /// For each name, whether a rule of that name is applied.
    used: Vec<Lit>,
    edges: Vec<Edge>,
    /// For each name, the edges that lead to it.
    incoming: Vec<Vec<usize>>,
}

/// The names from which some edges lead to a set of targets, each with the first edge of its path.
/// The nearest come first.
struct Ancestors {
    names: Vec<usize>,
    first_edge: FxHashMap<usize, usize>,
}

impl Order {
    fn new(solver: &mut impl Backend, rules: &CrRules) -> Self {
        let mut numbers = FxHashMap::default();
        let mut number = |name: usize| {
            let next = numbers.len();
            *numbers.entry(name).or_insert(next)
        };
        let edges: Vec<_> = (rules.preferences.iter())
            .map(|&(better, worse, condition)| Edge {
                better: number(better),
                worse: number(worse),
                holds: solver.lit(condition),
            })
            .collect();
        let mut incoming = vec![Vec::new(); numbers.len()];
        edges.iter().enumerate().for_each(|(index, edge)| incoming[edge.worse].push(index));
        let mut instances = vec![Vec::new(); numbers.len()];
        for (selector, name) in &rules.rules {
            if let Some(&name) = name.and_then(|name| numbers.get(&name)) {
                instances[name].push(solver.lit(selector.positive()));
            }
        }
        let used = instances.iter().map(|selectors| disjunction(solver, selectors)).collect();
        Self { used, edges, incoming }
    }

    fn lits(&self) -> Vec<Lit> {
        self.used.iter().copied().chain(self.edges.iter().map(|edge| edge.holds)).collect()
    }

    fn used_names(&self, holds: &dyn Fn(Lit) -> bool) -> Vec<usize> {
        (0..self.used.len()).filter(|&name| holds(self.used[name])).collect()
    }

    /// Breadth-first search against the edges that are `present`. A target is an ancestor only if
    /// at least one edge leads from it to a target.
    fn ancestors(&self, targets: &[usize], present: impl Fn(usize) -> bool) -> Ancestors {
        let mut found = Ancestors { names: Vec::new(), first_edge: FxHashMap::default() };
        let mut queue: VecDeque<_> = targets.iter().copied().collect();
        while let Some(name) = queue.pop_front() {
            for &edge in &self.incoming[name] {
                let better = self.edges[edge].better;
                if !found.first_edge.contains_key(&better) && present(edge) {
                    found.first_edge.insert(better, edge);
                    found.names.push(better);
                    queue.push_back(better);
                }
            }
        }
        found
    }

    /// The clause against applying the target at the end of an ancestor's path while it holds.
    fn forbid_path(&self, ancestors: &Ancestors, from: usize, targets: &[usize]) -> Vec<Lit> {
        let (mut clause, mut name) = (Vec::new(), from);
        loop {
            let edge = self.edges[ancestors.first_edge[&name]];
            clause.push(!edge.holds);
            name = edge.worse;
            if targets.binary_search(&name).is_ok() {
                clause.push(!self.used[name]);
                return clause;
            }
        }
    }
}

/// A view applies no two related rules.
impl Referee for Order {
    fn review(&mut self, holds: &dyn Fn(Lit) -> bool) -> Result<Vec<Vec<Lit>>, Failure> {
        let used = self.used_names(holds);
        let ancestors = self.ancestors(&used, |edge| holds(self.edges[edge].holds));
        let related = ancestors.names.iter().filter(|&&name| holds(self.used[name]));
        let forbid = |&name: &usize| {
            let mut clause = self.forbid_path(&ancestors, name, &used);
            clause.push(!self.used[name]);
            clause
        };
        Ok(related.map(forbid).collect())
    }
}

struct Dominance<S> {
    ours: Order,
    /// The same graph in the checker's literals.
    theirs: Order,
    checker: S,
    /// Names, each with the edges above it that held apart from facts, that no view dominates.
    undominated: FxHashSet<(usize, Vec<usize>)>,
}

impl<S: Backend> Referee for Dominance<S> {
    fn review(&mut self, holds: &dyn Fn(Lit) -> bool) -> Result<Vec<Vec<Lit>>, Failure> {
        let mut clauses = Vec::new();
        for name in self.ours.used_names(holds) {
            let edges = &self.ours.edges;
            let above = self.ours.ancestors(&[name], |edge| holds(edges[edge].holds)).names;
            if above.is_empty() {
                continue;
            }
            let derived = (above.iter().chain([&name]))
                .flat_map(|&name| self.ours.incoming[name].iter().copied())
                .filter(|&edge| edges[edge].holds != Lit::TRUE && holds(edges[edge].holds));
            let key = (name, derived.collect());
            if self.undominated.contains(&key) {
                continue;
            }
            match self.dominate(name, &above, holds)? {
                Some(clause) => clauses.push(clause),
                None if self.undominated.len() < UNDOMINATED_CACHE => {
                    self.undominated.insert(key);
                }
                None => self.undominated.clear(),
            }
        }
        Ok(clauses)
    }
}

impl<S: Backend> Dominance<S> {
    /// Looks for a view that applies one of the names `above` and shares a path from it to `target`
    /// with the model, and returns the clause that it justifies.
    ///
    /// A view without such a path shows a cut around the target that every path must cross. So the
    /// checker learns cuts, and neither views nor paths are enumerated.
    fn dominate(
        &mut self,
        target: usize,
        above: &[usize],
        holds: &dyn Fn(Lit) -> bool,
    ) -> Result<Option<Vec<Lit>>, Failure> {
        let Self { ours, theirs, checker, .. } = self;
        let asking = checker.new_lit();
        let any_used = |names: &[usize]| -> Vec<Lit> {
            names.iter().map(|&name| theirs.used[name]).chain([!asking]).collect()
        };
        checker.add_clause(&any_used(above));
        let mut verdict = None;
        while checker.solve(&[asking])? {
            let common = |edge: usize| {
                holds(ours.edges[edge].holds) && checker.value(theirs.edges[edge].holds)
            };
            let reached = ours.ancestors(&[target], common);
            if let Some(&name) =
                reached.names.iter().find(|&&name| checker.value(theirs.used[name]))
            {
                verdict = Some(ours.forbid_path(&reached, name, &[target]));
                break;
            }
            let crossing = (reached.names.iter().chain([&target]))
                .flat_map(|&name| ours.incoming[name].iter().copied())
                .filter(|&edge| holds(ours.edges[edge].holds))
                .filter(|&edge| !reached.first_edge.contains_key(&ours.edges[edge].better));
            let mut cut = any_used(&reached.names);
            cut.extend(crossing.map(|edge| theirs.edges[edge].holds));
            checker.add_clause(&cut);
        }
        checker.add_clause(&[!asking]);
        Ok(verdict)
    }
}
