//! A Gantt chart as a picture.

use std::fmt;

use super::axis::Axis;
use super::{LANE, Row};
use crate::picture::{CHARACTER, Escaped, FONT, shortened};

const MARGIN: f64 = 16.0;
/// The height of the axis, which stands above and below.
const AXIS: usize = 28;
/// The plot is widened, within these pixels, until the median bar is `READABLE_BAR` wide.
const PLOT_WIDTHS: (f64, f64) = (800.0, 12_000.0);
const READABLE_BAR: f64 = 32.0;

const STYLE: &str = "text{fill:#1f2933}.tick{fill:#616e7c;text-anchor:middle}\
    .stripe{fill:#f3f5f7}.grid{stroke:#d9dee3}g rect{stroke:#3e4c59;stroke-width:.5}\
    g text{text-anchor:middle;pointer-events:none}";

pub(super) fn write(f: &mut fmt::Formatter<'_>, rows: &[Row], axis: &Axis) -> fmt::Result {
    let names: Vec<String> = rows.iter().map(|row| shortened(row.name.clone())).collect();
    let widest = names.iter().map(|name| name.chars().count()).max().unwrap_or(0);
    let overhang = axis.tick_width() / 2.0;
    let (left, plot) = ((widest as f64 * CHARACTER + 2.0 * MARGIN).max(overhang), plot(rows, axis));
    let row_height = |row: &Row| row.lanes * LANE + 6;
    let bottom = AXIS + rows.iter().map(row_height).sum::<usize>();
    let (width, height) = (left + plot + overhang, bottom + AXIS);
    writeln!(
        f,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0}" height="{height}" viewBox="0 0 {width:.0} {height}" role="img">"#
    )?;
    writeln!(f, "<title>Gantt chart</title><style>text{{font:{FONT}}}{STYLE}</style>")?;
    writeln!(f, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
    if rows.is_empty() {
        return writeln!(
            f,
            r#"<text x="{MARGIN}" y="{AXIS}">The answer shows no bars.</text></svg>"#
        );
    }
    let tops =
        rows.iter().scan(AXIS, |top, row| Some(std::mem::replace(top, *top + row_height(row))));
    for (row, top) in rows.iter().zip(tops.clone()).step_by(2) {
        let height = row_height(row);
        writeln!(f, r#"<rect class="stripe" y="{top}" width="100%" height="{height}"/>"#)?;
    }
    for (place, label) in axis.ticks(plot) {
        let x = left + place * plot;
        writeln!(f, r#"<path class="grid" d="M{x:.1} {}V{}"/>"#, AXIS - 4, bottom + 4)?;
        for y in [AXIS - 9, bottom + 18] {
            writeln!(f, r#"<text class="tick" x="{x:.1}" y="{y}">{label}</text>"#)?;
        }
    }
    for ((row, name), top) in rows.iter().zip(&names).zip(tops) {
        let middle = top + row_height(row) / 2 + 4;
        writeln!(f, r#"<text x="{MARGIN}" y="{middle}">{}</text>"#, Escaped(name))?;
        for bar in &row.bars {
            let [from, to] = [&bar.start, &bar.end].map(|time| left + axis.fraction(time) * plot);
            let (y, width) = (top + 4 + bar.lane * LANE, (to - from).max(1.5));
            write!(
                f,
                r#"<g><title>{}</title><rect x="{from:.1}" y="{y}" width="{width:.1}" height="{}" rx="2" fill="{}"/>"#,
                Escaped(&bar.details(row, axis)),
                LANE - 2,
                bar.colour()
            )?;
            if bar.label.chars().count() as f64 * CHARACTER + 2.0 <= width {
                let (x, y) = (from.midpoint(to), y + 14);
                write!(f, r#"<text x="{x:.1}" y="{y}">{}</text>"#, Escaped(&bar.label))?;
            }
            writeln!(f, "</g>")?;
        }
    }
    writeln!(f, "</svg>")
}

/// The width of the plot.
fn plot(rows: &[Row], axis: &Axis) -> f64 {
    let bars = rows.iter().flat_map(|row| &row.bars).filter(|bar| bar.start < bar.end);
    let mut shares: Vec<_> =
        bars.map(|it| axis.fraction(&it.end) - axis.fraction(&it.start)).collect();
    shares.sort_by(f64::total_cmp);
    let median = shares.get(shares.len() / 2).unwrap_or(&1.0);
    (READABLE_BAR / median).clamp(PLOT_WIDTHS.0, PLOT_WIDTHS.1)
}
