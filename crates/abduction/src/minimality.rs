//! A referee that leaves a solver only the models whose support is minimal by inclusion.
//!
//! Minimality is checked by a second solver with the same models, the *checker*. The first may
//! therefore be narrowed at will, by assumptions or bounds on costs, and these never cause a rule to be
//! applied. Each candidate that fails is a counterexample, from which clauses are drawn (abstraction
//! refinement, as for circumscription in Janota, Grigore and Marques-Silva, 2010).

use std::sync::Arc;

use acsolver_engine::Lit;
use acsolver_ir::Failure;
use acsolver_ir::ground::{Atom, Literal};
use rustc_hash::FxHashSet;

use crate::patches::Patches;
use crate::rules::{applied, disjunction, negated, outside};
use crate::union::Union;
use crate::{Backend, CrRules, Referee};

/// Removes from `solver` the models whose support properly contains that of a model of `checker`.
pub(crate) fn keep_minimal<S: Backend>(
    solver: &mut S,
    mut checker: S,
    rules: &CrRules,
    patches: Option<Arc<Patches>>,
) {
    let (ours, theirs) = (rules.selectors(solver), rules.selectors(&checker));
    solver.maximise(&negated(&ours));
    checker.maximise(&negated(&theirs));
    let tree = Tree::new(solver, &ours);
    let atoms =
        (0..patches.as_ref().map_or(0, |patches| patches.atom_count())).map(Atom::from_index);
    let atoms: Vec<_> = atoms.map(|atom| solver.lit(atom.positive())).collect();
    let lits = [&tree.0[..], &atoms].concat();
    let (union, minimal) = (Union::new(&mut checker, theirs.len()), FxHashSet::default());
    let minimality = Minimality { ours, theirs, tree, checker, union, patches, atoms, minimal };
    solver.add_referee(&lits, Box::new(minimality));
}

/// Disjunctions of selectors as a binary heap: node `i` is the disjunction of `2i` and `2i + 1`,
/// and the second half are the selectors. It lets a few clauses say "and no other rule".
struct Tree(Vec<Lit>);

impl Tree {
    fn new(solver: &mut impl Backend, selectors: &[Lit]) -> Self {
        let mut nodes = [&vec![Lit::FALSE; selectors.len()], selectors].concat();
        for node in (1..selectors.len()).rev() {
            nodes[node] = disjunction(solver, &[nodes[2 * node], nodes[2 * node + 1]]);
        }
        Self(nodes)
    }

    /// Nodes that together cover exactly the rules outside a support.
    fn complement(&self, support: &[usize]) -> Vec<Lit> {
        let mut above = FxHashSet::default();
        for rule in support {
            let mut node = self.0.len() / 2 + rule;
            while node > 0 && above.insert(node) {
                node /= 2;
            }
        }
        if above.is_empty() {
            return vec![self.0[1]];
        }
        let siblings = above.iter().filter(|&&node| node > 1).map(|node| node ^ 1);
        siblings.filter(|node| !above.contains(node)).map(|node| self.0[node]).collect()
    }
}

struct Minimality<S> {
    ours: Vec<Lit>,
    /// The selectors in the checker's literals.
    theirs: Vec<Lit>,
    tree: Tree,
    checker: S,
    union: Union,
    patches: Option<Arc<Patches>>,
    /// Our literal for each atom, if there are patches.
    atoms: Vec<Lit>,
    /// The supports that are known to be minimal.
    minimal: FxHashSet<Vec<usize>>,
}

impl<S: Backend> Minimality<S> {
    /// What follows from the checker's model being smaller than the candidate.
    fn patch_lemmas(&self, holds: &dyn Fn(Lit) -> bool) -> Vec<Vec<Lit>> {
        let Some(patches) = &self.patches else { return Vec::new() };
        let ours = |literal: Literal| {
            let lit = self.atoms[literal.atom().index()];
            if literal.is_negative() { !lit } else { lit }
        };
        let smaller = |literal| self.checker.value(self.checker.lit(literal));
        let lemmas = patches.lemmas(&|literal| holds(ours(literal)), &smaller);
        lemmas.into_iter().map(|lemma| lemma.into_iter().map(ours).collect()).collect()
    }
}

impl<S: Backend> Referee for Minimality<S> {
    fn review(&mut self, holds: &dyn Fn(Lit) -> bool) -> Result<Vec<Vec<Lit>>, Failure> {
        let support = applied(&self.ours, holds);
        if self.minimal.contains(&support) {
            return Ok(Vec::new());
        }
        let within = [&[self.union.suspended()], &outside(&self.theirs, &support)[..]].concat();
        if !self.checker.solve(&within)? {
            // The candidate fails a check that the solver has yet to make. So do all within it.
            return Ok(vec![negated(&outside(&self.ours, &support))]);
        }
        let least = applied(&self.theirs, |lit| self.checker.value(lit));
        let mut clauses = Vec::new();
        if least != support {
            // Patches cover many supports at once, but only in one context each.
            clauses = self.patch_lemmas(holds);
            let not_all = || least.iter().map(|&rule| !self.ours[rule]);
            let others = self.tree.complement(&least);
            clauses.extend(others.into_iter().map(|other| not_all().chain([!other]).collect()));
        }
        self.minimal.insert(least);
        let unused = self.union.step(&mut self.checker, &self.theirs)?;
        clauses.extend(unused.into_iter().map(|rule| vec![!self.ours[rule]]));
        Ok(clauses)
    }
}
