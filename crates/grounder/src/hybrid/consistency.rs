//! No answer set has both a defined atom and its strong negation.
//!
//! Arguments of sort `term` cannot be enumerated. The two signs are compared on the tuples that either
//! is called with, and on those that a rule of one sign fixes and a head of the other matches.

use acsolver_ir::{Name, Signature, Terms};
use acsolver_parser::ast::{
    self, Atom, BodyLiteral, Head, PredicateKind, Statement, StatementKind, Term, visit,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::analysis::defined_head;
use super::output::Output;
use super::sorts::Sort;
use super::syntax::{self, Names};
use super::vocabulary::{Class, Declaration, Vocabulary};
use crate::hooks::Role;

/// Adds `:- d(X), -d(X).` for each defined predicate that has rules of both signs. Arguments of
/// sort `term` range over the tuples that it is asked for, whose predicates this returns.
pub(super) fn add_consistency(
    program: &mut ast::Program,
    vocabulary: &Vocabulary,
    impure: &mut FxHashSet<Signature>,
    output: &mut Output<'_>,
) -> FxHashMap<(Name, u32), Signature> {
    let (mut derived, mut asked) = (FxHashSet::default(), FxHashMap::default());
    for statement in program.statements.iter().filter(|_| !vocabulary.declarations.is_empty()) {
        syntax::derived_atoms(&statement.kind, &mut |atom| _ = derived.insert(atom.signature()));
    }
    for declaration in vocabulary.declarations.iter().filter(|d| d.kind == PredicateKind::Defined) {
        let signs = [false, true].map(|negative| Signature { negative, ..declaration.signature() });
        if !signs.iter().all(|predicate| derived.contains(predicate)) {
            continue;
        }
        let span = declaration.span;
        let variables = output.fresh_variables(declaration.sorts.len(), span);
        let mut atoms =
            signs.map(|predicate| syntax::atom(predicate, variables.clone(), span)).to_vec();
        if declaration.sorts.contains(&Sort::Term) {
            let regular = declaration.regular(&atoms[0]).cloned().collect();
            let called = output.atom("asked", regular, Role::Possible, span);
            asked.insert((declaration.name, signs[0].arity), called.signature());
            let rules =
                ask_for_heads(&program.statements, &called, declaration, vocabulary, output);
            program.statements.extend(rules);
            atoms.push(called);
            impure.extend(signs);
        }
        let body = atoms.into_iter().map(syntax::positive).collect();
        program.statements.push(Statement {
            kind: StatementKind::Rule(Head::Disjunction(Vec::new()), body),
            span,
        });
    }
    asked
}

/// The rules that derive `asked` for the regular arguments on which two heads may clash.
fn ask_for_heads(
    statements: &[Statement],
    asked: &Atom,
    declaration: &Declaration,
    vocabulary: &Vocabulary,
    output: &mut Output<'_>,
) -> Vec<Statement> {
    // For each sign, the tuples that its rules fix.
    let fixed = [(); 2].map(|()| output.predicate("fixed", asked.arguments.len(), Role::Possible));
    let mut rules = Vec::new();
    for Statement { kind, span } in statements {
        let own = |head: &&Atom| {
            Signature { negative: false, ..head.signature() } == declaration.signature()
        };
        let Some(head) = defined_head(kind, vocabulary).filter(own) else { continue };
        let arguments: Vec<Term> = declaration.regular(head).cloned().collect();
        let (pattern, mut body) = match binders(kind, head, declaration, vocabulary, output.terms) {
            Some(body) => {
                let atom =
                    syntax::atom(fixed[usize::from(head.negative)], arguments.clone(), *span);
                rules.push(syntax::rule(atom, body.clone(), *span));
                (arguments, body)
            }
            None => (arguments.into_iter().map(|it| as_pattern(it, output)).collect(), Vec::new()),
        };
        let opposite = syntax::atom(fixed[usize::from(!head.negative)], pattern.clone(), *span);
        body.push(syntax::positive(opposite));
        rules.push(syntax::rule(syntax::atom(asked.signature(), pattern, *span), body, *span));
    }
    rules
}

/// An argument of a head if a value can be matched against it, and else a variable.
fn as_pattern(argument: Term, output: &mut Output<'_>) -> Term {
    let simple = !syntax::has_interval(&argument) && !syntax::has_anonymous(&argument);
    match simple && binds_its_variables([&argument], output.terms).is_some() {
        true => argument,
        false => output.fresh_variable(argument.span),
    }
}

/// Regular atoms that hold wherever a defined rule applies, and that bind the regular arguments of its
/// head: those of its body, and the sorts of the arguments. `None` if they leave a variable unbound.
fn binders(
    rule: &StatementKind,
    head: &Atom,
    declaration: &Declaration,
    vocabulary: &Vocabulary,
    terms: &Terms,
) -> Option<Vec<BodyLiteral>> {
    let body = visit::body(rule)?.iter().filter_map(syntax::as_literal);
    let sorts = head.arguments.iter().zip(&declaration.sorts).filter_map(|(argument, sort)| {
        let Sort::Regular(name) = *sort else { return None };
        Some(syntax::atom(syntax::unary(name), vec![argument.clone()], argument.span))
    });
    let (mut atoms, mut bound) = (Vec::new(), Names::default());
    for atom in body.filter_map(syntax::as_positive_atom).cloned().chain(sorts) {
        if vocabulary.class(atom.signature()) == Class::Regular
            && let Some(names) = binds_its_variables(&atom.arguments, terms)
        {
            bound.extend(names);
            atoms.push(syntax::positive(atom));
        }
    }
    let is_fixed = |argument: &Term| {
        let is_open = |name| !bound.contains(&name);
        !syntax::mentions(argument, is_open) && !syntax::has_anonymous(argument)
    };
    declaration.regular(head).all(is_fixed).then_some(atoms)
}

/// The variables of some terms, if matching the terms gives each a value.
fn binds_its_variables<'a>(
    arguments: impl IntoIterator<Item = &'a Term> + Copy,
    terms: &Terms,
) -> Option<Names> {
    let mut names = Names::default();
    for argument in arguments {
        syntax::matched(argument, terms, &mut |name, _| _ = names.insert(name));
    }
    arguments.into_iter().all(|argument| syntax::is_bound(argument, &names)).then_some(names)
}
