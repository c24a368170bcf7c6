//! An answer as a Gantt chart, from its shown terms `bar(Row, Start, End, Label)`.

mod axis;
mod html;
mod svg;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use crate::{Answer, Number, Symbol};
use axis::Axis;

/// The height of a lane, in pixels.
const LANE: usize = 22;
/// Degrees between the hues of labels that follow each other. The golden angle keeps them apart
/// however many there are.
const HUE_STEP: f64 = 137.508;

/// A Gantt chart, from [`Answer::gantt`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Gantt {
    rows: Vec<Row>,
    left_out: Vec<Symbol>,
    /// The seconds in one unit, if the axis shows clock times.
    clock: Option<u32>,
}

#[derive(Clone, Debug)]
struct Row {
    name: String,
    lanes: usize,
    bars: Vec<Bar>,
}

#[derive(Clone, Debug)]
struct Bar {
    start: Number,
    end: Number,
    label: String,
    /// The position of the label among all labels.
    rank: usize,
    lane: usize,
}

impl Answer {
    /// A chart of the shown terms `bar(Row, Start, End, Label)`, with a row for each `Row`, lanes
    /// where its bars overlap, and a colour for each `Label`.
    pub fn gantt(&self) -> Gantt {
        let (mut terms, mut left_out) = (Vec::new(), Vec::new());
        for term in self.atoms().filter(|term| term.name() == Some("bar") && !term.is_negative()) {
            let arguments: Vec<Symbol> = term.arguments().collect();
            if let [row, start, end, label] = &arguments[..]
                && let (Some(start), Some(end)) = (start.as_number(), end.as_number())
                && start <= end
            {
                terms.push((row.clone(), start, end, label.clone()));
            } else {
                left_out.push(term);
            }
        }
        let labels: BTreeSet<&Symbol> = terms.iter().map(|term| &term.3).collect();
        let ranks: BTreeMap<&Symbol, usize> = labels.into_iter().zip(0..).collect();
        // The atoms of an answer are sorted, and so these are by row and then by start.
        let row = |terms: &[(Symbol, Number, Number, Symbol)]| {
            let bars = terms.iter().map(|(_, start, end, label)| Bar {
                start: start.clone(),
                end: end.clone(),
                label: plain(label),
                rank: ranks[label],
                lane: 0,
            });
            Row::new(plain(&terms[0].0), bars.collect())
        };
        let mut rows: Vec<Row> = terms.chunk_by(|a, b| a.0 == b.0).map(row).collect();
        // A reader expects `m2` before `m10`.
        for numbered in rows.chunk_by_mut(|a, b| a.stem().is_some() && a.stem() == b.stem()) {
            numbered.sort_by_key(|row| row.name.len());
        }
        Gantt { rows, left_out, clock: None }
    }
}

impl Gantt {
    /// Shows clock times, where one unit lasts so many seconds. Numbers count from a midnight;
    /// from a year on, that is the start of 1970, and dates are shown.
    pub fn clock(mut self, seconds: u32) -> Self {
        self.clock = Some(seconds.max(1));
        self
    }

    /// Whether there is no bar.
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// The terms named `bar` that are not drawn: they lack four arguments, or do not run from a
    /// number to one that is no less.
    pub fn left_out(&self) -> &[Symbol] {
        &self.left_out
    }

    /// A self-contained picture.
    pub fn svg(&self) -> String {
        std::fmt::from_fn(|f| svg::write(f, &self.rows, &self.axis())).to_string()
    }

    /// A self-contained web page, with zoom, and details where the pointer is.
    pub fn html(&self) -> String {
        std::fmt::from_fn(|f| html::write(f, &self.rows, &self.axis())).to_string()
    }

    fn axis(&self) -> Axis {
        let bars = || self.rows.iter().flat_map(|row| &row.bars);
        let (low, high) = (bars().map(|bar| &bar.start).min(), bars().map(|bar| &bar.end).max());
        let is_whole = bars().all(|bar| bar.start.is_integer() && bar.end.is_integer());
        Axis::new(low.unwrap_or(&Number::ZERO), high.unwrap_or(&Number::ONE), is_whole, self.clock)
    }
}

impl Row {
    /// Puts each bar, in the order of their starts, into the first lane that is free. That takes
    /// no more lanes than bars overlap.
    fn new(name: String, mut bars: Vec<Bar>) -> Self {
        debug_assert!(bars.is_sorted_by_key(|bar| &bar.start));
        let (mut busy, mut free, mut lanes) = (BinaryHeap::new(), BTreeSet::new(), 0);
        for bar in &mut bars {
            while busy.peek().is_some_and(|Reverse((end, _))| *end <= bar.start) {
                free.extend(busy.pop().map(|Reverse((_, lane))| lane));
            }
            bar.lane = free.pop_first().unwrap_or(lanes);
            lanes = lanes.max(bar.lane + 1);
            busy.push(Reverse((bar.end.clone(), bar.lane)));
        }
        Self { name, lanes, bars }
    }

    /// The name without the digits at its end, unless it is a number.
    fn stem(&self) -> Option<&str> {
        let stem = self.name.trim_end_matches(|c: char| c.is_ascii_digit());
        stem.starts_with(char::is_alphabetic).then_some(stem)
    }
}

impl Bar {
    /// A light colour, on which dark text can be read.
    fn colour(&self) -> String {
        let hue = (210.0 + self.rank as f64 * HUE_STEP) % 360.0;
        format!("hsl({hue:.0},65%,{}%)", [76, 66, 84][self.rank % 3])
    }

    /// As in `table on saw: 0 to 30`.
    fn details(&self, row: &Row, axis: &Axis) -> String {
        let (start, end) = (axis.label(&self.start), axis.label(&self.end));
        format!("{} on {}: {start} to {end}", self.label, row.name)
    }
}

/// A term as it prints, but a string without its quotes.
fn plain(symbol: &Symbol) -> String {
    symbol.as_str().map_or_else(|| symbol.to_string(), String::from)
}
