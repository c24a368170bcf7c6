#![doc = include_str!("../README.md")]

mod arithmetic;
mod check;
mod describe;
mod display;
mod emit;
mod errors;
mod formula;
mod parameters;
mod periodic;
mod project;
mod recursion;
mod refine;
mod satisfy;
mod simplify;
mod table;
#[cfg(test)]
mod tests;
mod translate;

use std::sync::Arc;

use acsolver_constraints::{Refiner, Store};
use acsolver_ir::ground::{Atom, Literal};
use acsolver_ir::linear::{Constraint, Variable};
use acsolver_ir::{Diagnostic, Failure, Interrupt, Name, Terms, hybrid, linear};
use rustc_hash::FxHashMap;

pub use self::check::Checker;
use self::describe::{Describer, Meaning};
use self::emit::Emitter;
use self::formula::Dag;
use self::recursion::Definitions;
use self::refine::{Deferred, Refinement};
pub use acsolver_constraints as constraints;
pub use acsolver_ir as ir;

/// A program over primitive constraints, with what is needed to solve it and read its answers.
#[derive(Debug, Default)]
pub struct Compiled {
    program: linear::Program,
    meanings: Vec<Meaning>,
    /// The names of the locals that helper variables stand for.
    names: FxHashMap<Name, String>,
    /// The indexes of the implications that define helper variables, in ascending order.
    definitions: Vec<usize>,
    chosen: Vec<Atom>,
    free: Vec<Atom>,
    deferred: Option<Arc<Deferred>>,
    statistics: Vec<(&'static str, u64)>,
}

/// Compiles the conditions, definitions and costs of a program. It takes `program.ground`, and
/// leaves the rest.
///
/// Atoms and variables keep their indexes, and helpers follow them. The atom of a condition is
/// true exactly where its query is, unless only denials mention it: then it is left false. The
/// literals of `keep` count as mentioned. Helper atoms may be free, so several solutions may stand
/// for one answer.
///
/// # Errors
/// If a term stays non-linear, a defined atom depends negatively on itself, or the work is
/// interrupted.
pub fn compile(
    program: &mut hybrid::Program,
    terms: &Terms,
    keep: &[Literal],
    interrupt: &Interrupt,
) -> Result<Compiled, Failure> {
    compile_within(program, terms, keep, interrupt, u64::MAX)
}

/// Compiles with at most so many steps for each optional piece of work.
fn compile_within(
    program: &mut hybrid::Program,
    terms: &Terms,
    keep: &[Literal],
    interrupt: &Interrupt,
    ceiling: u64,
) -> Result<Compiled, Failure> {
    let _span = tracing::info_span!("compile").entered();
    let mut result = linear::Program::default();
    result.ground = std::mem::take(&mut program.ground);
    result.domains = program.variables.iter().map(|variable| variable.domain.clone()).collect();
    if program.conditions.is_empty() && program.costs.is_empty() && program.definitions.is_empty() {
        return Ok(Compiled { program: result, ..Compiled::default() });
    }
    let mut dag = Dag::new(result.domains.iter().cloned(), interrupt);
    dag.ceiling = ceiling;
    let Definitions { callees, labels, closed, open, .. } =
        Definitions::new(&mut dag, program, terms)?;
    let emitter = emit::emit_program(&mut dag, &callees, program, result, keep)?;
    let free = emitter.free_atoms();
    let Emitter { program: result, helpers, obligations, chosen, .. } = emitter;
    let statistics = vec![
        ("conditions", program.conditions.len() as u64),
        ("definitions", program.definitions.len() as u64),
        ("recursions closed", closed),
        ("recursions kept", open),
        ("formula nodes", dag.len() as u64 - 1),
        ("implications", result.implications.len() as u64),
        ("global constraints", result.globals.len() as u64),
        ("helper variables", helpers.meanings.len() as u64),
        ("deferred conditions", obligations.len() as u64),
    ];
    let names = helpers.meanings.iter().filter_map(|meaning| match meaning {
        Meaning::Witness(name) => name.map(|name| (name, terms.text(name).to_owned())),
        _ => None,
    });
    Ok(Compiled {
        program: result,
        names: names.collect(),
        meanings: helpers.meanings,
        definitions: helpers.definitions,
        chosen,
        free,
        deferred: (!obligations.is_empty())
            .then(|| Arc::new(Deferred::new(dag, labels, obligations, helpers.variables))),
        statistics,
    })
}

impl Compiled {
    /// The rules and constraints. They say all there is to say unless there is a
    /// [`refiner`](Self::refiner).
    pub fn program(&self) -> &linear::Program {
        &self.program
    }

    /// The final check of the conditions that could not be compiled, if there are any. Each solver
    /// needs its own.
    pub fn refiner(&self) -> Option<Box<dyn Refiner>> {
        Some(Box::new(Refinement::new(self.deferred.clone()?)))
    }

    /// Whether the implication with this index only says what a helper variable stands for. Some
    /// value of the helper satisfies it, whatever the values of the other variables are.
    #[doc(hidden)]
    pub fn defines_helper(&self, implication: usize) -> bool {
        self.definitions.binary_search(&implication).is_ok()
    }

    /// The helper atoms that are chosen without a body. Every other helper atom follows by rules
    /// from these and from the regular atoms.
    #[doc(hidden)]
    pub fn chosen_atoms(&self) -> &[Atom] {
        &self.chosen
    }

    /// The chosen atoms that guard a constraint and can follow the values wherever they go, in
    /// ascending order. For any values, one literal of such an atom has all its implications met,
    /// apart from those that [define helpers](Self::defines_helper).
    #[doc(hidden)]
    pub fn free_atoms(&self) -> &[Atom] {
        &self.free
    }

    /// An equivalent store in which the bounds of helper variables are constraints. Simplify this
    /// one for printing: a reader does not see those domains, so nothing may be left to them.
    #[doc(hidden)]
    pub fn with_explicit_bounds(&self, store: &Store) -> Store {
        describe::with_explicit_bounds(
            store,
            self.program.domains.len() - self.meanings.len(),
            &self.meanings,
        )
    }

    /// A constraint of an answer's store in the user's terms, such as `at(0) \ 1440 >= 540`, or
    /// `None` if it says nothing in them. `holds` is the answer, and `label` names the variables
    /// of the hybrid program. A name that starts with `_` stands for some value of a local.
    pub fn describe(
        &self,
        constraint: &Constraint,
        holds: &dyn Fn(Literal) -> bool,
        label: &dyn Fn(Variable) -> String,
    ) -> Option<String> {
        let Self { program, meanings, names, .. } = self;
        Describer { domains: &program.domains, meanings, names, holds, label }
            .constraint(constraint)
    }

    /// What the user should be told. This is empty: whatever could make an answer wrong is an error.
    pub fn warnings(&self) -> &[Diagnostic] {
        &[]
    }

    /// Counters, by name.
    pub fn statistics(&self) -> Vec<(&'static str, u64)> {
        self.statistics.clone()
    }
}
