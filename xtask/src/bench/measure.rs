//! One run of one solver: its time, its peak memory and its result.
//!
//! Our time is that of the whole process. A peer's is its own `Time.Total`, which leaves out the
//! start of Python; its memory includes the interpreter.

use std::io::{Read, Seek};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use wait4::Wait4;

use super::manifest::{Entry, Expectation, Input};
use super::peers::Peers;

/// How much longer than the limit a run with `--verify` may take.
const VERIFY_ALLOWANCE: u32 = 3;

/// How long a solver may overrun its own limit before it is killed.
const GRACE: Duration = Duration::from_secs(5);

pub(super) struct Runner {
    pub(super) binary: PathBuf,
    pub(super) peers: Option<Peers>,
    pub(super) limit: Duration,
    /// What acsolver gets on every run.
    pub(super) arguments: Vec<String>,
    pub(super) cpu_time: bool,
}

#[derive(Clone, Deserialize, Serialize)]
pub(super) struct Run {
    pub(super) solved: bool,
    /// Twice the limit if it is not solved.
    pub(super) seconds: f64,
    pub(super) peak_bytes: u64,
    pub(super) result: String,
    pub(super) count: u64,
    pub(super) cost: Option<Value>,
    /// The message, if the solver ended with an error.
    pub(super) error: Option<String>,
}

impl Runner {
    pub(super) fn ours(&self, entry: &Entry, verify: bool) -> Result<Run> {
        let mut command = Command::new(&self.binary);
        command.args(&self.arguments).args(verify.then_some("--verify"));
        let limit = self.limit * if verify { VERIFY_ALLOWANCE } else { 1 };
        let ended = launch(quietly(command, &entry.input, limit), limit)?;
        let time = if self.cpu_time { ended.cpu } else { ended.elapsed };
        let crashed = !matches!(ended.status, Some(0 | 1)) && !ended.killed;
        Ok(self.run(&ended, ended.status == Some(0), time.as_secs_f64(), crashed))
    }

    pub(super) fn peer(&self, entry: &Entry) -> Result<Option<Run>> {
        let Some((peers, peer)) = self.peers.as_ref().zip(entry.peer.as_ref()) else {
            return Ok(None);
        };
        let ended =
            launch(quietly(peers.command(&peer.solver)?, &peer.input, self.limit), self.limit)?;
        let report = &ended.report;
        let seconds = report["Time"][if self.cpu_time { "CPU" } else { "Total" }].as_f64();
        let decided = report["Result"].as_str().is_some_and(|result| result != "UNKNOWN");
        let in_time = ended.elapsed < self.limit || report["Models"]["More"] == "no";
        let solved = decided && in_time && report["TIME LIMIT"].is_null();
        // Their clock counts milliseconds.
        let seconds = seconds.unwrap_or_default().max(0.001);
        Ok(Some(self.run(&ended, solved, seconds, !decided && ended.elapsed < self.limit)))
    }

    fn run(&self, ended: &Ended, solved: bool, seconds: f64, crashed: bool) -> Run {
        let models = &ended.report["Models"];
        Run {
            solved,
            seconds: if solved { seconds } else { 2.0 * self.limit.as_secs_f64() },
            peak_bytes: ended.peak_bytes,
            result: ended.report["Result"].as_str().unwrap_or("UNKNOWN").into(),
            count: models["Number"].as_u64().unwrap_or_default(),
            cost: models.get("Costs").cloned(),
            error: crashed.then(|| ended.failure()),
        }
    }
}

impl Run {
    /// How the run contradicts what is known. Running out of time contradicts nothing.
    pub(super) fn fault(&self, expected: &Expectation) -> Option<String> {
        fn differs<T: PartialEq + std::fmt::Display>(
            found: &T,
            expected: Option<&T>,
        ) -> Option<String> {
            expected.filter(|it| *it != found).map(|it| format!("{found} should be {it}"))
        }
        if !self.solved {
            let impossible = self.count > 0 && expected.result.as_deref() == Some("UNSATISFIABLE");
            return self.error.clone().or(impossible.then(|| "there should be no answer".into()));
        }
        differs(&self.result, expected.result.as_ref())
            .or_else(|| {
                differs(&self.count, expected.count.as_ref()).map(|it| format!("the count {it}"))
            })
            .or_else(|| differs(self.cost.as_ref().unwrap_or(&Value::Null), expected.cost.as_ref()))
    }

    /// What any other run must agree with. Counts only matter where the suite has one.
    pub(super) fn as_expectation(&self, known: &Expectation) -> Expectation {
        let optimised = self.result == "OPTIMUM FOUND";
        // A peer may need costs where we do not, as for the fewest cr-rules.
        if optimised && known.result.as_deref() == Some("SATISFIABLE") {
            return Expectation { result: known.result.clone(), count: known.count, cost: None };
        }
        let cost = self.cost.clone().filter(|_| optimised);
        Expectation { result: Some(self.result.clone()), count: known.count, cost }
    }
}

pub(super) struct Ended {
    pub(super) status: Option<i32>,
    killed: bool,
    elapsed: Duration,
    cpu: Duration,
    peak_bytes: u64,
    pub(super) report: Value,
    errors: String,
}

impl Ended {
    pub(super) fn failure(&self) -> String {
        format!("status {:?}: {}", self.status, self.errors.trim())
    }
}

/// Adds the input, and the options that clingo's kin share with us.
fn quietly(mut command: Command, input: &Input, limit: Duration) -> Command {
    command.args(&input.files).args(&input.args);
    command.args(["--outf=2", "-q", "-W", "none", &format!("--time-limit={}", limit.as_secs())]);
    command
}

/// Runs a command that prints JSON, and kills it if it overruns the limit by much.
pub(super) fn launch(mut command: Command, limit: Duration) -> Result<Ended> {
    let mut errors = tempfile::tempfile()?;
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(errors.try_clone()?);
    let start = Instant::now();
    let mut child = command.spawn().with_context(|| format!("cannot start {command:?}"))?;
    let mut stdout = child.stdout.take().expect("the output is piped");
    // The output closes when the process ends, so waiting for that needs no polling.
    let (sender, receiver) = std::sync::mpsc::channel();
    std::thread::spawn(move || {
        let mut bytes = Vec::new();
        sender.send(stdout.read_to_end(&mut bytes).map(|_| bytes))
    });
    let output = receiver.recv_timeout(limit + GRACE);
    let killed = output.is_err();
    if killed {
        child.kill()?;
    }
    let usage = child.wait4()?;
    let elapsed = start.elapsed();
    let mut message = Vec::new();
    errors.rewind()?;
    errors.take(2000).read_to_end(&mut message)?;
    Ok(Ended {
        status: usage.status.code(),
        killed,
        elapsed,
        cpu: usage.rusage.utime + usage.rusage.stime,
        peak_bytes: usage.rusage.maxrss,
        report: serde_json::from_slice(&output.unwrap_or(Ok(Vec::new()))?).unwrap_or_default(),
        errors: String::from_utf8_lossy(&message).into(),
    })
}
