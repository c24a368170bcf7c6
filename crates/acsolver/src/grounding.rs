//! The second stage: a partly ground program.

use std::sync::Arc;
use std::{fmt, io};

use acsolver_grounder::{ClassifiedRule, Grounded, PredicateClass};
use acsolver_ir::{Signature, Terms};

use crate::context::Context;
use crate::{Dialect, Error, Program, Statement, search, with_stack};

/// A program whose regular variables are instantiated. It comes from [`Loader::ground`].
///
/// [`Loader::ground`]: crate::Loader::ground
#[derive(Clone)]
pub struct Grounding {
    pub(crate) context: Context,
    pub(crate) terms: Arc<Terms>,
    pub(crate) grounded: Grounded,
}

impl Grounding {
    /// Writes a program that has the same answers. If the loader assumes anything, the error is
    /// [`io::ErrorKind::InvalidInput`].
    pub fn write_text(&self, mut out: impl io::Write) -> io::Result<()> {
        self.check_unassumed()?;
        if self.context.dialect == Dialect::Sparc && !self.grounded.program.cr_rules.is_empty() {
            writeln!(out, "% Solve this with --supports=cardinality, as SPARC does.")?;
        }
        with_stack(|| acsolver_grounder::write_text(&self.grounded.program, &self.terms, &mut out))
    }

    /// Writes a plain program as aspif. For any other, the error is [`io::ErrorKind::InvalidInput`].
    pub fn write_aspif(&self, mut out: impl io::Write) -> io::Result<()> {
        self.check_unassumed()?;
        acsolver_parser::aspif::write(&self.grounded.program, &self.terms, &mut out)
    }

    /// The statements other than plain facts with their numbers of instances, the largest first.
    pub fn profile(&self) -> Vec<(Statement, u64)> {
        let mut profile = self.grounded.profile.clone();
        profile.sort_by_key(|&(span, instances)| (std::cmp::Reverse(instances), span));
        let locate = |(span, instances)| (Statement::new(span, &self.context.sources), instances);
        profile.into_iter().map(locate).collect()
    }

    /// The same statements with their instances and the steps that those took, the most steps first.
    #[doc(hidden)]
    pub fn work(&self) -> Vec<(Statement, u64, u64)> {
        let mut work = self.grounded.work.clone();
        work.sort_by_key(|it| (std::cmp::Reverse(it.steps), it.span));
        let sources = &self.context.sources;
        work.iter().map(|it| (Statement::new(it.span, sources), it.instances, it.steps)).collect()
    }

    /// Each predicate, as `name/arity`, with its class in words. Only [`Loader::check`] fills it.
    ///
    /// [`Loader::check`]: crate::Loader::check
    pub fn predicate_classes(&self) -> Vec<(String, String)> {
        let describe = |(predicate, class): &(Signature, PredicateClass)| {
            let sign = if predicate.negative { "-" } else { "" };
            let name = self.terms.text(predicate.name);
            (format!("{sign}{name}/{}", predicate.arity), class.to_string())
        };
        self.grounded.classification.predicates.iter().map(describe).collect()
    }

    /// Each rule with its class in words. Only [`Loader::check`] fills it.
    ///
    /// [`Loader::check`]: crate::Loader::check
    pub fn rule_classes(&self) -> Vec<(Statement, String)> {
        let describe = |rule: &ClassifiedRule| {
            let names = rule.constraint_variables.iter().map(|&name| self.terms.text(name));
            let class = match &names.collect::<Vec<_>>()[..] {
                [] => rule.class.to_string(),
                names => format!("{} over {}", rule.class, names.join(", ")),
            };
            (Statement::new(rule.span, &self.context.sources), class)
        };
        self.grounded.classification.rules.iter().map(describe).collect()
    }

    /// The resources that a solver finds in the program, or that are written in it.
    #[doc(hidden)]
    pub fn structure(&self) -> Result<search::Structure, Error> {
        if self.grounded.program.variables.is_empty() {
            return Ok(search::Structure::default());
        }
        let mut quiet = self.clone();
        quiet.context.listener = None;
        with_stack(|| quiet.compile()?.structure(&self.context.interrupt))
    }

    /// The program, in which [`Options::project`](crate::Options::project) goes by the shown atoms
    /// whatever `#project` says, or else by `#project` even if there is no such statement.
    #[doc(hidden)]
    pub fn load_projecting_on_shown(mut self, shown: bool) -> Result<Program, Error> {
        let projection = &mut self.grounded.program.projection;
        *projection = (!shown).then(|| projection.take().unwrap_or_default());
        with_stack(|| self.compile())
    }

    /// No statement says what an assumption does: a denial would apply cr-rules.
    fn check_unassumed(&self) -> io::Result<()> {
        let message = "a ground program cannot hold an assumption; give it when solving";
        match self.context.assumes {
            true => Err(io::Error::new(io::ErrorKind::InvalidInput, message)),
            false => Ok(()),
        }
    }

    pub(crate) fn compile(self) -> Result<Program, Error> {
        Program::new(self.context, self.terms, self.grounded.program)
    }
}

impl fmt::Debug for Grounding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rules = self.grounded.program.ground.rule_count();
        f.debug_struct("Grounding").field("rules", &rules).finish_non_exhaustive()
    }
}
