//! Streams the answer sets, each once, from any number of threads.

mod claims;
mod cube;
mod handover;
mod member;
mod post;
mod runs;
mod seeker;
mod subsets;
mod surveyor;
mod tasks;
mod team;
mod turns;

use std::num::NonZeroUsize;
use std::sync::Arc;

use acsolver_ir::Failure;
use acsolver_ir::ground::Literal;

use crate::abduction::Regime;
use crate::{Abduction, Backend, Step};
use member::Member;
use team::Team;

/// Ascending rules.
type Support = Arc<[usize]>;

/// Both are ascending.
fn is_subset(some: &[usize], all: &[usize]) -> bool {
    let mut rest = all.iter();
    some.iter().all(|rule| rest.find(|&other| other >= rule) == Some(rule))
}

/// What tells answers apart.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Answers<'a> {
    /// These literals, which together with the selectors determine all other atoms.
    Determined(&'a [Literal]),
    /// These literals, though the other atoms may vary.
    Projected(&'a [Literal]),
}

/// How an enumeration ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// Whether every answer was visited. If not, the visitor or the interrupt ended it.
    pub complete: bool,
    /// The counters of the members' solvers, one member after another.
    pub statistics: Vec<(&'static str, u64)>,
}

impl<S: Backend> Abduction<'_, S> {
    /// Calls `visit` once for each answer, with a solver that stands at it and one of its supports.
    ///
    /// The calls come from up to `threads` threads at once, and a few may follow one that breaks.
    /// The answers do not depend on the number of threads; with one, neither does their order.
    pub fn enumerate(
        self,
        answers: Answers<'_>,
        threads: NonZeroUsize,
        visit: impl Fn(&mut S, &[usize]) -> Step + Sync,
    ) -> Result<Report, Failure> {
        let _span = tracing::info_span!("supports", threads).entered();
        let mut team = Team::new(&self, answers, &visit, threads.get());
        match self.regime {
            Regime::Subset => subsets::enumerate(&team),
            Regime::Standard | Regime::Fewest(_) => list_models(&team),
        }
        if team.regroup() {
            list_models(&team);
        }
        team.finish()
    }
}

/// Divides the models of solvers that have only answer sets.
fn list_models<S: Backend>(team: &Team<'_, S>) {
    team.run(|index| {
        let mut member = Member::new(team, team.solver(index)?);
        if index == 0 && member.list(&[], None)?.is_continue() {
            team.end_task();
        }
        member.help(index)
    });
}
