//! From a ground program to clauses and propagators.
//!
//! The completion is built as a circuit of shared gates, in which equivalent atoms and bodies get
//! one literal. That loses the difference between true and derived, which only matters on positive
//! loops; their propagators keep the program's own structure, with a literal at each node.

mod aliases;
mod circuit;
mod completion;
mod loops;
mod rules;
mod sums;

use acsolver_ir::{Interrupted, ground};

use crate::propagators::{self, Loops};
use crate::{Solver, Var};
use completion::Completion;
use rules::Rules;

pub(crate) fn translate(program: &ground::Program, solver: &mut Solver) -> Result<(), Interrupted> {
    let interrupt = solver.kernel.interrupt.clone();
    let rules = Rules::index(program, &interrupt)?;
    let mut completion = Completion::build(program, &rules, &mut solver.kernel)?;
    let loops = if completion.may_loop { loops::find(&mut completion)? } else { Loops::default() };
    let (atoms, circuit) = completion.finish();
    let sums = circuit.finish();
    drop(rules);
    solver.atoms = atoms;
    solver.program_vars = solver.var_count();
    propagate_root(solver);
    sums.post(solver)?;
    propagate_root(solver);
    interrupt.check()?;
    score_variables(solver);
    propagators::add_loops(loops, solver)?;
    propagators::add_edges(&program.edges, solver)?;
    propagators::add_heuristics(&program.heuristics, solver)
}

fn propagate_root(solver: &mut Solver) {
    solver.kernel.inconsistent |= solver.kernel.propagate().is_err();
}

/// Starts with the variables that imply most in both signs (MOMS).
fn score_variables(solver: &mut Solver) {
    let Solver { kernel, search, config, .. } = solver;
    let watches = &kernel.watches;
    let mut score = |var: Var| {
        let [positive, negative] =
            [var.positive(), var.negative()].map(|lit| watches.binaries(lit).len() as f64);
        let noise = if config.shuffle { 1.0 + search.random.fraction() } else { 1.0 };
        let by_index = 1.0 / (2 + var.index()) as f64;
        let weight = 1024.0 * positive * negative + positive + negative + by_index;
        weight * noise * 1e-20
    };
    kernel.order.start(&kernel.assignment, &mut score);
    kernel.order.select(config.modes[0].decay.is_none(), &kernel.assignment);
}
