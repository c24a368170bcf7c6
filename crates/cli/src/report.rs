//! The report of a solving run: which answers are printed, and what is known at its end.

pub(crate) mod json;
mod text;

use std::io::{self, Write};
use std::time::{Duration, Instant};

use acsolver::{Answer, Bounds, Number, Optimum, Progress, Summary, Verdict};

use crate::arguments::Format;
use crate::values::{Print, Quiet};

/// What a report shows.
pub(crate) struct Layout {
    pub(crate) format: Format,
    pub(crate) quiet: Quiet,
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

    pub(crate) fn last_answer(&self) -> Option<&Answer> {
        self.last.as_ref().map(|(answer, _)| answer)
    }

    /// What the progress line says about the search so far.
    pub(crate) fn progress_line(&self) -> Option<String> {
        text::progress(self.models, self.last_answer(), self.progress.bounds().as_ref())
    }

    pub(crate) fn add(&mut self, out: &mut impl Write, answer: Answer) -> io::Result<()> {
        self.models += 1;
        self.first_answer.get_or_insert_with(Instant::now);
        // Counting answers should not wait for a clock that nothing prints.
        let is_timed = self.layout.format == Format::Json;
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
    ) -> io::Result<()> {
        let last = self.last.take();
        if let Some((answer, time)) = last.as_ref().filter(|(answer, _)| !answer.is_optimal()) {
            self.write(out, answer, *time, |print| print == Print::Last)?;
        }
        let since_solving =
            |moment: Instant| self.solving_since.map_or(Duration::ZERO, |start| moment - start);
        let cut_off = if self.has_answers() { Verdict::Satisfiable } else { Verdict::Unknown };
        let counted = summary.filter(|_| self.layout.statistics);
        let Quiet { answers, costs } = self.layout.quiet;
        let candidate = summary.and_then(Summary::candidate).filter(|_| answers != Print::None);
        let ending = Ending {
            candidate: candidate.map(|answer| Witness {
                answer,
                number: None,
                time: self.start.elapsed(),
                atoms: true,
                costs: costs != Print::None && !answer.costs().is_empty(),
            }),
            verdict: summary.map_or(cut_off, Summary::verdict),
            models: self.models,
            more: !summary.is_some_and(Summary::is_exhausted),
            costs: summary
                .map(Summary::costs)
                .or(last.as_ref().map(|(answer, _)| answer.costs()))
                .unwrap_or_default(),
            optimum: summary.and_then(Summary::optimum),
            bounds: summary.map_or_else(|| self.progress.bounds(), |it| it.bounds().cloned()),
            optimal_models: summary.map_or(0, Summary::optimal_models),
            total: self.start.elapsed(),
            solving: since_solving(Instant::now()),
            until_first_answer: self.first_answer.map_or(Duration::ZERO, since_solving),
            statistics: counted.into_iter().flat_map(Summary::statistics).collect(),
        };
        match self.layout.format {
            Format::Text => text::ending(out, &self.layout, &ending),
            Format::Json => json::ending(out, &self.layout, &ending, self.written > 0),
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
        let witness = Witness { answer, number: Some(self.models), time, atoms, costs };
        self.written += 1;
        match self.layout.format {
            Format::Text => text::witness(out, &self.layout, &witness),
            Format::Json => json::witness(out, &self.layout, &witness, self.written == 1),
        }
    }
}

/// The gap in percent, rounded up to two places, so that only a closed one reads 0.
fn rounded_gap(bounds: &Bounds) -> Option<Number> {
    let hundred = Number::from(100);
    bounds.gap().map(|gap| (gap * &hundred).ceil() / hundred)
}

/// The name of a counter, with a capital.
fn title(name: &str) -> String {
    let mut letters = name.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
