//! `cargo xtask package`: uses the published crates as someone without the checkout would.
//!
//! All builds share one target directory and are not optimised, to save time.

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::{cargo, executable, execute, output, target_directory, workspace};

const CLI: &str = "acsolver-cli";

/// A published crate.
struct Crate {
    name: String,
    version: String,
}

struct Scratch {
    /// A temporary directory outside the checkout.
    root: PathBuf,
    target: PathBuf,
    crates: Vec<Crate>,
}

pub(crate) fn run() -> Result<()> {
    let directory = tempfile::tempdir()?;
    let target = target_directory().join("packaging");
    let scratch = Scratch { root: directory.path().into(), target, crates: published()? };
    scratch.package()?;
    scratch.install_from_git()?;
    scratch.install_from_packages()?;
    let libraries = scratch.crates.iter().filter(|it| it.name != CLI);
    libraries.clone().try_for_each(|library| scratch.depend_on(library))?;
    let (all, libraries) = (scratch.crates.len(), libraries.count());
    println!("packaged {all} crates, installed the binary in two ways, and used {libraries} alone");
    Ok(())
}

fn published() -> Result<Vec<Crate>> {
    let metadata = output(cargo().args(["metadata", "--no-deps", "--format-version", "1"]))?;
    let metadata: Value = serde_json::from_str(&metadata)?;
    let packages = metadata["packages"].as_array().context("cargo lists no packages")?;
    let field = |package: &Value, name| package[name].as_str().unwrap_or_default().to_owned();
    let published = packages.iter().filter(|package| package["publish"].is_null());
    Ok(published
        .map(|it| Crate { name: field(it, "name"), version: field(it, "version") })
        .collect())
}

impl Scratch {
    fn cargo(&self, subcommand: &str) -> Command {
        let mut command = cargo();
        command.arg(subcommand).env("CARGO_TARGET_DIR", &self.target);
        command.envs([("CARGO_PROFILE_DEV_OPT_LEVEL", "0"), ("CARGO_PROFILE_DEV_DEBUG", "false")]);
        command
    }

    fn unpacked(&self, it: &Crate) -> PathBuf {
        self.root.join(format!("{}-{}", it.name, it.version))
    }

    /// The later steps build every package, so cargo need not verify them.
    fn package(&self) -> Result<()> {
        let mut command = self.cargo("package");
        command.args(["--locked", "--no-verify", "--allow-dirty"]);
        execute(command.args(self.crates.iter().flat_map(|it| ["--package", &it.name])))?;
        let mut patches = String::from("[patch.crates-io]\n");
        for it in &self.crates {
            let archive = self.target.join(format!("package/{}-{}.crate", it.name, it.version));
            // Fresh times keep cargo from taking an earlier build for current.
            execute(Command::new("tar").arg("-xmzf").arg(archive).current_dir(&self.root))?;
            let readme = self.unpacked(it).join("README.md");
            ensure!(readme.is_file(), "the package of {} has no README", it.name);
            patches += &format!("{} = {{ path = {:?} }}\n", it.name, self.unpacked(it));
        }
        // The unpacked archives stand in for the registry.
        Ok(std::fs::write(self.root.join("patches.toml"), patches)?)
    }

    fn outside(&self, subcommand: &str) -> Command {
        let mut command = self.cargo(subcommand);
        command.current_dir(&self.root).args(["--config", "patches.toml"]);
        command
    }

    /// This installs the last commit, not the working tree.
    fn install_from_git(&self) -> Result<()> {
        let mut command = self.cargo("install");
        command.args(["--git", &format!("file://{}", workspace().display()), CLI]);
        self.install(command, "from-git")
    }

    fn install_from_packages(&self) -> Result<()> {
        let cli = self.crates.iter().find(|it| it.name == CLI).context("the CLI is unpublished")?;
        let mut command = self.outside("install");
        command.arg("--path").arg(self.unpacked(cli));
        self.install(command, "from-packages")
    }

    fn install(&self, mut command: Command, name: &str) -> Result<()> {
        let root = self.root.join(name);
        execute(command.args(["--locked", "--debug", "--root"]).arg(&root))?;
        std::fs::copy(workspace().join("examples/errands.lp"), root.join("errands.lp"))?;
        let mut solve = Command::new(root.join("bin").join(executable("acsolver")));
        let printed = output(solve.args(["errands.lp", "--verify"]).current_dir(&root))?;
        let solved =
            printed.lines().any(|line| line == "SATISFIABLE") && printed.contains("at(3,55)");
        ensure!(solved, "the binary installed {name} printed:\n{printed}");
        Ok(())
    }

    /// Builds a crate with this one dependency, and runs the dependency's own example as its
    /// program.
    fn depend_on(&self, library: &Crate) -> Result<()> {
        let Crate { name, version } = library;
        let root = self.root.join(format!("uses-{name}"));
        std::fs::create_dir_all(root.join("src"))?;
        let package = format!("name = \"uses-{name}\"\nedition = \"2024\"");
        let manifest = format!("[package]\n{package}\n[dependencies]\n{name} = \"{version}\"\n");
        std::fs::write(root.join("Cargo.toml"), manifest)?;
        std::fs::copy(workspace().join("Cargo.lock"), root.join("Cargo.lock"))?;
        let example = std::fs::read_dir(self.unpacked(library).join("examples"))?.next();
        let example = example.with_context(|| format!("{name} has no example"))??;
        std::fs::copy(example.path(), root.join("src/main.rs"))?;
        eprintln!("building a crate on {name} alone");
        output(self.outside("run").arg("--manifest-path").arg(root.join("Cargo.toml"))).map(drop)
    }
}
