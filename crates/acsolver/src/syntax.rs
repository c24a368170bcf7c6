//! The first stage: a syntax tree, and the grounding of it.

use std::sync::Arc;

use acsolver_grounder::Progress;
use acsolver_ir::{self as ir, Span, Terms, hybrid};
use acsolver_parser::ast;

use crate::context::Context;
use crate::{Diagnostic, Error, Grounding};

/// A program as it was read.
#[derive(Clone)]
pub(crate) struct Syntax {
    pub(crate) context: Context,
    pub(crate) terms: Terms,
    pub(crate) form: Form,
}

#[derive(Clone)]
pub(crate) enum Form {
    Source(ast::Program),
    /// With the place of its header.
    Aspif(Box<hybrid::Program>, Span),
}

impl Syntax {
    /// The syntax tree, which aspif input does not have.
    pub(crate) fn tree(&mut self) -> Result<&mut ast::Program, Error> {
        match &mut self.form {
            Form::Source(program) => Ok(program),
            Form::Aspif(_, header) => Err(self.context.error(aspif_is_ground(*header))),
        }
    }

    pub(crate) fn ground(self, lint: bool) -> Result<Grounding, Error> {
        let Self { context, mut terms, form } = self;
        let grounded = match form {
            Form::Aspif(program, _) => {
                let mut grounded = acsolver_grounder::Grounded::default();
                grounded.program = *program;
                grounded
            }
            Form::Source(program) => {
                let mut options = acsolver_grounder::Options::default();
                (options.names, options.lint) = (context.lookup, lint);
                options.interrupt = context.interrupt.clone();
                options.progress = context.progress.clone().map(|tell| {
                    let sources = context.sources.clone();
                    Progress(Arc::new(move |note| tell(Some(Diagnostic::new(note, &sources)))))
                });
                let mut grounded = acsolver_grounder::ground(program, &mut terms, &options)
                    .map_err(|failure| context.error(failure))?;
                context.progress.iter().for_each(|tell| tell(None));
                context.report(std::mem::take(&mut grounded.diagnostics));
                grounded
            }
        };
        Ok(Grounding { context, terms: Arc::new(terms), grounded })
    }
}

pub(crate) fn aspif_is_ground(span: Span) -> ir::Diagnostic {
    ir::Diagnostic::error(span, "aspif input can only be solved, and only on its own")
        .with_help("give the source text to combine it with more, or to ask about it")
}
