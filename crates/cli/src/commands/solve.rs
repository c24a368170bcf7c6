//! The default command: find answers.

use std::io::Write;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use acsolver::{Options, Summary, Verdict};

use crate::arguments::Solve;
use crate::exit::{Exit, Fault};
use crate::exports::Exports;
use crate::report::{Layout, Report};
use crate::session::{Output, Session};
use crate::values::Print;

pub(crate) fn solve(session: &Session, arguments: &Solve) -> Result<Exit, Fault> {
    let as_count = |file: &PathBuf| file.to_str()?.parse::<u64>().ok();
    let models = arguments.models.or_else(|| arguments.input.files.iter().rev().find_map(as_count));
    let files: Vec<_> =
        arguments.input.files.iter().filter(|f| as_count(f).is_none()).cloned().collect();
    let exports = Exports::new(arguments);
    let mut inputs: Vec<&Path> =
        files.iter().chain(&arguments.start).map(PathBuf::as_path).collect();
    exports.check(&inputs)?;
    let report = Report::new(layout(session, arguments, &files), session.start);
    let mut options = options(session, arguments, models, &exports).progress(&report.progress);
    session.output().report = Some(report);
    if let Some(path) = &arguments.start {
        let atoms = crate::start::read(path, &session.interrupt)?;
        if atoms.is_empty() {
            session.note(format_args!("{} has no atoms to start from", path.display()));
        } else {
            options = options.start(atoms);
        }
    }

    // A hint may name atoms that are not shown.
    let loader = session.loader(&files)?.lookup(arguments.start.is_some());
    // Freeing a large program takes time that nobody would thank us for.
    let program = std::mem::ManuallyDrop::new(loader.load()?);
    // Only now are the included files known.
    inputs.extend(program.source_names().map(Path::new));
    exports.check(&inputs)?;
    session.output().report.iter_mut().for_each(Report::begin_solving);
    let mut written = Ok(());
    let summary = program.solve_with(&options, |answer| {
        if let Output { out, report: Some(report) } = &mut *session.output() {
            written = report.add(out, answer);
        }
        if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    written?;
    let summary = summary?;

    session.console.end_progress();
    let mut output = session.output();
    let Some(report) = output.report.take() else { return Ok(Exit::Stopped) };
    let last = report.last_answer().cloned();
    report.close(&mut output.out, Some(&summary))?;
    output.out.flush()?;
    exports.write(session, last.as_ref())?;
    if summary.verdict() == Verdict::Unsatisfiable && session.console.interactive {
        session.console.say("`acsolver explain` with the same program tells why.");
    }
    // The watchdog must not write a second ending.
    session.end(output, Ok(exit(&summary, arguments.sat_exit_codes)))
}

fn layout(session: &Session, arguments: &Solve, files: &[PathBuf]) -> Layout {
    let mut inputs: Vec<String> = files.iter().map(|file| file.display().to_string()).collect();
    inputs.extend(files.is_empty().then(|| "stdin".into()));
    Layout {
        format: session.common.format(),
        quiet: arguments.quiet.unwrap_or_default(),
        constraints: arguments.constraints,
        ranges: arguments.ranges,
        statistics: arguments.stats.is_some_and(|level| level > 0),
        inputs,
    }
}

fn options(
    session: &Session,
    arguments: &Solve,
    models: Option<u64>,
    exports: &Exports<'_>,
) -> Options {
    let optimisation = arguments.opt_mode.clone().unwrap_or_default();
    let printed = arguments.quiet.unwrap_or_default().answers != Print::None;
    let options = session
        .options()
        .opt_mode(optimisation.mode)
        .cost_bound(optimisation.bound)
        .opt_strategy(arguments.opt_strategy.unwrap_or_default())
        .project(arguments.project)
        .all_values(arguments.all_values)
        .verify(arguments.verify)
        .constraints(arguments.constraints && printed)
        .ranges(arguments.ranges && printed || arguments.timeline.is_some())
        .costs_only(!printed && exports.is_empty());
    let options = arguments.gap.iter().cloned().fold(options, Options::gap);
    models.into_iter().fold(options, Options::models)
}

fn exit(summary: &Summary, as_clasp: bool) -> Exit {
    match summary.verdict() {
        _ if summary.is_interrupted() => Exit::Stopped,
        _ if !as_clasp => Exit::Answered,
        Verdict::Unsatisfiable => Exit::Unsatisfiable,
        _ if summary.is_exhausted() => Exit::Exhausted,
        _ => Exit::Satisfiable,
    }
}
