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
mod unread;

use acsolver_ir::{Diagnostic, Interrupted, ground};

use crate::propagators::{self, Loops};
use crate::{Lit, Solver, Var};
use completion::Completion;
use rules::Rules;
pub(crate) use unread::Unread;
pub use unread::unread_atoms;

/// The most atoms, rules and literals together. Variables, clauses and watches have 32-bit indexes,
/// and the completion takes a few of each for each of these.
pub(crate) const MAX_SIZE: usize = 400_000_000;

/// Refuses a program that is larger than `limit`, at the statement with which it gets so.
pub(crate) fn check_size(program: &ground::Program, limit: usize) -> Result<(), Diagnostic> {
    let mut size = program.atom_count();
    let excess = program.rules().position(|rule| {
        size += 1 + rule.head.atoms().len() + rule.body.literals().len();
        size > limit
    });
    excess.map_or(Ok(()), |rule| {
        let message = format!("the ground program has over {limit} atoms, rules and literals");
        Err(Diagnostic::error(program.origin(rule), message)
            .with_help("narrow the rules with the most instances; a large range can be a `#csort`"))
    })
}

/// Stands in place of the literal of an unread atom.
pub(crate) const UNREAD: Lit = Lit(u32::MAX);

/// If the `needed` literals are given, the unread atoms among the other atoms get no literal.
pub(crate) fn translate(
    program: &ground::Program,
    needed: Option<&[ground::Literal]>,
    solver: &mut Solver,
) -> Result<(), Interrupted> {
    let interrupt = solver.kernel.interrupt.clone();
    let rules = Rules::index(program, &interrupt)?;
    let unread = needed.map(|it| Unread::find(program, &rules, it)).unwrap_or_default();
    let mut completion = Completion::build(program, &rules, &unread.atoms, &mut solver.kernel)?;
    let loops = if completion.may_loop { loops::find(&mut completion)? } else { Loops::default() };
    let (atoms, circuit) = completion.finish();
    let sums = circuit.finish();
    drop(rules);
    solver.atoms = atoms;
    unread.atoms.iter().for_each(|atom| solver.atoms[atom.index()] = UNREAD);
    solver.unread = unread;
    let guided = propagators::separate_heuristic_atoms(&program.heuristics, solver);
    solver.program_vars = solver.var_count();
    propagate_root(solver);
    sums.post(solver)?;
    propagate_root(solver);
    interrupt.check()?;
    score_variables(solver);
    propagators::add_loops(loops, solver)?;
    propagators::add_edges(&program.edges, solver)?;
    propagators::add_heuristics(&program.heuristics, &guided, solver)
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

#[test]
fn a_program_beyond_the_limit_is_refused_at_a_statement() {
    let mut sources = acsolver_ir::Sources::default();
    let file = sources.add("program", "a. a.".into()).unwrap();
    let mut program = ground::Program::default();
    let head = [program.add_atom()];
    for bytes in [0..2, 3..5] {
        program.set_origin(file.span(bytes));
        program.add_rule(ground::Head::Disjunction(&head), ground::Body::Conjunction(&[]));
    }
    assert!(check_size(&program, 6).is_ok());
    assert_eq!(check_size(&program, 5).unwrap_err().span, file.span(3..5));
}
