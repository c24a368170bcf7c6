//! Which Boolean variables belong to one pair of tasks alone, such as its order atoms and the bodies
//! of its rules, and which are shared, such as the presence of a task.

use acsolver_engine::{Solver, Table, Var};
use acsolver_ir::ground::{Atom, Program};

use super::clauses::Index;
use crate::parameters::LONGEST_CLAUSE;
use crate::parameters::RESOLUTION_DEPTH;

const UNOWNED: u32 = u32::MAX;
const SHARED: u32 = u32::MAX - 1;

pub(super) struct Owners(Vec<u32>);

impl Owners {
    /// A breadth-first search through the clauses from the guards, each with its pair. What several
    /// pairs reach at once is shared, and so is what the rules of several depend on.
    pub(super) fn new(
        guards: Vec<(Var, u32)>,
        solver: &Solver,
        program: &Program,
        index: &Index,
    ) -> Self {
        let (mut owners, mut depths) =
            (vec![UNOWNED; solver.var_count()], vec![0; solver.var_count()]);
        let mut reached = guards;
        for depth in 0..RESOLUTION_DEPTH as u8 {
            let mut layer = Vec::new();
            for (var, pair) in reached.drain(..) {
                let owner = &mut owners[var.index()];
                if *owner == UNOWNED {
                    (*owner, depths[var.index()]) = (pair, depth);
                    layer.push(var);
                } else if *owner != pair && depths[var.index()] == depth {
                    *owner = SHARED;
                }
            }
            if depth == 0 {
                share_common_inputs(&mut owners, solver, program);
            }
            for var in layer.into_iter().filter(|var| owners[var.index()] != SHARED) {
                let clauses =
                    index.containing(var.positive()).chain(index.containing(var.negative()));
                let others = clauses.filter(|clause| clause.len() <= LONGEST_CLAUSE).flatten();
                let new = others.filter(|lit| owners[lit.var().index()] == UNOWNED);
                reached.extend(new.map(|lit| (lit.var(), owners[var.index()])));
            }
        }
        Self(owners)
    }

    pub(super) fn of(&self, var: Var) -> Option<usize> {
        self.0.get(var.index()).filter(|&&pair| pair < SHARED).map(|&pair| pair as usize)
    }
}

/// Hands the pairs of the guards down from heads to bodies, and marks the atoms that get several.
/// Those may be guards themselves, as a mode is that also sets the distance to the next operation.
fn share_common_inputs(owners: &mut [u32], solver: &Solver, program: &Program) {
    let var = |atom: usize| {
        solver.try_lit(Atom::from_index(atom).positive()).map(|lit| lit.var().index())
    };
    let rules: Vec<_> =
        program.rules().filter(|rule| rule.body.literals().len() <= LONGEST_CLAUSE).collect();
    let heads = rules.iter().enumerate().flat_map(|(number, rule)| {
        rule.head.atoms().iter().map(move |atom| (atom.index(), number as u32))
    });
    let defining = Table::group(program.atom_count(), heads);
    let mut labels: Vec<_> = (0..program.atom_count())
        .map(|atom| var(atom).map_or(UNOWNED, |var| owners[var]))
        .collect();
    let mut open: Vec<_> = (0..labels.len()).filter(|&atom| labels[atom] < SHARED).collect();
    while let Some(atom) = open.pop() {
        let bodies = defining[atom].iter().flat_map(|&rule| rules[rule as usize].body.literals());
        for input in bodies.map(|literal| literal.atom().index()) {
            if labels[input] == UNOWNED {
                labels[input] = labels[atom];
                open.push(input);
            } else if labels[input] != labels[atom] && labels[input] != SHARED {
                labels[input] = SHARED;
                open.push(input);
            }
        }
    }
    for var in (0..labels.len()).filter(|&atom| labels[atom] == SHARED).filter_map(var) {
        owners[var] = SHARED;
    }
}
