//! The constraint graph of a program, in which neighbourhoods grow as regions.
//!
//! Its nodes are the atoms, then the variables, then the rules and constraints. Each of the last is
//! joined to the atoms and variables that it mentions.

use std::collections::VecDeque;

use acsolver_ir::ground::Atom;
use acsolver_ir::linear::{Program, Variable};
use fastrand::Rng;

pub(super) struct Graph {
    atoms: usize,
    /// Where the neighbours of each node start, and where the last ones end.
    starts: Vec<usize>,
    neighbours: Vec<u32>,
}

impl Graph {
    /// Only the atoms that are `open` have edges.
    pub(super) fn new(program: &Program, open: impl Fn(Atom) -> bool) -> Self {
        let atoms = program.ground.atom_count();
        let (mut edges, mut link) = (Vec::new(), atoms + program.domains.len());
        let mut join = |members: &mut dyn Iterator<Item = usize>| {
            edges.extend(members.map(|member| [member as u32, link as u32]));
            link += 1;
        };
        let node = |atom: Atom| open(atom).then(|| atom.index());
        for rule in program.ground.rules() {
            let body = rule.body.literals().iter().map(|literal| literal.atom());
            join(&mut rule.head.atoms().iter().copied().chain(body).flat_map(node));
        }
        for one in &program.implications {
            let variables = one.constraint.linear.terms().iter().map(|(x, _)| atoms + x.index());
            join(&mut variables.chain(node(one.guard.atom())));
        }
        for global in &program.globals {
            let starts = global.tasks.iter().flat_map(|task| task.start.terms());
            let present = global.tasks.iter().flat_map(|task| node(task.present.atom()));
            join(&mut starts.map(|(x, _)| atoms + x.index()).chain(present));
        }
        let mut starts = vec![0; link + 1];
        edges.iter().flatten().for_each(|&node| starts[node as usize] += 1);
        (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
        let mut neighbours = vec![0; 2 * edges.len()];
        for [from, to] in edges.into_iter().flat_map(|[a, b]| [[a, b], [b, a]]) {
            starts[from as usize] -= 1;
            neighbours[starts[from as usize]] = to;
        }
        Self { atoms, starts, neighbours }
    }

    pub(super) fn node_count(&self) -> usize {
        self.starts.len() - 1
    }

    pub(super) fn node_of(&self, variable: Variable) -> usize {
        self.atoms + variable.index()
    }

    fn neighbours(&self, node: usize) -> &[u32] {
        &self.neighbours[self.starts[node]..self.starts[node + 1]]
    }

    /// Marks the atoms that guard a constraint on a variable, and those that share a rule with one.
    pub(super) fn mark_around(&self, variable: Variable, marked: &mut [bool]) {
        let around = |node: usize| {
            let links = self.neighbours(node).iter();
            let members = links.flat_map(|&link| self.neighbours(link as usize));
            members.map(|&member| member as usize).filter(|&member| member < self.atoms)
        };
        for guard in around(self.node_of(variable)) {
            marked[guard] = true;
            around(guard).for_each(|atom| marked[atom] = true);
        }
    }

    /// Marks nodes breadth first, until `is_enough` says so of one. It starts at the next seed
    /// whenever it runs dry, and follows at most `fanout` edges of a node.
    pub(super) fn grow(
        &self,
        mut seeds: impl Iterator<Item = usize>,
        fanout: usize,
        marked: &mut [bool],
        random: &mut Rng,
        mut is_enough: impl FnMut(usize) -> bool,
    ) {
        let (mut queue, mut next) = (VecDeque::new(), Vec::new());
        while let Some(node) = queue.pop_front().or_else(|| seeds.next()) {
            if std::mem::replace(&mut marked[node], true) {
                continue;
            }
            if is_enough(node) {
                return;
            }
            let all = self.neighbours(node);
            if all.len() <= fanout {
                next.extend_from_slice(all);
                random.shuffle(&mut next);
            } else {
                next.extend((0..fanout).map(|_| all[random.usize(..all.len())]));
            }
            queue.extend(next.drain(..).map(|node| node as usize).filter(|&node| !marked[node]));
        }
    }
}
