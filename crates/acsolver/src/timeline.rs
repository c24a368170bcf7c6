//! An answer as a picture: a row for each mixed atom, on one shared axis.

use std::fmt;

use crate::picture::{CHARACTER, Escaped, FONT, round_step, shortened};
use crate::{Answer, Extreme, Number, Value};

const ROW: f64 = 22.0;
const PLOT_WIDTH: f64 = 640.0;
const MARGIN: f64 = 16.0;
const AXIS_HEIGHT: f64 = 26.0;
/// The axis is repeated after this many rows, so that one is always in view.
const ROWS_PER_AXIS: usize = 30;
/// Ranges that reach further from the values than this many times their spread are cut off.
const REACH: i32 = 2;

const STYLE: &str = "text{fill:#1f2933}.tick,.range{fill:#616e7c}.stripe{fill:#f3f5f7}.grid{stroke:#d9dee3}\
    .bar{fill:#9cc3ea}.value{fill:#14508c}";

impl Answer {
    /// A self-contained SVG with a row for each mixed atom: its value as a dot on a shared axis and,
    /// if [`Options::ranges`](crate::Options::ranges) asked for it, its range as a bar.
    pub fn timeline(&self) -> String {
        Timeline::new(self.values()).to_string()
    }
}

/// The stretch of numbers in view. It is exact, since floats cannot tell large values apart.
struct Axis {
    low: Number,
    high: Number,
    step: Number,
}

impl Axis {
    fn new(rows: &[Value]) -> Self {
        let values = || rows.iter().map(|row| &row.value);
        let first = values().min().cloned().unwrap_or_default();
        let last = values().max().cloned().unwrap_or_default();
        let ends = rows.iter().flat_map(|row| &row.range).flat_map(|r| [&r.least, &r.greatest]);
        let reach = (&last - &first) * Number::from(REACH);
        let in_view =
            |end: &&Number| reach.is_zero() || (&first - &reach..=&last + &reach).contains(end);
        let ends =
            || ends.clone().filter_map(Extreme::number).filter(in_view).chain([&first, &last]);
        let (low, high) = (ends().min().unwrap_or(&first), ends().max().unwrap_or(&last));
        let high = if low == high { low + Number::ONE } else { high.clone() };

        let digits = [low, &high].map(|end| end.floor().to_string().len()).into_iter().max();
        let room = (digits.unwrap_or(0) as f64 + 5.0) * CHARACTER;
        let ticks = (PLOT_WIDTH / room).clamp(1.0, 10.0) as i64;
        let mut step = round_step(&((&high - low) / Number::from(ticks)));
        if ends().all(Number::is_integer) {
            step = step.max(Number::ONE);
        }
        Self { low: (low / &step).floor() * &step, high: (&high / &step).ceil() * &step, step }
    }

    /// Where a number lies, from 0 to 1 if it is in view.
    fn fraction(&self, number: &Number) -> f64 {
        ((number - &self.low) / (&self.high - &self.low)).to_f64()
    }

    fn ticks(&self) -> impl Iterator<Item = Number> {
        std::iter::successors(Some(self.low.clone()), |tick| Some(tick + &self.step))
            .take_while(|tick| *tick <= self.high)
    }
}

struct Timeline {
    rows: Vec<Value>,
    axis: Axis,
    /// Where the plot starts and ends, and where the picture ends.
    left: f64,
    right: f64,
    width: f64,
}

impl Timeline {
    fn new(rows: Vec<Value>) -> Self {
        let axis = Axis::new(&rows);
        let widest = |text: fn(&Value) -> String| {
            rows.iter().map(|row| text(row).chars().count()).max().unwrap_or(0) as f64 * CHARACTER
        };
        let overhang =
            axis.ticks().map(|t| t.to_string().len()).max().unwrap_or(0) as f64 * CHARACTER / 2.0;
        let left = MARGIN + (widest(label) + MARGIN).max(overhang);
        let right = left + PLOT_WIDTH;
        let width = right + (1.5 * MARGIN + widest(caption)).max(overhang) + MARGIN;
        Self { rows, axis, left, right, width }
    }

    fn x(&self, number: &Number) -> f64 {
        self.left + self.axis.fraction(number).clamp(0.0, 1.0) * PLOT_WIDTH
    }

    fn write_block(&self, f: &mut fmt::Formatter<'_>, rows: &[Value], top: f64) -> fmt::Result {
        let first = top + AXIS_HEIGHT;
        for index in (0..rows.len()).step_by(2) {
            let (y, width) = (first + index as f64 * ROW, self.width);
            writeln!(f, r#"<rect class="stripe" y="{y}" width="{width:.0}" height="{ROW}"/>"#)?;
        }
        for tick in self.axis.ticks() {
            let (x, y, end) = (self.x(&tick), first - 8.0, first + rows.len() as f64 * ROW);
            writeln!(f, r#"<path class="grid" d="M{x:.1} {}V{end}"/>"#, first - 4.0)?;
            writeln!(
                f,
                r#"<text class="tick" x="{x:.1}" y="{y}" text-anchor="middle">{tick}</text>"#
            )?;
        }
        let mut middles = (0..).map(|index| first + (f64::from(index) + 0.5) * ROW).zip(rows);
        middles.try_for_each(|(y, row)| self.write_row(f, row, y))
    }

    fn write_row(&self, f: &mut fmt::Formatter<'_>, row: &Value, y: f64) -> fmt::Result {
        writeln!(f, "<g><title>{}</title>", Escaped(&format!("{} = {}", row.label, caption(row))))?;
        writeln!(f, r#"<text x="{MARGIN}" y="{}">{}</text>"#, y + 4.0, Escaped(&label(row)))?;
        if let Some(range) = &row.range {
            // An end that is out of view becomes the tip of an arrow.
            let end = |extreme: &Extreme, edge: f64, tip: f64| match extreme.number() {
                Some(n) if (&self.axis.low..=&self.axis.high).contains(&n) => {
                    (self.x(n), self.x(n))
                }
                _ => (edge, edge + tip),
            };
            let (from, back) = end(&range.least, self.left, -9.0);
            let (to, ahead) = end(&range.greatest, self.right, 9.0);
            let (top, bottom) = (y - 5.0, y + 5.0);
            writeln!(
                f,
                r#"<path class="bar" d="M{back:.1} {y}L{from:.1} {top}H{to:.1}L{ahead:.1} {y}L{to:.1} {bottom}H{from:.1}Z"/>"#
            )?;
        }
        writeln!(f, r#"<circle class="value" cx="{:.1}" cy="{y}" r="4.5"/>"#, self.x(&row.value))?;
        write!(f, r#"<text x="{:.1}" y="{}">{}"#, self.right + 1.5 * MARGIN, y + 4.0, row.value)?;
        if let Some(range) = &row.range {
            write!(f, r#"<tspan class="range" dx="7">in {}</tspan>"#, Escaped(&range.to_string()))?;
        }
        writeln!(f, "</text></g>")
    }
}

impl fmt::Display for Timeline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let blocks = self.rows.chunks(ROWS_PER_AXIS);
        let axes = blocks.len().max(1) as f64 * AXIS_HEIGHT;
        let (width, height) = (self.width, axes + self.rows.len() as f64 * ROW + MARGIN);
        writeln!(
            f,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0}" height="{height}" viewBox="0 0 {width:.0} {height}" role="img">"#
        )?;
        writeln!(
            f,
            "<title>The values of the mixed atoms</title><style>text{{font:{FONT}}}{STYLE}</style>"
        )?;
        writeln!(f, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
        if self.rows.is_empty() {
            writeln!(
                f,
                r#"<text x="{MARGIN}" y="{AXIS_HEIGHT}">The answer has no mixed atoms.</text>"#
            )?;
        }
        for (index, rows) in blocks.enumerate() {
            let top = index as f64 * (AXIS_HEIGHT + ROWS_PER_AXIS as f64 * ROW);
            self.write_block(f, rows, top + MARGIN / 4.0)?;
        }
        writeln!(f, "</svg>")
    }
}

fn label(row: &Value) -> String {
    shortened(row.label.to_string())
}

fn caption(row: &Value) -> String {
    match &row.range {
        Some(range) => format!("{} in {range}", row.value),
        None => row.value.to_string(),
    }
}
