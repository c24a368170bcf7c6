//! From files and options to one program.

use acsolver_ir::{Diagnostic, Failure, FileId, Interrupt, Name, Sources, Span, Terms};
use rustc_hash::FxHashSet;

use crate::ast::{ConstKind, Identifier, Program, Sign, Statement, StatementKind};
use crate::grammar::Rule;
use crate::lower::{Item, Lowered, Lowerer, fault};
use crate::parameters::MAX_ERRORS;
use crate::reader::{Reader, Reading};
use crate::{Complement, Dialect, lparse, sparc, split, stack};

/// How to read a program.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The dialect, which is detected if this is `None`.
    pub dialect: Option<Dialect>,
    /// Constants as `NAME=TERM`. They override the program's own.
    pub constants: Vec<String>,
    /// Bodies. Each becomes a [`StatementKind::Question`], in this order.
    pub questions: Vec<String>,
    /// In SPARC, follows a last question that is one literal by the question `not` its complement.
    /// Only the parser knows the sorts that bind the variables of that.
    #[doc(hidden)]
    pub ask_complement: bool,
    /// Makes `#include` and `#table` errors, so that a text cannot read files.
    pub forbid_includes: bool,
    /// Stops the parser.
    pub interrupt: Interrupt,
}

/// A program that has been read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parsed {
    /// The program.
    pub program: Program,
    /// Its dialect. SPARC's supports are minimal by cardinality, and its queries are open-world.
    pub dialect: Dialect,
    /// Warnings and notes, one of which tells if another dialect than native was detected.
    pub diagnostics: Vec<Diagnostic>,
    /// The number of answers that lparse's `compute` asks for, where 0 is all.
    pub models: Option<u64>,
}

/// Reads the files as one program. Included files, constants and questions are added to `sources`.
///
/// # Errors
/// The faults of the first statements that have any, or the interruption.
pub fn parse(
    files: &[FileId],
    sources: &mut Sources,
    terms: &mut Terms,
    options: &Options,
) -> Result<Parsed, Failure> {
    let _span = tracing::info_span!("parse").entered();
    let mut reader = Reader::new(sources, terms, options);
    stack::with_stack(0, || reader.program(files, options))
}

/// The constant that an item defines.
fn constant(item: &Item) -> Option<Name> {
    match item {
        Item::Statement(Statement { kind: StatementKind::Const(name, ..), .. }) => Some(*name),
        _ => None,
    }
}

impl<'a> Reader<'a> {
    pub(crate) fn new(
        sources: &'a mut Sources,
        terms: &'a mut Terms,
        options: &'a Options,
    ) -> Self {
        let (interrupt, allow_includes) = (&options.interrupt, !options.forbid_includes);
        let included = Default::default();
        Self { sources, terms, interrupt, scan_facts: true, allow_includes, included }
    }

    pub(crate) fn program(
        &mut self,
        files: &[FileId],
        options: &Options,
    ) -> Result<Parsed, Failure> {
        let reading = match options.dialect {
            Some(dialect) => {
                let mut reading = self.read(files, dialect, MAX_ERRORS)?;
                reading.explain_foreign(None);
                reading
            }
            None => self.detect(files)?,
        };
        // Chains of constants and of sorts are resolved by recursion too.
        let is_link = |item: &&Item| {
            constant(item).is_some() || matches!(item, Item::Sparc(..) | Item::Lparse(..))
        };
        let resolved = match reading.dialect {
            Dialect::Native if !reading.items.iter().any(|it| matches!(it, Item::Table(_))) => 0,
            Dialect::Native | Dialect::Lparse | Dialect::Sparc => {
                reading.levels + reading.items.iter().filter(is_link).count()
            }
        };
        let arguments = options.constants.iter().chain(&options.questions);
        let levels = arguments.map(|text| stack::levels_of_text(text)).max().unwrap_or(0);
        stack::with_stack(resolved + levels, || self.complete(reading, options))
    }

    /// Adds the constants and questions, and resolves what the dialect left pending.
    fn complete(&mut self, mut reading: Reading, options: &Options) -> Result<Parsed, Failure> {
        let dialect = reading.dialect;
        let constants = options.constants.iter().map(|text| (Rule::assignment, text));
        let questions = options.questions.iter().map(|text| (Rule::question, text));
        for (entry, text) in constants.chain(questions) {
            match self.argument(entry, text, dialect) {
                Ok(statement) => {
                    if let StatementKind::Const(name, ..) = statement.kind {
                        reading.items.retain(|item| constant(item) != Some(name));
                    }
                    reading.items.push(Item::Statement(statement));
                }
                Err(error) => reading.errors.push(*error),
            }
        }
        if reading.errors.is_empty() {
            self.read_tables(&mut reading)?;
        }
        if !reading.errors.is_empty() {
            return Err(Failure::Invalid(reading.errors));
        }
        let mut models = None;
        match dialect {
            Dialect::Native => {}
            Dialect::Lparse => {
                (reading.items, models) =
                    lparse::resolve(reading.items, self.terms, self.interrupt)?;
            }
            Dialect::Sparc => {
                if options.ask_complement {
                    let missing = reading.items.last().and_then(|it| self.missing_complement(it));
                    reading.items.extend(missing.map(Item::Statement));
                }
                (reading.items, reading.facts) =
                    sparc::resolve(reading.items, self.terms, self.interrupt)?;
            }
        }
        Ok(Parsed { models, ..self.assemble(reading)? })
    }

    /// The question `not -p(X)` for the question `p(X)`. A sort has no complement.
    fn missing_complement(&mut self, item: &Item) -> Option<Statement> {
        let Item::Statement(Statement { kind: StatementKind::Question(body), span }) = item else {
            return None;
        };
        let complement = Complement::of(body, self.terms)?;
        let is_sort = self.terms.text(complement.atom.name).starts_with('#');
        let kind = StatementKind::Question(complement.body(Sign::Not));
        (!is_sort).then_some(Statement { kind, span: *span })
    }

    /// Reads a constant or a question, as a source of its own.
    fn argument(&mut self, entry: Rule, text: &str, dialect: Dialect) -> Lowered<Statement> {
        let name = if entry == Rule::question { "<question>" } else { "<constant>" };
        let Some(file) = self.sources.add(name, text.to_owned()) else {
            return Err(fault(Span::NONE, "the program is larger than 4 GiB", "make it smaller"));
        };
        let piece = split::whole(text);
        let mut lowerer = Lowerer::new(self.terms, dialect, file, text, &piece);
        let mut parts = lowerer.parse(entry)?;
        let mut kind = match entry {
            Rule::question => StatementKind::Question(lowerer.optional_body(&mut parts)?),
            _ => lowerer.constant(parts)?,
        };
        if let StatementKind::Const(_, _, strength) = &mut kind {
            *strength = ConstKind::Override;
        }
        Ok(Statement { kind, span: file.span(0..text.len()) })
    }

    fn assemble(&mut self, reading: Reading) -> Result<Parsed, Failure> {
        let constants: FxHashSet<Name> = reading.items.iter().filter_map(constant).collect();
        let (mut statements, mut diagnostics) = (Vec::new(), Vec::new());
        for item in reading.items {
            match item {
                Item::Statement(statement) => statements.push(statement),
                Item::Warning(warning) => diagnostics.push(warning),
                Item::SortOrChoice { name, sort, choice } => {
                    let is_constant = constants.contains(&name.name);
                    statements.push(match (sort, choice) {
                        (Some(sort), _) if !is_constant => *sort,
                        (_, Some(choice)) => {
                            diagnostics.extend((!is_constant).then(|| self.symbolic_bound(name)));
                            *choice
                        }
                        _ => return Err(self.constant_as_sort(name).into()),
                    });
                }
                Item::Include(..)
                | Item::Table(_)
                | Item::Clue(..)
                | Item::Lparse(..)
                | Item::Sparc(..) => {}
            }
        }
        let program = Program { statements, facts: reading.facts };
        Ok(Parsed { program, dialect: reading.dialect, diagnostics, models: None })
    }

    fn symbolic_bound(&self, name: Identifier) -> Diagnostic {
        let text = self.terms.text(name.name);
        let message = format!("`{text}` is not a constant, so this choice can never equal it");
        Diagnostic::warning(name.span, message).with_help(format!(
            "set it with `#const` or `-c {text}=N`; a sort has `,` between its elements"
        ))
    }

    fn constant_as_sort(&self, name: Identifier) -> Diagnostic {
        let text = self.terms.text(name.name);
        Diagnostic::error(name.span, format!("`{text}` is a constant, so it cannot name a sort"))
            .with_help("rename one of them; a choice rule has atoms with `;` between them")
    }
}
