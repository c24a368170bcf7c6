//! What a command shares with the watchdog: the output, the interrupt, and the one way to end.

use std::io::{self, ErrorKind, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use acsolver::{Diagnostic, Error, Interrupt, Loader, Options, WarningClass};

use crate::arguments::{Common, Format};
use crate::console::{Console, Stdout};
use crate::exit::{Exit, Fault};
use crate::report::Report;
use crate::stop::{Stop, spawn};

pub(crate) struct Session {
    pub(crate) common: Common,
    pub(crate) console: Console,
    pub(crate) start: Instant,
    pub(crate) interrupt: Interrupt,
    stop: OnceLock<Stop>,
    /// The rule that has grown most, while grounding goes on.
    growing: Arc<Mutex<Option<Diagnostic>>>,
    output: Mutex<Output>,
}

/// Whoever holds this is between two whole lines of output.
pub(crate) struct Output {
    pub(crate) out: Stdout,
    /// The report of a solving run that has yet to be closed.
    pub(crate) report: Option<Report>,
}

impl Session {
    pub(crate) fn new(common: &Common) -> Self {
        let console = Console::new();
        Self {
            common: common.clone(),
            start: Instant::now(),
            interrupt: Interrupt::new(),
            stop: OnceLock::new(),
            growing: Arc::default(),
            output: Mutex::new(Output { out: console.stdout(), report: None }),
            console,
        }
    }

    pub(crate) fn output(&self) -> MutexGuard<'_, Output> {
        self.output.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A loader for the files, with the program options applied.
    pub(crate) fn loader(&self, files: &[PathBuf]) -> Result<Loader, Error> {
        let mut loader = Loader::new().lookup(false).interrupt(&self.interrupt);
        let growing = self.growing.clone();
        loader = loader.on_progress(move |note| {
            *growing.lock().unwrap_or_else(PoisonError::into_inner) = note
        });
        let stdin = Path::new("-");
        for file in files.iter().map(PathBuf::as_path).chain(files.is_empty().then_some(stdin)) {
            loader = if file == stdin {
                loader.text("<stdin>", self.read_stdin()?)
            } else {
                loader.file(file)
            };
        }
        for (name, term) in &self.common.constants {
            loader = loader.constant(name, term);
        }
        for body in &self.common.assume {
            loader = loader.assume(body);
        }
        if let Some(dialect) = self.common.dialect {
            loader = loader.dialect(dialect);
        }
        let (common, console) = (self.common.clone(), self.console.clone());
        Ok(loader.on_warning(move |warning| {
            if common.warns(warning.class()) {
                console.report(&warning);
            }
        }))
    }

    /// Tells the user something, unless warnings are off.
    pub(crate) fn note(&self, message: impl std::fmt::Display) {
        if self.common.warns(WarningClass::Other) {
            self.console.say(format_args!("note: {message}"));
        }
    }

    fn read_stdin(&self) -> Result<Vec<u8>, Error> {
        if io::stdin().is_terminal() {
            self.console.end_progress();
            self.console
                .say("Reading a program from standard input; `acsolver --help` shows other ways.");
        }
        let mut bytes = Vec::new();
        io::stdin()
            .read_to_end(&mut bytes)
            .map_err(|cause| Error::Unreadable("<stdin>".into(), cause))?;
        Ok(bytes)
    }

    /// The search options of every command.
    pub(crate) fn options(&self) -> Options {
        let options = Options::new()
            .interrupt(&self.interrupt)
            .threads(self.common.threads.map_or(0, usize::from))
            .seed(self.common.seed.unwrap_or(0));
        match self.common.supports {
            Some(supports) => options.supports(supports),
            None => options,
        }
    }

    pub(crate) fn stop(&self, stop: Stop) {
        let _ = self.stop.set(stop);
        self.interrupt.raise();
    }

    pub(crate) fn is_stopped(&self) -> bool {
        self.stop.get().is_some()
    }

    pub(crate) fn stop_cause(&self) -> Option<Stop> {
        self.stop.get().copied()
    }

    /// Writes out the answers found since the last call, which is cheaper than after each one.
    pub(crate) fn flush_later(self: &Arc<Self>) {
        if self.output.try_lock().is_ok_and(|output| !output.out.buffer().is_empty()) {
            // A reader that is not reading blocks the write, and must not block the watchdog.
            let session = self.clone();
            spawn(move || {
                let mut output = session.output();
                if let Err(error) = output.out.flush() {
                    session.end(output, Err(error.into()));
                }
            });
        }
    }

    pub(crate) fn show_progress(&self, mut message: String) {
        // Unfinished lines of JSON on the same terminal would be overwritten.
        let shares_line = self.common.format() == Format::Json && io::stdout().is_terminal();
        if let Some(output) = self.output.try_lock().ok().filter(|_| !shares_line) {
            message.extend(
                output.report.as_ref().and_then(Report::progress_line).map(|p| format!(", {p}")),
            );
            self.console.show_progress(message);
        }
    }

    /// Ends the process with the outcome of its command.
    pub(crate) fn finish(&self, outcome: Result<Exit, Fault>) -> ! {
        self.end(self.output(), outcome)
    }

    /// Ends the process although its command is still at work, and within `patience` even if
    /// both outputs block.
    pub(crate) fn abandon(self: &Arc<Self>, patience: Duration) -> ! {
        let note = self.growing.lock().unwrap_or_else(PoisonError::into_inner).take();
        let session = self.clone();
        spawn(move || session.finish(Err(Error::Interrupted(note).into())));
        std::thread::sleep(patience * 4 / 5);
        let session = self.clone();
        spawn(move || {
            if let Some(stop) = session.stop.get() {
                session.console.say(format_args!("stopped: {stop}; the output is cut short"));
            }
            Exit::Stopped.now()
        });
        std::thread::sleep(patience / 5);
        Exit::Stopped.now()
    }

    pub(crate) fn end(
        &self,
        mut output: MutexGuard<'_, Output>,
        outcome: Result<Exit, Fault>,
    ) -> ! {
        self.console.end_progress();
        let if_stopped = output.report.as_ref().map_or(Exit::Stopped, Report::exit_if_stopped);
        let written = match &outcome {
            Err(Fault::Output(_, error)) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
            Err(fault) => {
                self.close_unfinished(&mut output, fault).and_then(|()| output.out.flush())
            }
            Ok(_) => output.out.flush(),
        };
        let exit = match outcome.and_then(|exit| Ok(written.map(|()| exit)?)) {
            Ok(exit) => exit,
            Err(fault) => self.explain(fault, if_stopped),
        };
        if let (Exit::Stopped | Exit::StoppedWithAnswer, Some(stop)) = (exit, self.stop.get()) {
            self.console.say(format_args!("stopped: {stop}"));
        }
        exit.now()
    }

    /// Leaves standard output whole after a fault.
    fn close_unfinished(&self, output: &mut Output, fault: &Fault) -> io::Result<()> {
        let stopped = matches!(fault, Fault::Solver(Error::Interrupted(_)));
        match (output.report.take(), self.common.format()) {
            (Some(report), format) if stopped || report.has_answers() || format == Format::Json => {
                report.close(&mut output.out, None, self.stop_cause())
            }
            (None, Format::Text) if stopped => writeln!(output.out, "UNKNOWN"),
            (None, Format::Json) if stopped => {
                writeln!(output.out, "{{\n  \"Result\": \"UNKNOWN\"\n}}")
            }
            _ => Ok(()),
        }
    }

    fn explain(&self, fault: Fault, if_stopped: Exit) -> Exit {
        let (message, exit) = match fault {
            Fault::Solver(Error::Invalid(diagnostics)) => {
                diagnostics.iter().for_each(|diagnostic| self.console.report(diagnostic));
                return Exit::FaultyProgram;
            }
            Fault::Solver(Error::Interrupted(note)) => {
                note.iter().for_each(|note| self.console.report(note));
                return if_stopped;
            }
            Fault::Output(_, error) if error.kind() == ErrorKind::BrokenPipe => {
                return Exit::Answered;
            }
            Fault::Output(what, error) => {
                (format!("cannot write {what}: {error}"), Exit::Unwritable)
            }
            Fault::Solver(error @ Error::Unreadable(..)) => (error.to_string(), Exit::Unreadable),
            Fault::Solver(error) => (error.to_string(), Exit::FaultyProgram),
            Fault::Unusable(message) => (message, Exit::FaultyProgram),
        };
        self.console.say(format_args!("error: {message}"));
        exit
    }
}
