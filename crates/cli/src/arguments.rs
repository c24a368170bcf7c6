//! The command line.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use acsolver::{Dialect, Number, OptStrategy, Supports};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgAction, ArgGroup, Args, CommandFactory, Parser, Subcommand, ValueEnum};

use crate::exit::Exit;
use crate::values::{self, Optimisation, Quiet, Table};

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
}

impl Arguments {
    /// Parses the process's arguments, or exits.
    pub(crate) fn read() -> Self {
        // clap cannot take an optional value that is attached to a short option, as in `-q1`.
        let spell_out =
            |argument: OsString| match argument.to_str().and_then(|a| a.strip_prefix("-q")) {
                Some(levels)
                    if levels.starts_with(|c: char| c.is_ascii_digit())
                        && values::quiet(levels).is_ok() =>
                {
                    format!("--quiet={levels}").into()
                }
                // clingo's verbosity, which must not pass for `-V`.
                _ if argument.to_str().is_some_and(|a| a.len() > 2 && a.starts_with("-V")) => {
                    "--verbosity".into()
                }
                _ => argument,
            };
        let parsed = Self::try_parse_from(std::env::args_os().map(spell_out));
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
pub(crate) struct Solve {
    #[command(flatten)]
    pub(crate) input: Input,
    /// How many answers; 0 is all. A bare number does the same [default: 1, or until the optimum is proved]
    #[arg(short = 'n', long, value_name = "N", help_heading = "Answers")]
    pub(crate) models: Option<u64>,
    /// opt, optN, enum or ignore; optionally followed by bounds on the costs, as in enum,10
    #[arg(long, value_name = "MODE", value_parser = values::optimisation, help_heading = "Answers")]
    pub(crate) opt_mode: Option<Optimisation>,
    /// Reach the optimum only by branch and bound, or only by unsatisfiable cores
    #[arg(long, value_name = "STRATEGY", help_heading = "Answers")]
    #[arg(value_parser = named(&[("bb", OptStrategy::BranchAndBound), ("usc", OptStrategy::CoreGuided)]))]
    pub(crate) opt_strategy: Option<OptStrategy>,
    /// Stop once the best answer is proved to be within so many percent of the optimum
    #[arg(long, value_name = "PERCENT", value_parser = values::percent, help_heading = "Answers")]
    pub(crate) gap: Option<Number>,
    /// Start from the last answer of a JSON report, or from a file of atoms. It is only a hint
    #[arg(long, value_name = "FILE", help_heading = "Answers")]
    pub(crate) start: Option<PathBuf>,
    /// Tell answers apart only by the atoms of #project, or else by the shown ones
    #[arg(long, help_heading = "Answers")]
    pub(crate) project: bool,
    /// List every answer set, not one for each regular part
    #[arg(long, help_heading = "Answers")]
    pub(crate) all_values: bool,
    /// Check each answer independently before printing it
    #[arg(long, help_heading = "Answers")]
    pub(crate) verify: bool,
    /// Print each answer's constraint store
    #[arg(long, help_heading = "Output")]
    pub(crate) constraints: bool,
    /// Print the least and greatest value of each mixed atom under that store
    #[arg(long, help_heading = "Output")]
    pub(crate) ranges: bool,
    /// Draw the values and ranges of the last answer
    #[arg(long, value_name = "FILE.svg", help_heading = "Output")]
    pub(crate) timeline: Option<PathBuf>,
    /// Draw the shown terms bar(Row,Start,End,Label) of the last answer, as SVG or as a web page
    #[arg(long, value_name = "FILE.svg|html", help_heading = "Output")]
    pub(crate) gantt: Option<PathBuf>,
    /// Label the axis of the Gantt chart with clock times; the numbers count these
    #[arg(long, value_name = "UNIT", requires = "gantt", help_heading = "Output")]
    #[arg(value_parser = named(&[("seconds", 1u32), ("minutes", 60), ("hours", 3600), ("days", 86400)]))]
    pub(crate) clock: Option<u32>,
    /// Write the last answer's shown atoms of a predicate as a table, as in start/3=plan.csv
    #[arg(long, value_name = "PREDICATE=FILE", value_parser = values::table)]
    #[arg(allow_hyphen_values = true, help_heading = "Output")]
    pub(crate) csv: Vec<Table>,
    /// Print all (0), the last (1) or none (2) of the answers[,costs]; -q alone is 2
    #[arg(short, long, value_name = "LEVELS", value_parser = values::quiet, help_heading = "Output")]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "2")]
    pub(crate) quiet: Option<Quiet>,
    /// Print times and counters
    #[arg(short, long, value_name = "LEVEL", help_heading = "Output")]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "1")]
    pub(crate) stats: Option<u8>,
    /// Exit with 10 (satisfiable), 20 (unsatisfiable) or 30 (all found, or optimal), as clasp does
    #[arg(long, help_heading = "Output")]
    pub(crate) sat_exit_codes: bool,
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

#[derive(Debug, Args)]
pub(crate) struct Input {
    /// Source or aspif files; none or - is standard input
    #[arg(value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    #[command(flatten)]
    pub(crate) common: Common,
}

/// The options of every command.
#[derive(Clone, Debug, Args)]
pub(crate) struct Common {
    /// Set a constant
    #[arg(short, long = "const", value_name = "NAME=TERM", value_parser = values::constant)]
    #[arg(help_heading = "Program")]
    pub(crate) constants: Vec<(String, String)>,
    /// Override the detection of the dialect
    #[arg(long, help_heading = "Program")]
    #[arg(value_parser = named(&[("native", Dialect::Native), ("lparse", Dialect::Lparse), ("sparc", Dialect::Sparc)]))]
    pub(crate) dialect: Option<Dialect>,
    /// Keep only the answer sets in which this body holds
    #[arg(long, value_name = "BODY", allow_hyphen_values = true, help_heading = "Program")]
    pub(crate) assume: Vec<String>,
    /// Which abductive supports are minimal [default: subset; cardinality for SPARC]
    #[arg(long, help_heading = "Program")]
    #[arg(value_parser = named(&[("subset", Supports::Subset), ("cardinality", Supports::Cardinality)]))]
    pub(crate) supports: Option<Supports>,
    /// Threads to search with [default: 1; every core for enumerating supports]
    #[arg(short, long, alias = "parallel-mode", value_name = "N", help_heading = "Resources")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=256))]
    pub(crate) threads: Option<u16>,
    /// Seed the random choices of the search
    #[arg(long, value_name = "N", help_heading = "Resources")]
    pub(crate) seed: Option<u64>,
    /// Stop after this long; 0 is never
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds, help_heading = "Resources")]
    pub(crate) time_limit: Option<Duration>,
    /// Stop at this much memory, such as 500M or 2G [default: three quarters of what there is]
    #[arg(long, value_name = "SIZE", value_parser = values::size, help_heading = "Resources")]
    pub(crate) memory_limit: Option<u64>,
    /// The format of the result
    #[arg(long, value_enum, help_heading = "Output")]
    format: Option<Format>,
    /// The same in clingo's numbers: 0 is text and 2 is JSON
    #[arg(long, value_name = "N", overrides_with = "format", help_heading = "Output")]
    #[arg(value_parser = named(&[("0", Format::Text), ("2", Format::Json)]))]
    outf: Option<Format>,
    /// Whether to print warnings and notes
    #[arg(short = 'W', long, value_name = "WHICH", help_heading = "Output")]
    #[arg(value_parser = named(&[("all", true), ("none", false)]))]
    pub(crate) warn: Option<bool>,
    /// Trace the stages on standard error; twice for more. RUST_LOG overrides it
    #[arg(short, long, action = ArgAction::Count, help_heading = "Output")]
    pub(crate) verbose: u8,
}

impl Common {
    pub(crate) fn format(&self) -> Format {
        self.format.or(self.outf).unwrap_or(Format::Text)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    Text,
    Json,
}

/// Reads one of some names as the value that it stands for.
fn named<T: Copy + Send + Sync>(
    table: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(table.iter().map(|&(name, _)| name)).try_map(|given| {
        table.iter().find(|(name, _)| *name == given).map(|entry| entry.1).ok_or("unknown")
    })
}
