//! How a search ended.

use std::fmt;

use crate::answer::Reader;
use crate::{Answer, Bounds, Error, Number, Optimum, search};

/// The result of a search in one word. It prints as clingo does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// There is an answer.
    Satisfiable,
    /// There is none.
    Unsatisfiable,
    /// An answer is proved optimal.
    OptimumFound,
    /// The search was interrupted before it found an answer.
    Unknown,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Satisfiable => "SATISFIABLE",
            Self::Unsatisfiable => "UNSATISFIABLE",
            Self::OptimumFound => "OPTIMUM FOUND",
            Self::Unknown => "UNKNOWN",
        })
    }
}

/// How a search ended.
#[derive(Clone, Debug)]
pub struct Summary(search::Summary, Option<Answer>);

impl Summary {
    pub(crate) fn new(mut summary: search::Summary, reader: &Reader) -> Result<Self, Error> {
        let (parts, candidate) = (&reader.program.0, summary.candidate.take());
        let candidate = candidate.map(|it| reader.read_candidate(&it.into_solution())).transpose();
        let candidate = candidate.map_err(|failure| parts.context.error(failure))?;
        let (rules, hybrid) = (parts.rules(), &parts.problem.hybrid);
        let sizes = [
            ("Atoms", rules.atom_count() - 1),
            ("Rules", rules.rule_count()),
            ("Mixed values", hybrid.variables.len()),
            ("CR-rules", hybrid.cr_rules.len()),
        ];
        let sizes = sizes.into_iter().map(|(name, size)| (name, size as u64));
        summary.statistics.splice(..0, sizes.chain(parts.problem.compiled.statistics()));
        Ok(Self(summary, candidate))
    }

    /// The result in one word.
    pub fn verdict(&self) -> Verdict {
        match (self.0.models, &self.0.optimum) {
            (0, _) if self.0.exhausted => Verdict::Unsatisfiable,
            (0, _) => Verdict::Unknown,
            (_, Some(Optimum::Attained)) => Verdict::OptimumFound,
            _ => Verdict::Satisfiable,
        }
    }

    /// How many answers were found.
    pub fn models(&self) -> u64 {
        self.0.models
    }

    /// How many of them were known to be optimal when they were found.
    pub fn optimal_models(&self) -> u64 {
        self.0.optimal_models
    }

    /// Whether the search ran to its end, so that no further answer exists.
    pub fn is_exhausted(&self) -> bool {
        self.0.exhausted
    }

    /// Whether the interrupt ended the search.
    pub fn is_interrupted(&self) -> bool {
        self.0.interrupted
    }

    /// If the interrupt came before any answer: the best answer set found with cr-rules applied,
    /// whose [support](Answer::support) is not proved minimal. It satisfies the program and the
    /// assumptions, but it may apply needless rules, so it is no answer and is not counted as one.
    pub fn candidate(&self) -> Option<&Answer> {
        self.1.as_ref()
    }

    /// The least costs of any answer that was found, by falling priority.
    pub fn costs(&self) -> &[Number] {
        &self.0.costs
    }

    /// What is proved about the optimum, if anything.
    pub fn optimum(&self) -> Option<Optimum> {
        self.0.optimum.clone()
    }

    /// The bounds on the optimum, if the search optimised and there may be an answer.
    pub fn bounds(&self) -> Option<&Bounds> {
        self.0.bounds.as_ref()
    }

    /// Whether [`Options::gap`](crate::Options::gap) ended the search.
    pub fn is_within_gap(&self) -> bool {
        self.0.within_gap
    }

    /// Counters by name. They are for people: which ones there are may change.
    pub fn statistics(&self) -> impl Iterator<Item = (&str, u64)> {
        self.0.statistics.iter().map(|&(name, count)| (name, count))
    }
}
