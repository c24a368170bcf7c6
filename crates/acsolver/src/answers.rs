//! Answers as an iterator. The search runs on a thread of its own, which waits between answers.

use std::ops::ControlFlow;
use std::thread::JoinHandle;

use crossbeam::channel::{Receiver, Sender, bounded};

use crate::{Answer, Error, Interrupt, Options, Program, STACK, Summary};

/// The answers of a [`Program`]. Dropping the iterator ends the search.
///
/// An interrupt gives [`Error::Interrupted`], so a list that was cut short never looks complete.
#[derive(Debug)]
#[must_use = "nothing is solved until an answer is asked for"]
pub struct Answers {
    state: State,
}

#[derive(Debug)]
enum State {
    Waiting(Program, Box<Options>),
    Running(Search),
    Finished(Option<Summary>),
}

#[derive(Debug)]
struct Search {
    /// Asks for the answer after the last one.
    resume: Sender<()>,
    answers: Receiver<Answer>,
    interrupt: Interrupt,
    thread: JoinHandle<Result<Summary, Error>>,
}

impl Answers {
    pub(crate) fn new(program: Program, options: Options) -> Self {
        Self { state: State::Waiting(program, Box::new(options)) }
    }

    /// How the search ended, once the iterator has given its last answer.
    pub fn summary(&self) -> Option<&Summary> {
        match &self.state {
            State::Finished(summary) => summary.as_ref(),
            _ => None,
        }
    }
}

impl Search {
    fn start(program: Program, options: Options) -> Self {
        let ((resume, resumed), (found, answers)) = (bounded(1), bounded(1));
        let interrupt = options.interrupt.child();
        let options = options.interrupt(&interrupt);
        let search = move || {
            program.solve_with(&options, |answer| {
                match found.send(answer).map(|()| resumed.recv()) {
                    Ok(Ok(())) => ControlFlow::Continue(()),
                    _ => ControlFlow::Break(()),
                }
            })
        };
        let thread = std::thread::Builder::new().stack_size(STACK).spawn(search);
        Self { resume, answers, interrupt, thread: thread.expect("a thread for the search") }
    }

    fn join(self) -> std::thread::Result<Result<Summary, Error>> {
        drop((self.resume, self.answers));
        self.thread.join()
    }
}

impl Iterator for Answers {
    type Item = Result<Answer, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let search = match std::mem::replace(&mut self.state, State::Finished(None)) {
            State::Waiting(program, options) => Search::start(program, *options),
            State::Running(search) => {
                // If the search has ended, the `recv` below tells.
                let _ = search.resume.send(());
                search
            }
            finished @ State::Finished(_) => {
                self.state = finished;
                return None;
            }
        };
        if let Ok(answer) = search.answers.recv() {
            self.state = State::Running(search);
            return Some(Ok(answer));
        }
        match search.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)) {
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
        if let State::Running(search) = std::mem::replace(&mut self.state, State::Finished(None)) {
            search.interrupt.raise();
            drop(search.join());
        }
    }
}
