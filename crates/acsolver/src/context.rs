//! The sources, listeners and settings that outlive each stage of loading.

use std::sync::Arc;

use acsolver_ir::{self as ir, Failure, Interrupt, Sources};
use acsolver_parser::Dialect;

use crate::{Diagnostic, Error};

pub(crate) type Listener = Arc<dyn Fn(Diagnostic) + Send + Sync>;
pub(crate) type ProgressListener = Arc<dyn Fn(Option<Diagnostic>) + Send + Sync>;

/// What every stage hands on to the next.
#[derive(Clone)]
pub(crate) struct Context {
    pub(crate) sources: Arc<Sources>,
    pub(crate) interrupt: Interrupt,
    pub(crate) listener: Option<Listener>,
    pub(crate) progress: Option<ProgressListener>,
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
