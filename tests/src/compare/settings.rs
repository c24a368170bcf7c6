//! The options of one search. They print as they are written on the command line.

use std::fmt;

use acsolver::{Interrupt, Number, OptMode, OptStrategy, Options, Supports, Symbol};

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
    /// The atoms that `Options::assume` fixes.
    pub(super) fixed: Vec<(Symbol, bool)>,
    /// The greatest costs that an answer may have.
    pub(super) bound: Option<Vec<Number>>,
    /// The gap to stop at, in percent.
    pub(super) gap: Option<i64>,
    pub(super) stores: bool,
}

#[derive(Default)]
pub(super) struct Settings {
    pub(super) question: Question,
    pub(super) interrupt: Interrupt,
    /// The check under way.
    pub(super) check: &'static str,
    /// Whether one solver takes all requests. The options that would renew it then seldom change.
    pub(super) keeps_solver: bool,
    /// The atoms of the last answer.
    pub(super) earlier: Vec<Symbol>,
    start: Option<Vec<Symbol>>,
    state: u64,
    seed: u64,
    threads: usize,
    strategy: OptStrategy,
    stress: bool,
    verify: bool,
}

impl Settings {
    pub(super) fn new(state: u64, interrupt: &Interrupt) -> Self {
        let mut settings =
            Self { interrupt: interrupt.clone(), check: "load", state, ..Self::default() };
        settings.vary();
        settings.keeps_solver = settings.chance(40);
        settings
    }

    /// A linear congruential generator with Knuth's constants.
    pub(super) fn below(&mut self, bound: u64) -> u64 {
        self.state = self.state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.state >> 33) % bound
    }

    pub(super) fn chance(&mut self, percent: u64) -> bool {
        self.below(100) < percent
    }

    pub(super) fn pick<'a, T>(&mut self, items: &'a [T]) -> Option<&'a T> {
        items.get(self.below(items.len().max(1) as u64) as usize)
    }

    pub(super) fn begin(&mut self, check: &'static str) {
        self.check = check;
        self.vary();
    }

    /// Draws new options for listing all answers.
    pub(super) fn vary(&mut self) {
        let mode = if self.chance(25) { OptMode::Ignore } else { OptMode::Enum };
        self.question =
            Question { mode, by_cardinality: self.question.by_cardinality, ..Question::default() };
        if !self.keeps_solver || self.chance(8) {
            (self.question.by_cardinality, self.stress) = (self.chance(30), self.chance(60));
            self.seed = self.below(4) * self.below(1000);
        }
        self.threads = match self.below(25) {
            0 => 8,
            1..4 => 2,
            _ => 1,
        };
        self.strategy = match self.below(4) {
            0 => OptStrategy::BranchAndBound,
            1 => OptStrategy::CoreGuided,
            _ => OptStrategy::default(),
        };
        self.verify = self.chance(30);
        let mut start = self.earlier.clone();
        start.retain(|_| self.chance(80));
        self.start = self.chance(20).then_some(start);
    }

    /// Assumes a truth value for up to two of the atoms.
    pub(super) fn fix_some(&mut self, atoms: &[Symbol]) {
        for _ in 0..self.below(3) {
            let fixed = self.pick(atoms).cloned().map(|atom| (atom, self.chance(50)));
            self.question.fixed.extend(fixed);
        }
    }

    pub(super) fn options(&self) -> Options {
        let question = &self.question;
        let fix =
            |options: Options, (atom, truth): &(Symbol, bool)| options.assume(atom.clone(), *truth);
        let options = question.fixed.iter().fold(Options::new(), fix);
        let options = self.start.iter().cloned().fold(options, Options::start);
        let options = question.gap.map(Number::from).into_iter().fold(options, Options::gap);
        question
            .bound
            .iter()
            .cloned()
            .fold(options, Options::cost_bound)
            .models(question.models)
            .opt_mode(question.mode)
            .project(question.project)
            .all_values(question.all_values)
            .supports(
                [Supports::Subset, Supports::Cardinality][usize::from(question.by_cardinality)],
            )
            .constraints(question.stores)
            .ranges(question.stores)
            .opt_strategy(self.strategy)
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
        write!(f, " -n {} --opt-mode={mode}", question.models)?;
        question.bound.iter().flatten().try_for_each(|cost| write!(f, ",{cost}"))?;
        write!(f, " -t {} --seed {}", self.threads, self.seed)?;
        for (atom, truth) in &question.fixed {
            write!(f, " --assume '{}{atom}'", if *truth { "" } else { "not " })?;
        }
        question.assumption.iter().try_for_each(|body| write!(f, " --assume '{body}'"))?;
        question.gap.iter().try_for_each(|percent| write!(f, " --gap {percent}"))?;
        self.start.iter().try_for_each(|atoms| write!(f, " (starting from {atoms:?})"))?;
        let flags = [
            (question.project, "--project"),
            (question.all_values, "--all-values"),
            (question.by_cardinality, "--supports=cardinality"),
            (question.stores, "--constraints --ranges"),
            (self.strategy == OptStrategy::BranchAndBound, "--opt-strategy=bb"),
            (self.strategy == OptStrategy::CoreGuided, "--opt-strategy=usc"),
            (self.verify, "--verify"),
            (self.keeps_solver, "(on a kept solver)"),
            (self.stress, "(and Options::stress)"),
        ];
        flags.iter().filter(|flag| flag.0).try_for_each(|flag| write!(f, " {}", flag.1))
    }
}
