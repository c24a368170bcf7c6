//! The report as text, in clingo's layout. In that of the ASP Competition, all but the answers, the
//! costs and the result is a comment.

use std::fmt::{self, Display};
use std::io::{self, Write};

use acsolver::{Answer, Bounds, Number, Optimum, Symbol, Verdict};

use super::{Ending, Layout, Witness, mark, rounded_gap};
use crate::arguments::Outf;
use crate::lists::joined;
use crate::values::Print;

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

/// What starts a line that is neither an answer, a cost nor the result.
fn comment(layout: &Layout) -> &'static str {
    if layout.format == Outf::Competition { "% " } else { "" }
}

fn write_atoms(
    out: &mut impl Write,
    layout: &Layout,
    number: Option<u64>,
    atoms: impl Iterator<Item = impl Display>,
) -> io::Result<()> {
    let comment = comment(layout);
    if let Some(number) = number {
        if !layout.is_bare {
            writeln!(out, "{comment}Answer: {number}")?;
        }
        if layout.format == Outf::Competition {
            writeln!(out, "ANSWER")?;
        }
    } else {
        // In no layout may a candidate pass for an answer.
        write!(out, "{comment}Candidate: its support is not proved minimal\n{comment}")?;
    }
    let mut buffer = [0; 4];
    let separator = layout.separator.encode_utf8(&mut buffer).as_bytes();
    for (index, atom) in atoms.enumerate() {
        if index > 0 {
            out.write_all(separator)?;
        }
        match &layout.atom_format {
            Some(format) => write!(out, "{}{atom}{}", format.before, format.after)?,
            None => write!(out, "{atom}")?,
        }
    }
    writeln!(out)
}

fn write_costs(out: &mut impl Write, layout: &Layout, costs: &[Number]) -> io::Result<()> {
    let heading = if layout.format == Outf::Competition { "COST" } else { "Optimization:" };
    writeln!(out, "{heading} {}", spaced(costs))
}

pub(super) fn witness(
    out: &mut impl Write,
    layout: &Layout,
    witness: &Witness<'_>,
) -> io::Result<()> {
    let answer = witness.answer;
    if witness.atoms {
        write_atoms(out, layout, witness.number, answer.atoms())?;
        write_additions(out, layout, answer)?;
    }
    if witness.costs { write_costs(out, layout, answer.costs()) } else { Ok(()) }
}

/// The lines that clingo's answers do not have.
fn write_additions(out: &mut impl Write, layout: &Layout, answer: &Answer) -> io::Result<()> {
    let mut line = |text: fmt::Arguments<'_>| writeln!(out, "{}{text}", comment(layout));
    let support = answer.support();
    if !support.is_empty() {
        line(format_args!("Support: {}", spaced(&support)))?;
    }
    if !answer.bindings().is_empty() {
        line(format_args!("Bindings: {}", joined(answer.bindings(), ", ")))?;
    }
    if layout.constraints {
        line(format_args!("Constraints:"))?;
        answer.constraints().iter().try_for_each(|it| line(format_args!("  {it}")))?;
    }
    if layout.ranges {
        line(format_args!("Ranges:"))?;
        for value in answer.values() {
            value
                .range
                .iter()
                .try_for_each(|it| line(format_args!("  {} in {it}", value.label)))?;
        }
    }
    Ok(())
}

pub(super) fn consequences(
    out: &mut impl Write,
    layout: &Layout,
    atoms: &[Symbol],
    costs: &[Number],
) -> io::Result<()> {
    write_atoms(out, layout, Some(1), atoms.iter())?;
    if layout.quiet.costs == Print::None {
        return Ok(());
    }
    writeln!(out, "{}Consequences: [{1};{1}]", comment(layout), atoms.len())?;
    if costs.is_empty() { Ok(()) } else { write_costs(out, layout, costs) }
}

pub(super) fn ending(out: &mut impl Write, layout: &Layout, ending: &Ending<'_>) -> io::Result<()> {
    ending.candidate.iter().try_for_each(|candidate| witness(out, layout, candidate))?;
    match (layout.format, ending.verdict) {
        (Outf::Competition, Verdict::Satisfiable) => {}
        (Outf::Competition, Verdict::Unsatisfiable) => writeln!(out, "INCONSISTENT")?,
        (Outf::Competition, Verdict::OptimumFound) => writeln!(out, "OPTIMUM")?,
        (_, verdict) => writeln!(out, "{verdict}")?,
    }
    if layout.is_bare && !layout.statistics {
        return Ok(());
    }
    writeln!(out, "{}", comment(layout))?;
    let mut row =
        |name: &str, value: &dyn Display| writeln!(out, "{}{name:<12} : {value}", comment(layout));
    if let Some(stop) = ending.stop {
        row(mark(stop), &1)?;
    }
    row("Models", &format_args!("{}{}", ending.models, if ending.more { "+" } else { "" }))?;
    if let Some((quantifier, count)) = ending.consequences {
        row(&format!("  {quantifier:?}"), &"yes")?;
        row("Consequences", &count)?;
    }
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
