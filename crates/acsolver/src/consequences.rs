//! What holds in some or in all answer sets, found without listing them.

use acsolver_ir::ground::Literal;

use crate::search::{self, Reasoning};
use crate::{Error, Options, Program, Solver, Symbol, with_stack};

/// What follows without search: the paper's `Cn`. The shown atoms that are in neither list are false.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Propagation {
    /// The shown atoms that are true, sorted.
    pub true_atoms: Vec<Symbol>,
    /// The shown atoms that are undecided, sorted.
    pub undecided: Vec<Symbol>,
}

impl Program {
    /// The shown regular atoms of at least one answer set, sorted; `None` if there is no answer set.
    /// Assumptions choose among the answer sets, and costs do not.
    pub fn brave_consequences(&self, options: &Options) -> Result<Option<Vec<Symbol>>, Error> {
        self.single_shot().brave_consequences(options)
    }

    /// The shown regular atoms of every answer set, sorted; `None` if there is no answer set.
    /// Assumptions choose among the answer sets, and costs do not.
    pub fn cautious_consequences(&self, options: &Options) -> Result<Option<Vec<Symbol>>, Error> {
        self.single_shot().cautious_consequences(options)
    }

    /// What follows without search; `None` if that already shows that there is no answer set.
    pub fn propagate(&self, options: &Options) -> Result<Option<Propagation>, Error> {
        let (problem, request) = (&self.0.problem, self.0.request(options)?);
        let literals = self.shown_literals();
        let truth =
            with_stack(|| search::propagated(problem, &request, &options.interrupt, &literals))
                .map_err(|failure| self.0.context.error(failure))?;
        Ok(truth.map(|truth| Propagation {
            true_atoms: self.shown_where(|index| truth[index] == Some(true)),
            undecided: self.shown_where(|index| truth[index].is_none()),
        }))
    }

    fn shown_literals(&self) -> Vec<Literal> {
        self.0.shown().0.iter().map(|&(_, condition)| condition).collect()
    }

    fn shown_where(&self, keep: impl Fn(usize) -> bool) -> Vec<Symbol> {
        let kept = self.0.shown().0.iter().enumerate().filter(|&(index, _)| keep(index));
        kept.map(|(_, &(term, _))| self.0.symbol(term)).collect()
    }
}

impl Solver {
    /// Like [`Program::brave_consequences`].
    pub fn brave_consequences(&self, options: &Options) -> Result<Option<Vec<Symbol>>, Error> {
        self.consequences(options, Reasoning::Brave)
    }

    /// Like [`Program::cautious_consequences`].
    pub fn cautious_consequences(&self, options: &Options) -> Result<Option<Vec<Symbol>>, Error> {
        self.consequences(options, Reasoning::Cautious)
    }

    fn consequences(
        &self,
        options: &Options,
        mode: Reasoning,
    ) -> Result<Option<Vec<Symbol>>, Error> {
        let holds = self.follow(&self.program.shown_literals(), options, mode)?;
        Ok(holds.map(|holds| self.program.shown_where(|index| holds[index])))
    }

    /// For each literal, whether it is a consequence; `None` if there is no answer set.
    pub(crate) fn follow(
        &self,
        literals: &[Literal],
        options: &Options,
        mode: Reasoning,
    ) -> Result<Option<Vec<bool>>, Error> {
        self.ask(options, |search, request| {
            search.consequences(request, &options.interrupt, literals, mode)
        })
    }
}
