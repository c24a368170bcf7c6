//! A statement with its variables classified and their places checked.

use acsolver_ir::{Diagnostic, Name, Signature, Span, Terms};
use acsolver_parser::ast::{Atom, Statement, StatementKind};

use super::lints;
use super::output::Output;
use super::syntax::{self, ElementRef, Names, Variables};
use super::uses::Uses;
use super::variables::Scope;
use super::vocabulary::{Class, Vocabulary};

/// A statement whose sorts are explicit.
#[derive(Clone)]
pub(super) struct Analysed {
    pub(super) statement: Statement,
    pub(super) globals: Variables,
    pub(super) scope: Scope,
    /// Its constraint variables, those of its elements included.
    pub(super) constraint_variables: Vec<Name>,
}

impl Analysed {
    pub(super) fn new(
        mut statement: Statement,
        vocabulary: &Vocabulary,
        output: &mut Output<'_>,
    ) -> Result<Self, Diagnostic> {
        let hybrid = vocabulary.is_hybrid(&statement.kind);
        let mut body = syntax::take_body(&mut statement.kind);
        let front = &mut statement.kind;
        let globals = Variables::global(front, &body);
        let uses = Uses::of_statement(vocabulary, front, &body);
        let scope = match hybrid {
            true => {
                let given = called_with(front, vocabulary, output.terms);
                Scope::of_body(vocabulary, &globals, &body, given, &uses, output.terms)
            }
            false => Scope { regular: globals.names().collect(), ..Scope::default() },
        };
        uses.check(&scope, vocabulary, output.terms)?;
        let mut constraint = Variables::default();
        let mut add = |variables: &Variables, scope: &Scope| {
            let found = variables.list.iter().filter(|(name, _)| scope.is_constraint(*name));
            found.for_each(|&(name, span)| constraint.add(name, span));
        };
        add(&globals, &scope);
        let derived = syntax::head_mut(front).map(syntax::head_elements).unwrap_or_default();
        let in_head = derived.len();
        for (index, element) in
            derived.into_iter().chain(body.iter_mut().flat_map(syntax::elements)).enumerate()
        {
            let element = element.as_ref();
            if index < in_head && element.condition.is_empty() {
                continue;
            }
            let inner = scope.element(vocabulary, &element, output.terms);
            Uses::of_element(vocabulary, &element).check(&inner, vocabulary, output.terms)?;
            if index < in_head {
                check_closed(&element, &scope, output)?;
            }
            lints::declared_global(&element, &scope, vocabulary, output);
            add(&Variables::of_element(&element), &inner);
        }
        syntax::put_body(front, body);
        lints::truncated_reals(&statement.kind, &scope, vocabulary, output);
        lints::unsorted_variables(&statement.kind, &globals, &scope, vocabulary, output);
        Ok(Self { statement, globals, scope, constraint_variables: constraint.names().collect() })
    }

    pub(super) fn span(&self) -> Span {
        self.statement.span
    }

    /// The predicate, if this is a rule of a defined one.
    pub(super) fn defines(&self, vocabulary: &Vocabulary) -> Option<Signature> {
        defined_head(&self.statement.kind, vocabulary).map(Atom::signature)
    }
}

/// The head of a rule of a defined predicate.
pub(super) fn defined_head<'a>(
    kind: &'a StatementKind,
    vocabulary: &Vocabulary,
) -> Option<&'a Atom> {
    let StatementKind::Rule(head, _) = kind else { return None };
    syntax::normal_head(head)
        .filter(|atom| matches!(vocabulary.class(atom.signature()), Class::Defined(_)))
}

/// The variables that the regular arguments of a call give a value.
fn called_with(kind: &StatementKind, vocabulary: &Vocabulary, terms: &Terms) -> Names {
    let mut given = Names::default();
    if let Some(head) = defined_head(kind, vocabulary)
        && let Some(declaration) = vocabulary.declaration(head.signature())
    {
        for argument in declaration.regular(head) {
            syntax::matched(argument, terms, &mut |name, _| _ = given.insert(name));
        }
    }
    given
}

/// Fails if an element of a head depends on a variable that is read existentially.
fn check_closed(
    element: &ElementRef<'_>,
    scope: &Scope,
    output: &Output<'_>,
) -> Result<(), Diagnostic> {
    let variables = Variables::of_element(element);
    let is_open = |name| scope.constraint.get(name).is_some_and(|variable| variable.is_free());
    let Some(&(name, span)) = variables.list.iter().find(|(name, _)| is_open(name)) else {
        return Ok(());
    };
    let name = syntax::variable_text(name, output.terms);
    let message = format!(
        "constraint variable `{name}` is not supported in the condition of a head, unless a mixed \
         atom of the body fixes it"
    );
    Err(Diagnostic::error(span, message).with_help(format!(
        "fix `{name}` by a mixed atom in the body, or move the literals about it into the condition"
    )))
}
