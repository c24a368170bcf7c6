//! The results, by instance and by family.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::measure::{Run, Runner};
use crate::output;

#[derive(Deserialize, Serialize)]
pub(super) struct Report {
    versions: BTreeMap<String, String>,
    arguments: Vec<String>,
    pub(super) timeout: f64,
    pub(super) cpu_time: bool,
    pub(super) families: Vec<Family>,
    pub(super) instances: Vec<Instance>,
}

#[derive(Clone, Deserialize, Serialize)]
pub(super) struct Instance {
    pub(super) family: String,
    pub(super) name: String,
    pub(super) ours: Run,
    pub(super) peer_name: Option<String>,
    pub(super) peer: Option<Run>,
    pub(super) verified: bool,
    pub(super) fault: Option<String>,
}

#[derive(Deserialize, Serialize)]
pub(super) struct Family {
    pub(super) name: String,
    pub(super) instances: usize,
    verified: usize,
    ours: Totals,
    pub(super) peer_name: Option<String>,
    peer: Option<Totals>,
    /// The geometric mean of the peer's time over ours.
    speed_up: Option<f64>,
    /// The same for the baseline, over the instances that it has too.
    speed_up_on_baseline: Option<f64>,
}

#[derive(Deserialize, Serialize)]
struct Totals {
    runs: usize,
    solved: usize,
    /// The geometric mean.
    seconds: f64,
    peak_bytes: u64,
}

fn geometric_mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let logarithms: Vec<_> = values.map(f64::ln).collect();
    (!logarithms.is_empty())
        .then(|| (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp())
}

impl Totals {
    fn of<'a>(runs: impl Iterator<Item = &'a Run> + Clone) -> Option<Self> {
        Some(Self {
            runs: runs.clone().count(),
            solved: runs.clone().filter(|run| run.solved).count(),
            seconds: geometric_mean(runs.clone().map(|run| run.seconds))?,
            peak_bytes: runs.map(|run| run.peak_bytes).max()?,
        })
    }

    fn cells(&self) -> [String; 3] {
        [format!("{}/{}", self.solved, self.runs), time(self.seconds), memory(self.peak_bytes)]
    }
}

fn time(seconds: f64) -> String {
    if seconds < 1.0 { format!("{:.1} ms", seconds * 1e3) } else { format!("{seconds:.2} s") }
}

fn memory(bytes: u64) -> String {
    format!("{:.0} MB", bytes as f64 / 1e6)
}

impl Instance {
    pub(super) fn title(&self) -> String {
        format!("{}/{}", self.family, self.name)
    }

    pub(super) fn line(&self) -> String {
        let cells = |run: &Run| {
            let unsolved = if run.error.is_some() { "error" } else { "timeout" };
            let time = if run.solved { time(run.seconds) } else { unsolved.into() };
            format!("{time:>10} {:>8}", memory(run.peak_bytes))
        };
        let peer = self.peer.as_ref().zip(self.peer_name.as_ref());
        let peer =
            peer.map(|(run, name)| format!("  {name:>10} {}", cells(run))).unwrap_or_default();
        let fault = if self.fault.is_some() { "  WRONG" } else { "" };
        format!("{:40} {}{peer}{fault}", self.title(), cells(&self.ours))
    }
}

impl Family {
    fn of(name: &str, instances: &[Instance], baseline: Option<&Report>) -> Option<Self> {
        let members = instances.iter().filter(|instance| instance.family == name);
        let earlier = |instance: &Instance| {
            let earlier = baseline?.instances.iter().find(|it| it.title() == instance.title())?;
            Some(earlier.ours.seconds / instance.ours.seconds)
        };
        let ratio = |it: &Instance| Some(it.peer.as_ref()?.seconds / it.ours.seconds);
        Some(Self {
            name: name.into(),
            instances: members.clone().count(),
            verified: members.clone().filter(|instance| instance.verified).count(),
            ours: Totals::of(members.clone().map(|instance| &instance.ours))?,
            peer_name: members.clone().find_map(|instance| instance.peer_name.clone()),
            peer: Totals::of(members.clone().filter_map(|instance| instance.peer.as_ref())),
            speed_up: geometric_mean(members.clone().filter_map(ratio)),
            speed_up_on_baseline: geometric_mean(members.filter_map(earlier)),
        })
    }

    fn cells(&self) -> Vec<String> {
        let factor = |it: Option<f64>| it.map(|it| format!("{it:.2}")).unwrap_or_default();
        let mut cells = vec![self.name.clone()];
        cells.extend(self.ours.cells());
        cells.push(if self.verified == 0 { String::new() } else { self.verified.to_string() });
        cells.push(self.peer_name.clone().unwrap_or_default());
        cells.extend(self.peer.as_ref().map(Totals::cells).unwrap_or_default());
        cells.extend([self.speed_up, self.speed_up_on_baseline].map(factor));
        cells
    }
}

const HEADINGS: [&str; 11] = [
    "Family",
    "Solved",
    "Mean time",
    "Peak memory",
    "Verified",
    "Peer",
    "Solved",
    "Mean time",
    "Peak memory",
    "Speed-up",
    "On baseline",
];

impl Report {
    pub(super) fn new(
        runner: &Runner,
        instances: Vec<Instance>,
        baseline: Option<&Self>,
    ) -> Result<Self> {
        let mut versions = runner.peers.as_ref().map(|it| it.versions.clone()).unwrap_or_default();
        let version = output(Command::new(&runner.binary).arg("--version"))?;
        versions.insert("acsolver".into(), version.trim().trim_start_matches("acsolver ").into());
        let mut families: Vec<Family> = Vec::new();
        for instance in &instances {
            if families.iter().all(|family| family.name != instance.family) {
                families.extend(Family::of(&instance.family, &instances, baseline));
            }
        }
        let (timeout, cpu_time) = (runner.limit.as_secs_f64(), runner.cpu_time);
        Ok(Self {
            versions,
            arguments: runner.arguments.clone(),
            timeout,
            cpu_time,
            families,
            instances,
        })
    }

    pub(super) fn read(path: &Path) -> Result<Self> {
        let context = || format!("cannot read the report {}", path.display());
        serde_json::from_slice(&std::fs::read(path).with_context(context)?).with_context(context)
    }

    pub(super) fn faults(&self) -> Vec<String> {
        let fault = |it: &Instance| Some(format!("{}: {}", it.title(), it.fault.as_ref()?));
        self.instances.iter().filter_map(fault).collect()
    }

    /// A Markdown table without its empty columns, and how to read it.
    pub(super) fn table(&self) -> String {
        let rows: Vec<_> = self.families.iter().map(Family::cells).collect();
        let mut lines = vec![String::from("|"); rows.len() + 2];
        for (column, heading) in HEADINGS.iter().enumerate() {
            let widest = rows.iter().map(|row| row[column].len()).max().unwrap_or_default();
            if widest == 0 {
                continue;
            }
            let (width, is_name) =
                (widest.max(heading.len()), matches!(*heading, "Family" | "Peer"));
            let rule = format!("{}{}", "-".repeat(width - 1), if is_name { '-' } else { ':' });
            let cells = [*heading, &rule].into_iter().chain(rows.iter().map(|row| &*row[column]));
            for (line, cell) in lines.iter_mut().zip(cells) {
                *line += &if is_name {
                    format!(" {cell:width$} |")
                } else {
                    format!(" {cell:>width$} |")
                };
            }
        }
        let versions: Vec<_> =
            self.versions.iter().map(|(name, it)| format!("{name} {it}")).collect();
        format!(
            "\n{}\n\nTimes and speed-ups are geometric means of {} time. A timeout counts as {} s.\n{}\n",
            lines.join("\n"),
            if self.cpu_time { "CPU" } else { "elapsed" },
            2.0 * self.timeout,
            versions.join(", "),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn instance(name: &str, ours: f64, peer: f64) -> Instance {
        let run = |seconds| Run {
            solved: seconds < 20.0,
            seconds,
            peak_bytes: seconds as u64,
            result: "SATISFIABLE".into(),
            count: 1,
            cost: None,
            error: None,
        };
        let (family, name, peer_name) = ("f".into(), name.into(), Some("clingo".into()));
        let (ours, peer) = (run(ours), Some(run(peer)));
        Instance { family, name, ours, peer_name, peer, verified: false, fault: None }
    }

    #[test]
    fn a_family_has_the_geometric_mean_of_its_ratios() {
        let instances = [instance("a", 1.0, 20.0), instance("b", 5.0, 4.0)];
        let family = Family::of("f", &instances, None).unwrap();
        assert_eq!(
            family.cells(),
            ["f", "2/2", "2.24 s", "0 MB", "", "clingo", "1/2", "8.94 s", "0 MB", "4.00", ""]
        );
    }
}
