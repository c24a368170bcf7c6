#![doc = include_str!("../README.md")]
#![warn(clippy::wildcard_enum_match_arm)]

mod aggregate;
mod arithmetic;
mod binding;
mod dependency;
mod directives;
mod evaluation;
mod expression;
mod fixpoint;
mod growth;
mod hooks;
mod hybrid;
mod instantiation;
#[expect(clippy::wildcard_enum_match_arm, reason = "it matches only the crate's own enums")]
mod join;
mod lower;
mod machine;
mod names;
mod normal;
mod output;
mod parameters;
#[expect(clippy::wildcard_enum_match_arm, reason = "it matches only the crate's own enums")]
mod plan;
mod report;
mod rule;
mod store;
mod text;
mod underived;

use acsolver_ir::{Diagnostic, Failure, Interrupt, Span, Terms};
use acsolver_parser::ast;
use acsolver_parser::stack::{height, with_stack};

pub use acsolver_ir as ir;
pub use acsolver_parser as parser;
#[doc(hidden)]
pub use growth::{Progress, Work};
pub use hybrid::{Classification, ClassifiedRule, PredicateClass, RuleClass};
pub use text::write_text;

/// How to ground.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Whether to fill [`acsolver_ir::hybrid::Program::names`].
    pub names: bool,
    /// Whether to look for the costlier warnings, and to classify predicates and rules.
    pub lint: bool,
    /// Stops the grounding when it is raised.
    pub interrupt: Interrupt,
    #[doc(hidden)]
    pub progress: Option<Progress>,
}

/// The result of [`ground`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Grounded {
    /// The partly ground program.
    pub program: acsolver_ir::hybrid::Program,
    /// Warnings and notes.
    pub diagnostics: Vec<Diagnostic>,
    /// The number of instances of each statement, in source order. Plain facts are left out.
    pub profile: Vec<(Span, u64)>,
    /// The same statements with their work.
    #[doc(hidden)]
    pub work: Vec<Work>,
    /// The classes of the predicates and rules, if [`Options::lint`] is set.
    pub classification: Classification,
}

/// Instantiates the regular variables of a program.
pub fn ground(
    mut program: ast::Program,
    terms: &mut Terms,
    options: &Options,
) -> Result<Grounded, Failure> {
    let _span = tracing::info_span!("ground").entered();
    with_stack(height(&program.statements), || {
        hybrid::number_questions(&mut program);
        normal::substitute_constants(&mut program, terms, &options.interrupt)
    })?;
    // Constants may have made the terms taller.
    with_stack(height(&program.statements), || {
        normal::unpool(&mut program, &options.interrupt)?;
        hybrid::ground(program, terms, options)
    })
}
