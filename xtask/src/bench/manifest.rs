//! The format of a suite: a JSON list of entries, with paths relative to the file.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use serde_json::Value;

#[derive(Deserialize, Serialize)]
pub(super) struct Entry {
    pub(super) family: String,
    pub(super) name: String,
    #[serde(flatten)]
    pub(super) input: Input,
    pub(super) peer: Option<Peer>,
    #[serde(default)]
    pub(super) expect: Expectation,
}

#[derive(Clone, Deserialize, Serialize)]
pub(super) struct Input {
    pub(super) files: Vec<PathBuf>,
    #[serde(default)]
    pub(super) args: Vec<String>,
}

#[derive(Deserialize, Serialize)]
pub(super) struct Peer {
    /// `clingo`, `clingo-dl`, `clingcon` or `clingo-lpx`.
    pub(super) solver: String,
    #[serde(flatten)]
    pub(super) input: Input,
}

/// What is known about the result.
#[derive(Clone, Default, Deserialize, Serialize)]
pub(super) struct Expectation {
    pub(super) result: Option<String>,
    /// The number of answers.
    pub(super) count: Option<u64>,
    /// The optimum.
    pub(super) cost: Option<Value>,
}

pub(super) fn read(path: &Path) -> Result<Vec<Entry>> {
    let context = || format!("cannot read the suite {}", path.display());
    let text = std::fs::read_to_string(path).with_context(context)?;
    let mut entries: Vec<Entry> = serde_json::from_str(&text).with_context(context)?;
    for entry in &mut entries {
        let peer = entry.peer.iter_mut().flat_map(|peer| &mut peer.input.files);
        for file in entry.input.files.iter_mut().chain(peer) {
            *file = path.with_file_name(&*file);
            ensure!(file.is_file(), "{}: there is no file {}", entry.name, file.display());
        }
    }
    Ok(entries)
}
