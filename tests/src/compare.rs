//! Compares the product with the reference on one program.
//!
//! Every program is enumerated and, if it has costs, optimised. Its seed picks the options of
//! each search, and which of the other promises are tested.

mod answers;
mod calls;
mod exchange;
mod explanation;
mod inequality;
mod loaded;
mod matching;
mod problem;
mod reasoning;
mod settings;
mod store;

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use acsolver::{Interrupt, Loader};
use loaded::Loaded;
use settings::Settings;

use crate::generate::Input;
use crate::model::Program;
use crate::reference::{Reference, TooLarge};
use crate::{Case, Clingo};

/// How long the product may take over all checks of one small program before it counts as hung.
const PATIENCE: Duration = Duration::from_secs(40);

/// A program on which the product did as it should.
#[derive(Debug)]
pub enum Outcome {
    /// It agrees with the reference, and with clingo if that was asked.
    Agreed {
        /// Whether there is an answer set.
        coherent: bool,
    },
    /// It agrees with the reference, but clingo does not, in this way.
    ClingoDiffers(String),
    /// The reference gave up.
    TooLarge,
}

/// A difference between the product and the reference.
#[derive(Clone, Debug)]
pub struct Fault {
    /// The promise that was broken.
    pub check: &'static str,
    /// The options, and what went wrong.
    pub detail: String,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.check, self.detail)
    }
}

/// Why a check did not pass.
enum Stop {
    TooLarge,
    Wrong(String),
}

impl Stop {
    /// Adds what the product gave.
    fn about(self, subject: impl fmt::Display) -> Self {
        match self {
            Self::Wrong(detail) => {
                Self::Wrong(format!("{detail}, for\n{}", subject.to_string().trim_end()))
            }
            Self::TooLarge => self,
        }
    }
}

type Checked<T = ()> = Result<T, Stop>;

impl From<TooLarge> for Stop {
    fn from(_: TooLarge) -> Self {
        Self::TooLarge
    }
}

impl From<acsolver::Error> for Stop {
    fn from(error: acsolver::Error) -> Self {
        Self::Wrong(format!("error: {error}"))
    }
}

fn require(holds: bool, detail: impl FnOnce() -> String) -> Checked {
    if holds { Ok(()) } else { Err(Stop::Wrong(detail())) }
}

fn same<T: PartialEq + fmt::Debug>(what: &str, found: T, expected: T) -> Checked {
    require(found == expected, || format!("{what} is {found:?}, but should be {expected:?}"))
}

/// Tests the product on a program. clingo is only consulted on those that it can read.
pub fn compare(case: &Case, clingo: Option<&mut Clingo>) -> Result<Outcome, Fault> {
    let interrupt = Interrupt::new();
    let settings = &mut Settings::new(case.seed, &interrupt);
    let (finished, waiting) = mpsc::channel::<()>();
    let result = std::thread::scope(|scope| {
        scope.spawn(move || {
            if waiting.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                interrupt.raise();
            }
        });
        let result = catch_unwind(AssertUnwindSafe(|| match &case.input {
            Input::Program(program) => {
                let reference = Reference::new(program)?;
                Trial { program, text: program.to_string(), reference, settings }.run(clingo)
            }
            Input::Problem(problem) => problem::run(&**problem, settings),
        }));
        drop(finished);
        result
    });
    let detail = match result {
        Ok(Ok(outcome)) => return Ok(outcome),
        Ok(Err(Stop::TooLarge)) => return Ok(Outcome::TooLarge),
        Ok(Err(Stop::Wrong(detail))) => detail,
        Err(_) => "panic".into(),
    };
    Err(Fault { check: settings.check, detail: format!("{detail}\noptions:{settings}") })
}

struct Trial<'a> {
    program: &'a Program,
    text: String,
    reference: Reference,
    settings: &'a mut Settings,
}

type Check<'a> = fn(&mut Trial<'a>, &Loaded) -> Checked;

impl<'a> Trial<'a> {
    /// The checks, each with its odds in percent.
    const CHECKS: [(&'static str, u64, Check<'a>); 16] = [
        ("enumeration", 100, Self::enumeration),
        ("optimum", 100, Self::optimum),
        ("optimal answers", 100, Self::optimal_answers),
        ("all values", 60, Self::all_values),
        ("projection", 40, Self::projection),
        ("first answers", 20, Self::first_answers),
        ("assumption", 40, Self::assumption),
        ("store", 60, Self::stores),
        ("consequences", 40, Self::consequences),
        ("query", 30, Self::query),
        ("open world", 30, Self::open_world),
        ("explanation", 100, Self::explanation),
        ("calls", 30, Self::calls),
        ("equivalence", 20, Self::equivalence),
        ("ground text", 30, Self::ground_text),
        ("aspif", 30, Self::aspif),
    ];

    fn run(&mut self, clingo: Option<&mut Clingo>) -> Checked<Outcome> {
        let loaded = Loaded::new(self.loader(&self.text).load()?, self.settings);
        for (name, odds, check) in Self::CHECKS {
            if self.settings.chance(odds) {
                self.settings.begin(name);
                check(self, &loaded)?;
            }
        }
        let difference = clingo.map(|clingo| self.consult(clingo)).transpose()?.flatten();
        let coherent = !self.reference.answer_sets(false).is_empty();
        Ok(difference.map_or(Outcome::Agreed { coherent }, Outcome::ClingoDiffers))
    }

    fn loader(&self, text: &str) -> Loader {
        Loader::new().text("program.lp", text).interrupt(&self.settings.interrupt)
    }
}
