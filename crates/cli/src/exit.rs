//! Exit statuses, and the faults that lead to them.

use std::io;

/// How the process ends. Wrong usage, 2, is clap's to report.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exit {
    Answered,
    /// By a limit or a signal.
    Stopped,
    /// clasp's statuses, for `--sat-exit-codes`.
    Satisfiable,
    StoppedWithAnswer,
    Unsatisfiable,
    Exhausted,
    FaultyProgram,
    Unreadable,
    Unwritable,
}

impl Exit {
    /// Skips the exit handlers, which would only hand memory back piece by piece. All output must
    /// have been flushed.
    pub(crate) fn now(self) -> ! {
        signal_hook::low_level::exit(match self {
            Self::Answered => 0,
            Self::Stopped => 1,
            Self::Satisfiable => 10,
            Self::StoppedWithAnswer => 11,
            Self::Unsatisfiable => 20,
            Self::Exhausted => 30,
            Self::FaultyProgram => 65,
            Self::Unreadable => 66,
            Self::Unwritable => 74,
        })
    }
}

/// Why a command did not finish.
#[derive(Debug)]
pub(crate) enum Fault {
    Solver(acsolver::Error),
    /// An input cannot serve for what was asked.
    Unusable(String),
    /// What could not be written, and why.
    Output(String, io::Error),
}

impl From<acsolver::Error> for Fault {
    fn from(error: acsolver::Error) -> Self {
        Self::Solver(error)
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Self::Output("standard output".into(), error)
    }
}
