//! The last stage: a program that is ready to be solved.

use std::fmt;
use std::ops::ControlFlow;
use std::str::FromStr;
use std::sync::{Arc, OnceLock};

use acsolver_ir::ground::{self, Literal};
use acsolver_ir::{self as ir, Signature, Span, Term, Terms, hybrid};
use crossbeam::utils::CachePadded;
use rustc_hash::FxHashMap;

use crate::context::Context;
use crate::parameters::HANDLES;
use crate::search::{self, Problem, Request};
use crate::shown::Shown;
use crate::verify::{Claim, Verifier};
use crate::{
    Answer, Answers, Dialect, Error, Loader, Options, Summary, Supports, Symbol, with_stack,
};

/// A ground and compiled program. Clones are cheap, and any thread can solve it any number of times.
#[derive(Clone)]
pub struct Program(pub(crate) Arc<Parts>);

pub(crate) struct Parts {
    pub(crate) context: Context,
    pub(crate) terms: Arc<Terms>,
    pub(crate) problem: Problem,
    /// The rules as the grounder made them, if compilation changed them.
    uncompiled: Option<ground::Program>,
    shown: OnceLock<Shown>,
    literals: OnceLock<FxHashMap<Term, Literal>>,
}

/// What an answer keeps of its program. Threads have their own, so that they share no reference count.
pub(crate) type Handle = Arc<CachePadded<Arc<Parts>>>;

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
            (Problem { hybrid, compiled, merged }, OnceLock::new(), OnceLock::new());
        Ok(Self(Arc::new(Parts { context, terms, problem, uncompiled, shown, literals })))
    }

    /// The answers, each found when it is asked for.
    pub fn solve(&self, options: &Options) -> Answers {
        Answers::new(self.clone(), options.clone())
    }

    /// Hands each answer to a function as it is found, until that breaks off.
    ///
    /// An interrupt is no error here: the summary records it. With several threads the function
    /// is called from any of them, but never from two at once.
    pub fn solve_with(
        &self,
        options: &Options,
        mut receive: impl FnMut(Answer) -> ControlFlow<()> + Send,
    ) -> Result<Summary, Error> {
        let parts = &*self.0;
        let mut request = parts.request(options)?;
        request.all_atoms = options.verify;
        request.any_values = options.costs_only;
        let verifier = options.verify.then(|| parts.verifier(&options.interrupt));
        let handles: [Handle; HANDLES] = std::array::from_fn(|_| Arc::new(self.0.clone().into()));
        let read = |solution: &search::Solution<'_>| {
            if let Some(verifier) = &verifier {
                let holds = &|literal| solution.holds(literal);
                let claim = Claim { holds, values: &solution.values, costs: &solution.costs };
                with_stack(|| verifier.verify(&claim))?;
            }
            Ok(Answer::new(&handles[search::thread_index() % HANDLES], solution, options))
        };
        let (problem, interrupt) = (&parts.problem, &options.interrupt);
        let summary =
            with_stack(|| search::solve(problem, &request, interrupt, &read, &mut receive))
                .map_err(|failure| parts.context.error(failure))?;
        Ok(Summary::new(summary, parts))
    }

    /// The dialect that the sources were read in.
    pub fn dialect(&self) -> Dialect {
        self.0.context.dialect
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
        if hybrid.unground_predicates.iter().any(is_its_predicate) {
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
