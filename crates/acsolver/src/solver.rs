//! Solving a program once, or again and again with what was learnt before.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use acsolver_ir::Failure;

use crate::answer::Reader;
use crate::search::{self, Request};
use crate::{Answer, Answers, Error, Options, Program, Summary, start, with_stack};

/// Solves one [`Program`] again and again, and keeps what it has learnt.
///
/// Each call gives the answers that the program's own method would, though perhaps in another order.
/// Its options hold for that call alone. The solver starts afresh after an interrupt or an error, and
/// when the seed or the minimality of supports changes or more threads are asked for.
///
/// Clones share what is learnt. A call that is made while another is under way learns on its own.
#[derive(Clone)]
pub struct Solver {
    pub(crate) program: Program,
    /// `None` if nothing is kept. The slot is empty while a call has the search.
    idle: Option<Arc<Mutex<Option<search::Solver>>>>,
}

impl Program {
    /// A solver for many requests, which need not translate the program again.
    pub fn solver(&self) -> Solver {
        Solver { program: self.clone(), idle: Some(Arc::default()) }
    }

    /// The answers, each found when it is asked for.
    pub fn solve(&self, options: &Options) -> Answers {
        self.single_shot().solve(options)
    }

    /// Hands each answer to a function as it is found, until that breaks off.
    ///
    /// An interrupt is no error here: the summary records it. With several threads the function
    /// is called from any of them, but never from two at once.
    pub fn solve_with(
        &self,
        options: &Options,
        receive: impl FnMut(Answer) -> ControlFlow<()> + Send,
    ) -> Result<Summary, Error> {
        self.single_shot().solve_with(options, receive)
    }

    pub(crate) fn single_shot(&self) -> Solver {
        Solver { program: self.clone(), idle: None }
    }
}

impl Solver {
    /// Like [`Program::solve`]. What is learnt is kept once the iterator ends or is dropped.
    pub fn solve(&self, options: &Options) -> Answers {
        Answers::new(self.clone(), options.clone())
    }

    /// Like [`Program::solve_with`].
    pub fn solve_with(
        &self,
        options: &Options,
        mut receive: impl FnMut(Answer) -> ControlFlow<()> + Send,
    ) -> Result<Summary, Error> {
        let reader = Reader::new(&self.program, options);
        let summary = self.ask(options, |search, request| {
            search.solve(request, &options.interrupt, &|it| reader.read(it), &mut receive)
        })?;
        Summary::new(summary, &reader)
    }

    /// Puts the request that the options stand for to the search.
    pub(crate) fn ask<T>(
        &self,
        options: &Options,
        ask: impl FnOnce(&mut search::Solver, Request) -> Result<T, Failure>,
    ) -> Result<T, Error> {
        let request = self.request(options)?;
        let mut search = self.take();
        let result = with_stack(|| ask(&mut search, request));
        self.put_back(search);
        result.map_err(|failure| self.program.0.context.error(failure))
    }

    pub(crate) fn request(&self, options: &Options) -> Result<Request, Error> {
        let parts = &self.program.0;
        let start = options.start.as_ref().map(|atoms| start::hint(parts, atoms));
        Ok(Request { start, ..parts.request(options)? })
    }

    pub(crate) fn is_incremental(&self) -> bool {
        self.idle.is_some()
    }

    pub(crate) fn take(&self) -> search::Solver {
        let problem = || self.program.0.problem.clone();
        match self.slot().map(|mut slot| slot.take()) {
            Some(kept) => kept.unwrap_or_else(|| search::Solver::incremental(problem())),
            None => search::Solver::single_shot(problem()),
        }
    }

    pub(crate) fn put_back(&self, search: search::Solver) {
        if let Some(mut slot) = self.slot() {
            *slot = Some(search);
        }
    }

    fn slot(&self) -> Option<MutexGuard<'_, Option<search::Solver>>> {
        Some(self.idle.as_ref()?.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver").field("program", &self.program).finish_non_exhaustive()
    }
}
