//! `cargo xtask bench`: times acsolver and its peers in turns, and checks what they answer.

mod cactus;
mod instances;
mod manifest;
mod measure;
mod peers;
mod quality;
mod report;
mod suite;

use std::io::IsTerminal;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use indicatif::{ProgressBar, ProgressStyle};
use manifest::Entry;
use measure::{Run, Runner};
use peers::Peers;
use report::{Instance, Report};

use crate::{cargo, executable, execute, target_directory};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A manifest of problems to run instead of the built-in suite
    #[arg(long, value_name = "FILE")]
    suite: Option<PathBuf>,
    /// Measure how good schedules are when the time is up, instead of the time to an answer
    #[arg(long, conflicts_with_all = ["suite", "runs", "no_verify", "cpu_time"])]
    quality: bool,
    /// Only these families
    #[arg(long, value_delimiter = ',')]
    family: Vec<String>,
    /// Only the instances whose names contain one of these texts
    #[arg(long, value_delimiter = ',')]
    name: Vec<String>,
    /// Only every Nth of the instances that are left in each family
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    every: u32,
    /// How often to run each instance; the median counts
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// The limit for each run; a run that reaches it counts as twice as long [default: 60, or 5 with --quality]
    #[arg(long, value_name = "SECONDS", value_parser = clap::value_parser!(u64).range(1..))]
    timeout: Option<u64>,
    /// acsolver's threads; the peers always use one
    #[arg(long, default_value_t = 1)]
    threads: u32,
    /// Also run clingo, clingo-dl, clingcon and clingo-lpx, or CP-SAT with --quality, installed from PyPI under target/
    #[arg(long)]
    peers: bool,
    /// A Python interpreter that has the peers already, so that nothing is installed
    #[arg(long, value_name = "PATH", requires = "peers")]
    python: Option<PathBuf>,
    /// The JSON report of an earlier run to compare with
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Time this binary instead of building one
    #[arg(long, value_name = "PATH")]
    binary: Option<PathBuf>,
    /// Skip the untimed pass with --verify; results are still compared with the expected ones
    #[arg(long)]
    no_verify: bool,
    /// Count CPU time instead of elapsed time, which says little on a busy machine
    #[arg(long)]
    cpu_time: bool,
    /// Where the reports go [default: target/bench]
    #[arg(long, value_name = "DIRECTORY")]
    output: Option<PathBuf>,
    /// More arguments for acsolver
    #[arg(last = true)]
    solver_arguments: Vec<String>,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let output = arguments.output.clone().unwrap_or_else(|| target_directory().join("bench"));
    std::fs::create_dir_all(&output)
        .with_context(|| format!("cannot create {}", output.display()))?;
    if arguments.quality {
        return quality::run(arguments, &output);
    }
    let baseline = arguments.baseline.as_deref().map(Report::read).transpose()?;
    let suite = match &arguments.suite {
        Some(suite) => suite.clone(),
        None => suite::generate(&target_directory().join("bench/suite"))?,
    };
    let entries = select(manifest::read(&suite)?, |it| (&it.family, &it.name), arguments)?;
    let runner = runner(arguments)?;

    let mut instances = each(&entries, "timing", |entry| time(entry, &runner, arguments.runs))?;
    if !arguments.no_verify {
        let pairs: Vec<_> = entries.iter().zip(instances).collect();
        instances =
            each(&pairs, "verifying", |(entry, instance)| verify(entry, instance, &runner))?;
    }

    let report = Report::new(&runner, instances, baseline.as_ref())?;
    print!("{}", report.table());
    let (json, plot) = (output.join("report.json"), output.join("cactus.svg"));
    std::fs::write(&json, serde_json::to_string_pretty(&report)?)?;
    std::fs::write(&plot, cactus::plot(&report))?;
    eprintln!("wrote {} and {}", json.display(), plot.display());
    let faults = report.faults();
    ensure!(faults.is_empty(), "wrong results:\n{}", faults.join("\n"));
    Ok(())
}

fn runner(arguments: &Arguments) -> Result<Runner> {
    let peers = || Peers::new(arguments.python.clone(), arguments.quality);
    let usual_limit = if arguments.quality { 5 } else { 60 };
    Ok(Runner {
        binary: arguments.binary.clone().map_or_else(build, Ok)?,
        peers: arguments.peers.then(peers).transpose()?,
        limit: Duration::from_secs(arguments.timeout.unwrap_or(usual_limit)),
        arguments: [&["-t".into(), arguments.threads.to_string()], &*arguments.solver_arguments]
            .concat(),
        cpu_time: arguments.cpu_time,
    })
}

fn build() -> Result<PathBuf> {
    execute(cargo().args(["build", "--release", "--package", "acsolver-cli"]))?;
    Ok(target_directory().join("release").join(executable("acsolver")))
}

/// Keeps the entries that the arguments ask for. `label` gives the family and the name of each.
fn select<T>(
    mut entries: Vec<T>,
    label: fn(&T) -> (&str, &str),
    arguments: &Arguments,
) -> Result<Vec<T>> {
    let mut families: Vec<_> = entries.iter().map(|entry| label(entry).0.to_owned()).collect();
    families.sort();
    families.dedup();
    if let Some(unknown) = arguments.family.iter().find(|it| !families.contains(it)) {
        bail!("the suite has no family `{unknown}`; it has {}", families.join(", "));
    }
    let mut seen = std::collections::HashMap::<_, u32>::new();
    entries.retain(|entry| {
        let (family, name) = label(entry);
        let wanted = (arguments.family.is_empty()
            || arguments.family.iter().any(|it| it == family))
            && (arguments.name.is_empty() || arguments.name.iter().any(|it| name.contains(it)));
        let count = seen.entry(family.to_owned()).or_default();
        *count += u32::from(wanted);
        wanted && (*count - 1).is_multiple_of(arguments.every)
    });
    ensure!(!entries.is_empty(), "no instance matches");
    Ok(entries)
}

/// Works through the items with a progress bar, and notes each instance when it is done.
fn each<T>(
    items: &[T],
    phase: &str,
    work: impl Fn(&T) -> Result<Instance>,
) -> Result<Vec<Instance>> {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {pos}/{len} {elapsed}")?;
    let bar = ProgressBar::new(items.len() as u64).with_style(style).with_message(phase.to_owned());
    bar.enable_steady_tick(Duration::from_secs(1));
    let mut instances = Vec::new();
    for item in items {
        let instance = work(item)?;
        bar.inc(1);
        if phase == "timing" || !std::io::stderr().is_terminal() {
            let line = if phase == "timing" { instance.line() } else { instance.title() };
            bar.suspend(|| eprintln!("{phase} {:>3}/{} {line}", instances.len() + 1, items.len()));
        }
        instances.push(instance);
    }
    bar.finish_and_clear();
    Ok(instances)
}

fn time(entry: &Entry, runner: &Runner, runs: u32) -> Result<Instance> {
    let (mut ours, mut theirs) = (Vec::new(), Vec::new());
    let worth_repeating = |runs: &[Run]| runs.last().is_none_or(|run| run.solved);
    for _ in 0..runs {
        if worth_repeating(&ours) {
            ours.push(runner.ours(entry, false)?);
        }
        if worth_repeating(&theirs) {
            theirs.extend(runner.peer(entry)?);
        }
    }
    let mut fault = ours.iter().find_map(|run| run.fault(&entry.expect));
    let (ours, peer) = (median(ours).expect("there is a run"), median(theirs));
    if let Some(peer) = peer.as_ref().filter(|peer| peer.solved) {
        let disagreement = ours.fault(&peer.as_expectation(&entry.expect));
        fault = fault.or(disagreement.map(|it| format!("{it}, says the peer")));
    }
    let peer_name = peer.as_ref().and(entry.peer.as_ref()).map(|peer| peer.solver.clone());
    Ok(Instance {
        family: entry.family.clone(),
        name: entry.name.clone(),
        ours,
        peer_name,
        peer,
        verified: false,
        fault,
    })
}

fn verify(entry: &Entry, instance: &Instance, runner: &Runner) -> Result<Instance> {
    let mut instance = instance.clone();
    if instance.ours.solved && instance.fault.is_none() {
        let run = runner.ours(entry, true)?;
        let fault = run.fault(&instance.ours.as_expectation(&entry.expect));
        instance.verified = run.solved && fault.is_none();
        instance.fault = fault.map(|fault| format!("{fault}, with --verify"));
    }
    Ok(instance)
}

fn median(mut runs: Vec<Run>) -> Option<Run> {
    runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    runs.get(runs.len() / 2).cloned()
}
