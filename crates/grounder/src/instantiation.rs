//! Plain ASP from the syntax tree to ground rules: lowering, ordering and the fixpoint, and then
//! the lists of atoms that the program shows, names and projects on.

use acsolver_ir::ground::{Atom, Literal};
use acsolver_ir::{Failure, Interrupt, Interrupted, Signature, Span, Term, Terms, hybrid};
use acsolver_parser::ast;

use crate::directives::Selection;
use crate::evaluation::Evaluator;
pub(crate) use crate::evaluation::evaluate;
use crate::growth::with_costliest;
use crate::hooks::Hooks;
use crate::lower::{Lowered, lower};
use crate::machine::{Halt, Machine};
use crate::parameters::PREFETCHED_TUPLES;
use crate::store::{Relation, Store};
use crate::{Grounded, Options, dependency, underived};

/// A ground program, with the atoms of each predicate.
pub(crate) struct Instantiation {
    pub(crate) grounded: Grounded,
    pub(crate) atoms: Atoms,
}

/// The atoms that may hold.
pub(crate) struct Atoms {
    store: Store,
    selection: Selection,
    hooks: Hooks,
}

impl Atoms {
    /// The arguments of a predicate's atoms, each with its literal: `TRUE` for a fact.
    pub(crate) fn rows(&self, predicate: Signature) -> impl Iterator<Item = (&[Term], Literal)> {
        self.store.relation(predicate).into_iter().flat_map(Relation::atoms)
    }

    /// Whether all atoms of a predicate are facts.
    pub(crate) fn is_decided(&self, predicate: Signature) -> bool {
        self.store.relation(predicate).is_none_or(Relation::is_decided)
    }

    /// Whether the `#show` statements select a predicate, which need not occur in the program.
    pub(crate) fn is_shown(&self, predicate: Signature) -> bool {
        let Selection { is_explicit, shown, hidden, .. } = &self.selection;
        shown.contains(&predicate)
            || !(*is_explicit
                || hidden.contains(&predicate)
                || self.hooks.is_shown_on_request(predicate))
    }

    fn list(
        &self,
        program: &mut hybrid::Program,
        terms: &mut Terms,
        options: &Options,
    ) -> Result<(), Interrupted> {
        for (signature, relation) in self.store.regular() {
            program.regular.extend(relation.undecided());
            let is_shown = self.is_shown(signature);
            if !is_shown && !options.names {
                continue;
            }
            for (arguments, literal) in relation.atoms() {
                options.interrupt.check()?;
                let named =
                    (terms.function(signature.name, signature.negative, arguments), literal);
                program.shown.extend(is_shown.then_some(named));
                program.names.extend(options.names.then_some(named));
            }
        }
        Ok(())
    }

    /// Adds the projected predicates to the atoms that were projected one by one.
    fn projection(&self, mut atoms: Vec<Atom>) -> Option<Vec<Atom>> {
        let relations =
            self.selection.projected.as_ref()?.iter().filter_map(|&it| self.store.relation(it));
        atoms.extend(relations.flat_map(Relation::undecided));
        atoms.retain(|&atom| atom != Atom::TRUE);
        atoms.sort_unstable();
        atoms.dedup();
        Some(atoms)
    }
}

/// Grounds a program that has no `#const` and no statement of AC(C), and is unpooled.
pub(crate) fn instantiate(
    program: ast::Program,
    hooks: &Hooks,
    terms: &mut Terms,
    options: &Options,
) -> Result<Instantiation, Failure> {
    let (ast::Program { statements, facts, .. }, interrupt) = (program, &options.interrupt);
    let mut store = load(facts, hooks, interrupt)?;
    let mut evaluator = Evaluator::new(terms);
    evaluator.has_fractions = evaluator.terms.has_fractions();
    let Lowered { rules, statements, selection, uses } =
        lower(statements, hooks, &mut store, &mut evaluator, interrupt)?;
    underived::warn(uses, &store, hooks, &mut evaluator);
    let rules = dependency::order(rules, evaluator.terms, interrupt)?;
    let mut machine = Machine::new(evaluator, store, &statements, options);
    if let Err(Halt) = machine.instantiate(rules).and_then(|()| complete(&mut machine)) {
        machine.evaluator.report.check()?;
        return Err(Failure::Interrupted(machine.blame().map(Box::new)));
    }
    let ground = std::mem::take(machine.output.program());
    let work = machine.work();
    let Machine { evaluator, store, output, directives, .. } = machine;
    drop(output);
    let atoms = Atoms { store, selection, hooks: hooks.clone() };
    let mut grounded = Grounded {
        diagnostics: evaluator.report.into_warnings(),
        profile: work.iter().map(|it| (it.span, it.instances)).collect(),
        work,
        ..Grounded::default()
    };
    let program = &mut grounded.program;
    (program.ground, program.shown) = (ground, directives.shown);
    program.projection = atoms.projection(directives.projected);
    atoms.list(program, terms, options).map_err(|it| with_costliest(it, &grounded.work))?;
    Ok(Instantiation { grounded, atoms })
}

fn load(facts: ast::Facts, hooks: &Hooks, interrupt: &Interrupt) -> Result<Store, Interrupted> {
    let _span = tracing::debug_span!("facts").entered();
    let (mut store, mut facts) = (Store::default(), facts.iter().peekable());
    let mut batch = Vec::with_capacity(PREFETCHED_TUPLES);
    while let Some(&(signature, _, span)) = facts.peek() {
        interrupt.check()?;
        let run = std::iter::from_fn(|| facts.next_if(|&(next, ..)| next == signature));
        batch.extend(run.take(PREFETCHED_TUPLES).map(|(_, arguments, _)| arguments));
        let predicate = store.predicate(signature, hooks);
        let relation = &mut store[predicate];
        relation.defined_at.get_or_insert(span);
        relation.rows.prefetch(batch.iter().copied());
        for arguments in batch.drain(..) {
            relation.rows.insert(arguments);
        }
    }
    Ok(store)
}

fn complete(machine: &mut Machine<'_>) -> Result<(), Halt> {
    machine.store.drop_indexes();
    machine.finish_directives()?;
    // No answer set holds an atom together with its strong negation.
    for (signature, negative) in machine.store.regular().filter(|(signature, _)| signature.negative)
    {
        let Some(positive) = machine.store.relation(Signature { negative: false, ..signature })
        else {
            continue;
        };
        machine.output.set_origin(negative.defined_at.unwrap_or(Span::NONE));
        for (arguments, literal) in negative.atoms() {
            machine.interrupt.check()?;
            match [literal, positive.find(arguments)] {
                [_, Literal::FALSE] => {}
                [Literal::TRUE, Literal::TRUE] => machine.output.rule(&[], &[]),
                [Literal::TRUE, other] | [other, Literal::TRUE] => {
                    machine.output.rule(&[], &[other])
                }
                both => machine.output.rule(&[], &both),
            }
        }
    }
    Ok(())
}
