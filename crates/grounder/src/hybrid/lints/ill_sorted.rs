//! Variable-free arguments that lie outside their sorts.
//!
//! The members of a regular sort are known only after grounding. So each argument gets a rule that
//! derives it if it is outside, and the warnings are read from the atoms of those rules.

use acsolver_ir::{Diagnostic, Name, Signature, Span, Terms};
use acsolver_parser::ast::{self, Atom, BodyLiteral, Sign, StatementKind, Term, TermKind, visit};
use rustc_hash::FxHashSet;

use crate::hooks::Role;
use crate::hybrid::output::Output;
use crate::hybrid::sorts::Sort;
use crate::hybrid::syntax;
use crate::hybrid::vocabulary::Vocabulary;
use crate::instantiation::Atoms;
use crate::parameters::ILL_SORTED_WARNINGS;

/// Where an argument that may lie outside its sort is written.
enum Place {
    Atom(Span),
    /// At this position of the facts of the predicate.
    Facts(usize),
}

/// The arguments that are checked.
#[derive(Default)]
pub(in crate::hybrid) struct IllSorted {
    /// The predicate of the ill-sorted arguments, each with the index of its check.
    found: Option<Signature>,
    checks: Vec<(Signature, Name, Place)>,
    pub(in crate::hybrid) facts: ast::Facts,
}

impl IllSorted {
    /// Checks the variable-free atoms of a statement, and the symbolic constants of its other atoms.
    /// A number there may be meant to fall off the end of a sort.
    pub(in crate::hybrid) fn watch(
        &mut self,
        kind: &StatementKind,
        vocabulary: &Vocabulary,
        output: &mut Output<'_>,
    ) {
        syntax::atoms(kind, &mut |atom| {
            let Some(declaration) = vocabulary.declaration(atom.signature()) else { return };
            let is_ground = atom.arguments.iter().all(syntax::is_variable_free);
            for (argument, &sort) in atom.arguments.iter().zip(&declaration.sorts) {
                let is_symbol =
                    matches!(&argument.kind, TermKind::Function(_, inner) if inner.is_empty());
                if !is_ground && !is_symbol {
                    continue;
                }
                let pooled =
                    visit::any_subterm(argument, &|kind| matches!(kind, TermKind::Pool(_)));
                if pooled || matches!(sort, Sort::Constraint(_)) && syntax::has_interval(argument) {
                    continue;
                }
                let value = output.fresh_variable(argument.span);
                let source = BodyLiteral::Literal(syntax::equal(value.clone(), argument.clone()));
                let check = (atom.signature(), sort, Place::Atom(argument.span));
                self.add(check, value, source, vocabulary, output);
            }
        });
    }

    /// Checks the facts of a declared predicate, which the atom `given` ranges over.
    pub(in crate::hybrid) fn watch_facts(
        &mut self,
        predicate: Signature,
        given: &Atom,
        vocabulary: &Vocabulary,
        output: &mut Output<'_>,
    ) {
        let sorts = vocabulary.declaration(predicate).map_or(&[][..], |d| &d.sorts);
        for (position, (value, &sort)) in given.arguments.iter().zip(sorts).enumerate() {
            let check = (predicate, sort, Place::Facts(position));
            self.add(check, value.clone(), syntax::positive(given.clone()), vocabulary, output);
        }
    }

    fn add(
        &mut self,
        (predicate, sort, place): (Signature, Sort, Place),
        value: Term,
        source: BodyLiteral,
        vocabulary: &Vocabulary,
        output: &mut Output<'_>,
    ) {
        let (name, test) = match sort {
            Sort::Regular(name) => (name, syntax::unary(name)),
            Sort::Constraint(id) => (vocabulary.sorts[id].name, vocabulary.sorts[id].test),
            Sort::Term => return,
        };
        let span = value.span;
        let found =
            *self.found.get_or_insert_with(|| output.predicate("outside", 2, Role::Possible));
        let index = TermKind::Ground(output.terms.integer(self.checks.len() as i64));
        let outside = syntax::literal(Sign::Not, syntax::atom(test, vec![value.clone()], span));
        let head = syntax::atom(found, vec![Term { kind: index, span }, value], span);
        output.statements.push(syntax::rule(
            head,
            vec![source, BodyLiteral::Literal(outside)],
            span,
        ));
        self.checks.push((predicate, name, place));
    }

    pub(in crate::hybrid) fn warnings(&self, atoms: &Atoms, terms: &Terms) -> Vec<Diagnostic> {
        let rows = self.found.into_iter().flat_map(|found| atoms.rows(found));
        let mut seen = FxHashSet::default();
        let outside =
            rows.filter_map(|(row, _)| Some((terms.as_integer(row[0])? as usize, row[1])));
        let first = outside.filter(|&(check, _)| {
            matches!(self.checks[check].2, Place::Facts(_)) || seen.insert(check)
        });
        let warning = |(check, value): (usize, _)| {
            let (predicate, sort, place) = &self.checks[check];
            let span = match *place {
                Place::Atom(span) => span,
                Place::Facts(position) => (self.facts.iter())
                    .find(|(other, arguments, _)| {
                        other == predicate && arguments[position] == value
                    })
                    .map_or(Span::NONE, |(.., span)| span),
            };
            let (predicate, sort) = (syntax::predicate_text(*predicate, terms), terms.text(*sort));
            let value = terms.display(value);
            let message =
                format!("`{value}` is not of the sort `{sort}` that `{predicate}` has here");
            Diagnostic::warning(span, message).with_help(format!(
                "an instance with this atom does not exist; add `{value}` to `{sort}`, or correct it"
            ))
        };
        first.take(ILL_SORTED_WARNINGS).map(warning).collect()
    }
}
