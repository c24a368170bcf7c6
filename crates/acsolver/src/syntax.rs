//! The first stage: from a loader's inputs to a syntax tree.

use std::sync::Arc;

use acsolver_grounder::Progress;
use acsolver_ir::{self as ir, Failure, FileId, Interrupt, Sources, Span, Terms, hybrid};
use acsolver_parser::{self as parser, Dialect, aspif, ast};

use crate::loader::{Input, Listener, ProgressListener};
use crate::{Diagnostic, Error, Grounding, Loader, Symbol};

/// What every stage hands on to the next.
#[derive(Clone)]
pub(crate) struct Context {
    pub(crate) sources: Arc<Sources>,
    pub(crate) interrupt: Interrupt,
    pub(crate) listener: Option<Listener>,
    progress: Option<ProgressListener>,
    pub(crate) dialect: Dialect,
    /// The number of answers that the program itself asks for.
    pub(crate) models: Option<u64>,
    /// Whether the first question of the program is what the loader assumes.
    pub(crate) assumes: bool,
    pub(crate) lookup: bool,
}

impl Context {
    pub(crate) fn error(&self, failure: impl Into<Failure>) -> Error {
        Error::from_failure(failure.into(), &self.sources)
    }

    pub(crate) fn report(&self, diagnostics: Vec<ir::Diagnostic>) {
        if let Some(listener) = &self.listener {
            diagnostics
                .into_iter()
                .for_each(|inner| listener(Diagnostic::new(inner, &self.sources)));
        }
    }
}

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
    /// Reads the inputs. The `questions` follow what the loader assumes, if anything.
    pub(crate) fn read(loader: Loader, questions: &[&str]) -> Result<Self, Error> {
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
        for input in loader.inputs {
            let (name, bytes) = contents(input)?;
            let file = add_source(&mut sources, name, bytes, &mut notes);
            files.push(file.map_err(|error| context.error(error))?);
        }

        let mut options = parser::Options::default();
        options.dialect = loader.dialect;
        options.constants = loader.constants;
        options.questions.extend(context.assumes.then(|| loader.assumptions.join("\n; ")));
        options.questions.extend(questions.iter().map(ToString::to_string));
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

impl Loader {
    /// Reads the files, so that a clone can be parsed too even if one of them is a pipe.
    pub(crate) fn buffered(mut self) -> Result<Self, Error> {
        let read = |input| contents(input).map(|(name, bytes)| Input::Bytes(name, bytes));
        self.inputs = self.inputs.into_iter().map(read).collect::<Result<_, _>>()?;
        Ok(self)
    }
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

fn aspif_is_ground(span: Span) -> ir::Diagnostic {
    ir::Diagnostic::error(span, "aspif input can only be solved, and only on its own")
        .with_help("give the source text to combine it with more, or to ask about it")
}
