//! Answers as an iterator.
//!
//! A search with one thread runs within `next`. One with several needs a thread to lead them, which
//! waits between answers.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};
use std::thread::JoinHandle;

use crossbeam::channel::{Receiver, Sender, bounded};

use crate::answer::Reader;
use crate::search::Cursor;
use crate::{Answer, Error, Interrupt, Options, STACK, Solver, Summary, with_stack};

/// The answers of a [`Program`](crate::Program). Dropping the iterator ends the search.
///
/// An interrupt gives [`Error::Interrupted`], so a list that was cut short never looks complete.
#[must_use = "nothing is solved until an answer is asked for"]
pub struct Answers {
    solver: Solver,
    state: State,
}

#[expect(clippy::large_enum_variant, reason = "an iterator has one, and seldom moves it")]
enum State {
    Waiting(Box<Options>),
    /// The mutex is never locked. It keeps the iterator `Sync`, which a solver is not.
    Pulling(Box<(Mutex<Cursor>, Reader)>),
    Leading(Leader),
    Finished(Option<Summary>),
}

/// The thread that leads a search with several.
struct Leader {
    /// Asks for the answer after the last one.
    resume: Sender<()>,
    answers: Receiver<Answer>,
    interrupt: Interrupt,
    thread: JoinHandle<Result<Summary, Error>>,
}

impl Answers {
    pub(crate) fn new(solver: Solver, options: Options) -> Self {
        Self { solver, state: State::Waiting(Box::new(options)) }
    }

    /// How the search ended, once the iterator has given its last answer.
    pub fn summary(&self) -> Option<&Summary> {
        match &self.state {
            State::Finished(summary) => summary.as_ref(),
            State::Waiting(_) | State::Pulling(_) | State::Leading(_) => None,
        }
    }

    fn start(&self, options: Options) -> Result<State, Error> {
        let request = self.solver.request(&options)?;
        let search = self.solver.take();
        if !search.is_sequential(&request) {
            self.solver.put_back(search);
            return Ok(State::Leading(Leader::start(self.solver.clone(), options)));
        }
        let cursor = with_stack(|| Cursor::new(search, request, &options.interrupt));
        let reader = Reader::new(&self.solver.program, &options);
        Ok(State::Pulling(Box::new((Mutex::new(cursor), reader))))
    }

    /// Ends a search that is under way.
    fn finish(&mut self) -> Option<std::thread::Result<Result<Summary, Error>>> {
        let parts = &self.solver.program.0;
        match std::mem::replace(&mut self.state, State::Finished(None)) {
            State::Pulling(pulling) => {
                let (cursor, reader) = *pulling;
                let cursor = cursor.into_inner().unwrap_or_else(PoisonError::into_inner);
                let (search, ended) = cursor.finish();
                self.solver.put_back(search);
                let ended = ended.map_err(|failure| parts.context.error(failure));
                Some(Ok(ended.and_then(|summary| Summary::new(summary, &reader))))
            }
            State::Leading(Leader { resume, answers, thread, .. }) => {
                drop((resume, answers));
                Some(thread.join())
            }
            idle @ (State::Waiting(_) | State::Finished(_)) => {
                self.state = idle;
                None
            }
        }
    }
}

impl Leader {
    fn start(solver: Solver, options: Options) -> Self {
        let ((resume, resumed), (found, answers)) = (bounded(1), bounded(1));
        let interrupt = options.interrupt.child();
        let options = options.interrupt(&interrupt);
        let search = move || {
            let _ = resumed.recv();
            solver.solve_with(&options, |answer| {
                match found.send(answer).map(|()| resumed.recv()) {
                    Ok(Ok(())) => ControlFlow::Continue(()),
                    _ => ControlFlow::Break(()),
                }
            })
        };
        let thread = std::thread::Builder::new().stack_size(STACK).spawn(search);
        Self { resume, answers, interrupt, thread: thread.expect("a thread for the search") }
    }
}

impl Iterator for Answers {
    type Item = Result<Answer, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        // The state is taken out, so that a search that panics is not kept.
        let mut state = std::mem::replace(&mut self.state, State::Finished(None));
        if let State::Waiting(options) = state {
            match self.start(*options) {
                Ok(started) => state = started,
                Err(error) => return Some(Err(error)),
            }
        }
        let answer = match &mut state {
            State::Pulling(pulling) => {
                let (cursor, reader) = &mut **pulling;
                let cursor = cursor.get_mut().unwrap_or_else(PoisonError::into_inner);
                with_stack(|| cursor.next(|solution| reader.read(solution)))
            }
            State::Leading(leader) => {
                // If the search has ended, the `recv` tells.
                let _ = leader.resume.send(());
                leader.answers.recv().ok()
            }
            State::Waiting(_) | State::Finished(_) => None,
        };
        self.state = state;
        if let Some(answer) = answer {
            return Some(Ok(answer));
        }
        match self.finish()?.unwrap_or_else(|panic| std::panic::resume_unwind(panic)) {
            Ok(summary) => {
                let interrupted = summary.is_interrupted();
                self.state = State::Finished(Some(summary));
                interrupted.then_some(Err(Error::Interrupted(None)))
            }
            Err(error) => Some(Err(error)),
        }
    }
}

impl std::iter::FusedIterator for Answers {}

impl Drop for Answers {
    fn drop(&mut self) {
        // Solvers that are to be kept end their steps, which an interrupt would cut short.
        if let State::Leading(leader) = &self.state
            && !self.solver.is_incremental()
        {
            leader.interrupt.raise();
        }
        self.finish();
    }
}

impl fmt::Debug for Answers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Answers").field("summary", &self.summary()).finish_non_exhaustive()
    }
}
