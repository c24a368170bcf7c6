//! The AC(C) layer: sorts, declarations, constraint variables, defined rules, cr-rules, questions.
//!
//! It works from source to source. [`rewrite`] turns a program into plain ASP over auxiliary
//! predicates, in which one free literal stands for the constraint part of each conjunction, and
//! keeps a [`template`] of what it took out. Plain grounding then instantiates the regular
//! variables, and [`collect`] fills the templates from the atoms that it found.

mod analysis;
mod classification;
mod collect;
mod consistency;
mod dependencies;
mod extrema;
mod lints;
mod output;
mod rewrite;
mod sorting;
mod sorts;
mod syntax;
mod template;
mod translate;
mod uses;
mod variables;
mod vocabulary;

use acsolver_ir::{Failure, Terms};
use acsolver_parser::ast::{self, StatementKind, visit};

pub use self::classification::{Classification, ClassifiedRule, PredicateClass, RuleClass};
use self::output::Output;
use crate::growth::with_costliest;
use crate::hooks::{Hooks, Role};
use crate::instantiation::{Instantiation, instantiate};
use crate::names::Unnamed;
use crate::{Grounded, Options};

/// Gives each question its index, before anything copies statements.
pub(crate) fn number_questions(program: &mut ast::Program) {
    let mut index = 0;
    for statement in &mut program.statements {
        if let StatementKind::Question(body) = &mut statement.kind {
            statement.kind = StatementKind::NumberedQuestion(index, std::mem::take(body));
            index += 1;
        }
    }
}

/// Whether the result lists the instances of a statement, each with the values of its variables.
fn has_listed_instances(kind: &StatementKind) -> bool {
    matches!(
        kind,
        StatementKind::CrRule(..)
            | StatementKind::NumberedQuestion(..)
            | StatementKind::Switchable(..)
    )
}

/// Grounds a program that has neither `#const` statements nor pools.
pub(crate) fn ground(
    mut program: ast::Program,
    terms: &mut Terms,
    options: &Options,
) -> Result<Grounded, Failure> {
    let has = |test: fn(&StatementKind) -> bool| program.statements.iter().any(|s| test(&s.kind));
    let hybrid = has(|kind| {
        visit::declares(kind)
            || matches!(kind, StatementKind::CrRule(..))
            || visit::global_constraint(kind).is_some()
    });
    if !(hybrid || options.lint || has(has_listed_instances)) {
        return Ok(instantiate(program, &Hooks::default(), terms, options)?.grounded);
    }
    let mut output = Output::new(terms, &options.interrupt);
    if hybrid {
        output.hooks.register(Unnamed::Helper.predicate(output.terms), Role::Internal);
    }
    let rewritten = tracing::debug_span!("rewrite")
        .in_scope(|| rewrite::rewrite(&mut program, options.lint, &mut output))?;
    let Output { statements, hooks, warnings, .. } = output;
    program.statements = statements;
    let Instantiation { mut grounded, atoms } = instantiate(program, &hooks, terms, options)?;
    grounded.diagnostics.extend(warnings);
    tracing::debug_span!("collect")
        .in_scope(|| collect::collect(&rewritten, &atoms, &mut grounded, terms, &options.interrupt))
        .map_err(|failure| with_costliest(failure, &grounded.work))?;
    grounded.program.unground_predicates = rewritten.vocabulary.unground_predicates();
    grounded.classification = rewritten.classification;
    grounded.diagnostics.sort_by_key(|diagnostic| diagnostic.span);
    grounded.diagnostics.dedup();
    Ok(grounded)
}
