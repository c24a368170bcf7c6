//! Neighbourhoods that suit any program.
//!
//! Each keeps *guesses*: the atoms that the program chooses, from which the others follow. Values are
//! never kept, so a schedule keeps its order, and its tasks can still move up.

use acsolver_engine::Lit;
use acsolver_ir::ground::{Atom, Head, Rule};
use acsolver_ir::linear::Variable;
use fastrand::Rng;

use super::graph::Graph;
use super::record::Incumbent;
use super::sample::{share, window};
use crate::costs::Costs;
use crate::problem::Problem;
use crate::space::Space;

/// How the guesses to release are picked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Pick {
    RandomAtoms,
    /// Those in a region of the constraint graph.
    Region,
    /// Those in regions around what the answer pays for.
    Costs,
    /// Those that bear on random variables.
    RandomVariables,
    /// Those that bear on the variables whose values lie in a window.
    ValueWindow,
}

/// A kind of neighbourhood.
#[derive(Clone, Copy, Debug)]
pub(super) struct Release {
    pick: Pick,
    /// Where a program chooses one of many, keeping the true guesses leaves room to choose again.
    /// Where it chooses each atom on its own, the false ones must be kept too.
    keeps_false: bool,
}

pub(super) struct Guesses {
    guesses: Vec<(Atom, Lit)>,
    /// The variables that are no helpers.
    variables: usize,
    graph: Option<Graph>,
}

/// The literal of an atom whose truth is open in a space.
fn open_lit(space: &Space, atom: Atom) -> Option<Lit> {
    let assignment = space.solver.assignment();
    let lit = space.solver.try_lit(atom.positive())?;
    (!assignment.is_fixed(lit) && !assignment.is_fixed(!lit)).then_some(lit)
}

impl Guesses {
    pub(super) fn new(problem: &Problem, space: &Space) -> Self {
        let (ground, own) = (&problem.compiled.program().ground, problem.own_atoms());
        let chooses = |rule: &Rule<'_>| !matches!(rule.head, Head::Disjunction([] | [_]));
        let negates = |rule: &Rule<'_>| rule.body.literals().iter().any(|it| it.is_negative());
        let heads = |wanted: &dyn Fn(&Rule<'_>) -> bool, is_own: bool| {
            let atoms = ground.rules().filter(wanted).flat_map(|rule| rule.head.atoms());
            let atoms = atoms.filter(|atom| own[atom.index()] == is_own);
            let found = atoms.flat_map(|&atom| Some((atom, open_lit(space, atom)?)));
            Some(found.collect::<Vec<_>>()).filter(|found| !found.is_empty())
        };
        // Without choices a program guesses by even loops, or else only through its values.
        let mut guesses = (heads(&chooses, true))
            .or_else(|| heads(&negates, true))
            .or_else(|| heads(&chooses, false))
            .unwrap_or_default();
        guesses.sort_unstable();
        guesses.dedup();
        Self { guesses, variables: problem.hybrid.variables.len(), graph: None }
    }

    /// The kinds that apply, each with the number of elements that it picks from.
    pub(super) fn kinds(&self) -> Vec<(Release, usize)> {
        let mut picks = Vec::new();
        if !self.guesses.is_empty() {
            if self.variables > 1 {
                picks.extend(
                    [Pick::ValueWindow, Pick::RandomVariables].map(|it| (it, self.variables)),
                );
            }
            picks.extend(
                [Pick::Region, Pick::Costs, Pick::RandomAtoms].map(|it| (it, self.guesses.len())),
            );
        }
        let both =
            |(pick, count)| [false, true].map(|keeps_false| (Release { pick, keeps_false }, count));
        picks.into_iter().flat_map(both).collect()
    }

    /// The literals to keep, if about the fraction `size` of the answer is released.
    #[expect(clippy::too_many_arguments)]
    pub(super) fn kept(
        &mut self,
        kind: Release,
        size: f64,
        problem: &Problem,
        space: &mut Space,
        costs: &Costs,
        answer: &Incumbent,
        random: &mut Rng,
    ) -> Vec<Lit> {
        let Release { pick, keeps_false } = kind;
        let guesses = self.guesses.iter().filter(|&&(_, lit)| keeps_false || answer.holds(lit));
        let as_found = |&(_, lit): &(Atom, Lit)| if answer.holds(lit) { lit } else { !lit };
        if pick == Pick::RandomAtoms {
            return guesses.filter(|_| random.f64() >= size).map(as_found).collect();
        }
        let graph = self.graph.get_or_insert_with(|| {
            Graph::new(problem.compiled.program(), |atom| open_lit(space, atom).is_some())
        });
        let mut released = vec![false; graph.node_count()];
        if matches!(pick, Pick::Region | Pick::Costs) {
            let mut seeds: Vec<_> = guesses.clone().map(|(atom, _)| atom.index()).collect();
            let mut counts = vec![false; graph.node_count()];
            seeds.iter().for_each(|&node| counts[node] = true);
            let mut left = share(seeds.len(), size);
            random.shuffle(&mut seeds);
            let paid = if pick == Pick::Costs { paid(graph, space, costs, answer) } else { vec![] };
            // A cost can often be lowered only at the expense of another, so there are two regions.
            let regions = paid.len().clamp(1, 2);
            for region in (1..=regions).rev() {
                let first = random.choice(&paid).copied();
                let rest = left - left / region;
                let seeds = first.into_iter().chain(seeds.iter().copied());
                graph.grow(seeds, space.parameters.region_fanout, &mut released, random, |node| {
                    left = left.saturating_sub(counts[node].into());
                    left <= rest
                });
            }
        } else {
            let mut variables: Vec<_> = (0..self.variables).collect();
            random.shuffle(&mut variables);
            if pick == Pick::ValueWindow {
                variables.sort_by_key(|&x| &answer.values[x]);
            }
            for &x in window(&variables, size, random) {
                graph.mark_around(Variable::from_index(x), &mut released);
            }
        }
        space.solver.add_ticks(released.iter().filter(|&&it| it).count() as u64);
        guesses.filter(|(atom, _)| !released[atom.index()]).map(as_found).collect()
    }
}

/// The nodes of the literals that an answer could save on, and of the variables of the costs.
fn paid(graph: &Graph, space: &Space, costs: &Costs, answer: &Incumbent) -> Vec<usize> {
    let mut nodes = Vec::new();
    for level in costs.levels.iter() {
        for (literal, weight) in &level.literals {
            let truth = open_lit(space, literal.atom()).map(|lit| answer.holds(lit));
            if truth.is_some_and(|truth| (truth != literal.is_negative()) == weight.is_positive()) {
                nodes.push(literal.atom().index());
            }
        }
        let used = level.term.terms().iter().filter(|(x, _)| !answer.values[x.index()].is_zero());
        nodes.extend(used.map(|&(x, _)| graph.node_of(x)));
    }
    nodes
}
