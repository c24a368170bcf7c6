//! What can stop a run before its command is done.

use std::fmt;
use std::io::Write;
use std::time::Duration;

use indicatif::HumanBytes;

use crate::exit::Exit;

/// Why a run was stopped.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Stop {
    Signal,
    Time(Duration),
    Memory(u64),
    /// An allocation failed.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    Exhausted,
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Signal => f.write_str("interrupted by a signal"),
            #[cfg(all(target_os = "linux", target_env = "gnu"))]
            Self::Exhausted => f.write_str("the system gives no more memory"),
            Self::Time(limit) => {
                write!(f, "the time limit of {} s was reached", limit.as_secs_f64())
            }
            Self::Memory(limit) => {
                write!(
                    f,
                    "the memory limit of {} was reached (see --memory-limit)",
                    HumanBytes(*limit)
                )
            }
        }
    }
}

/// Starts a thread. Limits could not be kept without it, so a refusal ends the process.
pub(crate) fn spawn(work: impl FnOnce() + Send + 'static) {
    if let Err(error) = std::thread::Builder::new().spawn(work) {
        let _ = writeln!(std::io::stderr(), "stopped: the system gives no thread: {error}");
        Exit::Stopped.now();
    }
}
