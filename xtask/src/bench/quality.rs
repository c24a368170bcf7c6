//! `cargo xtask bench --quality`: how good a schedule is after a fixed time on one core.
//!
//! The gap is the distance to the best cost that is known, in percent of it. That is the least of
//! this run, of the peer's and of an earlier report's.

mod attempt;
mod families;
mod problem;

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use attempt::Attempt;
use serde::{Deserialize, Serialize};

use super::{Arguments, runner, select};

/// The gap of a run without an answer, and of any that is worse.
const WORST_GAP: f64 = 100.0;

#[derive(Deserialize, Serialize)]
struct Report {
    seconds: u64,
    peers: BTreeMap<String, String>,
    instances: Vec<Row>,
}

#[derive(Deserialize, Serialize)]
struct Row {
    family: String,
    name: String,
    ours: Attempt,
    peer: Option<Attempt>,
    /// The best cost and the best bound from any source.
    known: Attempt,
}

pub(super) fn run(arguments: &Arguments, output: &Path) -> Result<()> {
    let baseline = arguments.baseline.as_deref().map(read).transpose()?;
    let directory = output.join("quality");
    std::fs::create_dir_all(&directory)?;
    let instances = select(families::all(), |it| (it.family, &it.name), arguments)?;
    let (runner, mut rows) = (&runner(arguments)?, Vec::new());
    println!("{:20}{:>10}{:>22}{:>22}", "instance", "best", "acsolver", "CP-SAT");
    for instance in instances {
        let name = &instance.name;
        let ours =
            Attempt::ours(&instance, &directory, runner).context(format!("acsolver on {name}"))?;
        let peer = runner.peers.as_ref().map(|it| Attempt::peer(&instance, &directory, runner, it));
        let peer = peer.transpose().context(format!("CP-SAT on {name}"))?;
        let earlier = baseline.iter().flat_map(|it| &it.instances).filter(|it| it.name == *name);
        let known = earlier.map(|it| it.known).chain(peer).fold(ours, Attempt::join);
        if let Some((cost, bound)) = known.cost.zip(known.bound) {
            ensure!(
                bound <= cost,
                "{name} has a schedule of cost {cost}, but a lower bound of {bound}"
            );
        }
        let row = Row { family: instance.family.into(), name: instance.name, ours, peer, known };
        let (ours, peer) = (row.cell(ours), peer.map(|it| row.cell(it)).unwrap_or_default());
        println!("{:20}{:>10}{ours:>22}{peer:>22}", row.name, marked(known));
        rows.push(row);
    }

    println!("\n{:30}{:>22}{:>22}", "mean gap, and proved optima", "acsolver", "CP-SAT");
    let families = rows.chunk_by(|a, b| a.family == b.family).map(|it| (&*it[0].family, it));
    for (name, rows) in families.chain([("all", &rows[..])]) {
        println!(
            "{name:30}{:>22}{:>22}",
            summary(rows, |it| Some(it.ours)),
            summary(rows, |it| it.peer)
        );
    }
    let peers = runner.peers.as_ref().map(|it| it.versions.clone()).unwrap_or_default();
    let report = Report { seconds: runner.limit.as_secs(), peers, instances: rows };
    let path = output.join("quality.json");
    std::fs::write(&path, serde_json::to_string_pretty(&report)?)?;
    eprintln!("wrote {}", path.display());
    Ok(())
}

fn read(path: &Path) -> Result<Report> {
    let context = || format!("cannot read the quality report {}", path.display());
    serde_json::from_str(&std::fs::read_to_string(path).with_context(context)?)
        .with_context(context)
}

impl Row {
    fn gap(&self, attempt: Attempt) -> f64 {
        let gap = |(cost, best): (i64, i64)| 100.0 * (cost - best) as f64 / best.max(1) as f64;
        attempt.cost.zip(self.known.cost).map_or(WORST_GAP, gap).min(WORST_GAP)
    }

    fn cell(&self, attempt: Attempt) -> String {
        format!("{} {:6.1}%", marked(attempt), self.gap(attempt))
    }
}

/// The cost, with a star if it is proved optimal.
fn marked(attempt: Attempt) -> String {
    let cost = attempt.cost.map_or("none".into(), |cost| cost.to_string());
    format!("{cost}{}", if attempt.is_proved() { '*' } else { ' ' })
}

fn summary(rows: &[Row], attempt: impl Fn(&Row) -> Option<Attempt>) -> String {
    let gaps: Option<f64> = rows.iter().map(|row| attempt(row).map(|it| row.gap(it))).sum();
    let proved = rows.iter().filter_map(attempt).filter(|it| it.is_proved()).count();
    gaps.map_or(String::new(), |gaps| {
        format!("{:.1}%, {proved} of {}", gaps / rows.len() as f64, rows.len())
    })
}
