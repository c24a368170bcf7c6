//! The default command: find answers.

use std::io::Write;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use acsolver::{Error, OptMode, Optimum, Options, Program, Summary, Verdict};

use crate::arguments::{Outf, Quantifier, Solve};
use crate::exit::{Exit, Fault};
use crate::exports::Exports;
use crate::report::{Layout, Report};
use crate::session::{Output, Session};
use crate::values::{AtomFormat, Print, Projection, Quiet};

pub(crate) fn solve(session: &Session, arguments: &Solve) -> Result<Exit, Fault> {
    let as_count = |file: &PathBuf| file.to_str()?.parse::<u64>().ok();
    let models = arguments.models.or_else(|| arguments.input.files.iter().rev().find_map(as_count));
    let files: Vec<_> =
        arguments.input.files.iter().filter(|f| as_count(f).is_none()).cloned().collect();
    if let Some(aspif) = arguments.clingo.grounds_as_aspif() {
        return super::inspect::print_ground(session, &files, aspif);
    }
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
    let program = std::mem::ManuallyDrop::new(match arguments.project {
        Some(Projection::Shown) => loader.ground()?.load_projecting_on_shown(true)?,
        Some(Projection::Declared) => loader.ground()?.load_projecting_on_shown(false)?,
        Some(Projection::All | Projection::Auto) | None => loader.load()?,
    });
    // Only now are the included files known.
    inputs.extend(program.source_names().map(Path::new));
    exports.check(&inputs)?;
    session.output().report.iter_mut().for_each(Report::begin_solving);
    if let Some(quantifier) = arguments.clingo.consequences() {
        return consequences(session, arguments, &program, options, quantifier);
    }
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
    let exit = exit(&summary, &report, arguments.sat_exit_codes);
    report.close(&mut output.out, Some(&summary), session.stop_cause())?;
    output.out.flush()?;
    exports.write(session, last.as_ref())?;
    if summary.verdict() == Verdict::Unsatisfiable && session.console.interactive {
        session.console.say("`acsolver explain` with the same program tells why.");
    }
    // The watchdog must not write a second ending.
    session.end(output, Ok(exit))
}

/// Reports the consequences of the answers that would be listed, or of the optimal ones.
fn consequences(
    session: &Session,
    arguments: &Solve,
    program: &Program,
    mut options: Options,
    quantifier: Quantifier,
) -> Result<Exit, Fault> {
    let mode = arguments.opt_mode.as_ref().map_or(OptMode::Opt, |it| it.mode);
    let optimises = matches!(mode, OptMode::Opt | OptMode::OptN);
    let first = options.clone().costs_only(true).models(0);
    let first = first.opt_mode(if optimises { OptMode::Opt } else { mode });
    let solver = program.solver();
    let summary = solver.solve_with(&first, |answer| match answer.costs() {
        [_, ..] if optimises => ControlFlow::Continue(()),
        _ => ControlFlow::Break(()),
    })?;
    match summary.optimum() {
        _ if summary.is_interrupted() => return Err(Error::Interrupted(None).into()),
        Some(Optimum::Attained) if optimises => {
            options = options.cost_bound(summary.costs().to_vec())
        }
        Some(_) if optimises => {
            let message = "no answer is optimal; `--opt-mode=ignore` asks about all of them";
            return Err(Fault::Unusable(message.into()));
        }
        _ => {}
    }
    let options = options.bound_consequences(mode != OptMode::Ignore);
    let atoms = match quantifier {
        Quantifier::Brave => solver.brave_consequences(&options)?,
        Quantifier::Cautious => solver.cautious_consequences(&options)?,
    };
    session.console.end_progress();
    let mut output = session.output();
    let Some(report) = output.report.take() else { return Ok(Exit::Stopped) };
    let exit = match &atoms {
        _ if !arguments.sat_exit_codes => Exit::Answered,
        Some(_) => Exit::Exhausted,
        None => Exit::Unsatisfiable,
    };
    match atoms {
        Some(atoms) => {
            report.close_with_consequences(&mut output.out, &summary, quantifier, &atoms)?
        }
        None => report.close(&mut output.out, Some(&summary), None)?,
    }
    session.end(output, Ok(exit))
}

fn layout(session: &Session, arguments: &Solve, files: &[PathBuf]) -> Layout {
    let mut inputs: Vec<String> = files.iter().map(|file| file.display().to_string()).collect();
    inputs.extend(files.is_empty().then(|| "stdin".into()));
    let (format, clingo) = (session.common.outf(), &arguments.clingo);
    let facts = AtomFormat { before: String::new(), after: ".".into() };
    Layout {
        format,
        quiet: quiet(session, arguments),
        is_bare: clingo.verbosity == Some(0),
        atom_format: (clingo.out_atomf.clone()).or((format == Outf::Competition).then_some(facts)),
        separator: clingo.out_ifs.unwrap_or(' '),
        lists_optima: arguments.opt_mode.as_ref().is_some_and(|it| it.mode == OptMode::OptN),
        sat_exit_codes: arguments.sat_exit_codes,
        constraints: arguments.constraints,
        ranges: arguments.ranges,
        statistics: arguments.stats.is_some_and(|level| level > 0),
        inputs,
    }
}

fn quiet(session: &Session, arguments: &Solve) -> Quiet {
    let both = |print| Quiet { answers: print, costs: print };
    match session.common.outf() {
        Outf::Nothing => both(Print::None),
        Outf::Competition => arguments.quiet.unwrap_or(both(Print::Last)),
        Outf::Text | Outf::Json => arguments.quiet.unwrap_or_default(),
    }
}

fn options(
    session: &Session,
    arguments: &Solve,
    models: Option<u64>,
    exports: &Exports<'_>,
) -> Options {
    let optimisation = arguments.opt_mode.clone().unwrap_or_default();
    let printed = quiet(session, arguments).answers != Print::None;
    let options = session
        .options()
        .opt_mode(optimisation.mode)
        .cost_bound(optimisation.bound)
        .opt_strategy(arguments.opt_strategy.unwrap_or_default())
        .project(arguments.project.is_some_and(|atoms| atoms != Projection::All))
        .all_values(arguments.all_values)
        .verify(arguments.verify)
        .constraints(arguments.constraints && printed)
        .ranges(arguments.ranges && printed || arguments.timeline.is_some())
        .costs_only(!printed && exports.is_empty());
    let options = arguments.gap.iter().cloned().fold(options, Options::gap);
    models.into_iter().fold(options, Options::models)
}

fn exit(summary: &Summary, report: &Report, as_clasp: bool) -> Exit {
    match summary.verdict() {
        _ if summary.is_interrupted() => report.exit_if_stopped(),
        _ if !as_clasp => Exit::Answered,
        Verdict::Unsatisfiable => Exit::Unsatisfiable,
        _ if summary.is_exhausted() => Exit::Exhausted,
        _ => Exit::Satisfiable,
    }
}
