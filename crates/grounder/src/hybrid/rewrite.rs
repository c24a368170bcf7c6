//! From an AC(C) program to a plain one over auxiliary predicates.

use acsolver_ir::{Diagnostic, Failure, Signature, Span};
use acsolver_parser::ast::{self, BodyLiteral, PredicateKind, Sign, Statement, StatementKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::analysis::Analysed;
use super::classification::Classification;
use super::consistency::add_consistency;
use super::dependencies::Dependencies;
use super::extrema;
use super::lints::{self, IllSorted};
use super::output::Output;
use super::sorting::{Sorting, mixed_in_head};
use super::sorts::{Sort, SortId, Sorts};
use super::syntax;
use super::template::Templates;
use super::translate::Translator;
use super::vocabulary::{Class, Vocabulary};
use crate::hooks::Role;

/// What it takes to read the ground atoms back.
pub(super) struct Rewritten {
    pub(super) vocabulary: Vocabulary,
    pub(super) templates: Templates,
    pub(super) ill_sorted: IllSorted,
    /// The constraint sorts that a `#show` names.
    pub(super) shown_sorts: Vec<(SortId, Span)>,
    pub(super) classification: Classification,
}

enum Item {
    /// No declaration bears on it.
    Plain(Statement),
    Analysed(Box<Analysed>),
}

impl Item {
    fn statement(&self) -> &Statement {
        match self {
            Self::Plain(statement) => statement,
            Self::Analysed(analysed) => &analysed.statement,
        }
    }

    fn analysed(&self) -> Option<&Analysed> {
        match self {
            Self::Plain(_) => None,
            Self::Analysed(analysed) => Some(analysed),
        }
    }
}

/// Moves the statements of a program to `output` in plain form. Its facts stay.
pub(super) fn rewrite(
    program: &mut ast::Program,
    lint: bool,
    output: &mut Output<'_>,
) -> Result<Rewritten, Failure> {
    lints::ground_quantities(&program.statements, lint, output);
    let sorts = Sorts::extract(program, output);
    let mut vocabulary = Vocabulary::extract(program, sorts, output);
    output.check()?;
    lints::predicates(program, &vocabulary, output);
    let mut classification = Classification::default();
    if lint {
        classification.add_predicates(program, &vocabulary, output);
    }
    let shown_sorts = read_directives(program, &vocabulary, output);
    let mut ill_sorted = IllSorted::default();
    for statement in &program.statements {
        ill_sorted.watch(&statement.kind, &vocabulary, output);
    }
    let written = program.statements.len();
    sort_facts(program, &vocabulary, &mut ill_sorted, output);
    let mut impure = FxHashSet::default();
    let asked = add_consistency(program, &vocabulary, &mut impure, output);
    let (mixed, totality) = totality(&vocabulary, output);
    let mut items = analyse(std::mem::take(&mut program.statements), &mut vocabulary, output);
    output.check()?;
    for item in items.iter().take(written).filter(|_| lint) {
        classification.add_rule(item.statement(), item.analysed(), &vocabulary, output.terms);
    }
    items.extend(totality.into_iter().map(Item::Plain));
    let constrained =
        items.iter().filter_map(Item::analysed).filter(|a| !a.constraint_variables.is_empty());
    impure.extend(constrained.filter_map(|analysed| analysed.defines(&vocabulary)));
    let statements: Vec<&Statement> = items.iter().map(Item::statement).collect();
    let dependencies = Dependencies::new(&statements, &vocabulary, impure, output.terms)?;
    let mut translator = Translator::new(&vocabulary, &dependencies, asked, output);
    items.iter().filter_map(Item::analysed).for_each(|analysed| translator.preview(analysed));
    for item in items {
        match item {
            Item::Plain(statement) => translator.keep(statement),
            Item::Analysed(analysed) => translator.translate(*analysed),
        }
    }
    let templates = Templates { mixed, ..translator.finish() };
    output.check()?;
    Ok(Rewritten { vocabulary, templates, ill_sorted, shown_sorts, classification })
}

/// Adds the sorts to the statements and classifies their variables. Statements that this makes
/// come last.
fn analyse(
    mut statements: Vec<Statement>,
    vocabulary: &mut Vocabulary,
    output: &mut Output<'_>,
) -> Vec<Item> {
    let valued = vocabulary.declarations.iter().any(|d| d.kind == PredicateKind::Mixed);
    let mut sorting = Sorting { vocabulary, output, pending: Vec::new() };
    let (mut items, mut copies) = (Vec::new(), Vec::new());
    while !statements.is_empty() && !sorting.output.interrupt.is_raised() {
        for mut statement in statements {
            // The tuple of a weak constraint may coincide with one that has constraint terms.
            let special = super::has_listed_instances(&statement.kind)
                || valued && matches!(statement.kind, StatementKind::Weak(..));
            if sorting.output.interrupt.is_raised()
                || !special && sorting.vocabulary.is_plain(&statement.kind)
            {
                items.push(Item::Plain(statement));
                continue;
            }
            let sorted = sorting.statement(&mut statement);
            let analysed =
                sorted.and_then(|()| Analysed::new(statement, sorting.vocabulary, sorting.output));
            if let Some(analysed) = sorting.output.note(analysed) {
                copies.extend(sorting.output.note(extrema::empty_cases(&analysed)));
                items.push(Item::Analysed(Box::new(analysed)));
            }
        }
        statements = std::mem::take(&mut sorting.pending);
    }
    for copy in copies.into_iter().flatten() {
        let analysed = Analysed::new(copy, vocabulary, output);
        items.extend(output.note(analysed).map(|analysed| Item::Analysed(Box::new(analysed))));
    }
    items
}

/// Handles the directives that name a predicate without atoms in the ground program, and returns
/// the constraint sorts to show.
fn read_directives(
    program: &mut ast::Program,
    vocabulary: &Vocabulary,
    output: &mut Output<'_>,
) -> Vec<(SortId, Span)> {
    let mut shown_sorts = Vec::new();
    let prefer = Signature { name: output.terms.name("prefer"), arity: 2, negative: false };
    for statement in &mut program.statements {
        let span = statement.span;
        if let StatementKind::ShowSignature(predicate) = statement.kind {
            match vocabulary.class(predicate) {
                Class::Regular => {}
                Class::Mixed(_) => output.push(StatementKind::DefinedSignature(predicate), span),
                Class::ConstraintSort(sort) => {
                    shown_sorts.push((sort, span));
                    statement.kind = StatementKind::ShowNothing;
                }
                Class::Defined(_) => {
                    let name = syntax::predicate_text(predicate, output.terms);
                    let message =
                        format!("`{name}` is a defined predicate, whose atoms are not printed");
                    output.warn(Diagnostic::warning(span, message).with_help(
                        "show a term for the instances that matter, as in `#show ok(S) : at(S,T), open(T).`",
                    ));
                    statement.kind = StatementKind::ShowNothing;
                }
            }
        } else if let StatementKind::ProjectSignature(predicate) = statement.kind
            && vocabulary.class(predicate) != Class::Regular
        {
            let name = syntax::predicate_text(predicate, output.terms);
            let message =
                format!("`#project` needs a regular predicate, and `{name}` is never ground");
            let help = format!("derive regular atoms from `{name}`, and project on those");
            output.error(Diagnostic::error(span, message).with_help(help));
        } else if matches!(statement.kind, StatementKind::CrRule(..))
            && vocabulary.class(prefer) != Class::Regular
        {
            let span = vocabulary.declaration(prefer).map_or(span, |declaration| declaration.span);
            let message = "`prefer/2` must be regular in a program with cr-rules";
            output.error(
                Diagnostic::error(span, message).with_help("remove it from this declaration"),
            );
        }
    }
    shown_sorts
}

/// Drops the facts of constraint sorts, and passes those of declared predicates through a rule,
/// which tests their sorts.
fn sort_facts(
    program: &mut ast::Program,
    vocabulary: &Vocabulary,
    ill_sorted: &mut IllSorted,
    output: &mut Output<'_>,
) {
    let is_special = |predicate| {
        vocabulary.declaration(predicate).is_some() || vocabulary.class(predicate) != Class::Regular
    };
    let mut last = None;
    if !program.facts.iter().any(|(p, ..)| last.replace(p) != Some(p) && is_special(p)) {
        return;
    }
    let mut given = FxHashMap::<Signature, Signature>::default();
    for (predicate, arguments, span) in std::mem::take(&mut program.facts).iter() {
        let Some(declaration) = vocabulary.declaration(predicate) else {
            if !is_special(predicate) {
                program.facts.push(predicate.name, predicate.negative, arguments, span);
            }
            continue;
        };
        let given = *given.entry(predicate).or_insert_with(|| {
            if declaration.kind == PredicateKind::Mixed {
                output.error(mixed_in_head(declaration, span, output));
                return predicate;
            }
            let variables = output.fresh_variables(arguments.len(), span);
            let atom = output.atom("given", variables.clone(), Role::Internal, span);
            ill_sorted.watch_facts(predicate, &atom, vocabulary, output);
            let (given, head) = (atom.signature(), syntax::atom(predicate, variables, span));
            program.statements.push(syntax::rule(head, vec![syntax::positive(atom)], span));
            given
        });
        program.facts.push(given.name, false, arguments, span);
        ill_sorted.facts.push(predicate.name, predicate.negative, arguments, span);
    }
}

/// The rules that make mixed predicates total, and the predicates that list the regular arguments
/// of those with values.
fn totality(
    vocabulary: &Vocabulary,
    output: &mut Output<'_>,
) -> (Vec<(usize, Signature)>, Vec<Statement>) {
    let (mut mixed, mut rules) = (Vec::new(), Vec::new());
    for (index, declaration) in vocabulary.declarations.iter().enumerate() {
        if declaration.kind != PredicateKind::Mixed {
            continue;
        }
        let (span, predicate) = (declaration.span, declaration.signature());
        let (mut variables, mut body) = (Vec::new(), Vec::new());
        for sort in &declaration.sorts {
            if let Sort::Regular(name) = *sort {
                let variable = output.fresh_variable(span);
                body.push(syntax::positive(syntax::atom(
                    syntax::unary(name),
                    vec![variable.clone()],
                    span,
                )));
                variables.push(variable);
            }
        }
        if declaration.has_constraint_arguments() {
            let head = output.atom("mixed", variables, Role::Internal, span);
            mixed.push((index, head.signature()));
            rules.push(syntax::rule(head, body, span));
            continue;
        }
        let atom = syntax::atom(predicate, variables.clone(), span);
        rules.push(syntax::choice(atom.clone(), body.clone(), span));
        body.push(BodyLiteral::Literal(syntax::literal(Sign::Not, atom)));
        let complement = syntax::atom(Signature { negative: true, ..predicate }, variables, span);
        rules.push(syntax::rule(complement, body, span));
    }
    (mixed, rules)
}
