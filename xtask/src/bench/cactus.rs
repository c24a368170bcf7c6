//! Cactus plots: for each family, how many instances a solver finishes within a given time.

use std::fmt::Write;

use super::measure::Run;
use super::report::{Family, Report};

const COLUMNS: usize = 3;
/// The size of a panel, and the margins of its plot: left, top, right and bottom.
const PANEL: (f64, f64) = (340.0, 270.0);
const MARGINS: [f64; 4] = [60.0, 56.0, 20.0, 46.0];
const WIDTH: f64 = PANEL.0 - MARGINS[0] - MARGINS[2];
const HEIGHT: f64 = PANEL.1 - MARGINS[1] - MARGINS[3];
/// Ours and the peer's, which the colour-blind can tell apart.
const COLOURS: [&str; 2] = ["#0072b2", "#d55e00"];

pub(super) fn plot(report: &Report) -> String {
    let count = report.families.len();
    let width = PANEL.0 * count.min(COLUMNS) as f64;
    let height = PANEL.1 * count.div_ceil(COLUMNS) as f64;
    let mut svg = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="12">"#
    );
    svg += &format!("\n<rect width=\"{width}\" height=\"{height}\" fill=\"white\"/>\n");
    for (index, family) in report.families.iter().enumerate() {
        let x = PANEL.0 * (index % COLUMNS) as f64 + MARGINS[0];
        let y = PANEL.1 * (index / COLUMNS) as f64 + MARGINS[1];
        svg += &format!("<g transform=\"translate({x},{y})\">\n");
        panel(&mut svg, report, family).expect("a string can be written");
        svg += "</g>\n";
    }
    svg + "</svg>\n"
}

fn sorted_times<'a>(runs: impl Iterator<Item = &'a Run>) -> Vec<f64> {
    let mut times: Vec<_> = runs.filter(|run| run.solved).map(|run| run.seconds).collect();
    times.sort_by(f64::total_cmp);
    times
}

fn panel(svg: &mut String, report: &Report, family: &Family) -> std::fmt::Result {
    let members = report.instances.iter().filter(|instance| instance.family == family.name);
    let mut series = vec![("acsolver", sorted_times(members.clone().map(|it| &it.ours)))];
    let peer = sorted_times(members.filter_map(|instance| instance.peer.as_ref()));
    series.extend(family.peer_name.as_deref().map(|name| (name, peer)));

    // The time axis spans whole powers of ten.
    let powers = series.iter().flat_map(|(_, times)| times).map(|it| it.max(1e-4).log10());
    let low = powers.clone().reduce(f64::min).unwrap_or(report.timeout.log10()).floor();
    let high = powers.fold(low + 1.0, f64::max).ceil();
    let y = |power: f64| HEIGHT * (high - power.max(low)) / (high - low);
    let x = |solved: usize| WIDTH * solved as f64 / family.instances as f64;

    text(svg, (0.0, -34.0), r#"font-size="14" font-weight="bold""#, &family.name)?;
    for power in low as i32..=high as i32 {
        let y = y(power.into());
        writeln!(svg, r##"<line x1="0" x2="{WIDTH}" y1="{y:.1}" y2="{y:.1}" stroke="#d0d0d0"/>"##)?;
        let (power, unit) = if power < 0 { (power + 3, "ms") } else { (power, "s") };
        text(
            svg,
            (-6.0, y + 4.0),
            r#"text-anchor="end""#,
            &format!("{} {unit}", 10_f64.powi(power)),
        )?;
    }
    let steps = [1, 2, 5, 10, 20, 50, 100, 200, 500].into_iter();
    let step = steps.into_iter().find(|step| family.instances / step <= 6).unwrap_or(1000);
    for solved in (0..=family.instances).step_by(step) {
        text(svg, (x(solved), HEIGHT + 16.0), r#"text-anchor="middle""#, &solved.to_string())?;
    }
    let label = format!("instances solved, of {}", family.instances);
    text(svg, (WIDTH / 2.0, HEIGHT + 33.0), r#"text-anchor="middle""#, &label)?;

    for (index, ((name, times), colour)) in series.iter().zip(COLOURS).enumerate() {
        let points = times.iter().enumerate().map(|(rank, it)| (x(rank + 1), y(it.log10())));
        let path: Vec<_> = points.clone().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
        let path = path.join(" ");
        writeln!(
            svg,
            r#"<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="2"/>"#
        )?;
        let key = (4.0 + 100.0 * index as f64, -18.0);
        for (x, y) in points.filter(|_| times.len() <= 40).chain([key]) {
            writeln!(svg, r#"<circle cx="{x:.1}" cy="{y:.1}" r="3" fill="{colour}"/>"#)?;
        }
        text(svg, (key.0 + 8.0, key.1 + 4.0), &format!(r#"fill="{colour}""#), name)?;
    }
    Ok(())
}

fn text(svg: &mut String, (x, y): (f64, f64), attributes: &str, content: &str) -> std::fmt::Result {
    let content = content.replace('&', "&amp;").replace('<', "&lt;");
    writeln!(svg, r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{content}</text>"#)
}
