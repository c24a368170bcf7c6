//! The solvers that acsolver is measured against. All are Python packages.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::{executable, execute, output, target_directory};

/// The name on PyPI, and that of the module.
const PEERS: [(&str, &str); 4] = [
    ("clingo", "clingo"),
    ("clingo-dl", "clingodl"),
    ("clingcon", "clingcon"),
    ("clingo-lpx", "clingolpx"),
];

/// The package of CP-SAT, the peer of `--quality`.
const OR_TOOLS: &str = "ortools";

pub(super) struct Peers {
    python: PathBuf,
    pub(super) versions: BTreeMap<String, String>,
}

impl Peers {
    /// Uses the given interpreter, or else a virtual environment that is made on first use.
    pub(super) fn new(python: Option<PathBuf>, quality: bool) -> Result<Self> {
        let names = if quality { vec![OR_TOOLS] } else { PEERS.map(|peer| peer.0).into() };
        if let Some(python) = python {
            return Self::find(python, &names);
        }
        let environment = target_directory().join("peers");
        let scripts = environment.join(if cfg!(windows) { "Scripts" } else { "bin" });
        let python = scripts.join(executable("python"));
        Self::find(python.clone(), &names).or_else(|_| {
            eprintln!("installing the peers into {}", environment.display());
            let mut create = Command::new(if cfg!(windows) { "python" } else { "python3" });
            execute(create.args(["-m", "venv"]).arg(&environment))
                .context("--peers needs Python 3 with its venv module")?;
            let mut install = Command::new(&python);
            execute(install.args(["-m", "pip", "install", "--quiet"]).args(&names))?;
            Self::find(python, &names)
        })
    }

    fn find(python: PathBuf, names: &[&str]) -> Result<Self> {
        let script = "import sys, importlib.metadata as m; print(*map(m.version, sys.argv[1:]))";
        let versions = output(Command::new(&python).args(["-c", script]).args(names))?;
        let versions = names.iter().zip(versions.split_whitespace());
        Ok(Self {
            python,
            versions: versions.map(|(name, it)| (name.to_string(), it.into())).collect(),
        })
    }

    pub(super) fn script(&self, path: &Path) -> Command {
        let mut command = Command::new(&self.python);
        command.arg(path);
        command
    }

    pub(super) fn command(&self, solver: &str) -> Result<Command> {
        let known = PEERS.iter().find(|peer| peer.0 == solver);
        let (_, module) = known.with_context(|| format!("`{solver}` is not one of the peers"))?;
        let mut command = Command::new(&self.python);
        command.args(["-m", module]);
        Ok(command)
    }
}
