//! The options of one search. They print as they are written on the command line.

use std::fmt;

use acsolver::{Interrupt, OptMode, OptStrategy, Options, Supports};

/// The options that change which answers are right.
#[derive(Clone, Default)]
pub(super) struct Question {
    pub(super) models: u64,
    pub(super) mode: OptMode,
    pub(super) project: bool,
    pub(super) all_values: bool,
    pub(super) by_cardinality: bool,
    /// The program's assumption, if it is made.
    pub(super) assumption: Option<String>,
    pub(super) stores: bool,
}

pub(super) struct Settings {
    pub(super) question: Question,
    pub(super) interrupt: Interrupt,
    state: u64,
    seed: u64,
    threads: usize,
    core_guided: bool,
    stress: bool,
    verify: bool,
}

impl Settings {
    pub(super) fn new(state: u64, interrupt: &Interrupt) -> Self {
        let (question, seed, core_guided, stress, verify) = Default::default();
        let interrupt = interrupt.clone();
        Self { question, interrupt, state, seed, threads: 1, core_guided, stress, verify }
    }

    /// A linear congruential generator with Knuth's constants.
    pub(super) fn below(&mut self, bound: u64) -> u64 {
        self.state = self.state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.state >> 33) % bound
    }

    pub(super) fn chance(&mut self, percent: u64) -> bool {
        self.below(100) < percent
    }

    /// Draws new options for listing all answers.
    pub(super) fn vary(&mut self) {
        let mode = if self.chance(25) { OptMode::Ignore } else { OptMode::Enum };
        self.question = Question { mode, by_cardinality: self.chance(30), ..Question::default() };
        self.seed = self.below(4) * self.below(1000);
        self.threads = match self.below(25) {
            0 => 8,
            1..4 => 2,
            _ => 1,
        };
        (self.core_guided, self.stress, self.verify) =
            (self.chance(50), self.chance(60), self.chance(30));
    }

    pub(super) fn options(&self) -> Options {
        let question = &self.question;
        let strategy = [OptStrategy::BranchAndBound, OptStrategy::CoreGuided];
        Options::new()
            .models(question.models)
            .opt_mode(question.mode)
            .project(question.project)
            .all_values(question.all_values)
            .supports(
                [Supports::Subset, Supports::Cardinality][usize::from(question.by_cardinality)],
            )
            .constraints(question.stores)
            .ranges(question.stores)
            .opt_strategy(strategy[usize::from(self.core_guided)])
            .seed(self.seed)
            .threads(self.threads)
            .stress(self.stress)
            .verify(self.verify)
            .interrupt(&self.interrupt)
    }
}

impl fmt::Display for Settings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let question = &self.question;
        let mode = format!("{:?}", question.mode).to_lowercase().replace("optn", "optN");
        write!(f, " -n {} --opt-mode={mode} -t {}", question.models, self.threads)?;
        write!(f, " --seed {}", self.seed)?;
        question.assumption.iter().try_for_each(|body| write!(f, " --assume '{body}'"))?;
        let flags = [
            (question.project, "--project"),
            (question.all_values, "--all-values"),
            (question.by_cardinality, "--supports=cardinality"),
            (question.stores, "--constraints --ranges"),
            (self.core_guided, "--opt-strategy=usc"),
            (self.verify, "--verify"),
            (self.stress, "(and Options::stress)"),
        ];
        flags.iter().filter(|flag| flag.0).try_for_each(|flag| write!(f, " {}", flag.1))
    }
}
