//! The scheduling problem that can be read off the constraints: a node for each variable.

use std::ops::Range;

use acsolver_engine::{Lit, Solver, Table};
use acsolver_ir::Graph;
use acsolver_ir::linear::{Linear, Variable};
use rustc_hash::FxHashMap;

use super::LARGEST;
use super::calendar::{Calendar, calendars};
use crate::atoms::Source;
use crate::forms::Shape;
use crate::parameters::MOST_CASES;
use crate::propagation::{View, Weight};
use crate::resource::FAR;
use crate::structure::{Clauses, Precedence, precedences};
use crate::theory::Combination;

const MOST_NODES: usize = 1 << 19;

/// What an activity takes of a resource, from `offset` after its variable.
#[derive(Clone, Copy)]
pub(super) struct Usage {
    pub(super) resource: u32,
    pub(super) offset: i64,
    pub(super) duration: i64,
    pub(super) demand: i64,
}

/// One way to do an activity. Its literal is true if there is no choice, and false if it is left out.
pub(super) struct Mode {
    pub(super) lit: Lit,
    pub(super) cost: f64,
    /// The longest that it holds a resource.
    pub(super) duration: i64,
}

pub(super) struct Node {
    pub(super) release: i64,
    pub(super) modes: Range<usize>,
    /// How many of the modes the search may choose among; with none, only a solution changes it.
    pub(super) choices: usize,
    pub(super) calendar: Option<Box<Calendar>>,
    /// If nothing that uses a resource waits for it: the time after which it is late anyway.
    pub(super) given_up_after: i64,
}

/// A node should not exceed a time. Without a literal for meeting it, it must not.
pub(super) struct DueDate {
    pub(super) node: u32,
    pub(super) time: i64,
    pub(super) met: Lit,
    pub(super) penalty: f64,
}

pub(super) struct Instance {
    pub(super) nodes: Vec<Node>,
    pub(super) modes: Vec<Mode>,
    pub(super) usages: Table<Usage>,
    /// For each mode, the nodes that follow it, each with its distance. These arcs form no cycle.
    pub(super) lags: Table<(u32, i64)>,
    /// For each node, the neighbours under any of the modes.
    pub(super) successors: Table<u32>,
    pub(super) predecessors: Table<u32>,
    /// The differences `(from, to, weight)` that would close cycles, and are only checked.
    pub(super) windows: Vec<(u32, u32, i64)>,
    /// The distances between two activities on a machine that exceed the first one's duration.
    pub(super) setups: FxHashMap<[u32; 2], i64>,
    pub(super) due_dates: Vec<DueDate>,
    pub(super) costs: Vec<(u32, f64)>,
    /// In topological order: the activities with all that precedes one, and the other nodes.
    pub(super) listed: Vec<u32>,
    pub(super) sinks: Vec<u32>,
    pub(super) capacities: Vec<i64>,
    /// Whether some resource is more than a machine.
    pub(super) has_capacities: bool,
    pub(super) has_mode_costs: bool,
    pub(super) longest_duration: i64,
}

impl Instance {
    pub(super) fn new(
        solver: &Solver,
        theory: &Combination,
        term: &Linear,
        weights: &[(Lit, i64)],
    ) -> Option<Self> {
        let mut prices = FxHashMap::<Lit, f64>::default();
        weights.iter().for_each(|&(lit, weight)| *prices.entry(lit).or_default() += weight as f64);
        let price = |lit: Lit| prices.get(&lit).unwrap_or(&0.0) - prices.get(&!lit).unwrap_or(&0.0);
        let count = Some(theory.domains.len()).filter(|&count| count < MOST_NODES)?;
        let (tasks, capacities) = usages(solver, theory)?;
        let mut all = precedences(theory, solver.assignment());
        all.retain(|it| it.length.least.abs() <= LARGEST);
        let leaving = Table::group(count, all.iter().map(|it| (it.from.index(), *it)));
        let (mut clauses, mut calendars) =
            (Clauses::default(), calendars(theory, solver.assignment()));
        let (mut nodes, mut modes, mut usages, mut arcs) =
            (Vec::new(), Vec::new(), Table::default(), Vec::new());
        let mut setups = FxHashMap::default();
        for (node, tasks) in tasks.iter().enumerate() {
            let (lits, choices) = mode_lits(tasks, solver, &mut clauses);
            let first = modes.len();
            for lit in lits {
                let mut holds = |guard: Lit| {
                    solver.assignment().is_fixed(guard)
                        || lit.var() != Lit::TRUE.var() && clauses.of(solver).implies(lit, guard)
                };
                let row = usages.push(tasks.iter().filter(|task| holds(task.0)).map(|task| task.1));
                let duration =
                    usages[row].iter().map(|it: &Usage| it.offset + it.duration).max().unwrap_or(0);
                let lags = leaving[node].iter().filter(|it| holds(it.guard));
                arcs.extend(
                    lags.map(|it| (row, node as u32, it.to.index() as u32, it.length.least)),
                );
                modes.push(Mode { lit, cost: price(lit), duration });
            }
            let longest = modes[first..].iter().map(|mode| mode.duration).max().unwrap_or(0);
            let is_setup = |it: &&Precedence| it.length.least > longest && longest > 0;
            for it in leaving[node].iter().filter(is_setup).filter(|it| it.guard != Lit::TRUE) {
                let least = setups.entry([node as u32, it.to.index() as u32]).or_insert(FAR);
                *least = it.length.least.min(*least);
            }
            let lower = theory.in_words[node]
                .then(|| theory.words.root_lower(View::new(variable(node), false)).to_word());
            let release = lower.flatten().unwrap_or(if tasks.is_empty() { -LARGEST } else { 0 });
            if release.abs() > LARGEST && !tasks.is_empty() {
                return None;
            }
            let (release, calendar) =
                (release.clamp(-LARGEST, LARGEST), calendars.remove(&variable(node)).map(Box::new));
            nodes.push(Node {
                release,
                modes: first..modes.len(),
                choices,
                calendar,
                given_up_after: FAR,
            });
        }
        let cycles = Graph::new(count, arcs.iter().map(|arc| (arc.1, arc.2))).components();
        let closes = |arc: &(usize, u32, u32, i64)| {
            arc.3 <= 0 && cycles[arc.1 as usize] == cycles[arc.2 as usize]
        };
        let is_given =
            |arc: &&(usize, u32, u32, i64)| closes(arc) && nodes[arc.1 as usize].modes.len() == 1;
        let windows = arcs.iter().filter(is_given).map(|arc| (arc.1, arc.2, arc.3)).collect();
        arcs.retain(|arc| !closes(arc));
        let mut links: Vec<_> = arcs.iter().map(|arc| (arc.1, arc.2)).collect();
        links.sort_unstable();
        links.dedup();
        let mut instance = Self {
            lags: Table::group(modes.len(), arcs.iter().map(|arc| (arc.0, (arc.2, arc.3)))),
            successors: Table::group(count, links.iter().map(|&(from, to)| (from as usize, to))),
            predecessors: Table::group(count, links.iter().map(|&(from, to)| (to as usize, from))),
            due_dates: due_dates(solver, theory, &price),
            costs: term.terms().iter().map(|(x, a)| (x.index() as u32, a.to_f64())).collect(),
            listed: Vec::new(),
            sinks: Vec::new(),
            has_capacities: theory.resources.iter().any(|resource| !resource.is_unary()),
            has_mode_costs: modes.iter().any(|mode| mode.cost != 0.0),
            longest_duration: modes.iter().map(|mode| mode.duration).max().unwrap_or(0),
            nodes,
            modes,
            usages,
            windows,
            setups,
            capacities,
        };
        instance.sort_nodes()?;
        Some(instance)
    }

    /// Fails if there is no activity, or if modes that exclude each other close a cycle.
    fn sort_nodes(&mut self) -> Option<()> {
        let mut waiting: Vec<_> =
            (0..self.nodes.len()).map(|node| self.predecessors[node].len()).collect();
        let mut order: Vec<_> =
            (0..self.nodes.len() as u32).filter(|&node| waiting[node as usize] == 0).collect();
        for next in 0..self.nodes.len() {
            for &successor in &self.successors[*order.get(next)? as usize] {
                waiting[successor as usize] -= 1;
                order.extend((waiting[successor as usize] == 0).then_some(successor));
            }
        }
        let mut is_listed = vec![false; order.len()];
        let mut is_awaited = is_listed.clone();
        for node in order.iter().rev().map(|&node| node as usize) {
            is_awaited[node] = self.successors[node].iter().any(|&next| is_listed[next as usize]);
            is_listed[node] = is_awaited[node] || self.is_task(node);
        }
        for due in self
            .due_dates
            .iter()
            .filter(|due| due.met != Lit::TRUE && !is_awaited[due.node as usize])
        {
            let time = &mut self.nodes[due.node as usize].given_up_after;
            *time = if *time == FAR { due.time } else { due.time.max(*time) };
        }
        (self.listed, self.sinks) = order.into_iter().partition(|&node| is_listed[node as usize]);
        (self.listed.len() > 1).then_some(())
    }

    fn is_task(&self, node: usize) -> bool {
        self.nodes[node].modes.clone().any(|mode| !self.usages[mode].is_empty())
    }

    pub(super) fn tasks(&self) -> impl Iterator<Item = (usize, Variable)> {
        (0..self.nodes.len()).filter(|&node| self.is_task(node)).map(|node| (node, variable(node)))
    }
}

fn variable(node: usize) -> Variable {
    Variable::from_index(node)
}

/// For each variable, the usages of the tasks that start at it, each with its presence.
type Tasks = Vec<Vec<(Lit, Usage)>>;

/// The tasks at their least durations and demands, and the greatest capacities.
fn usages(solver: &Solver, theory: &Combination) -> Option<(Tasks, Vec<i64>)> {
    let (assignment, domains) = (solver.assignment(), theory.words.current(solver.assignment()));
    let (mut tasks, mut capacities) = (vec![Vec::new(); theory.domains.len()], Vec::new());
    for resource in theory.resources.iter().filter(|resource| !assignment.is_false(resource.guard))
    {
        let capacity = resource.capacity.upper(&domains).min(LARGEST);
        for task in resource.tasks.iter().filter(|task| !assignment.is_false(task.present)) {
            let [duration, demand] = [task.duration, task.demand].map(|term| term.lower(&domains));
            let Some(view) = task.start.view.filter(|view| !view.is_negated()) else { continue };
            if duration.max(task.start.offset.abs()) > LARGEST {
                return None;
            } else if duration > 0 && (1..=capacity).contains(&demand) {
                let usage = Usage {
                    resource: capacities.len() as u32,
                    offset: task.start.offset,
                    duration,
                    demand,
                };
                tasks[view.variable().index()].push((task.present, usage));
            }
        }
        capacities.push(capacity);
    }
    Some((tasks, capacities))
}

/// The literals of an activity's modes, and how many may be chosen freely. They are those of a clause
/// with all its presences; without such a clause, the activity can also be left out.
fn mode_lits(tasks: &[(Lit, Usage)], solver: &Solver, clauses: &mut Clauses) -> (Vec<Lit>, usize) {
    let mut lits: Vec<_> =
        tasks.iter().map(|task| task.0).filter(|&lit| !solver.assignment().is_fixed(lit)).collect();
    lits.sort_unstable();
    lits.dedup();
    let Some(&first) = lits.first() else { return (vec![Lit::TRUE], 1) };
    if lits.contains(&!first) {
        return (vec![first, !first], 2);
    }
    let has_all = |clause: &&[Lit]| {
        clause.len() <= MOST_CASES.min(2 * lits.len())
            && lits.iter().all(|lit| clause.contains(lit))
    };
    let clause =
        clauses.of(solver).containing(first).filter(has_all).min_by_key(|clause| clause.len());
    match clause.filter(|_| lits.len() > 1) {
        Some(clause) => (clause.to_vec(), clause.len()),
        None => ([&lits[..], &[Lit::FALSE]].concat(), 0),
    }
}

/// The upper bounds that the program demands, outright or unless a price is paid.
fn due_dates(solver: &Solver, theory: &Combination, price: &dyn Fn(Lit) -> f64) -> Vec<DueDate> {
    let atoms =
        theory.atoms.iter().filter(|atom| matches!(atom.source, Source::Program | Source::Domain));
    let due = atoms.filter(|atom| atom.bound.side.is_negated()).filter_map(|atom| {
        let Shape::Single(x) = theory.forms.shape(atom.bound.side.form()) else { return None };
        let time = -atom.bound.value.to_i64().filter(|time| (-LARGEST..LARGEST).contains(time))?;
        let (met, penalty) = (atom.guard, price(!atom.guard));
        (met == Lit::TRUE || penalty > 0.0 && !solver.assignment().is_false(met))
            .then_some(DueDate { node: x.index() as u32, time, met, penalty })
    });
    due.collect()
}
