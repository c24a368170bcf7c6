//! clingo as a second opinion, in one long-lived Python process.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};

/// A running clingo.
pub struct Clingo {
    python: String,
    process: Child,
    replies: BufReader<ChildStdout>,
    version: String,
}

pub(crate) struct Solved {
    /// The shown atoms and the costs of each answer.
    pub(crate) answers: Vec<(Vec<String>, Vec<i64>)>,
    pub(crate) aspif: String,
}

impl Clingo {
    /// Starts it with this Python interpreter, unless that or its `clingo` module is missing.
    pub fn start(python: &str) -> Option<Self> {
        let mut command = Command::new(python);
        command.args(["-c", include_str!("clingo_server.py")]).stderr(Stdio::null());
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().ok()?;
        let replies = BufReader::new(process.stdout.take()?);
        let mut clingo = Self { python: python.into(), process, replies, version: String::new() };
        clingo.version = clingo.receive()?["version"].as_str()?.into();
        Some(clingo)
    }

    /// Its version.
    pub fn version(&self) -> &str {
        &self.version
    }

    /// Enumerates the answers of a program in the format `text` or `aspif`.
    pub(crate) fn solve(&mut self, format: &str, program: &str) -> Result<Solved, String> {
        let request = format!("{}\n", json!({ "format": format, "program": program }));
        let sent = self.process.stdin.as_mut().and_then(|it| it.write_all(request.as_bytes()).ok());
        let Some(mut reply) = sent.and_then(|()| self.receive()) else {
            *self = Self::start(&self.python).ok_or("clingo cannot be restarted")?;
            return Err("clingo crashed".into());
        };
        let answers = serde_json::from_value(reply["answers"].take());
        let answers = answers.map_err(|_| format!("clingo refused it: {}", reply["error"]))?;
        Ok(Solved { answers, aspif: reply["aspif"].as_str().unwrap_or_default().into() })
    }

    fn receive(&mut self) -> Option<Value> {
        let mut line = String::new();
        self.replies.read_line(&mut line).ok()?;
        serde_json::from_str(&line).ok()
    }
}

impl Drop for Clingo {
    fn drop(&mut self) {
        // Waiting closes its input, which ends it.
        let _ = self.process.wait();
    }
}
