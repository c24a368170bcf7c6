//! From a loader's inputs to a syntax tree.

use std::sync::Arc;

use acsolver_ir::{self as ir, Failure, FileId, Sources, Span, Terms};
use acsolver_parser::{self as parser, Dialect, aspif, ast};
use rustc_hash::FxHashSet;

use super::{Input, Loader};
use crate::context::Context;
use crate::syntax::{Form, Syntax, aspif_is_ground};
use crate::{Error, Symbol};

impl Syntax {
    /// Reads the inputs.
    pub(crate) fn read(loader: Loader) -> Result<Self, Error> {
        Self::read_asking(loader, parser::Options::default())
    }

    /// Reads the inputs. The questions of the options follow what the loader assumes, if anything.
    pub(crate) fn read_asking(loader: Loader, mut options: parser::Options) -> Result<Self, Error> {
        let mut context = Context {
            sources: Arc::default(),
            interrupt: loader.interrupt,
            listener: loader.listener,
            progress: loader.progress,
            dialect: Dialect::Native,
            models: None,
            assumes: !loader.assumptions.is_empty(),
            lookup: loader.lookup,
        };
        let (mut sources, mut terms, mut notes) =
            (Sources::default(), Terms::default(), Vec::new());
        let mut files = Vec::new();
        for input in distinct(loader.inputs, &mut notes) {
            let (name, bytes) = contents(input)?;
            let file = add_source(&mut sources, name, bytes, &mut notes);
            files.push(file.map_err(|error| context.error(error))?);
        }

        options.dialect = loader.dialect;
        options.constants = loader.constants;
        options.questions.splice(..0, context.assumes.then(|| loader.assumptions.join("\n; ")));
        options.interrupt = context.interrupt.clone();

        let form = match files.iter().find(|&&file| aspif::is_aspif(&sources.text(file))) {
            Some(&file) if files.len() + loader.facts.len() + options.questions.len() > 1 => {
                Err(aspif_is_ground(file.span(0..3)).into())
            }
            Some(&file) => aspif::read(file, &sources, &mut terms, &context.interrupt)
                .map(|program| Form::Aspif(Box::new(program), file.span(0..3))),
            None => parser::parse(&files, &mut sources, &mut terms, &options).and_then(|parsed| {
                (context.dialect, context.models) = (parsed.dialect, parsed.models);
                notes.extend(parsed.diagnostics);
                let mut program = parsed.program;
                add_facts(&mut program, &loader.facts, &mut terms)?;
                Ok(Form::Source(program))
            }),
        };
        context.sources = Arc::new(sources);
        context.report(notes);
        let form = form.map_err(|failure| context.error(failure))?;
        Ok(Self { context, terms, form })
    }
}

/// Drops each file that was named before, under whatever path, as `#include` and clingo do.
fn distinct(mut inputs: Vec<Input>, notes: &mut Vec<ir::Diagnostic>) -> Vec<Input> {
    let mut seen = FxHashSet::default();
    inputs.retain(|input| {
        let Input::File(path) = input else { return true };
        let is_new = seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone()));
        if !is_new {
            let message = format!("{} is named more than once, and is read once", path.display());
            notes.push(
                ir::Diagnostic::note(Span::NONE, message).of_class(ir::WarningClass::FileIncluded),
            );
        }
        is_new
    });
    inputs
}

fn contents(input: Input) -> Result<(String, Vec<u8>), Error> {
    match input {
        Input::Bytes(name, bytes) => Ok((name, bytes)),
        Input::File(path) => match std::fs::read(&path) {
            Ok(bytes) => Ok((path.display().to_string(), bytes)),
            Err(cause) => Err(Error::Unreadable(path, cause)),
        },
    }
}

fn add_source(
    sources: &mut Sources,
    name: String,
    bytes: Vec<u8>,
    notes: &mut Vec<ir::Diagnostic>,
) -> Result<FileId, ir::Diagnostic> {
    let decoded = parser::decode(bytes);
    if let Some(encoding) = decoded.guessed {
        let note = format!("{name} is not UTF-8, and is read as {encoding}");
        notes.push(ir::Diagnostic::note(Span::NONE, note));
    }
    let too_large =
        ir::Diagnostic::error(Span::NONE, format!("with {name}, the sources pass 4 GiB"));
    sources.add(name, decoded.text).ok_or(too_large)
}

fn add_facts(
    program: &mut ast::Program,
    facts: &[Symbol],
    terms: &mut Terms,
) -> Result<(), Failure> {
    for fact in facts {
        let term = fact.intern(terms);
        let is_named = |name| terms.text(name).starts_with(|c: char| c.is_lowercase() || c == '_');
        let Some((predicate, arguments)) =
            terms.as_function(term).filter(|(p, _)| is_named(p.name))
        else {
            let error = ir::Diagnostic::error(Span::NONE, format!("`{fact}` cannot be a fact"));
            return Err(error.with_help("a fact has a name that starts in lower case").into());
        };
        program.facts.push(predicate.name, predicate.negative, arguments, Span::NONE);
    }
    Ok(())
}
