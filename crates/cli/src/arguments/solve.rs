//! The options of a solving run.

use std::path::PathBuf;

use acsolver::{Number, OptStrategy};
use clap::Args;

use super::common::{Input, named};
use crate::values::{self, AtomFormat, Optimisation, Projection, Quiet, Table};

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
    /// Tell answers apart only by the atoms of #project, or else by the shown ones; =show or =project says which
    #[arg(long, value_name = "ATOMS", value_parser = values::projection, help_heading = "Answers")]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "auto")]
    pub(crate) project: Option<Projection>,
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
    #[command(flatten)]
    pub(crate) clingo: AsInClingo,
}

impl Solve {
    pub(super) fn option_about_one_answer(&self) -> Option<&'static str> {
        let options = [
            ("--constraints", self.constraints),
            ("--ranges", self.ranges),
            ("--verify", self.verify),
            ("--gap", self.gap.is_some()),
            ("--timeline", self.timeline.is_some()),
            ("--gantt", self.gantt.is_some()),
            ("--csv", !self.csv.is_empty()),
        ];
        options.into_iter().find(|&(_, given)| given).map(|(name, _)| name)
    }
}

/// The options that scripts for clingo pass. The short help leaves them out.
#[derive(Debug, Args)]
#[command(next_help_heading = "As in clingo")]
pub(crate) struct AsInClingo {
    /// Print the atoms of some or of all answers, or optimal answers, in place of those
    #[arg(short, long, value_name = "MODE", hide_short_help = true)]
    #[arg(value_parser = named(&[
        ("auto", None), ("bt", None), ("record", None),
        ("brave", Some(Quantifier::Brave)), ("cautious", Some(Quantifier::Cautious)),
    ]))]
    enum_mode: Option<std::option::Option<Quantifier>>,
    /// 0 prints only the answers and the result. Also -V0 and --verbose=0
    #[arg(long, value_name = "LEVEL", hide_short_help = true)]
    pub(crate) verbosity: Option<u8>,
    /// Print each atom in this form, as in '%s.'
    #[arg(long, value_name = "FORMAT", value_parser = values::atom_format, hide_short_help = true)]
    #[arg(allow_hyphen_values = true)]
    pub(crate) out_atomf: Option<AtomFormat>,
    /// Print this character between atoms; \n and \t stand for themselves
    #[arg(long, value_name = "CHARACTER", value_parser = values::separator, hide_short_help = true)]
    pub(crate) out_ifs: Option<char>,
    /// gringo only grounds
    #[arg(long, value_name = "MODE", hide_short_help = true)]
    #[arg(value_parser = named(&[("clingo", false), ("clasp", false), ("gringo", true)]))]
    mode: Option<bool>,
    /// Only ground, and print text or aspif
    #[arg(short, long, value_name = "FORMAT", hide_short_help = true)]
    #[arg(value_parser = named(&[("text", false), ("intermediate", true)]))]
    output: Option<bool>,
    /// Only ground, and print text
    #[arg(long, overrides_with = "output", hide_short_help = true)]
    text: bool,
}

impl AsInClingo {
    pub(crate) fn consequences(&self) -> Option<Quantifier> {
        self.enum_mode.flatten()
    }

    /// Whether the ground program is wanted as aspif, if it is wanted in place of answers.
    pub(crate) fn grounds_as_aspif(&self) -> Option<bool> {
        self.output.or(self.text.then_some(false)).or(self.mode.filter(|&is_gringo| is_gringo))
    }
}

/// In how many answer sets a consequence holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantifier {
    Brave,
    Cautious,
}
