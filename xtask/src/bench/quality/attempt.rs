//! What one solver makes of one problem within the time limit.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::families::Instance;
use super::problem::{Objective, Placement};
use crate::bench::measure::{Runner, launch};
use crate::bench::peers::Peers;
use crate::workspace;

/// CP-SAT runs its neighbourhood search only with several workers, and is often better with one.
const WORKERS: [&str; 2] = ["1", "8"];

#[derive(Clone, Copy, Default, Deserialize, Serialize)]
pub(super) struct Attempt {
    /// The cost of its best schedule, as the check has worked it out.
    pub(super) cost: Option<i64>,
    /// The lower bound that it claims.
    pub(super) bound: Option<i64>,
}

impl Attempt {
    pub(super) fn is_proved(self) -> bool {
        self.cost.is_some() && self.cost == self.bound
    }

    /// What two attempts know together.
    pub(super) fn join(self, other: Self) -> Self {
        Self {
            cost: self.cost.into_iter().chain(other.cost).min(),
            bound: self.bound.max(other.bound),
        }
    }

    pub(super) fn ours(instance: &Instance, directory: &Path, runner: &Runner) -> Result<Self> {
        let facts = directory.join(format!("{}.lp", instance.name));
        std::fs::write(&facts, instance.problem.facts()?)?;
        let encoding = |name| workspace().join(format!("xtask/suite/quality/{name}.lp"));
        let mut command = Command::new(&runner.binary);
        command.arg(facts).args(instance.encodings.iter().map(encoding)).args(&runner.arguments);
        let by_support = instance.problem.objective == Objective::Late;
        command.args(by_support.then_some("--supports=cardinality"));
        let limit = format!("--time-limit={}", runner.limit.as_secs());
        command.args(["--outf=2", "-q1", "-W", "none", &limit]);
        let ended = launch(command, runner.limit)?;
        ensure!(matches!(ended.status, Some(0 | 1)), "{}", ended.failure());

        let report = &ended.report;
        ensure!(report["Result"] != "UNSATISFIABLE", "it finds the problem unsatisfiable");
        let last = report["Call"][0]["Witnesses"].as_array().and_then(|all| all.last());
        let bound = report["Bounds"]["Lower"][0].as_i64();
        let Some(witness) = last.or(report.get("Candidate")) else {
            return Ok(Self { cost: None, bound });
        };
        let cost =
            instance.problem.cost(&schedule(witness).context("its answer is unreadable")?)?;
        let (claimed, proved) = match by_support {
            true => {
                (Some(witness["Support"].as_array().map_or(0, Vec::len) as i64), last.is_some())
            }
            false => (witness["Costs"][0].as_i64(), report["Result"] == "OPTIMUM FOUND"),
        };
        ensure!(Some(cost) <= claimed, "its answer costs {cost}, not {claimed:?}");
        Ok(Self { cost: Some(cost), bound: if proved { claimed } else { bound } })
    }

    pub(super) fn peer(
        instance: &Instance,
        directory: &Path,
        runner: &Runner,
        peers: &Peers,
    ) -> Result<Self> {
        let input = directory.join(format!("{}.json", instance.name));
        std::fs::write(&input, serde_json::to_string(&instance.problem)?)?;
        let mut best = Self::default();
        for workers in WORKERS {
            let mut command = peers.script(&workspace().join("xtask/src/bench/quality/cp_sat.py"));
            command.arg(&input).args([&runner.limit.as_secs().to_string(), workers]);
            // Its limit leaves out the start of Python and the building of the model.
            let ended = launch(command, 2 * runner.limit)?;
            ensure!(ended.status == Some(0), "{}", ended.failure());
            let schedule = Option::<Vec<Placement>>::deserialize(&ended.report["schedule"])?;
            let cost = schedule.map(|it| instance.problem.cost(&it)).transpose()?;
            best = best.join(Self { cost, bound: ended.report["bound"].as_i64() });
            if best.is_proved() {
                break;
            }
        }
        Ok(best)
    }
}

/// Reads the atoms `start(Task,Time)` and `on(Task,Machine)`.
fn schedule(witness: &Value) -> Option<Vec<Placement>> {
    let (mut starts, mut machines) = (BTreeMap::new(), BTreeMap::new());
    for atom in witness["Value"].as_array()? {
        let (name, arguments) = atom.as_str()?.strip_suffix(')')?.split_once('(')?;
        let (task, value) = arguments.split_once(',')?;
        let table = if name == "start" { &mut starts } else { &mut machines };
        table.insert(task.parse::<usize>().ok()?, value.parse::<i64>().ok()?);
    }
    let place =
        |(task, start)| Placement { start, machine: machines.get(&task).map(|it| *it as usize) };
    Some(starts.into_iter().map(place).collect())
}
