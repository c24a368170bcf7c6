//! Benchmarks, differential testing and packaging checks.
//!
//! It depends on none of the product's crates, so that it builds quickly.

mod bench;
mod package;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use anyhow::{Context, Result, ensure};
use clap::Parser;

/// The chores of the acsolver workspace.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Time the release binary on a suite of problems, alone or beside its peers
    Bench(Box<bench::Arguments>),
    /// Compare acsolver with the reference solver and clingo on generated programs
    #[command(disable_help_flag = true)]
    Differential {
        /// See `cargo xtask differential --help`
        #[arg(allow_hyphen_values = true, trailing_var_arg = true)]
        arguments: Vec<OsString>,
    },
    /// Package the published crates, and install and use them outside the checkout
    Package,
}

fn main() -> ExitCode {
    let result = match Task::parse() {
        Task::Bench(arguments) => bench::run(&arguments),
        Task::Differential { arguments } => differential(&arguments),
        Task::Package => package::run(),
    };
    result
        .inspect_err(|error| eprintln!("error: {error:#}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

/// The development profile keeps the product's assertions and overflow checks on. Optimising the
/// reference solver too pays only in long runs such as these.
fn differential(arguments: &[OsString]) -> Result<()> {
    let mut command = cargo();
    command.args(["run", "--package", "acsolver-tests", "--features", "checked"]);
    command.args(["--config", "profile.dev.package.acsolver-tests.opt-level=1", "--"]);
    std::process::exit(command.args(arguments).status()?.code().unwrap_or(1))
}

fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask lies in the workspace")
}

fn target_directory() -> PathBuf {
    workspace().join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or_else(|| "target".into()))
}

fn cargo() -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.current_dir(workspace());
    command
}

fn executable(name: &str) -> String {
    format!("{name}{}", std::env::consts::EXE_SUFFIX)
}

/// Runs a command that has to succeed.
fn execute(command: &mut Command) -> Result<()> {
    let status = command.status().with_context(|| format!("cannot start {command:?}"))?;
    ensure!(status.success(), "{command:?} ended with {status}");
    Ok(())
}

/// The standard output of a command that has to succeed.
fn output(command: &mut Command) -> Result<String> {
    let output = command.output().with_context(|| format!("cannot start {command:?}"))?;
    let errors = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{command:?} ended with {}\n{errors}", output.status);
    Ok(String::from_utf8_lossy(&output.stdout).into())
}
