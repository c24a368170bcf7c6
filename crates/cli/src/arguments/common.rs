//! The options of every command.

use std::path::PathBuf;
use std::time::Duration;

use acsolver::{Dialect, Supports, WarningClass};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgAction, Args, ValueEnum};

use crate::values;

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
    /// In clingo's numbers: text (0), the ASP Competition's (1), JSON (2) or nothing (3)
    #[arg(long, value_name = "N", overrides_with = "format", help_heading = "Output")]
    #[arg(value_parser = named(&[
        ("0", Outf::Text), ("1", Outf::Competition), ("2", Outf::Json), ("3", Outf::Nothing),
    ]))]
    outf: Option<Outf>,
    /// Print all or none of the warnings and notes, or [no-]CLASS of them, as clingo names it
    #[arg(short = 'W', long, value_name = "WHICH", help_heading = "Output")]
    #[arg(value_parser = values::warnings)]
    warn: Vec<(Vec<WarningClass>, bool)>,
    /// Trace the stages on standard error; twice for more. RUST_LOG overrides it
    #[arg(short, long, action = ArgAction::Count, help_heading = "Output")]
    pub(crate) verbose: u8,
}

impl Common {
    pub(crate) fn format(&self) -> Format {
        let is_json = self.outf == Some(Outf::Json);
        self.format.unwrap_or(if is_json { Format::Json } else { Format::Text })
    }

    /// Whether warnings of a class are printed. The last option that names it decides.
    pub(crate) fn warns(&self, class: WarningClass) -> bool {
        self.warn.iter().rfind(|(classes, _)| classes.contains(&class)).is_none_or(|it| it.1)
    }

    /// The format of a solving run.
    pub(crate) fn outf(&self) -> Outf {
        match self.format() {
            Format::Json => Outf::Json,
            Format::Text => self.outf.unwrap_or(Outf::Text),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outf {
    Text,
    Competition,
    Json,
    Nothing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    Text,
    Json,
}

/// Reads one of some names as the value that it stands for.
pub(super) fn named<T: Copy + Send + Sync>(
    table: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(table.iter().map(|&(name, _)| name)).try_map(|given| {
        table.iter().find(|(name, _)| *name == given).map(|entry| entry.1).ok_or("unknown")
    })
}
