//! The last stage: a program that is ready to be solved.

use std::fmt;
use std::str::FromStr;
use std::sync::{Arc, OnceLock};

use acsolver_ir::ground::{self, Literal};
use acsolver_ir::{self as ir, Signature, Span, Term, Terms, hybrid};
use rustc_hash::FxHashMap;

use crate::context::Context;
use crate::search::{Problem, Request, Structure, structure};
use crate::shown::Shown;
use crate::verify::Verifier;
use crate::{Dialect, Error, Loader, Options, Supports, Symbol};

/// A ground and compiled program. Clones are cheap, and any thread can solve it any number of times.
#[derive(Clone)]
pub struct Program(pub(crate) Arc<Parts>);

pub(crate) struct Parts {
    pub(crate) context: Context,
    pub(crate) terms: Arc<Terms>,
    pub(crate) problem: Arc<Problem>,
    /// The rules as the grounder made them, if compilation changed them.
    uncompiled: Option<ground::Program>,
    shown: OnceLock<Shown>,
    literals: OnceLock<FxHashMap<Term, Literal>>,
}

impl Program {
    pub(crate) fn new(
        context: Context,
        terms: Arc<Terms>,
        mut hybrid: hybrid::Program,
    ) -> Result<Self, Error> {
        let merged = Shown::merge_repeats(&mut hybrid);
        let uncompiled = (!hybrid.variables.is_empty() || !hybrid.conditions.is_empty())
            .then(|| hybrid.ground.clone());
        let compiled = acsolver_clp::compile(&mut hybrid, &terms, &[], &context.interrupt)
            .map_err(|failure| context.error(failure))?;
        context.report(compiled.warnings().to_vec());
        let (problem, shown, literals) =
            (Arc::new(Problem { hybrid, compiled, merged }), OnceLock::new(), OnceLock::new());
        Ok(Self(Arc::new(Parts { context, terms, problem, uncompiled, shown, literals })))
    }

    /// The dialect that the sources were read in.
    pub fn dialect(&self) -> Dialect {
        self.0.context.dialect
    }

    pub(crate) fn structure(&self, interrupt: &ir::Interrupt) -> Result<Structure, Error> {
        structure(&self.0.problem, interrupt).map_err(|failure| self.0.context.error(failure))
    }

    /// The paths of the files that were read, included ones too, and the names of the texts.
    #[doc(hidden)]
    pub fn source_names(&self) -> impl Iterator<Item = &str> {
        self.0.context.sources.names()
    }
}

impl Parts {
    /// The options, completed by what the program says.
    pub(crate) fn request(&self, options: &Options) -> Result<Request, Error> {
        let mut request = options.request.clone();
        request.models = request.models.or(self.context.models);
        (request.all_atoms, request.any_values) = (options.verify, options.costs_only);
        request.question = self.context.assumes.then_some(0);
        request.supports = options.supports.unwrap_or(match self.context.dialect {
            Dialect::Sparc => Supports::Cardinality,
            _ => Supports::Subset,
        });
        for (atom, truth) in &options.assumptions {
            let literal = self.literal(atom).map_err(|error| self.context.error(error))?;
            request.assumptions.push(if *truth { literal } else { !literal });
        }
        Ok(request)
    }

    pub(crate) fn shown(&self) -> &Shown {
        self.shown.get_or_init(|| Shown::new(&self.problem.hybrid, &self.terms))
    }

    /// The rules as the grounder made them.
    pub(crate) fn rules(&self) -> &ground::Program {
        self.uncompiled.as_ref().unwrap_or(&self.problem.compiled.program().ground)
    }

    pub(crate) fn verifier<'a>(&'a self, interrupt: &'a ir::Interrupt) -> Verifier<'a> {
        Verifier {
            rules: self.rules(),
            hybrid: &self.problem.hybrid,
            terms: &self.terms,
            interrupt,
        }
    }

    pub(crate) fn symbol(&self, term: Term) -> Symbol {
        Symbol::interned(&self.terms, term)
    }

    /// When a regular atom holds.
    fn literal(&self, atom: &Symbol) -> Result<Literal, ir::Diagnostic> {
        let refuse =
            |why: &str| ir::Diagnostic::error(Span::NONE, format!("cannot assume `{atom}`: {why}"));
        if !self.context.lookup {
            return Err(refuse("the program was loaded without lookup"));
        }
        let hybrid = &self.problem.hybrid;
        let literals = self.literals.get_or_init(|| hybrid.names.iter().copied().collect());
        if let Some(&literal) = atom.find(&self.terms).and_then(|term| literals.get(&term)) {
            return Ok(literal);
        }
        let is_its_predicate = |predicate: &Signature| {
            atom.name() == Some(self.terms.text(predicate.name))
                && atom.arguments().len() == predicate.arity as usize
        };
        let is_label = |term| hybrid.variables.iter().any(|variable| variable.label == term);
        if hybrid.unground_predicates.iter().any(is_its_predicate)
            || atom.find(&self.terms).is_some_and(is_label)
        {
            return Err(refuse("it is not a regular atom").with_help(
                "derive a regular atom from it and assume that, or use `Loader::assume`",
            ));
        }
        Ok(Literal::FALSE)
    }
}

impl FromStr for Program {
    type Err = Error;

    /// Loads a program from one text.
    fn from_str(text: &str) -> Result<Self, Error> {
        Loader::new().text("<text>", text).load()
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Program")
            .field("rules", &self.0.rules().rule_count())
            .finish_non_exhaustive()
    }
}
