//! The command line.

mod common;
mod solve;

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args, CommandFactory, Parser, Subcommand};

use crate::clingo;
use crate::exit::Exit;
pub(crate) use common::{Common, Format, Input, Outf};
pub(crate) use solve::{Quantifier, Solve};

const EXAMPLES: &str = "\
Examples:
  acsolver plan.lp                     the first answer, or the optimum
  acsolver plan.lp -n 0 -c steps=8     every answer, with a constant set
  acsolver plan.lp --ranges            how far each value can move
  acsolver explain plan.lp             why there is no answer
  acsolver query 'at(3,T)' plan.lp     the range of a value over all answers";

/// Solves answer set programs with constraints, defined predicates and cr-rules.
#[derive(Debug, Parser)]
#[command(name = "acsolver", version, before_help = EXAMPLES)]
#[command(args_conflicts_with_subcommands = true, args_override_self = true)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Option<Command>,
    #[command(flatten)]
    pub(crate) solve: Solve,
    /// The options that only tune other solvers.
    #[arg(skip)]
    pub(crate) ignored: Vec<String>,
}

impl Arguments {
    /// Parses the process's arguments, or exits.
    pub(crate) fn read() -> Self {
        let mut given: Vec<OsString> = std::env::args_os().collect();
        let mut ignored = Vec::new();
        let first = given.get(1).and_then(|first| first.to_str());
        if given.len() > 1 && !first.is_some_and(|it| it == "help" || Command::has_subcommand(it)) {
            let solve = Solve::augment_args(clap::Command::new("acsolver"));
            let respelt;
            (respelt, ignored) = clingo::respell(given.split_off(1), &solve);
            given.extend(respelt);
        }
        let parsed = Self::try_parse_from(given).map(|parsed| Self { ignored, ..parsed });
        parsed.and_then(Self::checked).unwrap_or_else(|error| match error.print() {
            Err(cause) if !error.use_stderr() && cause.kind() != io::ErrorKind::BrokenPipe => {
                Exit::Unwritable.now()
            }
            _ => std::process::exit(error.exit_code()),
        })
    }

    /// Catches the slips that would otherwise be taken for a missing file or a faulty program.
    fn checked(self) -> Result<Self, clap::Error> {
        let is_command =
            |file: &&PathBuf| file.to_str().is_some_and(Command::has_subcommand) && !file.exists();
        let problem = match &self.command {
            None if let Some(name) = self.solve.input.files.iter().find(is_command) => {
                format!("the command `{}` comes before all options and files", name.display())
            }
            Some(Command::Query(Query { literal, input, .. }))
                if input.files.is_empty()
                    && literal.contains('.')
                    && Path::new(literal).is_file() =>
            {
                format!("a literal comes before the files, as in `acsolver query 'p(X)' {literal}`")
            }
            Some(Command::Equiv(Equiv { a, b, .. })) if a == b && a == Path::new("-") => {
                "only one of the programs can be standard input".into()
            }
            Some(_) if matches!(self.common().outf(), Outf::Competition | Outf::Nothing) => {
                "`--outf=1` and `--outf=3` are only for solving".into()
            }
            None if self.solve.clingo.consequences().is_some()
                && let Some(option) = self.solve.option_about_one_answer() =>
            {
                format!("`{option}` is about single answers, and consequences are about all")
            }
            _ => return Ok(self),
        };
        Err(Self::command().error(clap::error::ErrorKind::InvalidValue, problem))
    }

    pub(crate) fn common(&self) -> &Common {
        match &self.command {
            None | Some(Command::Completions { .. }) => &self.solve.input.common,
            Some(Command::Query(Query { input, .. }))
            | Some(Command::Consequences(Consequences { input, .. }))
            | Some(Command::Explain(Explain { input, .. }))
            | Some(Command::Ground(Ground { input, .. }))
            | Some(Command::Check(input)) => &input.common,
            Some(Command::Equiv(equiv)) => &equiv.common,
        }
    }
}

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Tell whether a literal is true in every answer set, in none or in some
    Query(Query),
    /// List the atoms of some or of all answer sets, or those that follow without search
    Consequences(Consequences),
    /// Tell why there is no answer set
    Explain(Explain),
    /// Decide whether two variable-free programs are strongly equivalent
    Equiv(Equiv),
    /// Print the partly ground program
    Ground(Ground),
    /// Report faults and slips, and classify predicates and rules, without solving
    Check(Input),
    /// Print completions for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Debug, Args)]
pub(crate) struct Query {
    /// A literal or a body, such as 'taught_by(C,ben)' or 'at(3,T)'
    #[arg(allow_hyphen_values = true)]
    pub(crate) literal: String,
    /// Say false only if the complement is in every answer set [default for SPARC]
    #[arg(long)]
    pub(crate) open_world: bool,
    #[command(flatten)]
    pub(crate) input: Input,
}

#[derive(Debug, Args)]
#[command(group = ArgGroup::new("mode").required(true))]
pub(crate) struct Consequences {
    /// The shown atoms of at least one answer set
    #[arg(long, group = "mode")]
    pub(crate) brave: bool,
    /// The shown atoms of every answer set
    #[arg(long, group = "mode")]
    pub(crate) cautious: bool,
    /// What follows without search: the true atoms, then the undecided ones
    #[arg(long, group = "mode")]
    pub(crate) propagated: bool,
    #[command(flatten)]
    pub(crate) input: Input,
}

#[derive(Debug, Args)]
pub(crate) struct Explain {
    /// Tell why no answer set satisfies this body
    #[arg(long, value_name = "BODY", allow_hyphen_values = true)]
    pub(crate) why_not: Option<String>,
    #[command(flatten)]
    pub(crate) input: Input,
}

#[derive(Debug, Args)]
pub(crate) struct Equiv {
    /// The first program
    pub(crate) a: PathBuf,
    /// The second program
    pub(crate) b: PathBuf,
    #[command(flatten)]
    pub(crate) common: Common,
}

#[derive(Debug, Args)]
pub(crate) struct Ground {
    /// Print a plain program as aspif, which clasp reads
    #[arg(long)]
    pub(crate) aspif: bool,
    /// List the rules by the work that they took instead
    #[arg(long, conflicts_with = "aspif")]
    pub(crate) profile: bool,
    #[command(flatten)]
    pub(crate) input: Input,
}
