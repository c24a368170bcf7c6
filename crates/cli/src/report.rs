//! The report of a solving run: which answers are printed, and what is known at its end.

pub(crate) mod json;
mod text;

use std::io::{self, Write};
use std::time::{Duration, Instant};

use acsolver::{Answer, Bounds, Number, Optimum, Progress, Summary, Symbol, Verdict};

use crate::arguments::{Outf, Quantifier};
use crate::exit::Exit;
use crate::stop::Stop;
use crate::values::{AtomFormat, Print, Quiet};

/// What a report shows.
pub(crate) struct Layout {
    pub(crate) format: Outf,
    pub(crate) quiet: Quiet,
    /// Whether text goes without the headings of answers and without the summary.
    pub(crate) is_bare: bool,
    pub(crate) atom_format: Option<AtomFormat>,
    /// What stands between atoms in text.
    pub(crate) separator: char,
    /// Whether the optimal answers are listed after the search for the optimum.
    pub(crate) lists_optima: bool,
    pub(crate) sat_exit_codes: bool,
    pub(crate) constraints: bool,
    pub(crate) ranges: bool,
    pub(crate) statistics: bool,
    pub(crate) inputs: Vec<String>,
}

pub(crate) struct Report {
    layout: Layout,
    start: Instant,
    solving_since: Option<Instant>,
    first_answer: Option<Instant>,
    models: u64,
    /// How many of them were known to be optimal.
    optimal_models: u64,
    /// How many answers have been written.
    written: u64,
    /// The last answer, and when it came.
    last: Option<(Answer, Duration)>,
    /// The bounds of an optimisation, while there is no summary.
    pub(crate) progress: Progress,
}

/// The parts of one answer that are written.
struct Witness<'a> {
    answer: &'a Answer,
    /// A candidate has none.
    number: Option<u64>,
    /// When it was found, from the start of the run.
    time: Duration,
    atoms: bool,
    costs: bool,
}

/// The end of a report.
struct Ending<'a> {
    verdict: Verdict,
    /// The best answer set whose support is not proved minimal, if a limit has left no answer.
    candidate: Option<Witness<'a>>,
    /// What cut the search short.
    stop: Option<Stop>,
    /// The kind and the number of the consequences, if those were printed.
    consequences: Option<(Quantifier, usize)>,
    models: u64,
    more: bool,
    costs: &'a [Number],
    optimum: Option<Optimum>,
    bounds: Option<Bounds>,
    optimal_models: u64,
    total: Duration,
    solving: Duration,
    until_first_answer: Duration,
    statistics: Vec<(&'a str, u64)>,
}

impl Report {
    pub(crate) fn new(layout: Layout, start: Instant) -> Self {
        Self {
            layout,
            start,
            solving_since: None,
            first_answer: None,
            models: 0,
            optimal_models: 0,
            written: 0,
            last: None,
            progress: Progress::new(),
        }
    }

    pub(crate) fn begin_solving(&mut self) {
        self.solving_since = Some(Instant::now());
    }

    pub(crate) fn has_answers(&self) -> bool {
        self.models > 0
    }

    /// The exit status if a limit or a signal ends the run now.
    pub(crate) fn exit_if_stopped(&self) -> Exit {
        let as_clasp = self.layout.sat_exit_codes && self.has_answers();
        if as_clasp { Exit::StoppedWithAnswer } else { Exit::Stopped }
    }

    pub(crate) fn last_answer(&self) -> Option<&Answer> {
        self.last.as_ref().map(|(answer, _)| answer)
    }

    /// What the progress line says about the search so far.
    pub(crate) fn progress_line(&self) -> Option<String> {
        text::progress(self.models, self.last_answer(), self.progress.bounds().as_ref())
    }

    pub(crate) fn add(&mut self, out: &mut impl Write, answer: Answer) -> io::Result<()> {
        self.models += 1;
        self.optimal_models += u64::from(answer.is_optimal());
        self.first_answer.get_or_insert_with(Instant::now);
        // Counting answers should not wait for a clock that nothing prints.
        let is_timed = self.layout.format == Outf::Json;
        let time = if is_timed { self.start.elapsed() } else { Duration::ZERO };
        self.write(out, &answer, time, |print| {
            print == Print::All || print == Print::Last && answer.is_optimal()
        })?;
        self.last = Some((answer, time));
        Ok(())
    }

    /// Without a summary, the run was cut off.
    pub(crate) fn close(
        mut self,
        out: &mut impl Write,
        summary: Option<&Summary>,
        stop: Option<Stop>,
    ) -> io::Result<()> {
        let last = self.last.take();
        if let Some((answer, time)) = last.as_ref().filter(|(answer, _)| !answer.is_optimal()) {
            self.write(out, answer, *time, |print| print == Print::Last)?;
        }
        let stop = stop.filter(|_| summary.is_none_or(Summary::is_interrupted));
        let last = last.as_ref().map(|(answer, _)| answer);
        self.write_ending(out, &Ending { stop, ..self.ending(summary, last) })
    }

    /// Prints consequences as the one answer. The summary is that of the search for the optimum.
    pub(crate) fn close_with_consequences(
        mut self,
        out: &mut impl Write,
        summary: &Summary,
        quantifier: Quantifier,
        atoms: &[Symbol],
    ) -> io::Result<()> {
        let costs = if summary.optimum().is_some() { summary.costs() } else { &[] };
        self.models = 1;
        if self.layout.quiet.answers != Print::None {
            self.written = 1;
            match self.layout.format {
                Outf::Json => {
                    json::consequences(out, &self.layout, atoms, costs, self.start.elapsed())
                }
                _ => text::consequences(out, &self.layout, atoms, costs),
            }?;
        }
        let consequences = Some((quantifier, atoms.len()));
        let ending = self.ending(Some(summary), None);
        self.write_ending(out, &Ending { consequences, costs, more: false, ..ending })
    }

    fn ending<'a>(&self, summary: Option<&'a Summary>, last: Option<&'a Answer>) -> Ending<'a> {
        let since_solving =
            |moment: Instant| self.solving_since.map_or(Duration::ZERO, |start| moment - start);
        let cut_off = if self.has_answers() { Verdict::Satisfiable } else { Verdict::Unknown };
        let counted = summary.filter(|_| self.layout.statistics);
        let Quiet { answers, costs } = self.layout.quiet;
        let candidate = summary.and_then(Summary::candidate).filter(|_| answers != Print::None);
        Ending {
            candidate: candidate.map(|answer| Witness {
                answer,
                number: None,
                time: self.start.elapsed(),
                atoms: true,
                costs: costs != Print::None && !answer.costs().is_empty(),
            }),
            stop: None,
            consequences: None,
            verdict: summary.map_or(cut_off, Summary::verdict),
            models: self.models,
            more: !summary.is_some_and(Summary::is_exhausted),
            costs: summary.map(Summary::costs).or(last.map(Answer::costs)).unwrap_or_default(),
            optimum: summary.and_then(Summary::optimum),
            bounds: summary.map_or_else(|| self.progress.bounds(), |it| it.bounds().cloned()),
            optimal_models: summary.map_or(0, Summary::optimal_models),
            total: self.start.elapsed(),
            solving: since_solving(Instant::now()),
            until_first_answer: self.first_answer.map_or(Duration::ZERO, since_solving),
            statistics: counted.into_iter().flat_map(Summary::statistics).collect(),
        }
    }

    fn write_ending(&self, out: &mut impl Write, ending: &Ending<'_>) -> io::Result<()> {
        match self.layout.format {
            Outf::Text | Outf::Competition => text::ending(out, &self.layout, ending),
            Outf::Json => json::ending(out, &self.layout, ending, self.written > 0),
            Outf::Nothing => Ok(()),
        }
    }

    fn write(
        &mut self,
        out: &mut impl Write,
        answer: &Answer,
        time: Duration,
        due: impl Fn(Print) -> bool,
    ) -> io::Result<()> {
        let Quiet { answers, costs } = self.layout.quiet;
        let atoms = due(answers);
        // Costs that were printed on their own stand beside a last answer again.
        let costs = !answer.costs().is_empty() && (due(costs) || atoms && costs == Print::All);
        if !atoms && !costs {
            return Ok(());
        }
        let is_listed = self.layout.lists_optima && answer.is_optimal();
        let number = if is_listed { self.optimal_models } else { self.models };
        let witness = Witness { answer, number: Some(number), time, atoms, costs };
        self.written += 1;
        match self.layout.format {
            Outf::Json => json::witness(out, &self.layout, &witness, self.written == 1),
            _ => text::witness(out, &self.layout, &witness),
        }
    }
}

/// The gap in percent, rounded up to two places, so that only a closed one reads 0.
fn rounded_gap(bounds: &Bounds) -> Option<Number> {
    let hundred = Number::from(100);
    bounds.gap().map(|gap| (gap * &hundred).ceil() / hundred)
}

/// How clasp marks a run that was cut short.
fn mark(stop: Stop) -> &'static str {
    if matches!(stop, Stop::Time(_)) { "TIME LIMIT" } else { "INTERRUPTED" }
}

/// The name of a counter, with a capital.
fn title(name: &str) -> String {
    let mut letters = name.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
