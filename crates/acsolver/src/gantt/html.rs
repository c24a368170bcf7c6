//! A Gantt chart as a web page.
//!
//! Everything is placed in percent of the plot, so zooming only widens that. The ticks of each zoom
//! are written here, where numbers are exact, and the script shows the set that fits.

use std::fmt;

use super::axis::Axis;
use super::{LANE, Row};
use crate::picture::{Escaped, FONT, shortened};

/// The least width of the plot in pixels, and how often zooming can double it.
const PLOT_WIDTH: f64 = 720.0;
const DOUBLINGS: i32 = 7;

pub(super) fn write(f: &mut fmt::Formatter<'_>, rows: &[Row], axis: &Axis) -> fmt::Result {
    let style = include_str!("page.css");
    writeln!(
        f,
        r#"<!DOCTYPE html><html lang="en"><meta charset="utf-8"><title>Gantt chart</title>"#
    )?;
    writeln!(f, "<style>\nbody {{ font: {FONT} }}\n{style}</style>")?;
    let hint = if rows.is_empty() { "The answer shows no bars." } else { "Point at a bar." };
    writeln!(
        f,
        r#"<header><label>Zoom <input id="zoom" type="range" max="{DOUBLINGS}" step="any" value="0"></label><output id="details">{hint}</output></header>"#
    )?;
    let height = |row: &Row| row.lanes * LANE + 6;
    writeln!(f, r#"<main id="view"><div id="names"><div class="axis"></div>"#)?;
    for row in rows {
        let (name, height) = (shortened(row.name.clone()), height(row));
        writeln!(f, r#"<div class="row" style="height:{height}px">{}</div>"#, Escaped(&name))?;
    }
    writeln!(f, r#"</div><div id="plot" style="min-width:{PLOT_WIDTH}px"><div class="axis">"#)?;
    for doublings in 0..=DOUBLINGS {
        let width = PLOT_WIDTH * 2f64.powi(doublings);
        write!(f, r#"<div data-width="{width}"{}>"#, if doublings > 0 { " hidden" } else { "" })?;
        for (place, label) in axis.ticks(width) {
            write!(f, r#"<span style="left:{:.4}%">{label}</span>"#, 100.0 * place)?;
        }
        writeln!(f, "</div>")?;
    }
    writeln!(f, "</div>")?;
    for row in rows {
        writeln!(f, r#"<div class="row" style="height:{}px">"#, height(row))?;
        for bar in &row.bars {
            let [from, to] = [&bar.start, &bar.end].map(|time| 100.0 * axis.fraction(time));
            writeln!(
                f,
                r#"<p data-label="{}" title="{}" style="left:{from:.4}%;width:{:.4}%;top:{}px;background:{}">{}</p>"#,
                bar.rank,
                Escaped(&bar.details(row, axis)),
                to - from,
                4 + bar.lane * LANE,
                bar.colour(),
                Escaped(&bar.label)
            )?;
        }
        writeln!(f, "</div>")?;
    }
    writeln!(f, "</div></main><script>\n{}</script></html>", include_str!("page.js"))
}
