//! Gathering the parts of a program.

mod read;

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use acsolver_ir::Interrupt;

use crate::context::{Listener, ProgressListener};
use crate::syntax::Syntax;
use crate::{Diagnostic, Dialect, Error, Grounding, Program, Symbol, with_stack};

/// Gathers the parts of a program. Nothing is read before one of the methods that return a `Result`.
///
/// ```
/// use acsolver::{Loader, Options, Symbol};
///
/// let program = Loader::new()
///     .text("rules", "#const limit = 9. small(N) :- size(N), N < limit. #show small/1.")
///     .facts([2, 7].map(|size| Symbol::function("size", [size.into()])))
///     .constant("limit", "5")
///     .load()?;
/// let answer = program.solve(&Options::new()).next().unwrap()?;
/// assert_eq!(answer.to_string(), "small(2)");
/// # Ok::<(), acsolver::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Loader {
    pub(crate) inputs: Vec<Input>,
    pub(crate) facts: Vec<Symbol>,
    pub(crate) constants: Vec<String>,
    pub(crate) assumptions: Vec<String>,
    pub(crate) dialect: Option<Dialect>,
    pub(crate) lookup: bool,
    pub(crate) interrupt: Interrupt,
    pub(crate) listener: Option<Listener>,
    pub(crate) progress: Option<ProgressListener>,
}

#[derive(Clone)]
pub(crate) enum Input {
    File(PathBuf),
    Bytes(String, Vec<u8>),
}

impl Default for Loader {
    fn default() -> Self {
        Self::new()
    }
}

impl Loader {
    /// The empty program.
    pub fn new() -> Self {
        Self {
            inputs: Vec::new(),
            facts: Vec::new(),
            constants: Vec::new(),
            assumptions: Vec::new(),
            dialect: None,
            lookup: true,
            interrupt: Interrupt::new(),
            listener: None,
            progress: None,
        }
    }

    /// Adds a file of source text or aspif. A file that is added twice is read once.
    pub fn file(mut self, path: impl AsRef<Path>) -> Self {
        self.inputs.push(Input::File(path.as_ref().into()));
        self
    }

    /// Adds a text, or bytes in any encoding that a file may have. Messages call it `name`.
    pub fn text(mut self, name: &str, text: impl Into<Vec<u8>>) -> Self {
        self.inputs.push(Input::Bytes(name.into(), text.into()));
        self
    }

    /// Adds facts. Each must be a constant or a function with a name.
    pub fn facts(mut self, facts: impl IntoIterator<Item = Symbol>) -> Self {
        self.facts.extend(facts);
        self
    }

    /// Sets a constant to the term with this text, overriding any `#const`.
    pub fn constant(mut self, name: &str, term: &str) -> Self {
        self.constants.push(format!("{name}={term}"));
        self
    }

    /// Keeps only the answer sets in which a body holds, such as `at(0,T), T > 6`.
    /// It applies no cr-rule. Several bodies form one conjunction, and share their variables.
    pub fn assume(mut self, body: &str) -> Self {
        self.assumptions.push(body.trim().trim_end_matches('.').into());
        self
    }

    /// Reads the sources in this dialect instead of detecting it.
    pub fn dialect(mut self, dialect: Dialect) -> Self {
        self.dialect = Some(dialect);
        self
    }

    /// Whether [`Options::assume`](crate::Options::assume) can find atoms by name. It is on by
    /// default; turning it off saves time and memory on large programs.
    pub fn lookup(mut self, lookup: bool) -> Self {
        self.lookup = lookup;
        self
    }

    /// Stops the work of this loader when the interrupt is raised.
    pub fn interrupt(mut self, interrupt: &Interrupt) -> Self {
        self.interrupt = interrupt.clone();
        self
    }

    /// Hands each warning and note to a function. By default they are dropped.
    pub fn on_warning(mut self, listener: impl Fn(Diagnostic) + Send + Sync + 'static) -> Self {
        self.listener = Some(Arc::new(listener));
        self
    }

    /// Hands a function, now and then, the note that an interrupt of the grounding would give, and
    /// `None` once that has succeeded.
    #[doc(hidden)]
    pub fn on_progress(
        mut self,
        listener: impl Fn(Option<Diagnostic>) + Send + Sync + 'static,
    ) -> Self {
        self.progress = Some(Arc::new(listener));
        self
    }

    /// Parses, grounds and compiles the program.
    pub fn load(self) -> Result<Program, Error> {
        with_stack(|| Syntax::read(self)?.ground(false)?.compile())
    }

    /// Parses and grounds the program.
    pub fn ground(self) -> Result<Grounding, Error> {
        with_stack(|| Syntax::read(self)?.ground(false))
    }

    /// Finds every fault that can be found without search, and also the probable mistakes that take
    /// time to look for. The result has the classification of predicates and rules.
    pub fn check(self) -> Result<Grounding, Error> {
        with_stack(|| {
            let grounding = Syntax::read(self)?.ground(true)?;
            grounding.clone().compile()?;
            Ok(grounding)
        })
    }
}

impl fmt::Debug for Loader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Loader").field("inputs", &self.inputs.len()).finish_non_exhaustive()
    }
}
