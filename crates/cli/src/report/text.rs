//! The report as text, in clingo's layout.

use std::fmt::{self, Display};
use std::io::{self, Write};

use acsolver::{Answer, Bounds, Optimum};

use super::{Ending, Layout, Witness, rounded_gap};
use crate::lists::joined;

fn spaced(items: &[impl Display]) -> impl Display {
    joined(items, " ")
}

/// The bounds as clasp writes them: `3 [12;15]`, with one number where they meet.
fn intervals(bounds: &Bounds) -> String {
    let level = |(level, lower): (usize, &Option<_>)| match (lower, bounds.upper().get(level)) {
        (Some(lower), Some(upper)) if lower == upper => upper.to_string(),
        (lower, upper) => format!(
            "[{};{}]",
            lower.as_ref().map_or("-inf".into(), ToString::to_string),
            upper.map_or("inf".into(), ToString::to_string)
        ),
    };
    spaced(&bounds.lower().iter().enumerate().map(level).collect::<Vec<_>>()).to_string()
}

/// Whether anything is proved from below.
fn has_lower(bounds: &&Bounds) -> bool {
    bounds.lower().iter().any(Option::is_some)
}

/// As in `4 found, cost 61, bounds [55;61], gap 9.84%`.
pub(super) fn progress(
    models: u64,
    last: Option<&Answer>,
    bounds: Option<&Bounds>,
) -> Option<String> {
    let mut parts = Vec::from_iter(last.map(|_| format!("{models} found")));
    let costs = last.map(Answer::costs).filter(|costs| !costs.is_empty());
    parts.extend(costs.map(|costs| format!("cost {}", spaced(costs))));
    if let Some(bounds) = bounds.filter(has_lower) {
        parts.push(format!("bounds {}", intervals(bounds)));
        parts.extend(rounded_gap(bounds).map(|gap| format!("gap {gap}%")));
    }
    (!parts.is_empty()).then(|| parts.join(", "))
}

pub(super) fn witness(
    out: &mut impl Write,
    layout: &Layout,
    witness: &Witness<'_>,
) -> io::Result<()> {
    let answer = witness.answer;
    if witness.atoms {
        match witness.number {
            Some(number) => writeln!(out, "Answer: {number}\n{answer}")?,
            None => writeln!(out, "Candidate: its support is not proved minimal\n{answer}")?,
        }
        let support = answer.support();
        if !support.is_empty() {
            writeln!(out, "Support: {}", spaced(&support))?;
        }
        if !answer.bindings().is_empty() {
            writeln!(out, "Bindings: {}", joined(answer.bindings(), ", "))?;
        }
        if layout.constraints {
            writeln!(out, "Constraints:")?;
            answer
                .constraints()
                .iter()
                .try_for_each(|constraint| writeln!(out, "  {constraint}"))?;
        }
        if layout.ranges {
            writeln!(out, "Ranges:")?;
            for value in answer.values() {
                value
                    .range
                    .iter()
                    .try_for_each(|range| writeln!(out, "  {} in {range}", value.label))?;
            }
        }
    }
    if witness.costs {
        writeln!(out, "Optimization: {}", spaced(answer.costs()))?;
    }
    Ok(())
}

pub(super) fn ending(out: &mut impl Write, layout: &Layout, ending: &Ending<'_>) -> io::Result<()> {
    ending.candidate.iter().try_for_each(|candidate| witness(out, layout, candidate))?;
    writeln!(out, "{}\n", ending.verdict)?;
    let mut row = |name: &str, value: &dyn Display| writeln!(out, "{name:<12} : {value}");
    row("Models", &format_args!("{}{}", ending.models, if ending.more { "+" } else { "" }))?;
    if !ending.costs.is_empty() {
        let which = |level: usize| match ending.costs.len() {
            1 => "the cost".to_string(),
            _ => format!("cost {}", level + 1),
        };
        row(
            "  Optimum",
            &fmt::from_fn(|f| match &ending.optimum {
                Some(Optimum::Attained) => f.write_str("yes"),
                Some(Optimum::Unbounded { level }) => {
                    write!(f, "none, {} is unbounded", which(*level))
                }
                Some(Optimum::Limit { level, value }) => {
                    write!(f, "not attained, {} approaches the limit {value}", which(*level))
                }
                _ => f.write_str("unknown"),
            }),
        )?;
        if ending.optimal_models > 1 {
            row("  Optimal", &ending.optimal_models)?;
        }
        row("Optimization", &spaced(ending.costs))?;
    }
    if let Some(bounds) = ending.bounds.as_ref().filter(has_lower)
        && ending.optimum.is_none()
    {
        row("Bounds", &intervals(bounds))?;
        if let Some(gap) = rounded_gap(bounds) {
            row("  Gap", &format_args!("{gap}%"))?;
        }
    }
    if layout.statistics {
        let [total, solving, first] =
            [ending.total, ending.solving, ending.until_first_answer].map(|t| t.as_secs_f64());
        row(
            "Time",
            &format_args!("{total:.3}s (Solving: {solving:.2}s 1st Model: {first:.2}s)\n"),
        )?;
        let width = ending.statistics.iter().map(|(name, _)| name.len()).fold(12, usize::max);
        for (name, count) in &ending.statistics {
            row(&format!("{:width$}", super::title(name)), count)?;
        }
    }
    Ok(())
}
