//! The commands that look at a program without solving it.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use acsolver::{Diagnostic, Error, Grounding, Severity};
use serde_json::{Value, json};

use super::{print, statement_with};
use crate::arguments::{Format, Ground, Input};
use crate::exit::{Exit, Fault};
use crate::session::Session;

pub(crate) fn ground(session: &Session, arguments: &Ground) -> Result<Exit, Fault> {
    let files = &arguments.input.files;
    if arguments.profile {
        return profile(session, &session.loader(files)?.ground()?);
    }
    print_ground(session, files, arguments.aspif)
}

pub(super) fn print_ground(
    session: &Session,
    files: &[PathBuf],
    aspif: bool,
) -> Result<Exit, Fault> {
    let grounding = session.loader(files)?.lookup(!aspif).ground()?;
    let write = |out: &mut dyn Write| {
        let written = if aspif { grounding.write_aspif(out) } else { grounding.write_text(out) };
        written.map_err(|error| match error.kind() {
            io::ErrorKind::InvalidInput => Fault::Unusable(error.to_string()),
            _ => error.into(),
        })
    };
    if session.common.format() == Format::Text {
        return write(&mut session.output().out).map(|()| Exit::Answered);
    }
    let mut text = Vec::new();
    write(&mut text)?;
    print(session, |_| Ok(()), || json!({ "Program": String::from_utf8_lossy(&text) }))
}

fn profile(session: &Session, grounding: &Grounding) -> Result<Exit, Fault> {
    let work = grounding.work();
    let text = |f: &mut std::fmt::Formatter<'_>| {
        let width = |most: Option<u64>| most.unwrap_or(0).to_string().len();
        let left = width(work.iter().map(|entry| entry.1).max());
        let right = width(work.iter().map(|entry| entry.2).max());
        work.iter().try_for_each(|(rule, instances, steps)| {
            writeln!(f, "{instances:>left$} instances  {steps:>right$} steps  {rule}")
        })
    };
    let rules = work.iter().map(|(rule, instances, steps)| {
        statement_with(rule, [("Instances", (*instances).into()), ("Steps", (*steps).into())])
    });
    print(session, text, || json!({ "Rules": rules.collect::<Value>() }))
}

pub(crate) fn check(session: &Session, input: &Input) -> Result<Exit, Fault> {
    let mut loader = session.loader(&input.files)?;
    let warnings = Arc::new(Mutex::new(Vec::new()));
    let in_json = session.common.format() == Format::Json;
    if in_json {
        let (warnings, common) = (warnings.clone(), session.common.clone());
        loader = loader.on_warning(move |warning| {
            let mut warnings = warnings.lock().unwrap_or_else(PoisonError::into_inner);
            warnings.extend(common.warns(warning.class()).then_some(warning));
        });
    }
    let outcome = loader.check();
    let warnings = warnings.lock().unwrap_or_else(PoisonError::into_inner);
    let diagnostics =
        |errors: &[Diagnostic]| warnings.iter().chain(errors).map(diagnostic).collect::<Value>();
    if let (Err(Error::Invalid(errors)), true) = (&outcome, in_json) {
        print(
            session,
            |_| Ok(()),
            || json!({ "Result": "faulty", "Diagnostics": diagnostics(errors) }),
        )?;
    }
    let grounding = outcome?;

    let (predicates, rules) = (grounding.predicate_classes(), grounding.rule_classes());
    let found = grounding.structure()?;
    let resources = [
        (["machine", "machines", "tasks"], "Machines", &found.machines),
        (["shared capacity", "shared capacities", "tasks"], "Capacities", &found.capacities),
        (
            ["all-different group", "all-different groups", "values"],
            "AllDifferent",
            &found.all_different,
        ),
    ];
    let text = |f: &mut std::fmt::Formatter<'_>| {
        let classes =
            predicates.iter().map(|entry| &entry.1).chain(rules.iter().map(|entry| &entry.1));
        let width = classes.map(String::len).max().unwrap_or(0);
        writeln!(f, "Predicates:")?;
        predicates
            .iter()
            .try_for_each(|(predicate, class)| writeln!(f, "  {class:width$}  {predicate}"))?;
        writeln!(f, "Rules:")?;
        rules.iter().try_for_each(|(rule, class)| writeln!(f, "  {class:width$}  {rule}"))?;
        let lines: Vec<_> = resources.iter().flat_map(|it| count_resources(it.0, it.2)).collect();
        if lines.is_empty() { Ok(()) } else { writeln!(f, "Resources:\n  {}", lines.join("\n  ")) }
    };
    print(session, text, || {
        let rules = rules
            .iter()
            .map(|(rule, class)| statement_with(rule, [("Class", class.as_str().into())]));
        json!({
            "Result": "ok",
            "Diagnostics": diagnostics(&[]),
            "Resources": resources.iter().map(|it| (it.1, it.2.clone())).collect::<Value>(),
            "Predicates": predicates.iter().cloned().collect::<Value>(),
            "Rules": rules.collect::<Value>(),
        })
    })
}

/// As in `3 machines of 4 to 6 tasks`, from the size of each.
fn count_resources([one, several, parts]: [&str; 3], sizes: &[usize]) -> Option<String> {
    let (least, most) = (sizes.iter().min()?, sizes.iter().max()?);
    let range = if least == most { most.to_string() } else { format!("{least} to {most}") };
    Some(format!(
        "{} {} of {range} {parts}",
        sizes.len(),
        if sizes.len() == 1 { one } else { several }
    ))
}

fn diagnostic(diagnostic: &Diagnostic) -> Value {
    let severity = match diagnostic.severity() {
        Severity::Error => "error",
        Severity::Warning => "warning",
        _ => "note",
    };
    let at = diagnostic.location();
    json!({
        "Severity": severity,
        "Message": diagnostic.message(),
        "Help": diagnostic.help(),
        "File": at.map(|at| at.file),
        "Line": at.map(|at| at.line),
        "Column": at.map(|at| at.column),
    })
}
