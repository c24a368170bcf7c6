//! Standard output and standard error, with a progress line that keeps out of their way.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::{Arc, OnceLock};

use acsolver::Diagnostic;
use indicatif::{ProgressBar, ProgressStyle};

use crate::parameters::OUTPUT_BUFFER;

#[derive(Clone)]
pub(crate) struct Console {
    /// Whether a person reads standard error.
    pub(crate) interactive: bool,
    pub(crate) colour: bool,
    progress: Arc<OnceLock<ProgressBar>>,
}

impl Console {
    pub(crate) fn new() -> Self {
        let interactive = io::stderr().is_terminal();
        let plain = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
            || std::env::var_os("TERM").is_some_and(|terminal| terminal == "dumb");
        Self { interactive, colour: interactive && !plain, progress: Arc::default() }
    }

    /// Writes a line to standard error. If that fails, there is nowhere left to say so.
    pub(crate) fn say(&self, line: impl Display) {
        let _ = self.without_progress(|| io::stderr().write_all(format!("{line}\n").as_bytes()));
    }

    pub(crate) fn report(&self, diagnostic: &Diagnostic) {
        let text = diagnostic.render(self.colour);
        self.say(format_args!("{text}{}", if text.contains('\n') { "\n" } else { "" }));
    }

    pub(crate) fn show_progress(&self, message: String) {
        let bar = self.progress.get_or_init(|| {
            let style = ProgressStyle::with_template("{spinner} {wide_msg}");
            ProgressBar::new_spinner()
                .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()))
        });
        if !bar.is_finished() {
            bar.set_message(message);
            bar.tick();
        }
    }

    pub(crate) fn end_progress(&self) {
        self.progress.get_or_init(ProgressBar::hidden).finish_and_clear();
    }

    pub(crate) fn stdout(&self) -> Stdout {
        BufWriter::with_capacity(OUTPUT_BUFFER, Unbuffered(self.clone()))
    }

    fn without_progress<T>(&self, write: impl FnOnce() -> T) -> T {
        match self.progress.get() {
            Some(bar) if !bar.is_finished() => bar.suspend(write),
            _ => write(),
        }
    }
}

pub(crate) type Stdout = BufWriter<Unbuffered>;

pub(crate) struct Unbuffered(Console);

impl Write for Unbuffered {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.without_progress(|| io::stdout().write_all(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.without_progress(|| io::stdout().flush())
    }
}
